"""Drainage from a surface of heights."""

import numpy as np
from scipy import ndimage

from shanel.catchment.directions import STEPS, decode
from shanel.catchment.drainage import Drainage
from shanel.catchment.filling import NO_DATA, fill_hollows
from shanel.catchment.masks import NEIGHBOURS, rim, values_beside
from shanel.grid import Grid

_MADE_UP_SLOPE = 0.01  # of the surface that stands in for an elevation model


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
    groups, _ = ndimage.label(part, NEIGHBOURS)
    largest = groups == 1 + np.argmax(np.bincount(groups.ravel())[1:])
    edge = largest & ~ndimage.binary_erosion(ndimage.binary_fill_holes(largest))
    return int(np.argmin(np.where(edge, surface, np.inf)))


def drainage_from_surface(grid: Grid, surface: np.ndarray, outlets: np.ndarray | None) -> Drainage:
    """Directions over a surface that is NaN outside the area.

    With outlets, the area's edge is a wall and they are the only way out. Without, water leaves
    wherever it reaches the edge. Hollows are filled and flats drain the way they were flooded;
    elsewhere water takes the steepest way down.
    """
    valid = ~np.isnan(surface)
    heights = np.full(grid.shape, NO_DATA, np.float32)
    heights[valid] = surface[valid]
    if outlets is None:
        outlets = np.flatnonzero(rim(valid))
        sinks = np.empty(0, int)
    else:
        sinks = outlets
        heights.flat[sinks] = np.nanmin(surface) - 1
    filled, codes = fill_hollows(heights, outlets)
    down, east = decode(codes[valid], "esri")
    pixel = np.flatnonzero(valid)
    _take_steepest_way(grid, np.where(valid, filled, np.inf), pixel, down, east)
    is_sink = np.isin(pixel, sinks)
    down[is_sink], east[is_sink] = 0, 0
    return Drainage.from_steps(grid, valid, down, east)


def _take_steepest_way(
    grid: Grid, filled: np.ndarray, pixel: np.ndarray, down: np.ndarray, east: np.ndarray
) -> None:
    """Flooding leads a pixel to its lowest neighbour, which favours the longer diagonal steps."""
    width, height, _ = grid.ground_sizes_at(pixel)
    own, neighbours = filled.take(pixel), values_beside(filled, pixel, STEPS[:8], np.inf)
    steepest = np.zeros(len(pixel))
    for (step_down, step_east), neighbour in zip(STEPS[:8], neighbours, strict=True):
        drop = own - neighbour
        slope = drop / np.hypot(step_east * width, step_down * height)
        steeper = (slope > steepest) & (drop > 0.01)  # less may be the rounding of a filled hollow
        steepest[steeper] = slope[steeper]
        down[steeper], east[steeper] = step_down, step_east
