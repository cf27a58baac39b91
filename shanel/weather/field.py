"""One weather quantity, spread from the places that have it to the cells."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shanel.compiling import kernel, scalar
from shanel.errors import InputError
from shanel.grid import EARTH_RADIUS_M, on_unit_sphere
from shanel.recycling import fresh

_LEAST_DISTANCE_M = 1.0


class Neighbours(NamedTuple):
    """For each cell, the places nearest to it, nearest first."""

    place: np.ndarray
    weight: np.ndarray  # the inverse of the distance squared

    @property
    def nearest_m(self) -> np.ndarray:
        return self.weight[:, 0] ** -0.5


def nearest(cells: np.ndarray, places: np.ndarray, count: int) -> Neighbours:
    """Cells and places are points on the unit sphere."""
    if len(places) == 1:
        chord, place = np.linalg.norm(cells - places, axis=1)[:, None], np.zeros((len(cells), 1))
    else:
        from scipy.spatial import KDTree

        chord, place = KDTree(places).query(cells, k=list(range(1, min(count, len(places)) + 1)))
    distance = np.maximum(chord * EARTH_RADIUS_M, _LEAST_DISTANCE_M)
    return Neighbours(place.astype(np.uint32), distance**-2)


def everywhere(cell_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Cells and one place, all at one point: for a series that holds in the whole catchment."""
    point = on_unit_sphere(np.zeros(1), np.zeros(1))
    return np.broadcast_to(point, (cell_count, 3)), point


@dataclass(frozen=True)
class Field:
    """A cell takes the weighted mean of the nearest `used` places that have a value that day."""

    description: str  # the quantity and its file, for messages
    values_on: Callable[[np.ndarray], np.ndarray]  # dates to (date, place), NaN for no value
    has_day: Callable[[np.ndarray], np.ndarray]
    cells: np.ndarray
    places: np.ndarray
    neighbours: Neighbours
    used: int
    place_offset: np.ndarray  # added before spreading, to bring temperatures to sea level
    cell_offset: np.ndarray  # added after
    extent: tuple[np.datetime64, np.datetime64]  # the first and the last day with a value

    def require(self, dates: np.ndarray, purpose: str) -> None:
        absent = dates[~self.has_day(dates)]
        if len(absent):
            span = f"{len(absent):,} days from {absent[0]} to " if len(absent) > 1 else ""
            first, last = self.extent
            remedy = (
                "Fill in the days or add a station"
                if first < absent[0] and absent[-1] < last
                else f"The record runs from {first} to {last}. Add the days"
            )
            raise InputError(
                f"There is no {self.description} on {span}{absent[-1]}, which {purpose} needs. "
                f"{remedy}, or change [run] start and end."
            )

    def on(self, dates: np.ndarray, cells: slice = slice(None)) -> np.ndarray:
        """As (date, cell)."""
        values = self.values_on(dates) + self.place_offset
        place, weight = (np.ascontiguousarray(one[cells]) for one in self.neighbours)
        shares = np.ascontiguousarray(self._shares[:, cells])
        offset = np.ascontiguousarray(self.cell_offset[cells])
        result = fresh((len(dates), len(place)))
        if _spread(values, place, weight, shares, offset, result):
            self._reach_further(dates, values, cells, result)
        return result

    @cached_property
    def _shares(self) -> np.ndarray:
        """Of the nearest places on a day when all have a value, as (rank, cell)."""
        weight = self.neighbours.weight[:, : self.used]
        return np.ascontiguousarray((weight / weight.sum(axis=1, keepdims=True)).T)

    def _reach_further(
        self, dates: np.ndarray, values: np.ndarray, cells: slice, result: np.ndarray
    ) -> None:
        """For cells none of whose neighbours has a value."""
        for day in np.flatnonzero(np.isnan(result).any(axis=1)):
            empty, present = np.isnan(result[day]), ~np.isnan(values[day])
            if not present.any():
                raise InputError(f"There is no {self.description} on {dates[day]}. Fill it in.")
            place, weight = nearest(self.cells[cells][empty], self.places[present], self.used)
            mean = np.average(values[day, present][place], axis=1, weights=weight)
            result[day, empty] = mean + self.cell_offset[cells][empty]


@kernel
def _spread(
    values: np.ndarray,
    place: np.ndarray,
    weight: np.ndarray,
    shares: np.ndarray,
    offset: np.ndarray,
    result: np.ndarray,
) -> int:
    """Returns how many results are NaN."""
    empty, (used, cells) = 0, shares.shape
    for day in range(len(result)):
        given, row = values[day], result[day]
        if len(given) == 1:
            for cell in range(cells):
                row[cell] = offset[cell] + given[0]
        else:
            for cell in range(cells):
                row[cell] = offset[cell] + shares[0, cell] * given[place[cell, 0]]
            for rank in range(1, used):
                for cell in range(cells):
                    row[cell] += shares[rank, cell] * given[place[cell, rank]]
        for cell in range(cells if _has_gap(given) else 0):
            if np.isnan(row[cell]):
                row[cell] = offset[cell] + _around_gaps(given, place[cell], weight[cell], used)
                empty += np.isnan(row[cell])
    return empty


@scalar
def _has_gap(values: np.ndarray) -> bool:
    gaps = 0
    for value in values:
        gaps += np.isnan(value)
    return gaps > 0


@scalar
def _around_gaps(values: np.ndarray, place: np.ndarray, weight: np.ndarray, used: int) -> float:
    total, weights, found = 0.0, 0.0, 0
    for rank in range(len(place)):
        if found < used and not np.isnan(values[place[rank]]):
            total += weight[rank] * values[place[rank]]
            weights += weight[rank]
            found += 1
    return total / weights
