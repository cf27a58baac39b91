"""A schedule of the project file, as a value for each day."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shanel.days import MONTH_DAYS, month_of
from shanel.errors import InputError
from shanel.formats.dated_values import DatedValues, read_kilograms, read_levels
from shanel.journal import Journal, some_of
from shanel.project.schedule import Schedule, SeriesFile
from shanel.units import ONE_DAY

Days = NDArray[np.datetime64]

_LONG_GAP_DAYS = 65


class Timeline(ABC):
    """A value for each day, whichever other days are asked for."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """Over the days of a year, or of a table from its first date to its last."""

    @abstractmethod
    def on(self, dates: Days) -> NDArray[np.float64]:
        """The value of each day. A day that `require` would refuse is an error here too."""

    @abstractmethod
    def require(self, dates: Days, purpose: str) -> None:
        """Checks that there are values for the days that `purpose`, such as "the run", needs."""


@dataclass(frozen=True, eq=False)
class _EveryYear(Timeline):
    months: NDArray[np.float64]

    @property
    def mean(self) -> float:
        january = self.months[0]  # taken out, so that a constant is its own mean exactly
        return float(january + np.average(self.months - january, weights=MONTH_DAYS))

    def on(self, dates: Days) -> NDArray[np.float64]:
        return self.months[month_of(dates)]

    def require(self, dates: Days, purpose: str) -> None:
        """Every day has a value."""


@dataclass(frozen=True, eq=False)
class _Record(Timeline):
    path: Path
    key: str
    start: np.datetime64
    daily: NDArray[np.float64]

    @property
    def mean(self) -> float:
        return float(self.daily.mean())

    @property
    def end(self) -> np.datetime64:
        return self.start + (len(self.daily) - 1) * ONE_DAY

    def on(self, dates: Days) -> NDArray[np.float64]:
        self.require(dates, "the model")
        return self.daily[(dates - self.start) // ONE_DAY]

    def require(self, dates: Days, purpose: str) -> None:
        outside = dates[dates < self.start], dates[dates > self.end]
        if lacking := [_span(days.min(), days.max()) for days in outside if days.size]:
            raise InputError(
                f"{self.path} has values of {self.key} for {_span(self.start, self.end)}, but "
                f"{purpose} also needs {' and '.join(lacking)}. Add values that reach those days, "
                "or shorten the period."
            )


@dataclass(frozen=True, eq=False)
class _Releases(_Record):
    journal: Journal
    totals_of: str | None  # "month" or "year", if the single days look like totals

    def on(self, dates: Days) -> NDArray[np.float64]:
        listed = (dates >= self.start) & (dates <= self.end)
        kilograms = np.zeros(dates.shape)
        kilograms[listed] = self.daily[(dates[listed] - self.start) // ONE_DAY]
        return kilograms

    def require(self, dates: Days, purpose: str) -> None:
        if dates.size and not self.on(dates).any():
            self.journal.warn(
                f"{self.key} releases nothing in {purpose} ({_span(dates.min(), dates.max())}); "
                f"{self.path.name} is for {_span(self.start, self.end)}"
            )
        if self.totals_of:
            remedy = "write months as 2016-04" if self.totals_of == "month" else "use kg_per_year"
            self.journal.warn(
                f"{self.path.name}: the dates are a {self.totals_of} or more apart, and each "
                f"amount is released on its one day. If they are totals, {remedy}."
            )


def load_timeline(
    given: Schedule, key: str, journal: Journal, *, lowest: float = 0.0, highest: float = inf
) -> Timeline:
    """`key` is the project key, for messages; the unit in its name is that of the values."""
    if isinstance(given, SeriesFile):
        return _interpolated(read_levels(given, key, journal, lowest, highest), key, journal)
    months = np.full(12, given, dtype=np.float64)
    if len(wrong := months[~((months >= lowest) & (months <= highest))]):
        raise InputError(f"{key}: {wrong[0]:g} is outside {lowest:g} to {highest:g}; correct it.")
    return _EveryYear(months)


def load_releases(given: SeriesFile, key: str, journal: Journal) -> Timeline:
    """The kg released on each day, which is zero where the table lists none."""
    table = read_kilograms(given, key, journal)
    start = table.first_days[0]
    firsts, ends = (table.first_days - start) // ONE_DAY, (table.last_days - start) // ONE_DAY + 1
    daily = np.zeros(ends[-1])
    for first, end, kilograms in zip(firsts, ends, table.values, strict=True):
        daily[first:end] = kilograms / (end - first)
    spread = "each month's kg are spread evenly over its days, and " * table.by_month
    journal.note(f"{table.path.name}: {spread}nothing is released on days that are not listed")
    return _Releases(table.path, key, start, daily, journal, _totals_of(table))


def _interpolated(table: DatedValues, key: str, journal: Journal) -> Timeline:
    start = table.first_days[0]
    edges = np.column_stack([table.first_days, table.last_days]).ravel()
    known, place = np.unique((edges - start) // ONE_DAY, return_index=True)
    daily = np.interp(np.arange(known[-1] + 1), known, table.values[place // 2])
    _report_gaps(table, key, journal)
    return _Record(table.path, key, start, daily)


def _report_gaps(table: DatedValues, key: str, journal: Journal) -> None:
    name = f"{table.path.name} ({key})"
    firsts, lasts = table.last_days[:-1] + ONE_DAY, table.first_days[1:] - ONE_DAY
    lengths = (lasts - firsts) // ONE_DAY + 1
    if table.by_month:
        journal.note(f"{name}: each value holds for its whole month")
    if lengths.any():
        journal.note(f"{name}: days with no value were interpolated linearly ({lengths.sum():,})")
    if (long := lengths > _LONG_GAP_DAYS).any():
        gaps = some_of(map(_span, firsts[long], lasts[long]), 3)
        journal.warn(f"{name}: more than two months have no value, and were interpolated: {gaps}")


def _totals_of(table: DatedValues) -> str | None:
    """Totals are dated at the start or the end of their months, or on the same day of each."""
    days = table.first_days
    if table.by_month or len(days) < 2:
        return None
    months = days.astype("datetime64[M]")
    at_ends = ((days + ONE_DAY).astype("datetime64[M]") != months).all()
    steps = np.diff(months).astype(np.int64)
    regular = (
        at_ends or np.ptp(days - months) == 0 * ONE_DAY or (len(days) > 5 and (steps == 1).all())
    )
    if not regular:
        return None
    return "month" if (steps % 12).any() else "year"


def _span(first: np.datetime64, last: np.datetime64) -> str:
    return str(first) if first == last else f"{first} to {last}"
