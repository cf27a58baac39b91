"""The columns that date a row: their headings, and the joining of years, months and days."""

import re
from collections.abc import Iterable
from dataclasses import replace

from shanel.formats.dates import FIRST_FISCAL_MONTH, parse_year
from shanel.formats.numbers import MISSING, CellError, tidy
from shanel.formats.table import Table

YEAR_AND_MONTH = "年月"
DATE_HEADINGS = (
    "date", "calendar_date", "年月日", "日付", "datum", "datetime", "timestamp", "日時", "time",
    "day", YEAR_AND_MONTH,
)  # fmt: skip
MONTH_HEADINGS = (YEAR_AND_MONTH, "year_month", "month")
SAMPLING_DAYS = ("採水日", "採水年月日", "調査日", "測定日")
_OF_SAMPLING = ("", "採水", "採取", "調査", "測定")
FISCAL_YEAR = ("fiscal_year", "fy", *(f"{word}年度" for word in _OF_SAMPLING), "西暦年度")
YEAR = ("year", "yyyy", "西暦", *(f"{word}年" for word in _OF_SAMPLING))
MONTH = ("month", *(f"{word}月" for word in _OF_SAMPLING))
DAY = ("day", "日")
PART_HEADINGS = (*FISCAL_YEAR, *YEAR, *MONTH, *DAY)


def with_whole_dates(table: Table, date_headings: Iterable[str]) -> Table:
    """The table with one column "date" in place of the parts, unless it has such a column."""
    year, month, day = map(table.find, ((*YEAR, *FISCAL_YEAR), MONTH, DAY))
    if year is None or month is None or set(table.matching(date_headings)) - {month, day}:
        return table
    if any(len(tidy(cell)) > 4 for part in (month, day) for cell in table.cells(part)[:1]):
        return table  # a whole date under "day" or "month"
    table = table.without_totals(year)
    parts = {month: "", day: "", year: "date"}
    headings = [parts.get(column, text) for column, text in enumerate(table.headings)]
    return replace(table.with_cells(year, joined_dates(table, year, month, day)), headings=headings)


def joined_dates(table: Table, year: int, month: int | None, day: int | None) -> list[str]:
    """Each row's day, month or year as one text. January of fiscal 2016 is in 2017."""
    fiscal = year in table.matching(FISCAL_YEAR)
    texts, faults = [], {}
    for row, parts in enumerate(zip(*map(table.cells, (year, month, day)), strict=True)):
        try:
            texts.append(_joined(*map(tidy, parts), fiscal=fiscal))
        except CellError as error:
            faults[row] = str(error)
    if faults:
        raise table.faults(year, faults)
    return texts


def _joined(year: str, month: str, day: str, *, fiscal: bool) -> str:
    if year in MISSING and month in MISSING and day in MISSING:
        return ""
    if (parsed := parse_year(year)) is None:
        raise CellError(0, "is not a year; write it as 2016 or H28, in every row")
    fiscal = fiscal or parsed.is_fiscal
    number, month, day = parsed.number, month.removesuffix("月"), day.removesuffix("日")
    if not month and not day:
        return f"{number}年度" if fiscal else str(number)
    if not re.fullmatch(r"\d\d?-\d{0,2}", f"{month}-{day}"):
        raise CellError(0, "needs its month and day as numbers; or give one column of dates")
    number += fiscal and int(month) < FIRST_FISCAL_MONTH
    return f"{number}-{month}-{day}".rstrip("-")
