"""Which of the given maps holds on which day."""

import re
from dataclasses import dataclass

import numpy as np

from shanel.days import MONTH_DAYS, month_of
from shanel.errors import InputError
from shanel.formats.flow_file import KEY, FlowFile, Times
from shanel.formats.netcdf import refuse_part_days
from shanel.journal import Journal, some_of
from shanel.units import ONE_DAY

_NAMES = "january february march april may june july august september october november december"
_MONTH_NUMBER = {
    name[:letters]: number for number, name in enumerate(_NAMES.split(), 1) for letters in (3, 4, 9)
}
_ONE_MONTH = np.timedelta64(1, "M")
_SHORTEST_MONTH = 27 * ONE_DAY  # from the first stamp in a February to the last
_MEAN_OVER_DAYS = 3653  # of a longer record, the first ten years give the mean
_TELLING = 10  # so many different months in twelve names show that they are months


@dataclass(frozen=True)
class Repeating:
    """Steps count through all files, in the order of the list."""

    step_of_month: np.ndarray
    dated: tuple[np.datetime64, np.datetime64] | None = None  # the days that the file is meant for

    def steps_on(self, dates: np.ndarray) -> np.ndarray:
        return self.step_of_month[month_of(dates)]

    def weights(self) -> np.ndarray:
        """Of each step in the mean."""
        return np.bincount(self.step_of_month, MONTH_DAYS)

    def name_of(self, step: int) -> str:
        months = np.flatnonzero(self.step_of_month == step)
        return f" in {_NAMES.split()[months[0]].title()}" if len(months) == 1 else ""

    def describe(self) -> str:
        return "twelve monthly means" if self.step_of_month.any() else "one map of means"


@dataclass(frozen=True)
class Dated:
    start: np.ndarray  # of each step
    step_of_day: np.ndarray  # from the first day on; -1 in a gap

    def steps_on(self, dates: np.ndarray) -> np.ndarray:
        """-1 for a day that the record lacks."""
        day = (dates - self.start.min()).astype(int)
        inside = (day >= 0) & (day < len(self.step_of_day))
        return np.where(inside, self.step_of_day[day * inside], -1)

    def weights(self) -> np.ndarray:
        steps = self.step_of_day[self.step_of_day >= 0][:_MEAN_OVER_DAYS]
        return np.bincount(steps, minlength=len(self.start)).astype(float)

    def name_of(self, step: int) -> str:
        return f" on {self.start[step]}"

    def describe(self) -> str:
        first, days = self.start.min(), np.count_nonzero(self.step_of_day >= 0)
        last = first + (len(self.step_of_day) - 1) * ONE_DAY
        steps = "days" if days < 2 * len(self.start) else "periods"
        part = ", with the mean of the first ten years" if days > _MEAN_OVER_DAYS else ""
        return f"{len(self.start):,} {steps} from {first} to {last}{part}"


Calendar = Repeating | Dated


def flow_calendar(files: list[FlowFile], journal: Journal) -> Calendar:
    count = sum(len(file.labels) for file in files)
    times = [file.times for file in files if file.times]
    if count == 1:
        return Repeating(np.zeros(12, int))
    if len(times) == len(files):
        return _from_times(files, times, journal)
    if count != 12 or len(files) not in (1, 12):
        raise InputError(
            f"{KEY}: {some_of(file.path for file in files)} give {count} maps without dates. Give "
            "one map of means, twelve for the months, or NetCDF with a time axis in "
            '"days since …". Tiles must be merged first.'
        )
    return Repeating(_undated_months(files))


def _from_times(files: list[FlowFile], times: list[Times], journal: Journal) -> Calendar:
    for file, one in zip(files, times, strict=True):
        refuse_part_days(one.stamp, file.path)
    stamps = np.concatenate([one.stamp for one in times])
    gaps = np.diff(np.unique(stamps))
    is_monthly = len(gaps) > 0 and _SHORTEST_MONTH <= gaps.min() <= 31 * ONE_DAY
    start, end = np.concatenate([_periods(one, is_monthly) for one in times]).T
    if len(stamps) == 12 == len(np.unique(month_of(stamps))):
        has_bounds = all(one.bounds is not None for one in times)
        dated = (start.min(), end.max() - ONE_DAY) if has_bounds else None
        return Repeating(np.argsort(month_of(stamps)), dated)
    owner = [file for file in files for _ in file.labels]
    return Dated(start, _step_of_day(start, end, owner, journal))


def _periods(times: Times, is_monthly: bool) -> np.ndarray:
    """The first day of each step, and the day after its last."""
    month = times.stamp.astype("datetime64[M]")
    whole = np.column_stack([month, month + _ONE_MONTH]).astype("datetime64[D]")
    if times.bounds is None:
        return whole if is_monthly else np.column_stack([times.stamp, times.stamp + ONE_DAY])
    names_last_day = (times.bounds + np.array([0, 1]) * ONE_DAY == whole).all()
    return whole if names_last_day else times.bounds


def _step_of_day(
    start: np.ndarray, end: np.ndarray, owner: list[FlowFile], journal: Journal
) -> np.ndarray:
    first, after = ((one - start.min()).astype(int) for one in (start, end))
    step_of_day = np.full(after.max(), -1)
    for step in np.argsort(start, kind="stable").tolist():
        if (other := step_of_day[first[step]]) >= 0:
            raise InputError(
                f"{owner[other].path} and {owner[step].path} both hold {start[step]}. "
                "List files that do not overlap."
            )
        step_of_day[first[step] : after[step]] = step
        times = owner[step].times
        if times and not times.has_leap_days and str(end[step]).endswith("02-29"):
            step_of_day[after[step] : after[step] + 1] = step
            journal.warn(f"{owner[step].path.name} has no 29 February; it flows as the 28th does.")
    return step_of_day


def _undated_months(files: list[FlowFile]) -> np.ndarray:
    """The step of each month. The order is January to December, and names must not belie it."""
    names = files[0].labels if len(files) == 1 else [file.path.as_posix() for file in files]
    for months in _months_in(names):
        if months not in (list(range(1, 13)), list(range(12))):
            what = f"the layers of {files[0].path}" if len(files) == 1 else "the twelve files"
            raise InputError(
                f"{KEY}: by their names, {what} are the months {some_of(months, 12)}. "
                "Put them in order from January to December."
            )
    return np.arange(12)


def _months_in(names: list[str]) -> list[list[int]]:
    """Each series of months that the names seem to show, in words or in numbers."""
    spaced = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower() for name in names]
    words = [re.findall(r"[a-z]+", name) for name in spaced]
    named = [[_month_named(word) for word in each if _month_named(word)] for each in words]
    numbered = [[_month_in(digits) for digits in re.findall(r"\d+", name)] for name in names]
    return [
        list(months)
        for found in (named, numbered)
        for months in zip(*(each[::-1] for each in found), strict=False)
        if len(set(months)) >= _TELLING and max(months) <= 12
    ]


def _month_named(word: str) -> int:
    """0 if it is none. A letter may stand before the name, as in "qjan"."""
    return _MONTH_NUMBER.get(word) or _MONTH_NUMBER.get(word[1:], 0)


def _month_in(digits: str) -> int:
    return int(digits[4:6] if len(digits) in (6, 8) else digits)
