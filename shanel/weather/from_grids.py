"""Weather from gridded files. A cell takes the value of the pixel that it lies in."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError, for_each
from shanel.formats.series_doubts import DIFFERENCES, doubt_about
from shanel.formats.weather_grid import GridFile, open_grid
from shanel.grid import EARTH_RADIUS_M, on_unit_sphere, place
from shanel.journal import Journal
from shanel.project.weather import WeatherGrid, WeatherSettings
from shanel.units import ONE_DAY
from shanel.weather.field import Field, nearest

_PIXELS_KEPT = 4  # for each cell, to stand in for a pixel with no value
_POSSIBLE = {"precipitation": (-0.01, 2000.0), "pet": (-1.0, 50.0), "temperature": (-90.0, 60.0)}
_MOST_OUTSIDE = 0.5
_LONE_PIXEL_M = 200_000.0  # the size assumed for the pixel of a file that has only one
_VALUES_AHEAD = 2**18
_SAMPLE_DAYS = 366


def grid_field(
    quantity: str,
    settings: WeatherSettings,
    catchment: Catchment,
    dates: np.ndarray,
    journal: Journal,
) -> Field:
    grid: WeatherGrid = getattr(settings, quantity)
    crs = catchment.fallback_crs
    files = for_each(
        lambda path: open_grid(path, quantity, grid.variable, grid.unit, crs, journal), grid.file
    )
    _refuse_other_grids(files)
    cells = on_unit_sphere(*catchment.lon_lat)
    lon, lat = files[0].lon, files[0].lat
    pixels = on_unit_sphere(lon.ravel(), lat.ravel()).reshape(*lon.shape, 3)
    spacing = _pixel_spacing(pixels)
    window = _window(pixels, cells, spacing, files[0])
    places = pixels[window].reshape(-1, 3)
    neighbours = nearest(cells, places, _PIXELS_KEPT)
    _report_cover(neighbours.nearest_m > 0.75 * spacing * EARTH_RADIUS_M, files[0], journal)
    own = neighbours.place[:, 0]
    stack = _Stack(quantity, files, window, np.unique(own), _calendar(files, journal), journal)
    stack.check_unit(dates)

    # A pixel's temperature is taken to hold at the mean height of its cells, or at the nearest's.
    lapse = settings.lapse_per_m(quantity)
    height = np.nan_to_num(catchment.relief.elevation_m)
    count = np.bincount(own, minlength=len(places))
    total = np.bincount(own, height, len(places))
    pixel_height = total / np.maximum(count, 1)
    if lapse and not count.all():
        pixel_height[count == 0] = height[nearest(places[count == 0], cells, 1).place[:, 0]]
    description = f"{quantity} in {files[0].path}" + (" or the other files" * (len(files) > 1))
    offsets = lapse * pixel_height, -lapse * height
    extent = np.datetime64(min(stack.calendar), "D"), np.datetime64(max(stack.calendar), "D")
    return Field(
        description, stack.values_on, stack.has_day, cells, places, neighbours, 1, *offsets, extent
    )


@dataclass(frozen=True)
class _Stack:
    """The files of one quantity, as one record."""

    quantity: str
    files: list[GridFile]
    window: tuple[slice, slice]
    needed: np.ndarray  # the window's pixels that hold a cell
    calendar: dict[int, tuple[int, int, bool]]  # day to file, step, and whether it is made up
    journal: Journal
    _ahead: list[tuple[int, int, np.ndarray]] = field(default_factory=list)  # file, step, values

    def has_day(self, dates: np.ndarray) -> np.ndarray:
        return np.array([day in self.calendar for day in dates.astype(int).tolist()], bool)

    def values_on(self, dates: np.ndarray) -> np.ndarray:
        file, step, made_up = np.array([self.calendar[day] for day in dates.astype(int).tolist()]).T
        values = np.empty((len(dates), self.files[0].lon[self.window].size))
        for number in np.unique(file):
            days = file == number
            values[days] = self._read(number, step[days])
            self._check(values[days], dates[days], self.files[number])
        if self.quantity == "precipitation":
            values[made_up == 1] = 0.0
        return values if self.quantity == "temperature" else np.maximum(values, 0.0)

    def _read(self, number: int, steps: np.ndarray) -> np.ndarray:
        """As (step, pixel). It reads ahead, since to open a file costs more than a day's work."""
        first, last, file = int(steps.min()), int(steps.max()), self.files[number]
        for held, start, values in self._ahead:
            if held == number and start <= first and last < start + len(values):
                return values[steps - start]
        ahead = min(first + _VALUES_AHEAD // file.lon[self.window].size, len(file.dates) - 1)
        if last < ahead:
            with suppress(InputError):  # days that the run does not need may be damaged
                values = file.read(np.arange(first, ahead + 1), *self.window)
                self._ahead[:] = [(number, first, values.reshape(len(values), -1))]
                return values[steps - first].reshape(len(steps), -1)
        return file.read(steps, *self.window).reshape(len(steps), -1)

    def check_unit(self, dates: np.ndarray) -> None:
        """By the run's first year in one pixel. `values_on` reports impossible values."""
        days = dates[self.has_day(dates)][:_SAMPLE_DAYS].astype(int).tolist()
        if not days:
            return
        file, step, _ = np.array([self.calendar[day] for day in days]).T
        middle = self.needed[len(self.needed) // 2]
        offsets = np.unravel_index(middle, self.files[0].lon[self.window].shape)
        row, column = (side.start + at for side, at in zip(self.window, offsets, strict=True))
        values = np.empty(len(days))
        for number in np.unique(file):
            pixel = slice(row, row + 1), slice(column, column + 1)
            values[file == number] = self.files[number].read(step[file == number], *pixel).ravel()
        doubt = doubt_about(self.quantity, values)
        low, high = _POSSIBLE[self.quantity]
        if doubt is None or (doubt.unit and ((values < low) | (values > high)).any()):
            return
        path, key = self.files[file[0]].path, f"weather.{self.quantity}.unit"
        remedy = f'set {key}, as to "{doubt.unit}"' if doubt.unit else DIFFERENCES
        if doubt.is_certain:
            raise InputError(f"{path}: {self.quantity} {doubt.text}; {remedy}.")
        self.journal.warn(f"{path.name}: {self.quantity} {doubt.text}; if so, {remedy}.")

    def _check(self, values: np.ndarray, dates: np.ndarray, file: GridFile) -> None:
        low, high = _POSSIBLE[self.quantity]
        if len(wrong := np.argwhere((values < low) | (values > high))):
            day, pixel = wrong[0]
            where = place(file.lon[self.window].flat[pixel], file.lat[self.window].flat[pixel])
            unit = "°C" if self.quantity == "temperature" else "mm/day"
            raise InputError(
                f"{file.path}: {self.quantity} is {values[day, pixel]:g} {unit} on {dates[day]} at "
                f"{where}. Correct it, set weather.{self.quantity}.unit to the true unit or, if it "
                "means no data, declare it as the variable's missing_value."
            )
        if np.isnan(values[:, self.needed]).any():
            self.journal.warn(
                f"{file.path.name} lacks values over the catchment. The nearest pixel that has one "
                "that day is used."
            )


def _calendar(files: list[GridFile], journal: Journal) -> dict[int, tuple[int, int, bool]]:
    calendar: dict[int, tuple[int, int, bool]] = {}
    for number, file in enumerate(files):
        for step, day in enumerate(file.dates.astype(int).tolist()):
            if day in calendar:
                raise InputError(
                    f"{files[calendar[day][0]].path} and {file.path} both hold {file.dates[step]}. "
                    "List files that do not overlap."
                )
            calendar[day] = number, step, False
            if not file.has_leap_days and str(file.dates[step] + ONE_DAY).endswith("02-29"):
                calendar[day + 1] = number, step, True
                journal.warn(
                    f"{file.path.name} has no 29 February. That day has no precipitation, and the "
                    "temperature and evaporation of the 28th."
                )
    return calendar


def _refuse_other_grids(files: list[GridFile]) -> None:
    first = files[0]
    for file in files[1:]:
        if file.lon.shape != first.lon.shape or not (
            np.allclose(file.lon, first.lon) and np.allclose(file.lat, first.lat)
        ):
            raise InputError(f"{file.path} is on another grid than {first.path}. Regrid one.")


def _pixel_spacing(pixels: np.ndarray) -> float:
    """The largest diagonal of a pixel, on the unit sphere."""
    sides = [
        np.nanmax(np.linalg.norm(np.diff(pixels, axis=axis), axis=2))
        for axis in (0, 1)
        if pixels.shape[axis] > 1
    ]
    return float(np.hypot(sides[0], sides[-1])) if sides else _LONE_PIXEL_M / EARTH_RADIUS_M


def _window(
    pixels: np.ndarray, cells: np.ndarray, spacing: float, file: GridFile
) -> tuple[slice, slice]:
    """The rows and columns around the catchment."""
    low, high = cells.min(axis=0) - 2 * spacing, cells.max(axis=0) + 2 * spacing
    rows, columns = np.nonzero(((pixels >= low) & (pixels <= high)).all(axis=2))
    if not len(rows):
        raise _elsewhere(file)
    return slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)


def _report_cover(outside: np.ndarray, file: GridFile, journal: Journal) -> None:
    if outside.mean() > _MOST_OUTSIDE:
        raise _elsewhere(file)
    if outside.any():
        journal.warn(
            f"{outside.sum():,} cells lie outside the grid of {file.path.name}, and take the value "
            "at its edge."
        )


def _elsewhere(file: GridFile) -> InputError:
    middle = place(float(np.nanmedian(file.lon)), float(np.nanmedian(file.lat)))
    return InputError(
        f"{file.path} lies around {middle} and does not cover the catchment. "
        "Check its coordinates and catchment.crs."
    )
