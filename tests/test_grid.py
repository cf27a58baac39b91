import numpy as np
import pytest
from pyproj import CRS

from shanel.grid import LON_LAT, Grid, distance_m, reproject_points

pytestmark = pytest.mark.filterwarnings("error")

RADIUS_M, FLATTENING = 6_378_137.0, 1 / 298.257223563
SMALL = Grid(CRS.from_epsg(3035), 4_321_000.0, 3_210_000.0, 1000.0, 500.0, 3, 4)


def band_area_m2(south, north, degrees_wide):
    """Between two parallels of the ellipsoid (Snyder 1987, equation 3-12)."""
    e = np.sqrt(FLATTENING * (2 - FLATTENING))
    sine = np.sin(np.radians([south, north]))
    q = (1 - e**2) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)
    return RADIUS_M**2 / 2 * np.radians(degrees_wide) * (q[1] - q[0])


@pytest.mark.parametrize("north", [70.0, 36.0, 1.0, -40.0])
def test_cells_in_degrees_have_the_area_of_their_latitude_band(north):
    grid = Grid(LON_LAT, 139.0, north, 1 / 80, 1 / 120, 600, 200)
    expected = band_area_m2(grid.y - 1 / 240, grid.y + 1 / 240, 1 / 80)
    np.testing.assert_allclose(grid.ground_sizes().area_m2.T, np.tile(expected, (200, 1)), 1e-6)


def test_web_mercator_metres_are_not_taken_for_metres_on_the_ground():
    grid = Grid(CRS.from_epsg(3857), 0.0, 8_400_000.0, 1000.0, 1000.0, 1, 1)
    edges = np.degrees(np.arctan(np.sinh(np.array([8_399_000, 8_400_000]) / RADIUS_M)))
    expected = band_area_m2(*edges, np.degrees(1000 / RADIUS_M))
    assert grid.ground_sizes().area_m2.item() == pytest.approx(expected, rel=1e-6)
    assert grid.typical_size_m() == pytest.approx(501, abs=1)


def test_sheared_cells_of_an_equal_area_projection_keep_their_area():
    grid = Grid(CRS.from_user_input("ESRI:54009"), 12e6, 4.3e6, 1000.0, 1000.0, 2, 2)
    width, height, area = grid.ground_sizes()
    assert (width * height > 1.2e6).all()
    np.testing.assert_allclose(area, 1e6, rtol=3e-3)  # Mollweide's is equal-area on a sphere


def test_a_grid_in_feet_has_sizes_in_metres():
    grid = Grid(CRS.from_epsg(2263), 1e6, 2e5, 1000.0, 1000.0, 1, 1)
    assert grid.typical_size_m() == pytest.approx(304.8, rel=1e-4)


def test_x_is_east_where_the_system_lists_northing_first():
    origin = np.array([139 + 50 / 60 + 0.01]), np.array([36.0])
    x, y = reproject_points(*origin, LON_LAT, CRS.from_epsg(6677))
    assert (x.item(), y.item()) == pytest.approx((901.5, 0), abs=0.2)


def test_a_degree_along_the_equator():
    distance = distance_m(0.0, 0.0, np.array([1.0]), np.array([0.0]))
    assert distance == pytest.approx([RADIUS_M * np.pi / 180])


def test_each_centre_lies_in_its_own_cell():
    index = np.arange(SMALL.size)
    assert SMALL.index_at(*SMALL.centres(index)).tolist() == index.tolist()


def test_points_outside_or_unknown_are_in_no_cell():
    x = np.array([4_320_999, 4_325_001, 4_322_000, 4_322_000, np.nan, np.inf])
    y = np.array([3_209_900, 3_209_900, 3_210_001, 3_208_499, 0, np.inf])
    assert (SMALL.index_at(x, y, SMALL.crs) == -1).all()


def test_covering_adds_no_cell_for_a_rounding_error():
    lattice = Grid(LON_LAT, 0.0, 0.0, 0.1, 0.1, 1, 1)
    assert lattice.covering((0.3, 0.3, 0.1 * 6, 0.7)).shape == (4, 3)
    assert lattice.covering((0.29, 0.3, 0.61, 0.7)).shape == (4, 5)


def test_the_window_around_cells():
    assert SMALL.around(np.array([5, 10])).bounds == (4_322_000, 3_208_500, 4_324_000, 3_209_500)
