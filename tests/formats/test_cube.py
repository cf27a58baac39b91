"""Result files as other programs see them."""

import subprocess
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import netCDF4
import numpy as np
import pytest
import rasterio
import xarray as xr
from builders import valley, write_raster
from conventions import assert_follows_cf
from pyproj import CRS

import shanel
from shanel.formats.chunks import deflated
from shanel.formats.cube import CubeWriter
from shanel.grid import Grid

SOURCE = """
[substances."洗剤"]
koc_l_kg = 100
[[sources]]
name = "s"
substance = "洗剤"
to = "water"
kg_per_year = 10
spread_by = "area"
"""
# The coordinate system, the cell size, and the north-west corner.
GRIDS = [
    ("EPSG:3035", 1000.0, 4_100_000.0, 2_900_000.0),
    ("EPSG:6677", 250.0, -40_000.0, -30_000.0),
    ("EPSG:32654", 1000.0, 350_000.0, 3_950_000.0),
    ("EPSG:2154", 1000.0, 600_000.0, 6_800_000.0),
    ("EPSG:2056", 500.0, 2_735_000.0, 1_255_000.0),
    ("EPSG:4326", 1 / 120, 7.5, 51.25),
    ("EPSG:6668", 1 / 80, 139.0, 35.75),
]
# compliance-checker 6.1 fails every Mercator file: it asks for an attribute named after each letter
# of "longitude_of_projection_origin".
WEB_MERCATOR = ("EPSG:3857", 1000.0, 15_500_000.0, 4_300_000.0)


def results_on(folder, crs, step, west, north, rows=3, keys=SOURCE):
    project = valley(folder, keys, end="2020-01-05")
    directions = np.ones((rows, 10), "uint8")
    directions[0, 0] = 255
    write_raster(folder / "directions.tif", directions, step, west, north, crs, nodata=255)
    return shanel.run(project, folder / "out", quiet=True)


@pytest.mark.parametrize("grid", GRIDS, ids=lambda grid: grid[0])
def test_results_pass_the_cf_checker(tmp_path, grid):
    every = "month" if grid == GRIDS[0] else "day"  # with the statistics of the days, and without
    keys = SOURCE.replace("koc_l_kg", "threshold_ug_l = 1\nkoc_l_kg")
    results = results_on(tmp_path, *grid, keys=f'{keys}[output]\nevery = "{every}"')
    for path in results.folder.glob("*.nc"):
        assert_follows_cf(path, tmp_path)


@pytest.mark.parametrize("rows", [3, 1])
@pytest.mark.parametrize("grid", [*GRIDS, WEB_MERCATOR], ids=lambda grid: grid[0])
def test_gdal_reads_the_position_and_the_missing_cells(tmp_path, grid, rows):
    crs, step, west, north = grid
    with (
        results_on(tmp_path, *grid, rows) as results,
        rasterio.open(f'NETCDF:"{results.folder / "flow.nc"}":discharge') as source,
    ):
        assert CRS(source.crs.to_wkt()).equals(CRS(crs), ignore_axis_order=True)
        assert tuple(source.transform)[:6] == pytest.approx(
            (step, 0, west, 0, -step, north), rel=1e-12
        )
        values = source.read(masked=True)
        assert np.argwhere(values.mask[-1]).tolist() == [[0, 0]]
        np.testing.assert_array_equal(values.filled(np.nan), results.flow.discharge)
        plane = ("lat", "lon") if CRS(crs).is_geographic else ("y", "x")
        assert results.flow.discharge.dims == ("time", *plane)
        assert results.flow[plane[1]].dtype == np.float64


def writer_of(path, shape, index, periods):
    grid = Grid(CRS("EPSG:3035"), 4_100_000.0, 2_900_000.0, 1000.0, 1000.0, *shape)
    edges = np.datetime64("2020-01-01") + np.arange(periods + 1).astype("timedelta64[D]")
    writer = CubeWriter(path, grid, index, edges)
    writer.create({"title": "洗剤"})
    return closing(writer)


def assert_holds(path, name, shape, index, values):
    """Bit for bit, as the NetCDF library reads it."""
    with netCDF4.Dataset(path) as dataset:
        dataset.set_auto_mask(False)
        found = dataset[name][:]
    expected = np.full((len(found), shape[0] * shape[1]), np.nan, "f4")
    expected[: len(values), index] = values
    np.testing.assert_array_equal(found.view("u4"), expected.view("u4").reshape(-1, *shape))


def some_cells(shape, periods):
    random = np.random.default_rng(1)
    size = shape[0] * shape[1]
    index = random.permutation(size)[: 1 + size // 3]
    return index, random.lognormal(0, 9, (periods, len(index)))


@pytest.mark.parametrize("step", [1, 7, 16, 1000])
@pytest.mark.parametrize(
    ("shape", "periods"),
    [((1, 1), 1), ((1, 1), 40), ((64, 64), 32), ((64, 64), 41), ((3, 601), 120), ((301, 259), 7)],
)
def test_appends_of_any_length_are_read_back_exactly(tmp_path, shape, periods, step):
    index, values = some_cells(shape, periods)
    values[-1, -4:] = [np.inf, np.nan, -0.0, 1e-42][: len(index)]
    with writer_of(tmp_path / "x.nc", shape, index, periods) as writer:
        writer.append("load", values[:0])
        for first in range(0, periods, step):
            writer.append("load", values[first : first + step])
            writer.append("discharge", -values[first : first + step])
        writer.add_map("upstream_area", values[0])
        writer.append("soil_concentration", values)
    assert_holds(tmp_path / "x.nc", "soil_concentration", shape, index, values)
    assert_holds(tmp_path / "x.nc", "load", shape, index, values)
    assert_holds(tmp_path / "x.nc", "discharge", shape, index, -values)
    with xr.open_dataset(tmp_path / "x.nc") as cube:
        assert cube["load"].dims == ("time", "y", "x")
        assert cube["load"].encoding["zlib"] and cube["load"].encoding["shuffle"]
        np.testing.assert_array_equal(cube.upstream_area.values.ravel()[index], values[0])


@pytest.mark.parametrize("step", [5, 16, 200])
@pytest.mark.parametrize("change", [1.0, -0.0, np.nan])
@pytest.mark.parametrize("day", [0, 16, 50, 63, 64, 130])
def test_one_change_among_chunks_that_repeat_is_kept(tmp_path, day, change, step):
    index, values = some_cells((64, 64), 135)  # in chunks of 16 days
    values[:] = 0.0
    values[day, -1] = change
    with writer_of(tmp_path / "x.nc", (64, 64), index, 135) as writer:
        for first in range(0, 135, step):
            writer.append("load", values[first : first + step])
    assert_holds(tmp_path / "x.nc", "load", (64, 64), index, values)


def test_tiles_outside_the_catchment_take_no_room_and_are_missing_to_gdal(tmp_path):
    shape, index, values = (600, 600), np.array([359_999, 0]), np.array([[1.0, 2.0]])
    with writer_of(tmp_path / "x.nc", shape, index, 1) as writer:
        writer.append("load", values)
    assert (tmp_path / "x.nc").read_bytes().count(deflated(bytes(8))[:7]) == 2  # of 9 tiles
    with rasterio.open(f'NETCDF:"{tmp_path / "x.nc"}":load') as source:
        assert source.read(1, masked=True).compressed().tolist() == [2, 1]


@pytest.mark.parametrize("wrong", [(21, 1366), (2, 1), (1366,)])
def test_after_an_error_the_file_closes_with_what_it_was_given(tmp_path, wrong):
    index, values = some_cells((64, 64), 20)
    with (
        pytest.raises(ValueError, match="has room for"),
        writer_of(tmp_path / "x.nc", (64, 64), index, 40) as writer,
    ):
        writer.append("load", values)
        writer.append("load", np.zeros(wrong))
    writer.close()
    assert_holds(tmp_path / "x.nc", "load", (64, 64), index, values)


def test_the_same_values_make_the_same_file(tmp_path):
    index, values = some_cells((64, 64), 40)
    for name in ("a.nc", "b.nc"):
        with writer_of(tmp_path / name, (64, 64), index, 40) as writer:
            writer.add_map("upstream_area", values[0])
            writer.append("load", values)
    assert (tmp_path / "a.nc").read_bytes() == (tmp_path / "b.nc").read_bytes()


def test_deflating_does_not_depend_on_where_in_memory_it_is_done():
    """With ISA-L's plain `compress`, one thread in five or so gives other bytes."""
    samples = np.random.default_rng(1).integers(0, 6, (600, 1500), dtype="u1")
    all_started = threading.Barrier(40)

    def deflate_all(_):
        all_started.wait()
        return tuple(deflated(sample.data) for sample in samples)

    with ThreadPoolExecutor(40) as pool:
        (streams,) = set(pool.map(deflate_all, range(40)))
    assert b"".join(map(zlib.decompress, streams)) == samples.tobytes()


ON_A_SMALL_DISK = """
import resource, sys
from shanel.cli import main
for limit in 5_000, 25_000, 60_000:
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        main()
    except SystemExit as stop:
        print(stop.code)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of a file")
def test_a_full_disk_is_reported_and_leaves_no_results(tmp_path):
    project = valley(tmp_path, SOURCE, end="2020-12-31")
    shanel.run(project, tmp_path / "compiled", quiet=True).close()
    command = [sys.executable, "-B", "-c", ON_A_SMALL_DISK, "run", project, "--out", tmp_path / "o"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.split() == ["1"] * 3
    assert done.stderr.count("Check that the disk has room") == 3
    assert "Traceback" not in done.stderr
    assert not list((tmp_path / "o").glob("*"))
