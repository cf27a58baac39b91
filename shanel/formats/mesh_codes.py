"""Japan's standard grid squares (JIS X 0410), as codes of 4 to 11 digits.

A code starts with 1.5 × latitude and longitude − 100, two digits each. The next two digits are the
row and column in an 8 × 8 division, the next two in a 10 × 10 one, and every further digit is a
quarter: 1 south-west, 2 south-east, 3 north-west, 4 north-east.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Cells along one side of a primary square, by the length of the code.
_CELLS_PER_SIDE = {4: 1, 6: 8, 8: 80, 9: 160, 10: 320, 11: 640}
_PRIMARY_ROWS_PER_DEGREE = 1.5
_FIRST_LONGITUDE = 100
# In cells. A point on an edge belongs to the cell north-east of it, whatever the rounding.
_EDGE_TOLERANCE = 1e-7

CELL_DEGREES: dict[int, tuple[float, float]] = {
    digits: (1 / (_PRIMARY_ROWS_PER_DEGREE * cells), 1 / cells)
    for digits, cells in _CELLS_PER_SIDE.items()
}
"""The (latitude, longitude) size of a cell, by the length of its code."""


def south_west(codes: ArrayLike, digits: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The (longitude, latitude) of each cell's south-west corner. The codes must be valid."""
    row, column, _ = _decode(codes, digits)
    cells = _CELLS_PER_SIDE[digits]
    return _FIRST_LONGITUDE + column / cells, row / (_PRIMARY_ROWS_PER_DEGREE * cells)


def is_valid(codes: ArrayLike, digits: int) -> NDArray[np.bool_]:
    """Whether each number is a code of this length."""
    if digits not in _CELLS_PER_SIDE:
        return np.zeros(np.shape(codes), dtype=bool)
    return _decode(codes, digits)[2]


def encode(lon: ArrayLike, lat: ArrayLike, digits: int) -> NDArray[np.int64]:
    """The code of the cell that holds each point, or −1 where no code of this length reaches.

    >>> int(encode(139.7671, 35.6812, 8))
    53394611
    """
    cells = _CELLS_PER_SIDE[digits]
    y = np.asarray(lat, dtype=float) * _PRIMARY_ROWS_PER_DEGREE * cells + _EDGE_TOLERANCE
    x = (np.asarray(lon, dtype=float) - _FIRST_LONGITUDE) * cells + _EDGE_TOLERANCE
    covered = (y >= 10 * cells) & (y < 100 * cells) & (x >= 0) & (x < 81 * cells)
    row = np.where(covered, y, 0).astype(np.int64)
    column = np.where(covered, x, 0).astype(np.int64)
    codes = row // cells * 100 + column // cells
    for division in _divisions(digits):
        cells //= division
        north, east = row // cells % division, column // cells % division
        codes = (
            codes * 10 + 1 + 2 * north + east if division == 2 else codes * 100 + 10 * north + east
        )
    return np.where(covered, codes, -1)


def _divisions(digits: int) -> list[int]:
    """Into how many parts a side is cut at each level below the primary square."""
    return [8, 10, 2, 2, 2][: list(_CELLS_PER_SIDE).index(digits)]


def _decode(
    codes: ArrayLike, digits: int
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]:
    """Each cell's row from the equator, its column from 100° E, and whether its code is valid."""
    place = 10 ** (digits - 4)
    primary, rest = np.divmod(np.asarray(codes, dtype=np.int64), place)
    row, column = np.divmod(primary, 100)
    valid = (row >= 10) & (row < 100) & (column <= 80)
    for division in _divisions(digits):
        place //= 10 if division == 2 else 100
        part, rest = np.divmod(rest, place)
        north, east = np.divmod(part - 1, 2) if division == 2 else np.divmod(part, 10)
        valid &= (north >= 0) & (north < division) & (east < division)
        row, column = row * division + north, column * division + east
    return row, column, valid
