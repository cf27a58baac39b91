"""The command in a process of its own: killed, on a full disk, and on other numbers of threads."""

import shutil
import signal
import subprocess
import sys

import pytest
from folders import as_bytes, contents, listing, run
from pathways import everything
from projects import Canal, source

import shanel
from shanel.caching import cache_folder

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")

KEYS = "[substances.x]\nkoc_l_kg = 500\n" + source((0, 1), kg_per_year=10, months=[1, 7])
# The command, with a checkpoint after each block, and a mishap after the third.
COMMAND = """
import itertools, os, resource, shutil, signal
from shanel.cli import main
from shanel.simulation import checkpoints, pipeline, stepping

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
pipeline._STRETCH_S = checkpoints.LEAST_INTERVAL_S = checkpoints.INTERVAL_OVER_COST = 0
advance, blocks = stepping.Simulation._drain, itertools.count(1)

def hooked(*arguments):
    if next(blocks) == 4:
        {mishap}
    return advance(*arguments)

stepping.Simulation._drain = hooked
main()
"""


def command(project, out, mishap):
    arguments = [sys.executable, "-c", COMMAND.format(mishap=mishap), "run", project, "--out", out]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=300)


@pytest.fixture
def project(tmp_path):
    return Canal(cells=400).project(tmp_path, KEYS, end="2022-12-31")


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a file system")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def require_nothing_lost(project, out, mishap, status, capsys, remedy=lambda: None):
    earlier = as_bytes(run(project, out, end="2020-01-03"))
    stopped = command(project, out, mishap)
    assert stopped.returncode == status, stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert as_bytes(out) == earlier
    remedy()
    shanel.run(project, out)
    assert "Going on from the checkpoint" in capsys.readouterr().err
    assert contents(out) == contents(run(project, "unbroken"))
    assert listing(out) == earlier.keys()
    return stopped.stderr


def test_a_killed_run_loses_nothing_and_goes_on(project, tmp_path, capsys):
    mishap = "os.kill(os.getpid(), signal.SIGKILL)"
    require_nothing_lost(project, tmp_path / "out", mishap, -signal.SIGKILL, capsys)


def test_ctrl_c_says_what_is_kept(project, tmp_path, capsys):
    mishap = "signal.default_int_handler(signal.SIGINT, None)"
    said = require_nothing_lost(project, tmp_path / "out", mishap, 130, capsys)
    assert "are as they were. The same command goes on" in said


def test_ctrl_c_in_a_callback_from_the_compiler_is_not_lost(project, tmp_path, capsys):
    callback = "ctypes.CFUNCTYPE(None)(lambda: signal.default_int_handler(signal.SIGINT, None))"
    wait = "[one.join() for one in threading.enumerate() if isinstance(one, threading.Timer)]"
    mishap = f"import ctypes, threading; {callback}(); {wait}"
    require_nothing_lost(project, tmp_path / "out", mishap, 130, capsys)


def test_a_limit_on_the_size_of_files_loses_nothing(project, tmp_path, capsys):
    mishap = "resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))"
    assert "disk has room" in require_nothing_lost(project, tmp_path / "out", mishap, 1, capsys)


def test_a_full_disk_loses_nothing(project, small_disk, capsys):
    filler = small_disk / "filler"
    mishap = (
        f"open({str(filler)!r}, 'wb').write(bytes(shutil.disk_usage({str(small_disk)!r}).free))"
    )
    said = require_nothing_lost(project, small_disk / "out", mishap, 1, capsys, filler.unlink)
    assert "No space left on device" in said


def fill(disk, leaving):
    (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - leaving))


@pytest.mark.parametrize("suffix", [".tif", ".gpkg", ".geojson", ".shp", ".csv"])
def test_an_export_that_nearly_fits_leaves_no_file(tmp_path, small_disk, suffix):
    results = shanel.open_results(run(Canal(cells=400).project(tmp_path, KEYS)))
    results.export(small_disk / f"whole{suffix}")
    needed, before = shutil.disk_usage(small_disk).used, listing(small_disk)
    fill(small_disk, leaving=needed - 4096)
    with pytest.raises(OSError, match="Check that the disk has room"):
        results.export(small_disk / f"cut{suffix}")
    assert listing(small_disk) == before | {"filler"}


def test_init_on_a_full_disk_can_be_repeated(small_disk):
    fill(small_disk, leaving=80_000)
    with pytest.raises(shanel.InputError, match="No space left"):
        shanel.init(small_disk / "river")
    (small_disk / "filler").unlink()
    assert shanel.init(small_disk / "river").exists()


def test_a_full_disk_is_not_used_for_the_cache(small_disk, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(small_disk))
    assert cache_folder.__wrapped__() == small_disk
    fill(small_disk, leaving=100_000)
    assert cache_folder.__wrapped__() != small_disk


def test_the_files_are_the_same_on_any_number_of_threads(tmp_path):
    project = everything(tmp_path, run="steady_start = true")
    project.write_text(project.read_text() + "[scenarios.half]\nscale = { people = 0.5 }\n")
    on_all = as_bytes(run(project))
    one = "import os; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); "
    script = one + "from shanel.cli import main; main()"
    arguments = [sys.executable, "-c", script, "run", project, "--out", tmp_path / "one"]
    subprocess.run(arguments, check=True, capture_output=True, timeout=300)
    assert as_bytes(tmp_path / "one") == on_all
