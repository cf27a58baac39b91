"""Daily series in a plain table: weather at a point, or discharge at a gauge."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.errors import Faults, InputError, for_each
from shanel.formats.date_parts import DATE_HEADINGS, PART_HEADINGS, YEAR_AND_MONTH, with_whole_dates
from shanel.formats.dates import Dates
from shanel.formats.headings import plain
from shanel.formats.series_doubts import Values
from shanel.formats.series_units import Unit
from shanel.formats.series_values import (
    QUANTITIES,
    check_as_a_whole,
    read_values,
    refuse_unit_elsewhere,
    stated_unit,
    usual_columns,
    usual_headings,
)
from shanel.formats.sheet import Sheet
from shanel.formats.table import Table, find_table

_SHORTEST_MONTH_DAYS = 28


class Place(NamedTuple):
    """A station as a download names it. Both are empty where the file does not say."""

    name: str = ""
    region: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.region})" if self.region else self.name


@dataclass(frozen=True)
class Series:
    """Dates are sorted and unique, and may have gaps. A missing value is NaN."""

    path: Path
    dates: NDArray[np.datetime64]
    values: dict[str, Values]
    lines: NDArray[np.int64]  # on which each date stands
    place: Place = field(default_factory=Place)
    flow_unit: Unit | None = None  # of the discharge, if the file states it
    from_hours: bool = False

    def has(self, quantity: str) -> bool:
        return quantity in self.values and not np.isnan(self.values[quantity]).all()


class Wanted(NamedTuple):
    """The quantities in `columns`, each from the heading given, or else from a usual one.

    A quantity is left out if it has no usual heading, or if it is `optional` and the given heading
    is absent; but a table with none of the quantities is an error.
    """

    key: str  # the project key of the headings, for messages
    columns: Mapping[str, str | None]
    date_column: str | None = None
    date_order: str | None = None
    optional: Collection[str] = ()
    flow_unit: str | None = None  # chooses among columns of discharge

    @property
    def headings(self) -> list[str | None]:
        usual = [heading for quantity in self.columns for heading in usual_headings(quantity)]
        return [self.date_column, *DATE_HEADINGS, *PART_HEADINGS, *self.columns.values(), *usual]


def read_plain(sheet: Sheet, wanted: Wanted) -> Series:
    table, dated = _with_dates(find_table(sheet, wanted.headings), wanted)
    found = _find_columns(table, wanted)
    table = rows_with_data(table.without_totals(dated), [dated, *found.values()])
    with Faults() as faults:
        dates = faults.attempt(_daily_dates, table, dated, wanted.date_order)
        for name in found if not wanted.flow_unit else ():
            faults.attempt(refuse_unit_elsewhere, table, found[name], name)
        columns = for_each(lambda name: read_values(table, found[name], name), found)
    assert dates is not None
    series = by_day(table, dated, dates, dict(zip(found, columns, strict=True)))
    for_each(lambda name: check_as_a_whole(series.values[name], table, found[name], name), found)
    if "discharge" in found:
        return replace(series, flow_unit=stated_unit(table, found["discharge"], "discharge"))
    return series


def by_day(
    table: Table, dated: int, dates: NDArray[np.datetime64], values: dict[str, Values]
) -> Series:
    """Sorts the rows. A date may be repeated only with the same values."""
    days, first, place = np.unique(dates, return_index=True, return_inverse=True)
    if len(days) < len(place):
        check_repeats(table, dated, first[place], values.values())
    lines = np.array([line for line, _ in table.rows])[first]
    return Series(table.path, days, {name: value[first] for name, value in values.items()}, lines)


def _with_dates(table: Table, wanted: Wanted) -> tuple[Table, int]:
    if not wanted.date_column:
        table = with_whole_dates(table, DATE_HEADINGS)
        is_index = not table.headings[0] and re.match(r"\d{4}[-/]", table.cells(0)[0])
        if is_index and not table.matching(DATE_HEADINGS):  # as pandas writes one with no name
            table = replace(table, headings=["date", *table.headings[1:]])
    names = [wanted.date_column] if wanted.date_column else DATE_HEADINGS
    dated = table.require(names, f"{wanted.key}.date")
    if plain(table.headings[dated]) == YEAR_AND_MONTH:
        raise InputError(f"{table.path} is a monthly series ({YEAR_AND_MONTH}); give daily values")
    return table, dated


def _find_columns(table: Table, wanted: Wanted) -> dict[str, int]:
    found, key = {}, wanted.key
    for quantity, heading in wanted.columns.items():
        remedy = f"to read a column as {quantity}, give its heading as {key}.{quantity}"
        if heading and (quantity not in wanted.optional or table.matching([heading])):
            found[quantity] = table.require([heading], f"{key}.{quantity}")
        elif not heading and (usual := usual_columns(table, quantity, wanted.flow_unit)):
            found[quantity] = table.only(usual, remedy)
        else:
            stems = [name for name in QUANTITIES[quantity].names if name != "q"]
            table.warn_if_overlooked([heading or quantity, *stems], remedy)
    if wanted.columns and not found:
        quantity, heading = next(iter(wanted.columns.items()))
        raise table.no_column(heading or quantity, f"{key}.{quantity}")
    return found


def rows_with_data(table: Table, columns: list[int]) -> Table:
    kept = table.where(map(any, zip(*map(table.cells, columns), strict=True)))
    if not kept.rows:
        raise InputError(f"{table.path} has no dates under its headings; add the data")
    return kept


def check_one_time_a_day(table: Table, column: int, dates: Dates) -> None:
    if any(dates.times):
        first_time: dict[int, str] = {}
        pairs = zip(dates.days.astype(np.int64).tolist(), dates.times, strict=True)
        for row, (day, time) in enumerate(pairs):
            if first_time.setdefault(day, time) != time:
                raise table.fault(
                    row, column, "is a second time on its day: the series is sub-daily; give "
                    "daily sums or means",
                )  # fmt: skip
        table.journal.note(f"{table.path.name}: times of day and time zones were ignored")


def _daily_dates(table: Table, column: int, date_order: str | None) -> NDArray[np.datetime64]:
    dates = table.dates(column, date_order)
    check_one_time_a_day(table, column, dates)
    steps = np.diff(np.unique(dates.days)).astype(np.int64)
    if len(steps) > 1 and steps.min() >= _SHORTEST_MONTH_DAYS:
        raise InputError(
            f"{table.path} is a monthly or coarser series: no two dates are less than "
            f"{steps.min()} days apart. Give daily values (or check date_order)."
        )
    if len(steps) and np.median(steps) > 1:
        table.journal.warn(
            f"{table.path.name}: the dates are typically {np.median(steps):g} days apart, but "
            "each value was taken for its own day alone"
        )
    return dates.days


def check_repeats(
    table: Table, column: int, first: NDArray[np.intp], values: Collection[NDArray[np.float64]]
) -> None:
    """`first` holds, for each row, the first row with its date."""
    for value in values:
        differs = (value != value[first]) & ~(np.isnan(value) & np.isnan(value[first]))
        if differs.any():
            row = int(differs.argmax())
            raise table.fault(
                row,
                column,
                f"is also on line {table.line(first[row])}, with other values; keep one row a day "
                "(of a sub-daily series, give daily sums or means)",
            )
    repeated = table.lines(first != np.arange(len(first)))
    table.journal.note(f"{table.path.name}: repeated days were skipped on line {repeated}")
