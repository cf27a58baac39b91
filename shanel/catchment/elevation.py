"""Heights and slopes of the cells."""

from typing import NamedTuple

import numpy as np
from rasterio.warp import Resampling

from shanel.catchment import tree
from shanel.catchment.elevation_map import ElevationMap
from shanel.catchment.footprint import Footprint
from shanel.catchment.holes import fill_holes
from shanel.catchment.masks import values_beside
from shanel.catchment.network import Network
from shanel.catchment.resampling import resample, resample_surface
from shanel.grid import Grid
from shanel.journal import Journal
from shanel.units import M2_PER_KM2

_LEAST_CHANNEL_SLOPE = 1e-4
_LEAST_LAND_SLOPE = 1e-3
_ASSUMED_LAND_SLOPE = 0.05
_SLOPE_SPAN_M = 3000.0  # over less, the noise of an elevation model outweighs a river's fall
_MOST_STEPS = 100
_ASSUMED_RUNOFF_M_S = 1e-8  # 10 L/s from each km², to judge a river's size by its flow
_UNKNOWN_RIVER_M2 = 400e6  # the size assumed for a river cell whose flow is not known


class Relief(NamedTuple):
    elevation_m: np.ndarray  # the cell's mean; NaN with no elevation model
    land_slope: np.ndarray
    channel_slope: np.ndarray
    is_measured: np.ndarray | bool = False  # whether the channel's slope is from the elevation


def relief(
    elevation: ElevationMap | None,
    network: Network,
    footprint: Footprint,
    journal: Journal,
    rivers_only: bool = False,
) -> Relief:
    area_m2 = np.full(network.size, _UNKNOWN_RIVER_M2) if rivers_only else network.upstream_area_m2
    typical = _typical_channel_slope(area_m2)
    if elevation is None:
        basis = "mean flow" if rivers_only else "upstream area"
        journal.note(f"With no elevation, slopes are assumed: the channel's from its {basis}.")
        count = network.size
        return Relief(np.full(count, np.nan), np.full(count, _ASSUMED_LAND_SLOPE), typical)
    grid = footprint.grid
    elevation.report_absent_tiles(grid, footprint.inside)
    raster = elevation.heights(grid)
    surface = resample_surface(raster, grid)
    heights = floors = surface = fill_holes(surface, footprint.inside, str(raster.path), journal)
    if elevation.has_meshes:  # a mesh's mean is known, and interpolation would blur it
        means = resample(raster.values, raster.grid, grid, Resampling.average)
        heights = np.where(np.isnan(means), surface, means)
        floors = np.fmin(surface, resample_surface(elevation.valley_floors(grid), grid))
    measured = _channel_slope(network, footprint.lowest(floors))
    gradient = footprint.mean_of_pixels(_gradient(surface, grid, footprint.pixels))
    return Relief(
        footprint.mean(heights),
        np.maximum(gradient, _LEAST_LAND_SLOPE),
        np.maximum(np.where(measured > 0, measured, typical), _LEAST_CHANNEL_SLOPE),
        measured > 0,
    )


def with_slopes_from_flows(heights: Relief, mean_m3_s: np.ndarray) -> Relief:
    """Assumed channel slopes become those of the area that would yield the flow."""
    typical = _typical_channel_slope(np.maximum(mean_m3_s / _ASSUMED_RUNOFF_M_S, M2_PER_KM2))
    slope = np.where(heights.is_measured, heights.channel_slope, typical)
    return heights._replace(channel_slope=slope)


def _typical_channel_slope(upstream_area_m2: np.ndarray) -> np.ndarray:
    """Slope falls as a power of area (Flint's law); the constants are assumed, for hill country."""
    slope = 0.03 * (upstream_area_m2 / M2_PER_KM2) ** -0.45
    return np.clip(slope, _LEAST_CHANNEL_SLOPE, 0.1)


def _gradient(surface: np.ndarray, grid: Grid, pixels: np.ndarray) -> np.ndarray:
    width, height, _ = grid.ground_sizes_at(pixels)
    return np.hypot(_rise(surface, pixels, 0, 1) / width, _rise(surface, pixels, 1, 0) / height)


def _rise(surface: np.ndarray, pixels: np.ndarray, down: int, east: int) -> np.ndarray:
    """Per step: the mean of both sides, or the one side that has a value."""
    before, after = values_beside(surface, pixels, [(-down, -east), (down, east)], np.nan)
    own = surface.take(pixels)
    sides = np.stack([own - before, after - own])
    return np.nansum(sides, axis=0) / np.maximum((~np.isnan(sides)).sum(axis=0), 1)


def _channel_slope(network: Network, lowest_m: np.ndarray) -> np.ndarray:
    """The fall over the next few kilometres, or on to where the bed next falls; 0 if never."""
    bed = tree.lowest_upstream(network.downstream, lowest_m)
    end, distance = np.arange(network.size), np.zeros(network.size)
    going = np.arange(network.size)
    for _ in range(_MOST_STEPS):
        unfinished = (distance[going] < _SLOPE_SPAN_M) | (bed[end[going]] == bed[going])
        going = going[unfinished & (network.downstream[end[going]] >= 0)]
        distance[going] += network.length_m[end[going]]
        end[going] = network.downstream[end[going]]
    return (bed - bed[end]) / np.maximum(distance, 1.0)
