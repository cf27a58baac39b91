"""Cells to dates. Day and month are never told apart by guessing."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.formats.numbers import CellError, not_a, raise_faults, tidy
from shanel.units import SECONDS_PER_DAY

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES, start=1)}
# The year before each era's first.
_ERAS = {"s": 1925, "昭和": 1925, "h": 1988, "平成": 1988, "r": 2018, "令和": 2018}
_NAME = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_MONTH_DAY = r" ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?) ?日?"
_ENDING = (
    r"(?: ?\(\w+\))?"  # the day of the week
    r"(?:(?:t|,? +)(?P<time>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?)"
    r" ?(?:z|utc|jst|[-+]\d\d(?::?\d\d)?)?)?"
)
_YEAR_LAST = re.compile(r"(?P<day>\d\d?)[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<year>\d{4})" + _ENDING)
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})" + _MONTH_DAY + _ENDING)
_FORMS = [_YEAR_LAST, _YEAR_FIRST] + [
    re.compile(form + _ENDING)
    for form in (
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)\.?[- /]?{_NAME}[- /,]*(?P<year>\d{{4}})",
        rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
        rf"(?P<era>{'|'.join(_ERAS)}) ?(?P<year>\d\d?|元)" + _MONTH_DAY,
    )
]
_MONTH_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?(?:月分?)?",
        r"(?P<year>(?:19|2[01])\d\d)(?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        rf"{_NAME}[- /,]*(?P<year>\d{{4}})",
        rf"(?P<era>{'|'.join(_ERAS)}) ?(?P<year>\d\d?|元) ?[-/.年] ?(?P<month>\d\d?) ?(?:月分?)?",
    )
]
_YEAR = re.compile(
    rf"(?P<fy>fy ?)?(?:(?P<era>{'|'.join(_ERAS)}) ?)?(?P<year>(?(era)(?:\d\d?|元)|[12]\d{{3}}))"
    r" ?(?:年|(?P<fiscal>年度))?"
)
_YEAR_FIRST_COLUMN = re.compile(r"(?:[12]\d{3}[-/.]\d\d?[-/.]\d\d?;)+", re.ASCII)
_YEAR_LAST_COLUMN = re.compile(r"(?:\d\d?[-/.]\d\d?[-/.][12]\d{3};)+", re.ASCII)
_MONTH_ONLY = re.compile(r"\d{4}[-/.年]\d\d?月?|\d\d?[-/.]\d{4}|[a-z]{3,9}[- ]\d+|\d{4}(?:[01]\d)?")
_SHORT_YEAR = re.compile(r"\d\d?[-/. ](?:\d\d?|[a-z]{3})[-/. ]\d\d?(?: .*)?")
_DAY_NUMBER = re.compile(r"(?P<days>[1-6]\d{4})(?:[.,](?P<fraction>\d{1,20}))?")  # 1927 to 2091
DAY_ZERO, DAY_ZERO_1904 = datetime.date(1899, 12, 30), datetime.date(1904, 1, 1)
FIRST_FISCAL_MONTH = 4  # in Japan
_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Dates(NamedTuple):
    days: NDArray[np.datetime64]
    times: list[str]  # the time of day as written, or "" for none or midnight


class Year(NamedTuple):
    number: int
    is_fiscal: bool  # by its own text


def parse_dates(cells: Sequence[str], date_order: str | None) -> Dates:
    """`date_order` is "day-first" or "month-first", and matters only where the year is last."""
    if (simple := _parse_simple(cells, date_order)) is not None:
        return Dates(simple, [""] * len(cells))
    matches, days, faults = {}, {}, {}
    for row, text in enumerate(map(tidy, cells)):
        if match := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None):
            matches[row] = match
        else:
            faults[row] = _why_no_date(text)
    try:
        order = date_order or _order_shown(matches)
    except CellError as error:
        raise_faults(faults | error.by_row)
    for row, match in matches.items():
        try:
            days[row] = _day_number(row, match, order)
        except CellError as error:
            faults |= error.by_row
    raise_faults(faults)
    _check_half_converted(matches)
    times = [_time(match["time"]) if match["time"] else "" for match in matches.values()]
    return Dates(np.array(list(days.values()), dtype="datetime64[D]"), times)


def from_day_number(cell: str, day_zero: datetime.date) -> str:
    """A spreadsheet's count of days, such as 42374.5, as an ISO date. Any other cell as it is."""
    match = _DAY_NUMBER.fullmatch(tidy(cell)) if cell[:1].isdigit() else None
    if match is None:
        return cell
    seconds = round(float(f"0.{match['fraction'] or 0}") * SECONDS_PER_DAY)
    start = datetime.datetime.combine(day_zero, datetime.time())
    return str(start + datetime.timedelta(int(match["days"]), seconds))


def parse_months(cells: Sequence[str]) -> NDArray[np.datetime64] | None:
    """The first day of each month in a column such as 2016-04, or None if it starts otherwise."""
    days, faults, texts = [], {}, [tidy(cell) for cell in cells]
    for row, text in enumerate(texts):
        match = next(filter(None, (form.fullmatch(text) for form in _MONTH_FORMS)), None)
        if match is None and row == 0:
            return None
        if match is None:
            faults[row] = "is not a month like the rows above it; write it as 2016-04"
        elif re.fullmatch(r"\d{4}\.1", text) and f"{text}0" not in texts:
            faults[row] = "may be January, or October without its 0; write it as 2016-01"
        else:
            try:
                days.append(_day_number(row, match, "day-first"))
            except CellError as error:
                faults |= error.by_row
    raise_faults(faults)
    return np.array(days, dtype="datetime64[D]")


def parse_year(cell: str) -> Year | None:
    """From 2022, 2022年度, FY2022, R4 or 令和4年度."""
    match = _YEAR.fullmatch(tidy(cell))
    return match and Year(_year_number(match), bool(match["fy"] or match["fiscal"]))


def _parse_simple(cells: Sequence[str], date_order: str | None) -> NDArray[np.datetime64] | None:
    """The quick way, for a faultless column of three numbers a cell. The slow way finds faults."""
    joined = ";".join(cells) + ";"
    year_last = _YEAR_LAST_COLUMN.fullmatch(joined)
    if not (year_last or _YEAR_FIRST_COLUMN.fullmatch(joined)) or joined.count(";") != len(cells):
        return None
    numbers = np.fromstring(joined.translate(str.maketrans("-/.;", "    ")), dtype=int, sep=" ")
    year, month, day = numbers.reshape(-1, 3).T
    if year_last:
        year, day = day, year
        if not date_order and max(day.max(), month.max()) <= 12:
            return None
        if date_order == "month-first" or (not date_order and month.max() > 12):
            month, day = day, month
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    in_calendar = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return days if in_calendar.all() else None


def _why_no_date(text: str) -> str:
    if _MONTH_ONLY.fullmatch(text):
        return "has no day, as in a monthly or yearly series; give daily values"
    if _SHORT_YEAR.fullmatch(text):
        return "does not show which part is the year; write years with four digits"
    return not_a("date", text, "write it as 2016-01-31")


def _check_half_converted(matches: dict[int, re.Match[str]]) -> None:
    """A spreadsheet that expects the month first swaps 05/01/2016, but not 13/01/2016."""
    left = [match for match in matches.values() if match.re is _YEAR_LAST]
    taken = {row: match for row, match in matches.items() if match.re is _YEAR_FIRST}
    if not left or any(max(int(match["day"]), int(match["month"])) <= 12 for match in left):
        return
    swapped = [row for row, match in taken.items() if int(match["day"]) != int(match["month"])]
    if len(swapped) > 1 and all(int(match["day"]) <= 12 for match in taken.values()):
        raise CellError(
            swapped[0],
            f'may have had its day and month swapped by a spreadsheet, which left "{left[0][0]}" '
            "as text; use the original file, or write all dates in one form",
        )


def _order_shown(matches: dict[int, re.Match[str]]) -> str:
    pairs = {
        row: (int(match["day"]), int(match["month"]))
        for row, match in matches.items()
        if match.re is _YEAR_LAST
    }
    for first, second in pairs.values():
        if max(first, second) > 12:
            return "day-first" if first > 12 else "month-first"
    for row, (first, second) in pairs.items():
        if first != second:
            raise CellError(
                row,
                "may have the day or the month first, and no other date tells; set "
                'date_order = "day-first" or "month-first"',
            )
    return "day-first"


def _day_number(row: int, match: re.Match[str], order: str) -> int:
    month, day = match["month"], match.groupdict().get("day", "1")
    if match.re is _YEAR_LAST and order == "month-first":
        month, day = day, month
    try:
        date = datetime.date(_year_number(match), _MONTHS.get(month) or int(month), int(day))
    except ValueError as error:
        if match.re is _YEAR_LAST:
            message = f"is not in the calendar when read {order}; correct it, or date_order"
        else:
            message = "is not in the calendar; correct it"
        raise CellError(row, message) from error
    return date.toordinal() - _EPOCH


def _year_number(match: re.Match[str]) -> int:
    return _ERAS.get(match.groupdict().get("era", ""), 0) + int(match["year"].replace("元", "1"))


def _time(text: str) -> str:
    return "" if re.fullmatch(r"[0:.]+|12[0:]+ ?am", text) else text
