"""The days, months or whole run that saved values are the means of."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from shanel.errors import InputError
from shanel.units import ONE_DAY

Day = date | np.datetime64 | str
DAILY_REMEDY = 'Run the project again with [output] every = "day".'


@dataclass(frozen=True)
class Periods:
    edges: np.ndarray  # the first day of each, and the day after the last
    first: int = 0  # the place of the first in the files

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __str__(self) -> str:
        return str(self.start) if self.days == 1 else f"{self.start} to {self.end}"

    @property
    def start(self) -> np.datetime64:
        return self.edges[0]

    @property
    def end(self) -> np.datetime64:
        return self.edges[-1] - ONE_DAY

    @property
    def starts(self) -> np.ndarray:
        return self.edges[:-1]

    @property
    def lengths(self) -> np.ndarray:
        """In days."""
        return np.diff(self.edges).astype(int)

    @property
    def days(self) -> int:
        return int(self.lengths.sum())

    @property
    def is_daily(self) -> bool:
        return self.days == len(self)

    @property
    def months(self) -> np.ndarray | None:
        """The calendar month of each, from 1. None if a period lies in several."""
        first, last = (
            one.astype("datetime64[M]") for one in (self.starts, self.edges[1:] - ONE_DAY)
        )
        return first.astype(int) % 12 + 1 if (first == last).all() else None

    @property
    def in_file(self) -> slice:
        return slice(self.first, self.first + len(self))

    def require_daily(self, what: str) -> None:
        if not self.is_daily:
            raise InputError(
                f"{what} needs daily values, and these results hold means over longer periods. "
                + DAILY_REMEDY
            )

    def between(self, start: Day | None, end: Day | None) -> "Periods":
        """Both days are included, and must not cut a period."""
        first = self.start if start is None else self._within(start, "start")
        last = self.end if end is None else self._within(end, "end")
        if last < first:
            raise InputError(f"The end, {last}, is before the start, {first}. Swap them.")
        low = int(np.searchsorted(self.edges, first, "right")) - 1
        high = int(np.searchsorted(self.edges, last, "right"))
        chosen = Periods(self.edges[low : high + 1], self.first + low)
        if (chosen.start, chosen.end) != (first, last):
            raise InputError(
                f"These results hold means over longer periods, which cannot give {first} to "
                f"{last}. Ask for {chosen}. Or: {DAILY_REMEDY}"
            )
        return chosen

    def part(self, first: int, most: int) -> "Periods":
        return Periods(self.edges[first : first + most + 1], self.first + first)

    def on(self, day: Day) -> "Periods":
        """One day."""
        chosen = self._within(day, "date")
        return self.between(chosen, chosen)

    def whole_years(self) -> dict[int, slice]:
        """The calendar years that are covered from 1 January to 31 December."""
        years = np.unique(self.edges.astype("datetime64[Y]"))
        new_years = years[np.isin(years.astype("datetime64[D]"), self.edges)]
        places = np.searchsorted(self.edges, new_years.astype("datetime64[D]")).tolist()
        return {
            year.item().year: slice(first, after)
            for year, first, after in zip(new_years, places, places[1:], strict=False)
        }

    def _within(self, given: Day, what: str) -> np.datetime64:
        day = parse_day(given, what)
        if not self.start <= day <= self.end:
            raise InputError(f"The {what}, {day}, is outside the results. Choose within {self}.")
        return day


def parse_day(day: Day, what: str) -> np.datetime64:
    try:
        if isinstance(day, date):  # a time of day or a time zone must not move it
            return np.datetime64(date(day.year, day.month, day.day))
        if isinstance(day, np.datetime64):
            return day.astype("datetime64[D]")
        year, month, number = day.replace("/", "-").split("-")
        return np.datetime64(date(int(year), int(month), int(number)))
    except (AttributeError, ValueError, OverflowError):
        raise InputError(f'The {what}, "{day}", is no date. Write it as 2016-04-01.') from None
