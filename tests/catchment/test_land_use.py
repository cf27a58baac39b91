import numpy as np
import pytest
from catchment.landscape import as_map, build, said, write_comb, write_map, write_shapes
from pydantic import ValidationError
from shapely import box

from shanel.catchment.land_use import estimated_land_use
from shanel.errors import InputError
from shanel.journal import Journal

pytestmark = pytest.mark.filterwarnings("error")

CLASSES = {"forest": [1, 2], "urban": 7}


@pytest.fixture
def shares_from(tmp_path):
    """On 3 by 4 cells of 1 km."""
    directions = write_comb(tmp_path / "d8.tif", 3, 4)

    def read(file, classes=CLASSES, **more):
        land_use = {"file": file, "classes": classes, **more}
        catchment, journal = build(flow_direction=directions, land_use=land_use)
        np.testing.assert_allclose(sum(catchment.land_use.values()), 1, rtol=1e-12)
        return {name: as_map(catchment, one) for name, one in catchment.land_use.items()}, journal

    return read


def town_in_the_west(east, south):
    return np.where(east < 1.25, 7, 1 + (south > 2))


@pytest.mark.parametrize(
    ("crs", "step", "tolerance"),
    [("EPSG:3035", 250, 1e-9), ("EPSG:4326", 5e-4, 0.02), ("EPSG:32634", 30, 0.02)],
)
def test_shares_from_a_raster(tmp_path, shares_from, crs, step, tolerance):
    file = write_map(tmp_path / "use.tif", town_in_the_west, (-1, -1, 5, 4), step, crs)
    shares, journal = shares_from(file)
    np.testing.assert_allclose(shares["urban"], [[1, 0.25, 0, 0]] * 3, atol=tolerance)
    np.testing.assert_allclose(shares["forest"], 1 - shares["urban"], atol=1e-12)
    assert not journal.warnings


def test_shares_from_a_coarser_raster(tmp_path, shares_from):
    shares, _ = shares_from(write_map(tmp_path / "use.tif", town_in_the_west, (0, 0, 6, 3), 1500))
    np.testing.assert_allclose(shares["urban"], [[1, 0.5, 0, 0]] * 3, atol=1e-9)


def test_tiles_that_meet_within_a_cell(tmp_path, shares_from):
    west = write_map(tmp_path / "west.tif", town_in_the_west, (0, 0, 1.25, 3))
    east = write_map(tmp_path / "east.tif", town_in_the_west, (1.25, 0, 4, 3))
    shares, journal = shares_from([west, east])
    np.testing.assert_allclose(shares["urban"], [[1, 0.25, 0, 0]] * 3, atol=1e-9)
    assert not journal.warnings


@pytest.mark.parametrize("crs", ["EPSG:3035", "EPSG:4326", "EPSG:3857"])
def test_shares_from_polygons_with_codes_as_text(tmp_path, shares_from, crs):
    shapes = [box(-5, -5, 1.25, 9), box(1.25, -5, 9, 9)]
    file = write_shapes(tmp_path / "use.gpkg", shapes, crs, use=["07", "wood"], id=[1, 2])
    shares, journal = shares_from(file, {"urban": 7, "forest": "wood"}, value="use")
    np.testing.assert_allclose(shares["urban"], [[1, 0.25, 0, 0]] * 3, atol=1e-4)
    assert not journal.warnings


def test_unlisted_codes_count_as_other_and_are_reported(tmp_path, shares_from):
    file = write_map(tmp_path / "use.tif", town_in_the_west)
    shares, journal = shares_from(file, {"forest": [1, 2]})
    np.testing.assert_allclose(shares["other"], [[1, 0.25, 0, 0]] * 3, atol=1e-9)
    assert said(journal.warnings, "use.tif", "codes 7 ", '% of the catchment counts as "other"')


def test_a_cell_with_no_data_takes_the_mean(tmp_path, shares_from):
    file = write_map(tmp_path / "use.tif", lambda e, s: np.where(e > 3, np.nan, 1 + 6 * (e < 1)))
    shares, journal = shares_from(file)
    np.testing.assert_allclose(shares["urban"], [[1, 0, 0, 1 / 3]] * 3, atol=1e-6)
    assert said(journal.warnings, "use.tif has no value for 25 %")


def test_holes_smaller_than_a_cell_are_reported(tmp_path, shares_from):
    file = write_map(tmp_path / "use.tif", lambda e, _: np.where(e % 1 < 0.25, np.nan, 1))
    shares, journal = shares_from(file)
    np.testing.assert_allclose(shares["forest"], 1)
    assert said(journal.warnings, "use.tif has no value for 25 %")


def test_a_map_of_the_villages_alone_does_not_make_all_land_urban(tmp_path, shares_from):
    villages = [box(x, y, x + 0.5, y + 0.5) for x in range(4) for y in range(3)]
    with pytest.raises(InputError, match=r"use.gpkg has no value for 75%"):
        shares_from(write_shapes(tmp_path / "use.gpkg", villages, use=[7] * 12))


def test_a_map_elsewhere_is_refused(tmp_path, shares_from):
    raster = write_map(tmp_path / "use.tif", town_in_the_west, (50, 0, 55, 3))
    for file in raster, write_shapes(tmp_path / "use.gpkg", [box(50, 0, 55, 3)], use=[7]):
        with pytest.raises(InputError, match=f"{file.name} has no value for 100%"):
            shares_from(file)


@pytest.mark.parametrize("again", [7, "07"])
def test_a_code_under_two_classes_is_refused(tmp_path, shares_from, again):
    with pytest.raises(ValidationError, match="7 is listed under two classes"):
        shares_from(write_map(tmp_path / "use.tif", town_in_the_west), CLASSES | {"paddy": again})


def test_the_estimate_from_population_and_slope():
    journal, area = Journal(), np.full(3, 2e6)
    shares = estimated_land_use(np.array([0, 12e3, 0]), np.array([0, 0, 0.1]), area, journal)
    np.testing.assert_allclose(shares["urban"], [0, 1 - 1 / np.e, 0])
    np.testing.assert_allclose(shares["forest"], [0.2, 0.2 / np.e, 0.6])
    np.testing.assert_allclose(sum(shares.values()), 1)
    assert said(journal.notes, "estimated from population and slope")
