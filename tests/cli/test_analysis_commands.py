"""The commands on a result folder, and the files that answers are saved to."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio.warp
import xarray
from builders import lon_lat
from matplotlib.text import Text
from saved_runs import MIDDLE, PLANT, cube, valley_run
from typer.testing import CliRunner

import shanel
from shanel.cli import app
from shanel.formats import output_file

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with valley_run(
        tmp_path_factory.mktemp("run"), "[scenarios.half]\nscale = { works = 0.5 }"
    ) as one:
        yield one


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cache").mkdir()
    monkeypatch.setattr(output_file, "cache_folder", lambda: tmp_path / "cache")


def command(name, results, options=""):
    arguments = [name, str(results.folder), *options.split()]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning:shanel")
@pytest.mark.parametrize(
    ("name", "options", "keys"),
    [
        (
            "map",
            "--substance x --statistic p90 --min-area 2",
            {"substance": "x", "statistic": "p90", "min_area_km2": 2},
        ),
        (
            "series",
            "--variable discharge --site 中の橋",
            {"variable": "discharge", "sites": "中の橋"},
        ),
        ("risk", "--percentile 99 --end 2020-06-30", {"percentile": 99, "end": "2020-06-30"}),
        (
            "profile",
            "--substance x --from 中の橋 --to intake",
            {"substance": "x", "from_site": "中の橋", "to_site": "intake"},
        ),
        ("regression", "--substance z", {"substance": "z"}),
        ("budget", "", {}),
        ("flow-duration", "--start 2021-01-01", {"start": "2021-01-01"}),
    ],
)
def test_a_command_gives_what_python_gives(results, name, options, keys):
    answer = getattr(results.scenarios["half"], name.replace("-", "_"))(**keys)
    files = "--out a.csv --out a.png" + " --out a.nc" * (answer.data is not None)
    done = command(name, results, f"{options} --scenario half {files}")
    assert done.stdout.startswith(answer.title) and "Warning" not in done.stdout
    assert all(warning in done.stderr for warning in answer.warnings)
    numbers = answer.table.select_dtypes("number")
    np.testing.assert_allclose(pd.read_csv("a.csv", encoding="utf-8-sig")[list(numbers)], numbers)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    if answer.data is not None:
        xarray.testing.assert_equal(xarray.load_dataset("a.nc"), answer.data)


def test_gdal_finds_a_saved_map_at_the_right_place(results):
    results.map(substance="x", statistic="max").save("highest.nc")
    with rasterio.open("NETCDF:highest.nc:water_concentration") as file:
        (x,), (y,) = rasterio.warp.transform(
            "EPSG:4326", file.crs, *zip(lon_lat(*MIDDLE), strict=True)
        )
        assert next(file.sample([(x, y)]))[0] == cube(results)[:, *MIDDLE].max()


def test_a_name_stays_text_in_tables_figures_and_notebooks(results):
    answer = results.profile(substance="x")
    text = answer.save("a.csv").read_bytes()
    assert text.startswith(b"\xef\xbb\xbf") and f",'{PLANT}".encode() in text
    (name,) = (one for one in answer.figure().findobj(Text) if one.get_text() == PLANT)
    assert not name.get_parse_math()
    answer.title = "<b>"
    assert "&lt;b&gt;" in answer._repr_html_()


def test_only_an_unchanged_file_of_shanels_is_replaced(results):
    answer, path = results.budget(), Path("a.csv")
    written = answer.save(path).read_bytes()
    results.budget(substance="x").save(path)
    assert path.read_bytes() != written
    path.write_text("my own")
    with pytest.raises(shanel.InputError, match="--overwrite"):
        command("budget", results, "--out b.csv --out a.csv")
    assert path.read_text() == "my own" and not Path("b.csv").exists()
    assert answer.save(path, overwrite=True).read_bytes() == written


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "sub" / "a.csv"
    with output_file.output_file(path) as unfinished:
        unfinished.write_text("old")
    with pytest.raises(KeyboardInterrupt), output_file.output_file(path) as unfinished:
        unfinished.write_text("half")
        raise KeyboardInterrupt
    assert [one.read_text() for one in path.parent.iterdir()] == ["old"]


def test_an_unknown_scenario_or_kind_of_file_is_refused(results):
    with pytest.raises(shanel.InputError, match='Did you mean "half"'):
        command("budget", results, "--scenario halve")
    with pytest.raises(shanel.InputError, match=r"\.csv, \.png, \.svg, \.pdf\."):
        command("budget", results, "--out a.nc")


def test_the_command_line_starts_without_the_heavy_libraries():
    heavy = "{'numpy', 'pandas', 'matplotlib', 'xarray', 'scipy', 'numba'}"
    script = f"import sys, shanel.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"
