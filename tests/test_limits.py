"""What is too large is refused, before the memory is taken."""

import json
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import rasterio
from affine import Affine
from builders import CRS, NORTH, WEST, valley, write_raster
from catchment.landscape import write_shapes
from processes import python
from shapely import box

import shanel
from shanel import limits
from shanel.cli import main

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9, 2 * 10**9))
import json, shanel
refusals = {}
for name in sys.argv[1:]:
    try:
        shanel.run(name, name + "/out", quiet=True)
    except shanel.InputError as error:
        refusals[name] = str(error)
print(json.dumps(refusals))
"""
DIRECTIONS = 'flow_direction = { file = "directions.tif", coding = "esri" }'


def edited(folder, *changes, **options):
    path = valley(folder, **options)
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        path.write_text(path.read_text().replace(old, new))
    return path


def write_empty_raster(path, columns, rows, step):
    """Only a header, which claims this shape."""
    layout = {"tiled": True, "blockxsize": 8192, "blockysize": 8192 if rows > 16 else 16}
    place = CRS, Affine(step, 0, WEST, 0, -step, NORTH)
    rasterio.open(
        path, "w", "GTiff", columns, rows, 1, *place, "uint8", sparse_ok=True, **layout
    ).close()


def write_empty_weather(path, **sizes):
    with netCDF4.Dataset(path, "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", name, chunksizes=[1])
        file["time"].units, file["time"][:2] = "days since 2020-01-01", [0, 1]
        file.createVariable("rain", "f4", tuple(sizes), chunksizes=[1, 1, 1]).units = "mm"


def fine_cells(folder):
    edited(folder, '"native"', "10", DIRECTIONS, 'elevation = "dem.tif"\nboundary = "a.gpkg"')
    write_raster(folder / "dem.tif", np.ones((40, 40)))
    write_shapes(folder / "a.gpkg", [box(0, 0, 40, 40)])
    return "about 16,000,000 cells, and the limit is 10,000,000. Choose larger cells than 10 m"


def fine_cells_with_no_outline(folder):
    edited(folder, '"native"', "10", DIRECTIONS, 'elevation = "dem.tif"')
    write_raster(folder / "dem.tif", np.ones((100, 100)))
    return "100,000,000 cells. That needs about 4.5 GB of memory, and this computer allows 2.0 GB"


def a_boundary_round_the_globe(folder):
    edited(folder, '"native"', "1000", DIRECTIONS, 'elevation = "dem.tif"\nboundary = "a.json"')
    write_raster(folder / "dem.tif", np.ones((3, 10)))
    ring = [[-170, -80], [170, -80], [170, 80], [-170, 80], [-170, -80]]
    (folder / "a.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return "check the coordinate system"


def no_end(folder):
    edited(folder, end="9999-12-31")
    return "about 7,979 years with the spin-up, and the limit is 2,000"


def short_steps(folder):
    edited(folder, run="substeps = 8640")
    write_raster(folder / "directions.tif", np.ones((200, 200), "uint8"))
    return "8.7 GB of memory, and this computer allows 2.0 GB. Lower run.substeps"


def many_substances(folder):
    edited(folder, more="".join(f"[substances.s{n}]\nkoc_l_kg = 1\n" for n in range(200)))
    write_raster(folder / "directions.tif", np.ones((200, 200), "uint8"))
    return "Run fewer substances or scenarios"


def directions_of_a_continent(folder):
    edited(folder)
    write_empty_raster(folder / "directions.tif", 100_000, 100_000, 10.0)
    return "directions.tif has 10,000,000,000 pixels, and the limit is 1,000,000,000"


def elevation_by_the_decimetre(folder):
    edited(folder, "[weather]", 'elevation = "dem.tif"\n[weather]')
    write_empty_raster(folder / "dem.tif", 50_000, 15_000, 0.2)
    return "dem.tif has 750,000,000 pixels around the catchment. That needs about 18.0 GB"


def an_endless_row(folder):
    edited(folder, "[weather]", 'elevation = "dem.tif"\n[weather]')
    write_empty_raster(folder / "dem.tif", 100_000_000, 1, 0.01)
    return "dem.tif says that it has 100,000,000 pixels along a side"


def endless_weather(folder):
    edited(folder, more='precipitation = "rain.nc"\n')
    write_empty_weather(folder / "rain.nc", time=10**9, lat=2, lon=2)
    return 'rain.nc says that it has 1,000,000,000 steps along "time"'


def boundless_weather(folder):
    edited(folder, more='precipitation = "rain.nc"\n')
    write_empty_weather(folder / "rain.nc", time=2, lat=10**6, lon=10**6)
    return "rain.nc has 1,000,000,000,000 pixels for each day"


def a_huge_table(folder):
    edited(folder)
    with (folder / "weather.csv").open("ab") as file:
        file.truncate(3 * 10**9)  # a hole, which takes no room
    return "weather.csv has 3,000 MB, and the limit for a table"


def a_huge_project_file(folder):
    with edited(folder).open("ab") as file:
        file.truncate(3 * 10**9)
    return "shanel.toml has 3,000 MB"


TOO_LARGE = [
    *(fine_cells, fine_cells_with_no_outline, a_boundary_round_the_globe, no_end, short_steps),
    *(many_substances, directions_of_a_continent, elevation_by_the_decimetre, an_endless_row),
    *(endless_weather, boundless_weather, a_huge_table, a_huge_project_file),
]


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    """What was said and what should be, from one process that may take 2 GB."""
    if sys.platform != "linux":
        pytest.skip("the cap on memory holds on Linux only")
    folder = tmp_path_factory.mktemp("large")
    expected = {case.__name__: case(folder / case.__name__) for case in TOO_LARGE}
    done = python("-c", CAPPED, *expected, folder=folder, OPENBLAS_NUM_THREADS="1")
    assert done.returncode == 0, done.stderr
    assert not list(folder.glob("*/out/*"))
    return json.loads(done.stdout), expected


@pytest.mark.parametrize("name", [case.__name__ for case in TOO_LARGE])
def test_too_large_a_project_is_refused_within_a_cap_on_memory(refusals, name):
    said, expected = refusals
    assert expected[name] in said[name]


def test_scenarios_count_towards_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "memory_bytes", lambda: 120e6)
    keys = '[substances.x]\nkoc_l_kg = 1\n[[sources]]\nname = "a"\nsubstance = "x"\nto = "water"\n'
    keys += 'kg_per_year = 1\nspread_by = "area"\n'
    keys += "".join(f"[scenarios.s{n}]\nscale = {{ a = 0.5 }}\n" for n in range(9))
    project = valley(tmp_path, keys)
    write_raster(tmp_path / "directions.tif", np.ones((200, 200), "uint8"))
    with pytest.raises(shanel.InputError, match="Run fewer substances or scenarios"):
        shanel.run(project, tmp_path / "out", quiet=True)


def test_all_japan_at_250_m_is_within_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "memory_bytes", lambda: 32e9)
    limits.require_cells(6_000_000, "")
    limits.require_pixels(130_000_000, limits.TERRAIN_PIXEL_BYTES, "", "")
    limits.require_run(6_000_000, substeps=4, substances=5)


def test_all_japan_at_1_km_fits_in_2_gb(monkeypatch):
    monkeypatch.setattr(limits, "memory_bytes", lambda: 2e9)
    limits.require_cells(390_000, "")
    limits.require_pixels(8_000_000, limits.terrain_bytes(land_share=0.05), "", "")
    limits.require_run(390_000, substeps=4, substances=5)


def test_running_out_of_memory_all_the_same_is_a_message(monkeypatch, capsys):
    monkeypatch.setattr("shanel.cli.app", lambda **_: np.empty(2**60, "uint8"))
    monkeypatch.setattr("shanel.cli.gc.freeze", lambda: None)
    monkeypatch.setattr("shanel.cli.gc.set_threshold", lambda _: None)
    with pytest.raises(SystemExit, match="1"):
        main()
    assert capsys.readouterr().err.startswith("Error: The computer ran out of memory. Close")


def test_the_manual_gives_the_limits():
    page = (Path(__file__).parent.parent / "docs/sizes.md").read_text("utf-8")
    for name in ("CELLS", "PIXELS", "ALONG_AXIS", "YEARS", "DAYS"):
        assert f"{getattr(limits, f'MOST_{name}'):,}" in page
