"""One column of values by day or by month: a level such as a flow, or the kg released."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shanel.days import last_day_of
from shanel.errors import InputError
from shanel.formats import series
from shanel.formats.date_parts import (
    DATE_HEADINGS,
    MONTH_HEADINGS,
    PART_HEADINGS,
    SAMPLING_DAYS,
    with_whole_dates,
)
from shanel.formats.dated_units import check_unit_of_levels, check_unit_of_releases
from shanel.formats.dates import Dates, parse_months
from shanel.formats.headings import UNIT_HEADINGS, plain
from shanel.formats.lab_results import BELOW_LIMIT
from shanel.formats.no_data import SENTINELS, is_no_data_code
from shanel.formats.numbers import DASHES, CellError, tidy
from shanel.formats.records import read_gauge_downloads
from shanel.formats.table import Table, read_table
from shanel.journal import Journal
from shanel.project.schedule import SeriesFile

_DATE_HEADINGS = (*DATE_HEADINGS, *SAMPLING_DAYS, *MONTH_HEADINGS)
_REMARKS = ("remark", "remarks", "note", "notes", "comment", "comments", "備考", "メモ")
_STANDS_OUT = 3.0  # times the largest other value, for 99 or 999 to be a code


@dataclass(frozen=True)
class DatedValues:
    """Each value holds from its first day to its last: one day, or a month. Sorted and unique."""

    path: Path
    first_days: NDArray[np.datetime64]
    values: NDArray[np.float64]
    by_month: bool

    @property
    def last_days(self) -> NDArray[np.datetime64]:
        return last_day_of(self.first_days) if self.by_month else self.first_days


def read_levels(
    given: SeriesFile, key: str, journal: Journal, lowest: float, highest: float
) -> DatedValues:
    """Values in the unit that `key` names. Rows with an empty cell are left out."""
    if "m3_s" in key and (flows := read_gauge_downloads(given.file, key, journal)):
        known = ~np.isnan(flows.values["discharge"])
        return DatedValues(flows.path, flows.dates[known], flows.values["discharge"][known], False)
    table, dated, column = _open(given, key, journal)
    dates, by_month = _dates(table, dated, given.date_order)
    series.check_one_time_a_day(table, dated, dates)
    check_unit_of_levels(table, column, key)
    values = _numbers(table, column, lowest, highest, "leave the cell empty")
    if np.isnan(values).all():
        raise InputError(f'{table.path} has no numbers under "{table.headings[column]}"; add them')
    if any(dashes := [tidy(cell) in DASHES for cell in table.cells(column)]):
        journal.warn(
            f"{table.path.name}: the dash on line {table.lines(dashes)} was taken as not known; "
            "write 0 if it means none"
        )
    days, first, place = np.unique(dates.days, return_index=True, return_inverse=True)
    if len(days) < len(place):
        series.check_repeats(table, dated, first[place], [values])
    known = ~np.isnan(values[first])
    return DatedValues(table.path, days[known], values[first][known], by_month)


def read_kilograms(given: SeriesFile, key: str, journal: Journal) -> DatedValues:
    """The kg of each listed day or month. Rows of one date add up."""
    table, dated, column = _open(given, key, journal)
    dates, by_month = _dates(table, dated, given.date_order)
    check_unit_of_releases(table, column, key, by_month)
    values = _numbers(table, column, 0.0, np.inf, "give an estimate")
    table.refuse(np.isnan(values), column, "gives no amount; write the kg, or 0 for none")
    if any(dates.times):
        journal.note(f"{table.path.name}: times of day and time zones were ignored")
    days, place, counts = np.unique(dates.days, return_inverse=True, return_counts=True)
    if len(days) < len(place):
        lines = table.lines(counts[place] > 1)
        journal.note(f"{table.path.name}: rows of the same date were added up (line {lines})")
        table.warn_of_repeats()
    return DatedValues(table.path, days, np.bincount(place, values).astype(np.float64), by_month)


def _open(given: SeriesFile, key: str, journal: Journal) -> tuple[Table, int, int]:
    """The rows of data, the column of dates and the column of values."""
    expected = [given.date_column, given.column, *_DATE_HEADINGS, *PART_HEADINGS]
    if len(given.file) > 1:
        raise InputError(f"{key} takes one table, or MLIT's files of discharge; join the tables")
    table = read_table(given.file[0], journal, expected)
    if not given.date_column:
        table = with_whole_dates(table, _DATE_HEADINGS)
    names = [given.date_column] if given.date_column else _DATE_HEADINGS
    dated = table.require(names, f"{key}.date_column")
    taken = [dated, *table.matching([*UNIT_HEADINGS, *_REMARKS])]
    others = [column for column, text in enumerate(table.headings) if text and column not in taken]
    if given.column:
        others = [table.require([given.column], f"{key}.column")]
    if others in ([], [dated]):
        raise InputError(
            f"{table.path}: {key} needs a column of values beside the dates; add it, or give its "
            f"heading as {key}.column"
        )
    column = table.only(others, f"give the heading of the values as {key}.column")
    return series.rows_with_data(table.without_totals(dated), [dated, column]), dated, column


def _dates(table: Table, column: int, date_order: str | None) -> tuple[Dates, bool]:
    """The dates, and whether each is the first day of a month that its row stands for."""
    try:
        months = parse_months(table.cells(column))
    except CellError as error:
        raise table.faults(column, error.by_row) from None
    if months is not None:
        return Dates(months, [""] * len(months)), True
    dates = table.dates(column, date_order)
    headed_month = plain(table.headings[column]) in map(plain, MONTH_HEADINGS)
    if headed_month:  # a spreadsheet saves 2016/4 as 2016/4/1
        table.refuse(
            dates.days != dates.days.astype("datetime64[M]"),
            column,
            'is a day in a column of months; write it as 2016-04, or head the column "date"',
        )
    return dates, headed_month


def _numbers(
    table: Table, column: int, lowest: float, highest: float, if_unknown: str
) -> NDArray[np.float64]:
    table.refuse(
        np.array([bool(BELOW_LIMIT.fullmatch(tidy(cell))) for cell in table.cells(column)]),
        column,
        "is below a limit of detection; write the number to use, such as 0 or half the limit",
    )
    values = table.numbers(column, "small" if highest < 1000 else "any")
    nines = np.isin(values, SENTINELS)
    largest = np.nanmax(values[~nines], initial=0.0)
    stands_out = nines & (values > _STANDS_OUT * largest) & (highest > 1)
    table.refuse(
        is_no_data_code(values) | (stands_out & (values >= 999)),
        column,
        f"looks like a code for no data; {if_unknown}, or change its last digit if it is real",
    )
    table.refuse(values < lowest, column, f"is below {lowest:g}; correct it, or {if_unknown}")
    remedy = "divide percentages by 100" if highest == 1 else "correct it, or check its unit"
    table.refuse(values > highest, column, f"is above {highest:g}; {remedy}")
    if stands_out.any():
        table.journal.warn(
            f"{table.path.name}: {values[stands_out][0]:g} on line {table.lines(stands_out)} was "
            f"taken as a real value; if it means no data, {if_unknown}"
        )
    return values
