"""A statistic of one calendar month, pooled over the years."""

import calendar
from numbers import Integral

import numpy as np

from shanel.analysis.periods import Periods
from shanel.analysis.series import Series
from shanel.analysis.statistics import Statistic
from shanel.errors import InputError
from shanel.journal import Journal


def rows_of_month(periods: Periods, month: int) -> np.ndarray:
    if isinstance(month, bool) or not (isinstance(month, Integral) and 1 <= month <= 12):
        raise InputError(f"The month is {month!r}. Give a number from 1 to 12.")
    if periods.months is None:
        raise InputError(
            "These results hold one mean for the whole run, and none for a month. Run the project "
            'again with [output] every = "month" or "day".'
        )
    rows = np.flatnonzero(periods.months == month)
    if not len(rows):
        raise InputError(f"{periods} has no day in {calendar.month_name[month]}. Choose another.")
    return rows


def statistic_of_month(
    series: Series,
    statistic: Statistic,
    month: int,
    threshold: float | None,
    cells: np.ndarray,
    journal: Journal,
) -> np.ndarray:
    rows = rows_of_month(series.periods, month)
    if statistic.kind == "q":
        raise InputError(f"The {statistic.label} is of whole years. For a month, ask for another.")
    if statistic.kind != "mean":
        series.periods.require_daily(f'The statistic "{statistic.name}" of a month')
    joined = Periods(np.append(0, series.periods.lengths[rows].cumsum()).astype("datetime64[D]"))
    journal.note(f"The map pools the {joined.days:,} days in {calendar.month_name[month]}.")
    found = np.empty(len(cells))
    for places, values in series.tiles(cells):
        found[places] = statistic.of(values[rows], joined, threshold)
    return found
