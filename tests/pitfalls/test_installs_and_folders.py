"""What users of similar tools have run into. Each test is named after its report on GitHub."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from builders import valley, write_raster
from catchment.landscape import write_shapes
from compiled_code import copy_compiled_code
from processes import PACKAGE, python
from projects import Run, source
from shapely import box
from weather.netcdf_files import write_grid

import shanel
from shanel import resources
from shanel.formats import netcdf_file

README = Path(__file__).parents[2] / "README.md"
# Root may write anywhere, unless it gives up that right.
AS_ANY_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
READ_ONLY_RUN = """
import os, pathlib, shutil, shanel, shanel.caching
package = pathlib.Path(shanel.__file__).parent
assert package.parent.name == "install" and not pathlib.Path.home().exists()
for folder in (package, package / "catchment", pathlib.Path.home().parent):
    try:
        (folder / "trial").mkdir()
    except PermissionError:
        continue
    raise SystemExit(f"{folder} can be written")
shutil.copytree("compiled", shanel.caching.cache_folder(), dirs_exist_ok=True)
print(float(shanel.run("project", "project/again", quiet=True).flow.discharge[-1, 1, -1]))
"""


def from_terrain(folder, more=""):
    path = valley(folder, more, end="2020-01-03")
    path.write_text(
        re.sub("flow_direction.*", 'elevation = "標高.tif"', path.read_text("utf-8")), "utf-8"
    )
    row, column = np.indices((3, 10))
    write_raster(folder / "標高.tif", 500.0 - 10 * column + 40 * np.abs(row - 1))
    return path


@pytest.mark.skipif(sys.platform == "win32", reason="folders are made read-only the POSIX way")
def test_numba_5566_a_read_only_install_and_no_home_folder(tmp_path):
    if os.geteuid() == 0 and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to be bound by permissions")
    expected = Run(from_terrain(tmp_path / "project")).discharge[-1, 1, -1]
    install, temporary = tmp_path / "install", tmp_path / "temporary"
    shutil.copytree(PACKAGE, install / "shanel")
    shutil.copytree(resources.DATA, install / "shanel/data", dirs_exist_ok=True)
    copy_compiled_code(tmp_path / "compiled", install / "shanel")
    temporary.mkdir()
    contents = [install, *install.rglob("*")]
    for path in contents:
        path.chmod(0o555)
    unset = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"])
    places = {"PYTHONPATH": str(install), "HOME": str(install / "home"), "TMPDIR": str(temporary)}
    through = AS_ANY_USER if os.geteuid() == 0 else []
    done = python("-c", READ_ONLY_RUN, folder=tmp_path, through=through, **unset, **places)
    for path in contents:
        path.chmod(0o755)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == expected
    assert not list(temporary.iterdir())


@pytest.mark.parametrize("name", ["多摩川", "表示 (ソ)", "Plön #1; 100%!"])
def test_netcdf4_1482_a_folder_with_a_japanese_name(tmp_path, name):
    folder = tmp_path / name
    keys = 'precipitation = "雨.nc"\n[substances."洗剤"]\nkoc_l_kg = 1\n'
    keys += source((1, 0), substance="洗剤", kg_per_year=1)
    path = from_terrain(folder, keys + '[scenarios."半減"]\nscale = { sources = 0.5 }\n')
    text = path.read_text("utf-8").replace("[weather]", 'boundary = "流域.gpkg"\n[weather]')
    path.write_text(text, "utf-8")
    write_grid(tmp_path / "rain.nc", np.full((4, 1, 1), 9), {"lat": [52.0], "lon": [10.1]})
    (tmp_path / "rain.nc").rename(folder / "雨.nc")
    write_shapes(tmp_path / "outline.gpkg", [box(0, 0, 10, 3)]).rename(folder / "流域.gpkg")
    first = Run(path, "結果")
    later = Run(path, "続き", restart=first.folder / "state.nc", end="2020-01-04")
    assert later.series(substance="洗剤")[0, 1, -1] > 0
    assert (later.folder / "scenarios/半減/洗剤.nc").is_file()
    with shanel.open_results(later.folder) as results:
        for file in ("地図.gpkg", "地図.tif", "地図.shp"):
            results.export(folder / file)
            assert (folder / file).stat().st_size


@pytest.mark.skipif(sys.platform != "linux", reason="it needs file names of any bytes")
def test_netcdf4_1482_the_library_is_given_names_in_the_code_page(tmp_path, monkeypatch):
    """As on Japanese Windows, the library finds the folder by its name in CP932."""
    folder = tmp_path / "多摩川"
    path = valley(folder, end="2020-01-03")
    expected = Run(path).discharge
    (tmp_path / os.fsdecode("多摩川".encode("cp932"))).symlink_to(folder)
    monkeypatch.setattr(netcdf_file, "_code_page", lambda: "cp932")
    np.testing.assert_array_equal(Run(path, "again").discharge, expected)
    with netcdf_file.netcdf_file(folder / "again/flow.nc") as dataset:
        assert "多摩川".encode("cp932") in dataset.filepath("latin-1").encode("latin-1")
    with pytest.raises(shanel.InputError, match="cannot be read as a state"):
        Run(path, "third", restart=folder / "weather.csv")


def test_netcdf4_1482_a_name_outside_the_code_page_is_refused_with_the_reason(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(netcdf_file, "_code_page", lambda: "cp1252")
    with pytest.raises(shanel.InputError, match=r"cannot spell '多摩川' .*cp1252.* letters A to Z"):
        shanel.run(valley(tmp_path), tmp_path / "多摩川", quiet=True)
    assert not (tmp_path / "多摩川").exists()


@pytest.mark.skipif("SHANEL_WHEEL" not in os.environ, reason=".ci/run builds the wheel for this")
def test_wflow_1018_the_readme_from_the_built_wheel(tmp_path):
    install, work = tmp_path / "install", tmp_path / "work"
    options = "--no-deps", "--no-index", "--target", install
    done = python("-m", "pip", "install", *options, os.environ["SHANEL_WHEEL"], folder=tmp_path)
    assert done.returncode == 0, done.stderr
    copy_compiled_code(tmp_path / "compiled", install / "shanel")
    places = {"PYTHONPATH": str(install), "NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    work.mkdir()
    found = python("-c", "import shanel.resources as r; print(r.DATA)", folder=work, **places)
    assert found.stdout.strip() == str(install / "shanel/data")
    blocks = "".join(re.findall(r"```sh\n(.*?)```", README.read_text("utf-8"), re.DOTALL))
    lines = re.findall(r"\.venv/bin/shanel (.*)", blocks)
    assert lines[0] == "demo" and len(lines) > 5
    for arguments in (shlex.split(line, comments=True) for line in lines):
        done = python(install / "bin/shanel", *arguments, folder=work, **places)
        assert done.returncode == 0, done.stderr
        assert "--out" not in arguments or (work / arguments[arguments.index("--out") + 1]).exists()
