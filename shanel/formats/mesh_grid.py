"""Whether a grid's cells are Japan's standard grid squares, and their codes if so."""

import numpy as np

from shanel.formats.mesh_codes import CELL_DEGREES, encode, south_west
from shanel.grid import Grid

# JGD2011, JGD2000 and WGS 84. Squares on the old Tokyo datum lie 450 m from today's.
_DATUMS = (6668, 4612, 4326)
_TOLERANCE = 1e-3  # of a cell


def mesh_codes_of(grid: Grid, index: np.ndarray) -> np.ndarray | None:
    """The code of each cell, or None unless every cell is exactly one square."""
    is_today = any(grid.crs.equals(code, ignore_axis_order=True) for code in _DATUMS)
    for digits, (height, width) in CELL_DEGREES.items():
        if is_today and np.allclose([grid.step_y, grid.step_x], [height, width], _TOLERANCE, 0):
            lon, lat = grid.centres(index, grid.crs)
            codes = encode(lon, lat, digits)
            west, south = south_west(codes, digits)
            within = np.array([(lon - west) / width, (lat - south) / height])
            if (codes >= 0).all() and np.abs(within - 0.5).max() < _TOLERANCE:
                return codes
    return None
