"""Basins that are simulated apart give the results of a plain run."""

from contextlib import nullcontext

import numpy as np
import psutil
import pytest
from builders import valley
from countries import SCENARIOS, SHAPE, country
from folders import contents, run

import shanel
from shanel.api.projects import loaded
from shanel.formats.weather_grid import GridFile
from shanel.hydrology.given_record import Record
from shanel.journal import Journal
from shanel.simulation import checkpoints, group_states, spreading
from shanel.simulation.basins import groups_of
from shanel.simulation.group_models import Restriction
from shanel.simulation.group_states import join
from shanel.simulation.model import build_model
from shanel.simulation.parcels import Failure, attempt, pack, unpack


class Elsewhere:
    """Workers in this process, which get copies of everything and finish in reverse order."""

    count, are_remote = 2, True

    def __init__(self):
        self.shares, self.tasks, self.before_task = 0, [], lambda task: None

    def share(self, content):
        self.shares += 1
        return unpack(pack(content), Journal())

    def map(self, function, shared, tasks, **_):
        for number, task in reversed(list(enumerate(tasks))):
            self.tasks.append(task)
            failure = self.before_task(task)
            yield number, failure or attempt(function, shared, unpack(pack(task), Journal()))


@pytest.fixture
def short_stretches(monkeypatch):
    monkeypatch.setattr(spreading, "STRETCH_BYTES", 2.5 * 8 * np.prod(SHAPE) * 11)


@pytest.fixture
def workers(monkeypatch, short_stretches):
    workers = Elsewhere()
    monkeypatch.setattr(spreading, "open_workers", lambda *_: nullcontext(workers))
    return workers


def leaves(tree, path=()):
    if isinstance(tree, dict | list):
        for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from leaves(branch, (*path, key))
    else:
        yield path, tree


def assert_same(folder, plain):
    """Files bit for bit, and the summary's sums to their rounding."""
    found, wanted = contents(folder), contents(plain)
    summary, plain_summary = (dict(leaves(one.pop("summary.json"))) for one in (found, wanted))
    assert found.keys() == wanted.keys()
    assert [key for key in wanted if found[key] != wanted[key]] == []
    assert summary == {
        key: pytest.approx(one, rel=1e-10, abs=1e-12) if isinstance(one, float) else one
        for key, one in plain_summary.items()
    }


def model_of(path):
    project = loaded(path)
    return build_model(project, project.run, Journal())


def test_every_feature_and_scenario(tmp_path, workers):
    project = country(tmp_path, SCENARIOS, end="2020-01-07")
    assert_same(run(project, workers=2), run(project, "plain"))
    assert {task.group for task in workers.tasks} == {0, 1}
    assert workers.shares == 2  # once for each pass of the water


def test_gridded_rain_and_given_flows_need_no_file_on_the_workers(tmp_path, workers, monkeypatch):
    project = country(tmp_path, has_grids=True, end="2020-01-05")
    plain = run(project, "plain")

    def forbid_reading(task):
        monkeypatch.delattr(GridFile, "read", raising=False)
        monkeypatch.delattr(Record, "on_cells", raising=False)

    workers.before_task = forbid_reading
    assert_same(run(project, workers=2), plain)


@pytest.mark.parametrize("start", ["spinup_years = 2", "steady_start = true"])
def test_spin_up_and_steady_start(tmp_path, workers, start):
    project = country(tmp_path, run=f"substeps = 1\n{start}", end="2020-01-03")
    assert_same(run(project, workers=2), run(project, "plain"))
    assert sum(len(task.days) for task in workers.tasks) > 2 * 2 * 366


def test_a_restart_amid_spills(tmp_path, workers):
    project = country(tmp_path, end="2020-01-06")
    state = run(project, "first", end="2020-01-05") / "state.nc"
    assert_same(run(project, restart=state, workers=2), run(project, "plain", restart=state))


def test_finished_stretches_survive_an_interruption(tmp_path, workers, monkeypatch):
    monkeypatch.setattr(checkpoints, "LEAST_INTERVAL_S", 0)
    monkeypatch.setattr(checkpoints, "INTERVAL_OVER_COST", 0)
    project = country(tmp_path, '[output]\nevery = "month"\n', end="2020-01-07")

    def interrupt(task):
        if task.days[0] == np.datetime64("2020-01-07"):
            raise KeyboardInterrupt

    workers.before_task = interrupt
    with pytest.raises(KeyboardInterrupt):
        run(project, workers=2)
    workers.__init__()
    assert_same(run(project, workers=2), run(project, "plain"))
    assert workers.tasks[0].days[0] == np.datetime64("2020-01-06")  # a stretch is one day here


def test_a_group_that_fails_is_named_and_goes_on_here(tmp_path, workers, capsys):
    project = country(tmp_path, end="2020-01-06")
    workers.before_task = lambda task: Failure("It broke.") if task.group == 0 else None
    shanel.run(project, tmp_path / "out", workers=2)
    said = capsys.readouterr().err
    assert said.count("outlet at row 8, column 10") == said.count("It broke.") == 1
    assert_same(tmp_path / "out", run(project, "plain"))


def test_real_workers_of_which_one_is_killed(tmp_path, short_stretches, monkeypatch, capsys):
    project, killed = country(tmp_path, end="2020-01-06"), []
    plain, others = run(project, "plain"), psutil.Process().children()

    def kill_one_and_join(*arguments):
        if not killed:
            killed.append(next(one for one in psutil.Process().children() if one not in others))
            killed[0].kill()
        join(*arguments)

    monkeypatch.setattr(group_states, "join", kill_one_and_join)
    shanel.run(project, tmp_path / "out", workers=2)
    assert killed
    assert "in this process" not in capsys.readouterr().err
    assert_same(tmp_path / "out", plain)


def test_one_basin_stays_in_this_process(tmp_path, workers, capsys):
    shanel.run(valley(tmp_path, end="2020-01-03"), tmp_path / "out", workers=2)
    assert "is one basin" in capsys.readouterr().err
    assert not workers.tasks


def test_groups_are_of_like_size_and_a_return_joins_basins(tmp_path):
    model = model_of(country(tmp_path))

    def valleys(most):
        rows = (model.catchment.index[one.cells] // SHAPE[1] for one in groups_of(model, most))
        return sorted(np.unique(one // 3).tolist() for one in rows)

    assert valleys(2) == [[0, 3], [1, 2]]
    assert valleys(9) == [[0], [1, 2], [3]]


def arrays_in(thing, path, seen):
    if isinstance(thing, np.ndarray):
        yield path, thing
    elif id(thing) not in seen and not isinstance(thing, type):
        seen[id(thing)] = thing
        parts = dict(enumerate(thing)) if isinstance(thing, list | tuple) else {}
        parts |= thing if isinstance(thing, dict) else getattr(thing, "__dict__", {})
        for key, part in parts.items():
            yield from arrays_in(part, f"{path}.{key}", seen)


def test_nothing_in_a_restricted_model_spans_the_whole(tmp_path):
    """If this fails, cut the field that it names in shanel/simulation/group_models.py."""
    model = model_of(country(tmp_path))
    part = Restriction(model, groups_of(model, 3)[1]).of(model)

    def spanning(one):
        return [path for path, array in arrays_in(one, "", {}) if np.prod(SHAPE) in array.shape]

    assert len(spanning(model)) > 30
    assert spanning(part) == []
