"""Result files as other programs see them."""

import numpy as np
import pytest
import rasterio
from builders import valley, write_raster
from compliance_checker.runner import CheckSuite, ComplianceChecker
from pyproj import CRS

import shanel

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


def results_on(folder, crs, step, west, north, rows=3):
    project = valley(folder, SOURCE, end="2020-01-05")
    directions = np.ones((rows, 10), "uint8")
    directions[0, 0] = 255
    write_raster(folder / "directions.tif", directions, step, west, north, crs, nodata=255)
    return shanel.run(project, folder / "out", quiet=True)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("grid", GRIDS, ids=lambda grid: grid[0])
def test_results_pass_the_cf_checker(tmp_path, grid):
    results = results_on(tmp_path, *grid)
    CheckSuite.load_all_available_checkers()
    for path in results.folder.glob("*.nc"):
        report = tmp_path / "report.txt"
        passed, errors = ComplianceChecker.run_checker(
            str(path), ["cf:1.8"], 0, "strict", output_filename=str(report)
        )
        assert passed, report.read_text()
        assert not errors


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
