"""What is in a result folder after reruns, failures, and changes behind the run's back."""

import hashlib
import itertools
import json
import os
import shutil
import zipfile
import zlib
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from builders import valley, write_weather
from folders import as_bytes, contents, listing, run
from projects import Canal, source

import shanel
from shanel import limits
from shanel.simulation import result_size, stepping

SUBSTANCE = "[substances.x]\nkoc_l_kg = 500\n" + source((0, 1), name="mill", kg_per_year=10)
HALF = "[scenarios.half]\nscale = { mill = 0.5 }\n"


def meanwhile(monkeypatch, action):
    """Does something as the run ends its last day."""
    check = stepping.Simulation.require_closed_budgets

    def hooked(simulation):
        monkeypatch.undo()
        action()
        check(simulation)

    monkeypatch.setattr(stepping.Simulation, "require_closed_budgets", hooked)


def before_each_move(monkeypatch, action):
    rename, numbers = Path.rename, itertools.count()

    def hooked(path, target):
        action(next(numbers))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", hooked)


def test_a_kill_between_any_two_moves_leaves_one_whole_run(tmp_path, monkeypatch):
    out = run(Canal().project(tmp_path, SUBSTANCE + HALF))
    (out / "notes.txt").write_text("mine")
    old, moments = as_bytes(out), []
    before_each_move(monkeypatch, lambda n: moments.append(shutil.copytree(out, tmp_path / str(n))))
    new = as_bytes(run(Canal(flow=20).project(tmp_path, SUBSTANCE)))
    monkeypatch.undo()
    assert len(moments) == 7 + 6
    for moment in moments:
        found = as_bytes(moment)
        assert found.items() <= old.items() or found.items() <= new.items()
        assert "summary.json" not in found or found == old
        shanel.open_results(moment)
        assert as_bytes(moment) == new
        assert listing(moment) == new.keys()


@pytest.mark.parametrize("move", [0, 2, 5, 7])
@pytest.mark.parametrize(
    ("fault", "seen"), [(PermissionError, shanel.InputError), (KeyboardInterrupt,) * 2]
)
def test_a_file_in_use_or_ctrl_c_amid_the_moves_leaves_the_earlier_run(
    tmp_path, monkeypatch, move, fault, seen
):
    old = as_bytes(run(Canal().project(tmp_path, SUBSTANCE)))

    def fail(number):
        if number == move:
            raise fault

    before_each_move(monkeypatch, fail)
    with pytest.raises(seen):
        run(Canal(flow=20).project(tmp_path, SUBSTANCE))
    assert as_bytes(tmp_path / "out") == old
    assert listing(tmp_path / "out") == old.keys()


def test_a_second_run_into_the_folder_is_refused_and_harms_nothing(tmp_path, monkeypatch):
    project = Canal().project(tmp_path, SUBSTANCE)

    def second_run():
        with pytest.raises(shanel.InputError, match="Another run is writing"):
            run(project, end="2020-01-02")

    meanwhile(monkeypatch, second_run)
    assert contents(run(project)) == contents(run(project, "alone"))


@pytest.mark.parametrize("later", [SUBSTANCE, ""], ids=["replaced", "removed"])
def test_a_result_that_the_user_has_changed_is_the_users(tmp_path, later):
    out = run(Canal().project(tmp_path, SUBSTANCE))
    (out / "x.nc").write_text("mine")
    before = as_bytes(out)
    with pytest.raises(shanel.InputError, match=r"x\.nc, which has been changed"):
        run(Canal().project(tmp_path, later))
    assert as_bytes(out) == before


def test_a_file_that_appears_during_the_run_is_not_overwritten(tmp_path, monkeypatch):
    meanwhile(monkeypatch, lambda: (tmp_path / "out" / "x.nc").write_text("mine"))
    with pytest.raises(shanel.InputError, match="did not write"):
        run(Canal().project(tmp_path, SUBSTANCE))
    assert as_bytes(tmp_path / "out") == {"x.nc": b"mine"}


def test_a_summary_cannot_claim_files_outside_its_folder(tmp_path):
    project = Canal().project(tmp_path)
    path = run(project) / "summary.json"
    summary = json.loads(path.read_text())
    summary["file_crc32"]["../shanel.toml"] = f"{zlib.crc32(project.read_bytes()):08x}"
    path.write_text(json.dumps(summary))
    run(project)
    assert project.exists()


@pytest.mark.parametrize("damage", [{"file_crc32": 1}, {"scenarios": [1]}, {"scenarios": {"a": 1}}])
def test_a_damaged_summary_vouches_for_nothing(tmp_path, damage):
    project = Canal().project(tmp_path)
    path = run(project) / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(shanel.InputError, match="holds no summary"):
        shanel.open_results(path.parent)
    with pytest.raises(shanel.InputError, match="did not write"):
        run(project)


def test_a_copied_folder_can_be_run_into(tmp_path):
    shutil.copytree(run(Canal().project(tmp_path, SUBSTANCE + HALF)), tmp_path / "copy")
    assert listing(run(Canal().project(tmp_path), "copy")) == {
        "flow.nc",
        "report.html",
        "state.nc",
        "summary.json",
    }


def test_flows_that_the_run_reads_are_not_replaced(tmp_path):
    project = Canal().project(tmp_path)
    run(project)
    project.write_text(project.read_text().replace("flow.tif", "out/flow.nc"))
    with pytest.raises(shanel.InputError, match=r"reads flow\.nc .* would be lost"):
        run(project)


def test_exports_in_the_folder_stay_and_are_called_old(tmp_path, capsys):
    project = Canal().project(tmp_path)
    shanel.open_results(run(project)).export(tmp_path / "out" / "map.csv")
    shanel.run(project, tmp_path / "out")
    assert "map.csv" in capsys.readouterr().err
    assert (tmp_path / "out" / "map.csv").exists()


def test_results_record_the_project_its_inputs_and_their_own_files(tmp_path):
    out = run(Canal().project(tmp_path, SUBSTANCE + HALF))
    summary = shanel.open_results(out).summary
    assert summary["project"]["sources"][0]["kg_per_year"] == 10
    assert summary["project"]["hydrology"]["discharge"]["file"] == ["flow.tif"]
    assert summary["versions"]["shanel"] == shanel.__version__
    assert summary["input_sha256"] == {
        name: hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        for name in ("shanel.toml", "directions.tif", "flow.tif")
    }
    assert summary["file_crc32"] == {
        name: f"{zlib.crc32(data):08x}"
        for name, data in as_bytes(out).items()
        if name not in ("summary.json", "report.html")
    }


def test_flows_named_within_a_zip_are_recorded_as_the_zip(tmp_path):
    project = Canal().project(tmp_path)
    with zipfile.ZipFile(tmp_path / "maps.zip", "w") as archive:
        for name in ("flow.tif", "directions.tif"):
            archive.write(tmp_path / name, name)
    project.write_text(project.read_text().replace("flow.tif", "maps.zip#flow.tif"))
    summary = shanel.open_results(run(project)).summary
    assert summary["outlet"]["mean_m3_s"] == pytest.approx(10)
    assert set(summary["input_sha256"]) == {"shanel.toml", "directions.tif", "maps.zip"}


def test_a_table_edited_during_the_run_is_recorded_as_it_was_read(tmp_path, monkeypatch):
    project = valley(tmp_path, end="2020-01-05")
    as_read = hashlib.sha256((tmp_path / "weather.csv").read_bytes()).hexdigest()
    meanwhile(monkeypatch, lambda: write_weather(tmp_path / "weather.csv", seed=2))
    summary = shanel.open_results(run(project)).summary
    assert summary["input_sha256"]["weather.csv"] == as_read
    assert "weather.csv changed after it was read" in summary["warnings"][-1]


@pytest.mark.parametrize("change", [Path.unlink, lambda path: path.write_text("# other")])
def test_a_loaded_project_is_recorded_as_it_was_loaded(tmp_path, change):
    path = Canal().project(tmp_path)
    project, as_loaded = shanel.load_project(path), hashlib.sha256(path.read_bytes()).hexdigest()
    change(path)
    summary = shanel.run(project, tmp_path / "out", quiet=True).summary
    assert summary["input_sha256"]["shanel.toml"] == as_loaded
    assert "shanel.toml changed after it was read" in summary["warnings"][-1]


def change_by_stealth(path):
    """With its size and its time kept."""
    before, data = path.stat(), path.read_bytes()
    path.write_bytes(data[:-1] + bytes([data[-1] ^ 1]))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps no time of a file's last change")
def test_a_change_is_seen_though_size_and_time_are_kept(tmp_path, monkeypatch):
    project = Canal().project(tmp_path)
    out = run(project)
    meanwhile(monkeypatch, lambda: change_by_stealth(out / "flow.nc"))
    with pytest.raises(shanel.InputError, match=r"flow\.nc, which has been changed"):
        run(project)
    meanwhile(monkeypatch, lambda: change_by_stealth(tmp_path / "flow.tif"))
    with pytest.raises(shanel.InputError, match=r"flow\.tif changed during the run"):
        run(project, "other")


def test_a_grid_that_changes_under_the_run_fails_it_but_one_saved_again_does_not(
    tmp_path, monkeypatch
):
    project = Canal().project(tmp_path)
    meanwhile(monkeypatch, lambda: Canal().project(tmp_path))
    assert not shanel.open_results(run(project)).summary["warnings"]
    meanwhile(monkeypatch, lambda: Canal().project(tmp_path, flows=np.full(30, 11.0)))
    with pytest.raises(shanel.InputError, match=r"flow\.tif changed during the run"):
        run(project)


def test_results_past_the_limit_or_the_disk_are_refused_with_the_estimate(tmp_path, monkeypatch):
    project = Canal(cells=1000).project(tmp_path, SUBSTANCE + HALF, end="2029-12-31")
    reckoning = r"100\.5 MB \(1,000 cells × 3,653 days × 11 series\)"
    usage = shutil.disk_usage(tmp_path)._replace(free=1e6)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(shanel.InputError, match=reckoning + r".* 1\.0 MB free.*every"):
        run(project)
    monkeypatch.setattr(result_size, "MOST_RESULT_BYTES", 1e8)
    with pytest.raises(shanel.InputError, match=reckoning + ", and the limit"):
        run(project)
    with pytest.raises(shanel.InputError, match=reckoning + ", and the limit"):
        shanel.check(project, quiet=True)
    assert not (tmp_path / "out").exists()


def test_check_counts_the_memory_of_scenarios_as_a_run_does(tmp_path, monkeypatch):
    project, needs = Canal().project(tmp_path, SUBSTANCE + HALF), []
    monkeypatch.setattr(limits, "require_memory", lambda *asked: needs.append(asked[:2]))
    run(project)
    of_run = needs[-1]
    shanel.check(project, quiet=True)
    assert needs[-1] == of_run
    assert of_run[1].endswith("2 substances")


def test_a_state_that_claims_a_huge_size_is_refused(tmp_path):
    project = Canal().project(tmp_path)
    state = run(project, end="2020-01-02") / "state.nc"
    with netCDF4.Dataset(state, "a") as dataset:
        dataset.createDimension("far", 10**11)
        dataset.createVariable("huge", "f8", ("far",), chunksizes=[1000]).store = "huge_m3"
    with pytest.raises(shanel.InputError, match=r"state\.nc says that it has 100,000,000,000"):
        run(project, "next", restart=state)
