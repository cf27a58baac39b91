"""Finding the pixel of a map of flows that holds each cell's own river."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.catchment import tree
from shanel.catchment.cells import Catchment
from shanel.catchment.network import Network
from shanel.errors import InputError
from shanel.formats.raster import Part, part_covering
from shanel.grid import Grid, place
from shanel.journal import Journal

_OFF_CENTRE = 0.1  # of a pixel: grids that differ by less are the same, but for rounding
_FINER = 0.7  # of a cell's side
_CELLS_ALONG = 5  # so many up and down the river say what runoff to expect
_SAME_RIVER = 1.5  # a pixel with more than this times a river's flow is on a larger one
_LEAST_OF_EXPECTED, _MOST_OF_EXPECTED = 0.1, 5.0  # beyond these, a square lacks the cell's river


class Pixels(NamedTuple):
    grid: Grid  # of the whole file
    part: Part  # that is read
    of_cell: np.ndarray  # in the part; -1 for none

    def place_of(self, cell: int) -> str:
        row, column = divmod(int(self.of_cell[cell]), self.part[3])
        return self.grid.place_of((self.part[0] + row) * self.grid.columns + self.part[1] + column)


def find_pixels(
    grid: Grid,
    catchment: Catchment,
    mean_map: Callable[[Part], np.ndarray],
    path: Path,
    journal: Journal,
) -> Pixels:
    if grid.crs.is_geographic and catchment.lon_lat[0].max() < grid.west:
        grid = replace(grid, west=grid.west - 360)  # longitudes from 0 to 360
    part = part_covering(grid, catchment.grid)
    window = grid.window(*part)
    if not window.size or (window.index_at(*catchment.lon_lat) < 0).all():
        middle = place(*np.concatenate(grid.centres(np.array([grid.size // 2]))))
        raise InputError(
            f"{path} lies around {middle} and does not cover the catchment. "
            "Check its coordinates and catchment.crs."
        )
    for own in ((catchment.grid, catchment.index), catchment.outlet_pixels):
        if own and (pixels := _same_pixels(window, *own)) is not None:
            return Pixels(grid, part, pixels)
    pixel_m, cell_m = window.typical_size_m(), catchment.grid.typical_size_m()
    if pixel_m > _FINER * cell_m:
        raise InputError(
            f"{path} has pixels of {pixel_m:,.0f} m that are not the model's cells of "
            f"{cell_m:,.0f} m, so its flows cannot be matched to the rivers. Give the directions "
            'that belong to it as catchment.flow_direction, with grid = "native", or choose cells '
            "at least twice as large as its pixels. Resampling would mix rivers with hillsides."
        )
    journal.warn(
        f"{path.name} is not on the grid of any flow directions, so each cell takes the pixel in "
        "its square whose flow suits its river. Check the flows near confluences, or give the "
        "directions that belong to the map as catchment.flow_direction."
    )
    return Pixels(grid, part, _matched(window, mean_map(part), catchment))


def _same_pixels(window: Grid, own: Grid, index: np.ndarray) -> np.ndarray | None:
    """Where these pixels of `own` are in the window, if the two are of one lattice."""
    x, y = own.centres(index[index >= 0], window.crs)
    across = np.array([(x - window.west) / window.step_x, (window.north - y) / window.step_y])
    is_alike = _FINER < window.typical_size_m() / own.typical_size_m() < 1 / _FINER
    if not (is_alike and (np.abs(across % 1 - 0.5) < _OFF_CENTRE).all()):
        return None
    pixels = np.full(len(index), -1)
    pixels[index >= 0] = window.index_at(x, y, window.crs)
    return pixels


def _matched(window: Grid, mean: np.ndarray, catchment: Catchment) -> np.ndarray:
    """The largest flow of the river in each square that is most like the one expected there."""
    pixel = np.flatnonzero(~np.isnan(mean))
    cell_of_square = np.full(catchment.grid.size + 1, -1)  # the spare place answers for square -1
    cell_of_square[catchment.index] = np.arange(catchment.network.size)
    grid = catchment.grid
    cell = cell_of_square[grid.index_at(*window.centres(pixel, grid.crs), grid.crs)]
    pixel, cell = pixel[cell >= 0], cell[cell >= 0]
    flow, chosen = mean[pixel], np.full(catchment.network.size, -1)
    if not len(pixel):
        return chosen

    def best(merit: np.ndarray) -> np.ndarray:
        """The flow of each cell's best pixel, which becomes the chosen one."""
        winners = tree.largest_in_each(cell, merit)
        chosen[cell[winners]] = pixel[winners]
        return np.where(chosen >= 0, mean[chosen], np.nan)

    expected = _expected(catchment.network, best(flow))
    likest = best(-np.abs(_log(flow) - _log(expected[cell])))
    found = best(np.where(flow <= _SAME_RIVER * np.fmax(likest, expected)[cell], flow, -np.inf))
    chosen[(found < _LEAST_OF_EXPECTED * expected) | (found > _MOST_OF_EXPECTED * expected)] = -1
    chosen[cell[flow < 0]] = pixel[flow < 0]  # to be refused, with its place
    return chosen


def _log(flow: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(flow, 1e-12))


def _expected(network: Network, largest: np.ndarray) -> np.ndarray:
    """Each cell's area times the median runoff along its river, which a few wrong cells leave."""
    above = np.full(network.size, -1)
    above[network.downstream[network.is_main_branch]] = np.flatnonzero(network.is_main_branch)
    runoff = np.append(np.where(largest > 0, largest / network.upstream_area_m2, np.nan), np.nan)
    samples = [runoff[:-1]]
    for onward in (np.append(above, -1), np.append(network.downstream, -1)):
        cell = np.arange(network.size)
        for _ in range(_CELLS_ALONG):
            cell = onward[cell]
            samples.append(runoff[cell])
    median = np.ma.median(np.ma.masked_invalid(samples), axis=0).filled(0.0)
    return median * network.upstream_area_m2
