"""How a source's amount falls on the days."""

from dataclasses import dataclass

import numpy as np

from shanel.days import month_of
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project.sources import Source
from shanel.timelines import Timeline, load_releases
from shanel.units import DAYS_PER_YEAR

_EPOCH_YEAR = 1970


def yearly_amount(source: Source) -> float:
    """What the source is allocated with. Where that changes, it is 1 and `Timing` scales it."""
    amount = _given_amount(source)
    return amount if isinstance(amount, float) else 1.0


@dataclass(frozen=True)
class Timing:
    source: Source
    series: Timeline | None

    @property
    def is_steady(self) -> bool:
        source = self.source
        by_year = isinstance(_given_amount(source), dict)
        return not (self.series or by_year or source.monthly or source.months)

    def on(self, days: np.ndarray) -> np.ndarray:
        """Each day's rate over the allocated one."""
        return self._scale(days) * self._season(days)

    def mean(self, days: np.ndarray) -> float:
        """The yearly amount over the allocated one, on the days of these that have a release."""
        season = self._season(days)
        return float(np.average(self._scale(days), weights=season if season.any() else None))

    def require(self, days: np.ndarray, purpose: str) -> None:
        if self.series:
            self.series.require(days, purpose)
        amounts = _given_amount(self.source)
        years = np.unique(self._years(days)).tolist()
        if isinstance(amounts, dict) and (absent := [one for one in years if one not in amounts]):
            remedy = "Add it, as 0 if there is none."
            if self.source.prtr:
                remedy = "Add its table, or take one year's for the whole run with prtr_year."
            raise InputError(
                f"{self.source.label} has no amount for {some_of(absent)}, which {purpose} "
                f"needs. {remedy}"
            )

    def _season(self, days: np.ndarray) -> np.ndarray:
        if self.is_steady or self.series:
            return np.ones(len(days))
        # Each year gets its amount exactly, whatever its length.
        weights, first = self._weights(), self._first_months(days)
        edges = first[:, None] + np.arange(13).astype("timedelta64[M]")
        lengths = np.diff(edges.astype("datetime64[D]")).astype(int)
        in_year = (lengths * np.roll(weights, 1 - self.source.first_month)).sum(axis=1)
        today = weights[month_of(days)]
        return today * DAYS_PER_YEAR / in_year

    def _scale(self, days: np.ndarray) -> np.ndarray:
        if self.series:
            return self.series.on(days) * DAYS_PER_YEAR
        if isinstance(amounts := _given_amount(self.source), dict):
            return np.array([amounts[year] for year in self._years(days).tolist()])
        return np.ones(len(days))

    def _weights(self) -> np.ndarray:
        if self.source.months:
            return np.isin(np.arange(1, 13), self.source.months).astype(float)
        return np.array(self.source.monthly or [1.0] * 12)

    def _years(self, days: np.ndarray) -> np.ndarray:
        """A year is named after the calendar year that it starts in."""
        return self._first_months(days).astype("datetime64[Y]").astype(int) + _EPOCH_YEAR

    def _first_months(self, days: np.ndarray) -> np.ndarray:
        month = days.astype("datetime64[M]")
        elapsed = (month.astype(int) + 1 - self.source.first_month) % 12
        return month - elapsed.astype("timedelta64[M]")


def timing_of(source: Source, journal: Journal) -> Timing:
    key = f"{source.label}, series"
    return Timing(source, load_releases(source.series, key, journal) if source.series else None)


def _given_amount(source: Source) -> float | dict[int, float] | None:
    return source.g_per_person_year if source.kg_per_year is None else source.kg_per_year
