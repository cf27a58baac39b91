"""The days of a run, as arrays of datetime64."""

from datetime import date
from typing import Any

import numpy as np

from shanel.units import ONE_DAY

MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def days_between(start: date, end: date) -> np.ndarray:
    return np.arange(np.datetime64(start), np.datetime64(end) + ONE_DAY)


def year_from(start: date) -> np.ndarray:
    """Up to the day before the same date a year on."""
    month = np.datetime64(start, "M") + np.timedelta64(12, "M")
    return np.arange(
        np.datetime64(start), month.astype("datetime64[D]") + (start.day - 1) * ONE_DAY
    )


def month_of(days: np.ndarray) -> np.ndarray:
    """January is 0."""
    return days.astype("datetime64[M]").astype(int) % 12


def last_day_of(days: Any, months: int = 1) -> Any:
    """Of so many months, from that of each day or of a single one."""
    following = days.astype("datetime64[M]") + np.timedelta64(months, "M")
    return following.astype("datetime64[D]") - ONE_DAY


def period_edges(days: np.ndarray, every: str) -> np.ndarray:
    """The first day of each day, month or run, and the day after the last."""
    if every == "month":
        starts = days[np.unique(days.astype("datetime64[M]"), return_index=True)[1]]
    else:
        starts = days if every == "day" else days[:1]
    return np.append(starts, days[-1] + ONE_DAY)


def in_blocks(days: np.ndarray, length: int) -> list[np.ndarray]:
    return [days[first : first + length] for first in range(0, len(days), length)]
