"""A run that is stopped goes on to the very numbers of one that is not."""

import numpy as np
import pytest
from folders import contents, listing, run
from pathways import everything
from projects import Canal, source

import shanel
from shanel.formats.staging import UNFINISHED
from shanel.simulation import checkpoints, stepping

SCENARIOS = """
[scenarios.half]
scale = { people = 0.5 }
[scenarios.dry]
rain_factor = 0.8
"""


@pytest.fixture(autouse=True)
def short_blocks_each_with_a_checkpoint(monkeypatch):
    monkeypatch.setattr(stepping, "_LONGEST_BLOCK_DAYS", 20)
    monkeypatch.setattr(checkpoints, "LEAST_INTERVAL_S", 0)
    monkeypatch.setattr(checkpoints, "INTERVAL_OVER_COST", 0)


@pytest.fixture
def blocks(monkeypatch):
    """Counts the blocks that are simulated, and presses Ctrl-C at `stop_at`."""

    class Blocks:
        count, stop_at = 0, None

    advance = stepping.Simulation.advance_water

    def counted(simulation, days):
        shared = advance(simulation, days)
        Blocks.count += 1
        if Blocks.count == Blocks.stop_at:
            raise KeyboardInterrupt
        return shared

    monkeypatch.setattr(stepping.Simulation, "advance_water", counted)
    return Blocks


def stop(project, blocks, at, **options):
    blocks.count, blocks.stop_at = 0, at
    with pytest.raises(KeyboardInterrupt):
        run(project, **options)
    blocks.count, blocks.stop_at = 0, None


def add(project, keys):
    project.write_text(project.read_text() + keys)
    return project


def canal(folder, **options):
    keys = "[substances.x]\nkoc_l_kg = 500\n" + source((0, 1), kg_per_year=10)
    return Canal().project(folder, keys, end="2020-04-30", **options)


@pytest.mark.parametrize("every", ["day", "month"])
def test_stops_in_every_stage_change_nothing(tmp_path, blocks, every):
    """Amid a spill and after it, within a month, and in the scenario with its own water."""
    project = add(everything(tmp_path, end="2020-02-10"), SCENARIOS)
    (project.parent / "gauge.csv").write_text("date,flow\n2020-01-09,0.3\n")
    add(project, f'[[gauges]]\nname = "g"\nfile = "gauge.csv"\n[output]\nevery = "{every}"\n')
    whole, needed = contents(run(project, "whole")), blocks.count
    for at in (4, needed // 2 - 3, 4, needed // 2 - 4):
        stop(project, blocks, at)
    assert contents(run(project)) == whole
    assert blocks.count == needed - (needed // 2 * 2 - 3)  # each stop loses one block
    assert UNFINISHED not in listing(tmp_path / "out")


def test_a_spin_up_goes_on_from_its_last_year(tmp_path, blocks):
    project = canal(tmp_path, run="spinup_years = 3")
    whole, needed = contents(run(project, "whole")), blocks.count
    stop(project, blocks, at=2 * 19 + 5)
    assert contents(run(project)) == whole
    assert blocks.count == needed - 2 * 19


def test_a_restart_amid_a_spill_can_be_stopped_too(tmp_path, blocks):
    project = everything(tmp_path)
    state = run(project, "first", end="2020-01-05") / "state.nc"
    whole = contents(run(project, "whole", restart=state))
    stop(project, blocks, 3, restart=state)
    assert contents(run(project, restart=state)) == whole


def test_whatever_a_kill_did_to_the_files_structure_is_undone(tmp_path, blocks):
    project = canal(tmp_path)
    whole, needed = contents(run(project, "whole")), blocks.count
    stop(project, blocks, 4)
    for path in (tmp_path / "out" / UNFINISHED).rglob("*.nc"):
        path.write_bytes(b"\xff" * 3000 + path.read_bytes()[3000:] + b"\xff" * 3000)
    assert contents(run(project)) == whole
    assert blocks.count == needed - 3


def change_the_project(project):
    project.write_text(project.read_text().replace("kg_per_year = 10", "kg_per_year = 20"))


def change_an_input(project):
    canal(project.parent, flows=np.full(30, 11.0))


def cut_the_checkpoint(project):
    path = project.parent / "out" / UNFINISHED / "checkpoint.npz"
    path.write_bytes(path.read_bytes()[:-100])


def mark_the_checkpoint_as_encrypted(project):
    path = project.parent / "out" / UNFINISHED / "checkpoint.npz"
    content = bytearray(path.read_bytes())
    content[content.index(b"PK\x01\x02") + 8] |= 1
    path.write_bytes(content)


def delete_a_cube(project):
    next((project.parent / "out").rglob("x.nc")).unlink()


@pytest.mark.parametrize(
    "change",
    [
        change_the_project,
        change_an_input,
        cut_the_checkpoint,
        mark_the_checkpoint_as_encrypted,
        delete_a_cube,
    ],
)
def test_a_checkpoint_that_does_not_fit_is_never_used(tmp_path, blocks, change, capsys):
    project = canal(tmp_path)
    stop(project, blocks, 4)
    change(project)
    shanel.run(project, tmp_path / "out")
    assert "starts afresh" in capsys.readouterr().err
    assert contents(tmp_path / "out") == contents(run(project, "whole"))


def test_a_slip_in_the_command_keeps_the_checkpoint(tmp_path, blocks, capsys):
    project = canal(tmp_path)
    stop(project, blocks, 4)
    with pytest.raises(shanel.InputError, match="has not finished"):
        shanel.open_results(tmp_path / "out")
    with pytest.raises(shanel.InputError, match="not a date"):
        run(project, end="soon")
    shanel.run(project, tmp_path / "out")
    assert "Going on from the checkpoint" in capsys.readouterr().err
