"""A column of congeners' results, each as a number or as a limit that it is below."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.formats.lab_results import Reading, Result, split_result
from shanel.formats.no_data import is_no_data_code
from shanel.formats.numbers import tidy
from shanel.formats.table import Table
from shanel.journal import some_of

# Laboratories bracket or star a number between the limits of detection and quantification.
_MARKED = re.compile(r"[(\[] ?([-+\d.,e]+) ?[)\]]|([\d.,][-+\d.,e]*) ?[*j]|\* ?(\d[-+\d.,e]*)")
_BRACKETED_LIMIT = re.compile(r"\((<.*|n\.? ?d\.?)\)")


class Measurement(NamedTuple):
    reading: Reading
    number: float  # the concentration, or the limit that it is below, which may be NaN
    line: int
    factor: float = np.nan  # the laboratory's own


class Columns(NamedTuple):
    """Of one sample."""

    value: int
    detection: int | None
    quantification: int | None
    factor: int | None


def read_results(table: Table, columns: Columns) -> list[Measurement | None]:
    """None for an empty cell."""
    readings, numbers = _readings(table, columns.value)
    detection, quantification = (_limits(table, one) for one in columns[1:3])
    is_number = np.isin(readings, (Reading.VALUE, Reading.TRACE))
    missing = is_number & np.isnan(numbers)
    readings[is_number & (numbers < quantification)] = Reading.TRACE
    if (low := is_number & ((numbers < detection) | (numbers == 0))).any():
        table.journal.warn(
            f"{table.path.name}: on line {_lines(table, low)}, a result of 0 or below its limit of "
            "detection was taken as not detected"
        )
        readings[low], numbers[low] = Reading.NOT_DETECTED, np.nan
    is_higher = (numbers > detection) | ((numbers == quantification) & np.isnan(detection))
    readings[(readings == Reading.NOT_DETECTED) & is_higher] = Reading.NOT_QUANTIFIED
    if (unquantified := readings == Reading.NOT_QUANTIFIED).any():
        table.journal.warn(
            f"{table.path.name}: on line {_lines(table, unquantified)}, a result is only said to "
            "be below a limit that is not that of detection, and this limit was used in its place; "
            "ask the laboratory for the number, or for ND"
        )
    numbers = np.where(
        np.isnan(numbers), np.where(unquantified, quantification, detection), numbers
    )
    factors = _factors(table, columns.factor)
    return [
        None
        if missing[row]
        else Measurement(Reading(readings[row]), float(numbers[row]), line, float(factors[row]))
        for row, (line, _) in enumerate(table.rows)
    ]


def _split(cell: str) -> Result:
    text = tidy(cell)
    if match := _MARKED.fullmatch(text):
        return Result(Reading.TRACE, match[1] or match[2] or match[3])
    match = _BRACKETED_LIMIT.fullmatch(text)
    return split_result(match[1] if match else cell)


def _readings(table: Table, column: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    split = [_split(cell) for cell in table.cells(column)]
    readings = np.array([one.reading for one in split])
    numbers = table.with_cells(column, (one.number for one in split)).numbers(column)
    table.refuse(readings == Reading.ABOVE, column, "has no upper limit; give the number")
    table.refuse(is_no_data_code(numbers), column, "looks like a code for no data; empty the cell")
    table.refuse(
        numbers < 0,
        column,
        "is negative; if a spreadsheet made that of a number in brackets, take the sign away",
    )
    return readings, numbers


def _limits(table: Table, column: int | None) -> NDArray[np.float64]:
    if column is None:
        return table.numbers(None)
    bare = (_split(cell).number for cell in table.cells(column))
    limits = table.with_cells(column, bare).amounts(column)
    return np.where(limits > 0, limits, np.nan)


def _factors(table: Table, column: int | None) -> NDArray[np.float64]:
    if column is None:
        return table.numbers(None)
    bare = (cell[1:] if cell[:1] in ("×", "x") else cell for cell in table.cells(column))
    return table.with_cells(column, bare).numbers(column, "small")


def _lines(table: Table, chosen: NDArray[np.bool_]) -> str:
    return some_of(dict.fromkeys(line for line, _ in table.where(chosen).rows))
