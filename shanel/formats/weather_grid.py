"""Daily weather on a grid, in NetCDF."""

import math
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
from pyproj import CRS

from shanel import limits
from shanel.errors import InputError
from shanel.formats import netcdf
from shanel.formats.coordinate_system import crs_of_file
from shanel.formats.no_data import LEAST_FILL_VALUE
from shanel.formats.series_units import unit_named
from shanel.grid import LON_LAT, reproject_points
from shanel.journal import Journal, some_of

_SENTINEL_BELOW = -900.0
_IF_A_TABLE = " A CSV file belongs under weather.table or weather.stations."


@dataclass(frozen=True)
class GridFile:
    """One variable of one file. `lon` and `lat` have the shape of a day's values."""

    path: Path
    variable: str
    dates: np.ndarray
    has_leap_days: bool
    lon: np.ndarray
    lat: np.ndarray
    axes: tuple[int, ...]  # where time, rows and columns stand among the dimensions
    factor: float
    offset: float

    def read(self, steps: np.ndarray, rows: slice, columns: slice) -> np.ndarray:
        """As (step, row, column), in mm/day or °C, with NaN for no data."""
        days = slice(steps.min(), steps.max() + 1)
        spans = dict(zip(self.axes, (days, rows, columns), strict=True))
        with netcdf.open_netcdf(self.path) as dataset:
            variable = dataset[self.variable]
            index = tuple(spans.get(axis, 0) for axis in range(variable.ndim))
            stored = netcdf.floats_of(variable, self.path, index)
        values = np.moveaxis(stored, sorted(self.axes).index(self.axes[0]), 0)[steps - steps.min()]
        values[(values < _SENTINEL_BELOW) | (values > LEAST_FILL_VALUE)] = np.nan
        return values * self.factor + self.offset


def open_grid(
    path: Path,
    quantity: str,
    name: str | None,
    unit: str | None,
    fallback_crs: CRS | None,
    journal: Journal,
) -> GridFile:
    journal.read(path)
    key = f"weather.{quantity}"
    with netcdf.open_netcdf(path, _IF_A_TABLE) as dataset:
        netcdf.refuse_cut_short(dataset, path)
        variable = _variable(dataset, name, path, key)
        if not variable.size:
            raise InputError(f'{path}: "{variable.name}" has no values. Export it again.')
        time = _time_coordinate(dataset, variable, path)
        plane = _plane(variable, time.name)
        if len(plane) > 2:
            raise InputError(f'{path}: "{variable.name}" has the axes {some_of(plane)}. Keep two.')
        return GridFile(
            path,
            variable.name,
            _dates(dataset, time, path),
            netcdf.calendar_of(time) not in netcdf.NO_LEAP_CALENDARS,
            *_positions(dataset, variable, plane, fallback_crs, path),
            tuple(map(variable.dimensions.index, (time.name, *plane))),
            *_conversion(unit or str(getattr(variable, "units", "")), quantity, path, key),
        )


def _plane(variable: netCDF4.Variable, time: str) -> tuple[str, ...]:
    """The map's dimensions, without such ones as a single height."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    plane = [one for one in sizes if one != time]
    spare = [one for one in plane if sizes[one] == 1][: len(plane) - 2]
    return tuple(one for one in plane if one not in spare)


def _is_cube(variable: netCDF4.Variable) -> bool:
    is_bounds = netcdf.is_bounds(variable)
    return variable.ndim >= 3 and sum(size > 1 for size in variable.shape) <= 3 and not is_bounds


def _variable(dataset: netCDF4.Dataset, name: str | None, path: Path, key: str) -> netCDF4.Variable:
    cubes = [one for one, variable in dataset.variables.items() if _is_cube(variable)]
    if name is None and len(cubes) == 1:
        name = cubes[0]
    if name is None or name not in cubes:
        raise InputError(
            f"{path}: set {key}.variable to a variable over time and two map axes. "
            f"The file has {some_of(cubes, 20) or 'none'}."
        )
    return dataset[name]


def _time_coordinate(
    dataset: netCDF4.Dataset, variable: netCDF4.Variable, path: Path
) -> netCDF4.Variable:
    for dimension in variable.dimensions:
        if netcdf.is_time(dataset, dimension):
            return dataset[dimension]
    raise InputError(
        f'{path}: "{variable.name}" has no time axis. Give it one with units "days since …".'
    )


def _dates(dataset: netCDF4.Dataset, time: netCDF4.Variable, path: Path) -> np.ndarray:
    """The day of each step. Bounds settle it, since some files stamp a day at its end."""
    bounds = netcdf.bounds_of(dataset, time, path)
    numbers = netcdf.floats_of(time, path) if bounds is None else bounds.mean(axis=1)
    dates = netcdf.days_of(numbers, time, path)
    netcdf.refuse_part_days(dates, path)
    return dates


def _positions(
    dataset: netCDF4.Dataset,
    variable: netCDF4.Variable,
    plane: tuple[str, ...],
    fallback_crs: CRS | None,
    path: Path,
) -> tuple[np.ndarray, np.ndarray]:
    """From longitudes and latitudes where the file has them, else from its x and y."""
    shape = tuple(dataset.dimensions[one].size for one in plane)
    pixels, remedy = math.prod(shape), "Cut it to the region of the catchment."
    what = f"{path} has {pixels:,} pixels for each day"
    limits.require_pixels(pixels, limits.WEATHER_PIXEL_BYTES, what, remedy)
    axes: dict[str, np.ndarray] = {}
    for one in dataset.variables.values():
        if one.ndim and set(one.dimensions) <= set(plane) and (role := netcdf.role_of(one)):
            values = netcdf.coordinate_values(one, path)
            values = values.T if one.dimensions == plane[::-1] else values
            values = values[:, None] if one.dimensions == plane[:1] else values
            axes.setdefault(role, np.broadcast_to(values, shape))
    if not all(np.isfinite(values).all() for values in axes.values()):
        raise InputError(f"{path}: some of its coordinates are missing. Give every pixel its own.")
    if "lon" in axes and "lat" in axes:
        if np.abs(axes["lat"]).max() <= 90:
            return (axes["lon"] + 180) % 360 - 180, axes["lat"]
        axes = {"x": axes["lon"], "y": axes["lat"]} | axes  # metres under the names of degrees
    if "x" not in axes or "y" not in axes:
        raise InputError(f"{path} has no coordinates called lon and lat, or x and y. Add them.")
    x, y = axes["x"], axes["y"]
    bounds = x.min(), y.min(), x.max(), y.max()
    crs = crs_of_file(netcdf.own_crs(dataset, variable), fallback_crs, path, bounds)
    return reproject_points(x, y, crs, LON_LAT)


def _conversion(unit: str, quantity: str, path: Path, key: str) -> tuple[float, float]:
    known = unit_named(unit, quantity)
    if known is None:
        is_temperature = quantity == "temperature"
        examples = '"degC" or "K"' if is_temperature else '"mm/day", "m" or "kg m-2 s-1"'
        raise InputError(
            f'{path}: the unit "{unit}" is not known. Set {key}.unit, e.g. {examples}.'
        )
    return known.factor, known.offset
