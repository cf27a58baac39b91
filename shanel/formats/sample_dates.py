"""When samples were taken: on a day, or over a month, a year or a Japanese fiscal year."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.days import last_day_of
from shanel.errors import InputError
from shanel.formats.date_parts import (
    DATE_HEADINGS,
    DAY,
    FISCAL_YEAR,
    MONTH,
    MONTH_HEADINGS,
    PART_HEADINGS,
    SAMPLING_DAYS,
    YEAR,
    joined_dates,
)
from shanel.formats.dates import FIRST_FISCAL_MONTH, parse_dates, parse_months, parse_year
from shanel.formats.numbers import MISSING, CellError, tidy
from shanel.formats.table import Table

_DATE = (
    "sample_date", "sampling_date", "date_sampled", "sample_date_time", *SAMPLING_DAYS, "採取日",
    "採取年月日", "調査年月日", "測定年月日", "採水日時", "採泥日", "period",
    *(name for name in DATE_HEADINGS if name not in ("time", "day", *MONTH_HEADINGS)),
)  # fmt: skip
_MONTH = (*MONTH_HEADINGS, *MONTH, "採水年月", "採取年月", "調査年月", "測定年月")
HEADINGS = (*_DATE, *_MONTH, *PART_HEADINGS)
_ORDER_REMEDY = "give --date-order day-first or month-first (in Python, date_order)"


class Periods(NamedTuple):
    """First and last days, both NaT in a row with no date."""

    first: NDArray[np.datetime64]
    last: NDArray[np.datetime64]


def sample_periods(table: Table, date_order: str | None) -> Periods:
    column, texts = _date_texts(table)
    first, last = np.full((2, len(texts)), "NaT", "datetime64[D]")
    if column is None:
        _refuse_unread_dates(table)
        return Periods(first, last)
    headed_month = column in table.matching(_MONTH) and table.find(DAY) is None
    days, faults = [], {}
    for row, text in enumerate(texts):
        if tidy(text) in MISSING:
            continue
        try:
            months = _months(text, texts)
        except CellError as error:
            faults[row] = str(error)
            continue
        if months is None:
            days.append(row)
        else:
            first[row], last[row] = months[0], last_day_of(*months)
    if faults:
        raise table.faults(column, faults)
    if days:
        dated = table.with_cells(column, texts).where(np.isin(range(len(texts)), days))
        try:
            first[days] = last[days] = dated.dates(column, date_order).days
        except InputError as error:
            raise InputError(re.sub("set date_order.*", _ORDER_REMEDY, str(error))) from None
        starts = first[days].astype("datetime64[M]")
        if headed_month and (first[days] == starts).all():  # a spreadsheet's 2016/4/1 for 2016/4
            last[days] = last_day_of(starts)
    return Periods(first, last)


def _date_texts(table: Table) -> tuple[int | None, list[str]]:
    """The column that faults are blamed on, and each row's date, joined from its parts."""
    date, fiscal, year, month, day = map(table.find, (_DATE, FISCAL_YEAR, YEAR, _MONTH, DAY))
    for column in (date, month, day):
        if column is not None and any(len(tidy(cell)) > 4 for cell in table.cells(column)):
            if column == month and day is not None:
                raise table.fault(0, day, "is apart from its month; give one column of dates")
            return column, table.cells(column)
    counted = fiscal if year is None else year
    if counted is None:
        column = next((one for one in (date, month, day) if one is not None), None)
        return column, table.cells(column)
    return counted, joined_dates(table, counted, month, date if day is None else day)


def _months(text: str, column: Sequence[str]) -> tuple[np.datetime64, int] | None:
    """The first day and the number of months in a month or year, or None for anything else."""
    if year := parse_year(text):
        month = FIRST_FISCAL_MONTH if year.is_fiscal else 1
        return np.datetime64(f"{year.number}-{month:02}-01"), 12
    # 2016.1 is January only in a column that also has 2016.10.
    october = [f"{text}0"] if text.endswith(".1") and f"{text}0" in column else []
    first = parse_months([text, *october])
    return None if first is None else (first[0], 1)


def _refuse_unread_dates(table: Table) -> None:
    """Or else the samples of single days would be compared with the mean of the run."""
    for column, heading in enumerate(table.headings):
        written = [cell for cell in table.cells(column) if cell][:1]
        if written and not tidy(written[0]).isdigit() and _is_date(written[0]):
            raise InputError(
                f'{table.path}: the column "{heading}" holds dates; head it "date" if the samples '
                "were taken then, or else remove it"
            )


def _is_date(cell: str) -> bool:
    for order in ("day-first", "month-first"):
        try:
            parse_dates([cell], order)
        except CellError:
            continue
        return True
    return bool(re.fullmatch(r"\d{4}[-/年]\d\d?月?", tidy(cell)))
