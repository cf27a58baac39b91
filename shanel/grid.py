"""A regular north-up grid in some coordinate system, and its true sizes on the ground."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from affine import Affine
from pyproj import CRS, Geod, Transformer

from shanel.offline import pyproj_offline

LON_LAT = CRS.from_epsg(4326)
EQUAL_AREA = CRS.from_epsg(6933)
EARTH = Geod(ellps="WGS84")
EARTH_RADIUS_M = 6_371_000.0  # the mean, for where a sphere will do

Bounds = tuple[float, float, float, float]  # west, south, east, north

_EDGE = 1e-6  # of a cell: a bound this close to a cell's edge is on it
_SIZE_SAMPLES = 129  # true sizes are measured on so many rows and columns, and interpolated
_STRIP_ROWS = 128


class GroundSizes(NamedTuple):
    width_m: np.ndarray
    height_m: np.ndarray
    area_m2: np.ndarray


@lru_cache(maxsize=32)
def _transformer(source: CRS, target: CRS) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def reproject_points(
    x: np.ndarray, y: np.ndarray, source: CRS, target: CRS
) -> tuple[np.ndarray, np.ndarray]:
    if source == target:
        return x, y
    with pyproj_offline():
        if x.size == 1:  # pyproj would take an array of one for a scalar
            x_new, y_new = _transformer(source, target).transform(x.item(), y.item())
            return np.full(x.shape, x_new), np.full(x.shape, y_new)
        return _transformer(source, target).transform(x, y)


def reproject_bounds(bounds: Bounds, source: CRS, target: CRS) -> Bounds:
    if source == target:
        return bounds
    with pyproj_offline():
        return _transformer(source, target).transform_bounds(*bounds, densify_pts=50)


def positions_of(places: Iterable[Any]) -> tuple[np.ndarray, np.ndarray]:
    """The `lon` and the `lat` of each."""
    lon, lat = np.array([(one.lon, one.lat) for one in places], float).reshape(-1, 2).T
    return lon, lat


def distance_m(
    lon: np.ndarray | float, lat: np.ndarray | float, to_lon: np.ndarray, to_lat: np.ndarray
) -> np.ndarray:
    """Along the ellipsoid, pair by pair."""
    ends = np.broadcast_arrays(lon, lat, to_lon, to_lat)
    if ends[0].size == 1:
        return np.full(ends[0].shape, EARTH.inv(*(end.item() for end in ends))[2])
    return EARTH.inv(ends[0], ends[1], ends[2], ends[3])[2]


def on_unit_sphere(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Points as rows of x, y, z, in which nearest neighbours are nearest on the ground."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def nearest_point(
    lon: np.ndarray, lat: np.ndarray, among_lon: np.ndarray, among_lat: np.ndarray
) -> np.ndarray:
    """For each point, the index of the one among the others that is nearest on the ground."""
    from scipy.spatial import KDTree

    return KDTree(on_unit_sphere(among_lon, among_lat)).query(on_unit_sphere(lon, lat))[1]


def place(lon: float, lat: float) -> str:
    """A position as messages give it."""
    return f"lon {lon:.4f}, lat {lat:.4f}"


@dataclass(frozen=True)
class Grid:
    """Cells are numbered row by row from the north-west corner."""

    crs: CRS
    west: float
    north: float
    step_x: float
    step_y: float
    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def transform(self) -> Affine:
        return Affine(self.step_x, 0.0, self.west, 0.0, -self.step_y, self.north)

    @property
    def bounds(self) -> Bounds:
        south = self.north - self.rows * self.step_y
        return self.west, south, self.west + self.columns * self.step_x, self.north

    @property
    def x(self) -> np.ndarray:
        return self.west + (np.arange(self.columns) + 0.5) * self.step_x

    @property
    def y(self) -> np.ndarray:
        return self.north - (np.arange(self.rows) + 0.5) * self.step_y

    def centres(self, index: np.ndarray, crs: CRS = LON_LAT) -> tuple[np.ndarray, np.ndarray]:
        row, column = np.divmod(index, self.columns)
        return reproject_points(self.x[column], self.y[row], self.crs, crs)

    def place_of(self, index: int) -> str:
        """One cell as messages give it."""
        row, column = divmod(index, self.columns)
        lon, lat = self.centres(np.array([index]))
        projected = (
            "" if self.crs.is_geographic else f"x {self.x[column]:.0f}, y {self.y[row]:.0f}; "
        )
        return f"row {row + 1}, column {column + 1} ({projected}{place(lon[0], lat[0])})"

    def index_at(self, x: np.ndarray, y: np.ndarray, crs: CRS = LON_LAT) -> np.ndarray:
        """The cell that holds each point, or -1."""
        x, y = reproject_points(x, y, crs, self.crs)
        column = np.floor((x - self.west) / self.step_x)
        row = np.floor((self.north - y) / self.step_y)
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        index = np.full(inside.shape, -1)
        index[inside] = row[inside] * self.columns + column[inside]
        return index

    def window(self, row: int, column: int, rows: int, columns: int) -> "Grid":
        west, north = self.west + column * self.step_x, self.north - row * self.step_y
        return replace(self, west=west, north=north, rows=rows, columns=columns)

    def widened(self, cells: int) -> "Grid":
        return self.window(-cells, -cells, self.rows + 2 * cells, self.columns + 2 * cells)

    def span(self, bounds: Bounds) -> tuple[int, int, int, int]:
        """The row, column, rows and columns that cover the bounds. They may pass the edge."""
        west, south, east, north = bounds
        column = math.floor((west - self.west) / self.step_x + _EDGE)
        row = math.floor((self.north - north) / self.step_y + _EDGE)
        columns = math.ceil((east - self.west) / self.step_x - _EDGE) - column
        rows = math.ceil((self.north - south) / self.step_y - _EDGE) - row
        return row, column, max(rows, 1), max(columns, 1)

    def covering(self, bounds: Bounds) -> "Grid":
        """Cells of the same lattice that cover the bounds."""
        return self.window(*self.span(bounds))

    def around(self, index: np.ndarray) -> "Grid":
        """The smallest window that holds these cells."""
        row, column = np.divmod(index, self.columns)
        rows, columns = int(np.ptp(row)) + 1, int(np.ptp(column)) + 1
        return self.window(int(row.min()), int(column.min()), rows, columns)

    def refined(self, factor: int) -> "Grid":
        return replace(
            self,
            step_x=self.step_x / factor,
            step_y=self.step_y / factor,
            rows=self.rows * factor,
            columns=self.columns * factor,
        )

    def ground_sizes(self) -> GroundSizes:
        """The true width, height and area of every cell, whatever the projection distorts."""
        by_row, across = self._sampled_sizes()
        return GroundSizes(*(sizes @ across.T for sizes in by_row))

    def ground_sizes_at(self, index: np.ndarray) -> GroundSizes:
        """Of these cells alone, which must be in ascending order."""
        by_row, across = self._sampled_sizes()
        found = GroundSizes(*(np.empty(len(index)) for _ in by_row))
        tops = np.arange(0, self.rows + _STRIP_ROWS, _STRIP_ROWS)
        ends = np.searchsorted(index, tops * self.columns)
        for top, first, last in zip(tops, ends, ends[1:], strict=False):
            row, column = np.divmod(index[first:last], self.columns)
            is_used = np.bincount(column, minlength=self.columns) > 0
            at = row - top, (np.cumsum(is_used) - 1)[column]
            for sizes, own in zip(by_row, found, strict=True):
                own[first:last] = (sizes[top : top + _STRIP_ROWS] @ across[is_used].T)[at]
        return found

    def _sampled_sizes(self) -> tuple[list[np.ndarray], np.ndarray]:
        """Each size as (row, sampled column), and the matrix that interpolates to all columns."""
        down, across = _interpolation(self.rows), _interpolation(self.columns)
        return [down @ sizes for sizes in _measured_at_samples(self)], across

    def typical_size_m(self) -> float:
        """The side of a square as large as the middle cell."""
        middle = self._measure(np.array([self.columns / 2 - 0.5]), np.array([self.rows / 2 - 0.5]))
        return math.sqrt(middle.area_m2[0])

    def _measure(self, column: np.ndarray, row: np.ndarray) -> GroundSizes:
        x = self.west + (column + 0.5) * self.step_x
        y = self.north - (row + 0.5) * self.step_y
        half_x, half_y = self.step_x / 2, self.step_y / 2
        starts = np.stack([x - half_x, x]), np.stack([y, y - half_y])
        ends = np.stack([x + half_x, x]), np.stack([y, y + half_y])
        forward, back, length = EARTH.inv(
            *reproject_points(*starts, self.crs, LON_LAT),
            *reproject_points(*ends, self.crs, LON_LAT),
        )
        heading = np.exp(1j * np.radians(forward)) - np.exp(1j * np.radians(back))
        sine = np.abs(np.sin(np.angle(heading[0] / heading[1])))
        return GroundSizes(length[0], length[1], length[0] * length[1] * sine)


def _samples(count: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, _SIZE_SAMPLES))


@lru_cache(maxsize=8)
def _measured_at_samples(grid: Grid) -> GroundSizes:
    """Each step of building a catchment asks for those of the same few grids."""
    return grid._measure(*np.meshgrid(_samples(grid.columns), _samples(grid.rows)))


def _interpolation(count: int) -> np.ndarray:
    """The matrix that interpolates linearly from the sampled positions to 0 … count - 1."""
    samples = _samples(count)
    units = np.eye(len(samples))
    return np.column_stack([np.interp(np.arange(count), samples, unit) for unit in units])
