import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shanel.formats.mesh_codes import CELL_DEGREES, encode, is_valid, south_west


@pytest.mark.parametrize(
    ("digits", "code"),
    [(4, 5339), (6, 533946), (8, 53394611), (9, 533946113), (10, 5339461132), (11, 53394611323)],
)
def test_tokyo_station(digits, code):
    assert encode(139.7671, 35.6812, digits) == code


def test_corner_and_size_of_a_kilometre_cell():
    lon, lat = south_west(np.array([53394611]), 8)
    assert (lon[0], lat[0]) == pytest.approx((139.7625, 35.675), abs=1e-12)
    assert CELL_DEGREES[8] == pytest.approx((30 / 3600, 45 / 3600))


@pytest.mark.parametrize(
    ("code", "digits"),
    [(53398611, 8), (53394811, 8), (533946110, 9), (533946115, 9), (5339461, 8), (5339461, 7),
     (533946111, 8), (-53394611, 8), (5399, 4)],
)  # fmt: skip
def test_invalid_codes(code, digits):
    assert not is_valid(np.array([code]), digits)[0]


def test_points_beyond_the_system_have_no_code():
    assert encode([7.9, np.nan, 139.0], [50.3, 35.0, -35.0], 8).tolist() == [-1, -1, -1]


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(122, 154), st.floats(20, 46), st.sampled_from(list(CELL_DEGREES)))
def test_a_point_lies_in_its_cell_and_so_does_the_corner(lon, lat, digits):
    code = encode([lon], [lat], digits)
    west, south = south_west(code, digits)
    height, width = CELL_DEGREES[digits]
    assert is_valid(code, digits).all()
    assert -1e-6 <= lon - west[0] < width
    assert -1e-6 <= lat - south[0] < height
    assert encode(west, south, digits) == code
