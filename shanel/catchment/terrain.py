"""Drainage from an elevation model, with river lines burnt in."""

from collections.abc import Sequence

import numpy as np
from rasterio.features import rasterize
from scipy import ndimage
from shapely import Geometry

from shanel.catchment.directions import STEPS, decode
from shanel.catchment.drainage import Drainage
from shanel.catchment.filling import NO_DATA, fill_hollows
from shanel.grid import Grid

_NEIGHBOURS = np.ones((3, 3), bool)
_MADE_UP_SLOPE = 0.01  # of the surface that stands in for an elevation model


def draw(shapes: Sequence[Geometry], grid: Grid) -> np.ndarray:
    """The pixels that lines run through, or whose centres polygons cover."""
    return rasterize(shapes, grid.shape, transform=grid.transform, dtype="uint8").astype(bool)


def with_enclosed(area: np.ndarray) -> np.ndarray:
    """The area and the pixels that it surrounds."""
    return ndimage.binary_fill_holes(area, _NEIGHBOURS)


def beside(area: np.ndarray) -> np.ndarray:
    """The area and the pixels that touch it."""
    return ndimage.binary_dilation(area, _NEIGHBOURS)


def rim(area: np.ndarray) -> np.ndarray:
    """The area's pixels that touch others, or the grid's edge."""
    return area & ~ndimage.binary_erosion(area, _NEIGHBOURS)


def surface_without_elevation(
    grid: Grid, outlets: np.ndarray, rivers: list[np.ndarray]
) -> np.ndarray:
    """A surface that falls towards the outlets, and faster towards the nearest river."""
    at_outlet = np.zeros(grid.shape, bool)
    at_outlet.flat[outlets] = True
    pixels = ndimage.distance_transform_edt(~at_outlet)
    if rivers:
        pixels += 3 * ndimage.distance_transform_edt(~np.any([at_outlet, *rivers], axis=0))
    return pixels * grid.typical_size_m() * _MADE_UP_SLOPE


def lowest_on_rim(surface: np.ndarray, part: np.ndarray) -> int:
    """The pixel at which water leaves a part of the outline: the lowest on its outer edge."""
    groups, _ = ndimage.label(part, _NEIGHBOURS)
    largest = groups == 1 + np.argmax(np.bincount(groups.ravel())[1:])
    edge = largest & ~ndimage.binary_erosion(ndimage.binary_fill_holes(largest))
    return int(np.argmin(np.where(edge, surface, np.inf)))


def drainage_from_surface(grid: Grid, surface: np.ndarray, outlets: np.ndarray | None) -> Drainage:
    """Directions over a surface that is NaN outside the area.

    With outlets, the area's edge is a wall and they are the only way out. Without, water leaves
    wherever it reaches the edge. Hollows are filled and flats drain the way
    they were flooded; elsewhere water takes the steepest way down.
    """
    valid = ~np.isnan(surface)
    heights = np.where(valid, surface, NO_DATA)
    if outlets is None:
        outlets = np.flatnonzero(rim(valid))
        sinks = np.empty(0, int)
    else:
        sinks = outlets
        heights.flat[sinks] = np.nanmin(surface) - 1
    filled, codes = fill_hollows(heights, outlets)
    down, east = decode(codes, "esri")
    _take_steepest_way(grid, np.where(valid, filled, np.inf), down, east)
    down.flat[sinks], east.flat[sinks] = 0, 0
    return Drainage.from_steps(grid, valid, down, east)


def _take_steepest_way(grid: Grid, filled: np.ndarray, down: np.ndarray, east: np.ndarray) -> None:
    """Flooding leads a pixel to its lowest neighbour, which favours the longer diagonal steps."""
    width, height, _ = grid.ground_sizes()
    padded = np.pad(filled, 1, constant_values=np.inf)
    steepest = np.zeros(grid.shape)
    for step_down, step_east in STEPS[:8]:
        beside = padded[1 + step_down :, 1 + step_east :][: grid.rows, : grid.columns]
        with np.errstate(invalid="ignore"):
            drop = filled - beside
        slope = drop / np.hypot(step_east * width, step_down * height)
        steeper = (slope > steepest) & (drop > 0.01)  # less may be the rounding of a filled hollow
        steepest[steeper] = slope[steeper]
        down[steeper], east[steeper] = step_down, step_east
