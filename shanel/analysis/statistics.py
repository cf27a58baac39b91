"""Statistics over time, by name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from shanel.analysis.exceeding import exceeds
from shanel.analysis.periods import Periods
from shanel.errors import InputError
from shanel.journal import did_you_mean

if TYPE_CHECKING:
    from shanel.analysis.series import Series

_LABELS = {
    "mean": "mean",
    "min": "lowest day",
    "max": "highest day",
    "median": "median",
    "days_above": "days above the threshold",
    "exceedance": "probability of exceeding the threshold",
}
_SHORTEST_YEAR = 365
_ORDINALS = {"1": "st", "2": "nd", "3": "rd"}


@dataclass(frozen=True)
class Statistic:
    kind: str  # a key of _LABELS, "p" for a percentile, or "q" for the n-th largest day of a year
    level: float = 0.0

    @property
    def name(self) -> str:
        return self.kind if self.kind in _LABELS else f"{self.kind}{self.level:.10g}"

    @property
    def column(self) -> str:
        """The name, fit to start that of a column or a variable."""
        return self.name.replace(".", "_")

    @property
    def label(self) -> str:
        level = f"{self.level:.10g}"
        if self.kind == "p":
            ending = "th" if level[-2:-1] == "1" else _ORDINALS.get(level[-1], "th")
            return f"{level}{ending} percentile"
        return f"{level}-day value" if self.kind == "q" else _LABELS[self.kind]

    @property
    def needs_threshold(self) -> bool:
        """The others have the unit of the values, and scale with them."""
        return self.kind in ("days_above", "exceedance")

    def require_threshold(self, threshold: float | None) -> None:
        if self.needs_threshold and threshold is None:
            raise InputError(
                f'The statistic "{self.name}" needs a threshold. Give one, in the variable\'s '
                "unit. A substance's threshold_ug_l serves for concentrations in water only."
            )

    def check(self, periods: Periods, threshold: float | None = None) -> None:
        if self.kind != "mean":
            periods.require_daily(f'The statistic "{self.name}"')
        self.require_threshold(threshold)
        if self.kind == "q" and not periods.whole_years():
            raise InputError(
                f"The {self.label} is defined on calendar years, and {periods} holds no whole "
                f'one. Take a longer period, or the percentile "p{self._like_percentile:.0f}".'
            )

    def of(
        self, values: np.ndarray, periods: Periods | None = None, threshold: float | None = None
    ) -> np.ndarray:
        """Over the first axis. Without `periods` the values are days of no particular date."""
        values = np.asarray(values, float)
        periods = periods or Periods(np.arange(len(values) + 1).astype("datetime64[D]"))
        self.check(periods, threshold)
        if self.kind == "mean":
            return np.average(values, axis=0, weights=None if periods.is_daily else periods.lengths)
        if self.kind == "p":
            return np.percentile(values, self.level, axis=0)
        if self.kind == "q":
            years = periods.whole_years().values()
            return np.mean([_nth_largest(values[year], int(self.level)) for year in years], axis=0)
        if self.needs_threshold:
            days = np.sum(exceeds(values, threshold or 0), axis=0, dtype=float)
            return days if self.kind == "days_above" else days / len(values)
        return getattr(np, self.kind)(values, axis=0)

    @property
    def _like_percentile(self) -> float:
        return 100 * (1 - self.level / _SHORTEST_YEAR)


def parse_statistic(name: str | Statistic) -> Statistic:
    """A key of `_LABELS`, a percentile such as "p95" or "p99.9", or an n-day value as "q355"."""
    if isinstance(name, Statistic):
        return name
    text = str(name).strip().lower().replace("-", "_")
    if text in _LABELS:
        return Statistic(text)
    if re.fullmatch(r"p\d+(\.\d+)?", text) and float(text[1:]) <= 100:
        return percentile(float(text[1:]), "p")
    if re.fullmatch(r"q\d{1,3}", text) and 1 <= int(text[1:]) <= _SHORTEST_YEAR:
        return Statistic("q", int(text[1:]))
    raise InputError(
        f'There is no statistic "{name}". Choose from: {", ".join(_LABELS)}, a percentile from p0 '
        "to p100 such as p95, or the value reached on so many days a year, such as q355. "
        f"{did_you_mean(text, list(_LABELS))}".rstrip()
    )


def checked_number(value: object, name: str, example: float) -> float:
    """For an option from Python, where it may be of any type."""
    if not isinstance(value, Real):
        raise InputError(f"{name} is {value!r}. Give a number, such as {name}={example:g}.")
    return float(value)


def percentile(level: float, prefix: str = "") -> Statistic:
    """`prefix` is what the user writes before the level."""
    if not 0 <= checked_number(level, "percentile", 95) <= 100:
        raise InputError(f"The percentile is {level:g}. Give a number from 0 to 100, such as 95.")
    if 0 < level < 1:  # Excel's PERCENTILE takes a share
        raise InputError(
            f"The percentile is {level:g}, but it is in per cent: for {100 * level:g} % write "
            f'{prefix}{100 * level:g}. The statistic "min" gives the lowest day.'
        )
    return Statistic("p", float(level))


def _nth_largest(values: np.ndarray, rank: int) -> np.ndarray:
    return np.partition(values, -rank, axis=0)[-rank]


def statistics_of(
    series: "Series",
    names: Sequence[str | Statistic],
    threshold: float | None = None,
    cells: np.ndarray | None = None,
) -> list[np.ndarray]:
    """Each statistic for every cell, or for those given, in one pass over the file."""
    statistics = [parse_statistic(name) for name in names]
    for statistic in statistics:
        series.require(statistic, threshold)
    cells = np.arange(series.run.size) if cells is None else cells
    found, to_work_out = np.empty((len(statistics), len(cells))), {}
    for row, statistic in enumerate(statistics):
        if series.kept and statistic.kind != "mean":
            found[row] = series.kept.of(statistic)[cells]
        else:
            to_work_out[row] = statistic
    for places, values in series.tiles(cells) if to_work_out else ():
        for row, statistic in to_work_out.items():
            found[row, places] = statistic.of(values, series.periods, threshold)
    return list(found)
