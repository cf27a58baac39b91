"""Areas as maps of true and false, and what lies beside their pixels."""

from collections.abc import Iterator, Sequence

import numpy as np
from rasterio.features import rasterize
from scipy import ndimage
from shapely import Geometry

from shanel.grid import Grid

NEIGHBOURS = np.ones((3, 3), bool)


def draw(shapes: Sequence[Geometry], grid: Grid) -> np.ndarray:
    """The pixels that lines run through, or whose centres polygons cover."""
    return rasterize(shapes, grid.shape, transform=grid.transform, dtype="uint8").astype(bool)


def with_enclosed(area: np.ndarray) -> np.ndarray:
    """The area and the pixels that it surrounds."""
    gaps, _ = ndimage.label(np.pad(~area, 1, constant_values=True), NEIGHBOURS)
    return gaps[1:-1, 1:-1] != gaps[0, 0]


def beside(area: np.ndarray) -> np.ndarray:
    """The area and the pixels that touch it."""
    return _widened(np.pad(area, 1))


def rim(area: np.ndarray) -> np.ndarray:
    """The area's pixels that touch others, or the grid's edge."""
    return area & _widened(~np.pad(area, 1))


def _widened(padded: np.ndarray) -> np.ndarray:
    """By a pixel all round, and without the padding. SciPy's dilation is ten times as slow."""
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


def values_beside(
    values: np.ndarray, pixel: np.ndarray, steps: Sequence[tuple[int, int]], beyond: float
) -> Iterator[np.ndarray]:
    """For each step down and east, the map's values there from these pixels."""
    rows, columns = values.shape
    row, column = np.divmod(pixel, columns)
    for down, east in steps:
        found = values.take(pixel + (down * columns + east), mode="clip")
        if down:
            found[row == (0 if down < 0 else rows - 1)] = beyond
        if east:
            found[column == (0 if east < 0 else columns - 1)] = beyond
        yield found
