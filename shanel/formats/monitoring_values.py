"""A column of laboratory results as concentrations and limits, in the model's units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError
from shanel.formats.concentration_units import unit_in
from shanel.formats.headings import UNIT_HEADINGS, speaks_of_units
from shanel.formats.lab_results import Reading, split_result
from shanel.formats.monitoring_columns import Results
from shanel.formats.no_data import is_no_data_code
from shanel.formats.numbers import MISSING, tidy
from shanel.formats.table import Table

_RELATIONS = {Reading.NOT_DETECTED: "<", Reading.NOT_QUANTIFIED: "<", Reading.ABOVE: ">"}


@dataclass(frozen=True)
class Units:
    sediment: bool
    given: str | None  # by the user, for a table that gives none

    def factor(self, text: str) -> float | None:
        unit = unit_in(text)
        return unit.factor(self.sediment) if unit else None

    @property
    def usual(self) -> str:
        return "µg/kg, mg/kg or ng/g of dry sediment" if self.sediment else "ng/L, µg/L or mg/L"


def concentrations(table: Table, results: Results, units: Units) -> tuple[list[str], list[float]]:
    """Each row's relation ("=", "<" or ">"), and its number in µg/L or µg/kg."""
    readings, numbers = _readings(table, results)
    factors = _factors(table, results.value, units)
    numbers *= factors
    detection, quantification = (
        _limits(table, column, factors, units)
        for column in (results.detection, results.quantification)
    )
    # What is not detected is below both limits. What is not quantified may be above the first.
    either = np.where(np.isnan(detection), quantification, detection)
    limits = np.where(readings == Reading.NOT_QUANTIFIED, quantification, either)
    numbers = np.where(np.isnan(numbers) & (readings != Reading.ABOVE), limits, numbers)
    if (low := (readings == Reading.VALUE) & (numbers < detection * (1 - 1e-9))).any():
        table.journal.warn(
            f"{table.path.name}: the result on line {table.lines(low)} is below its limit of "
            "detection, but was taken as measured; write ND if it stands for a non-detect"
        )
    if (trace := readings == Reading.TRACE).any():
        table.journal.note(
            f"{table.path.name}: the trace on line {table.lines(trace)} was taken as measured"
        )
    return [_RELATIONS.get(reading, "=") for reading in readings.tolist()], numbers.tolist()


def _readings(table: Table, results: Results) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    column = results.value
    split = [split_result(cell) for cell in table.cells(column)]
    readings = np.array([one.reading for one in split])
    numbers = table.with_cells(column, (one.number for one in split)).numbers(column)
    if results.sign is not None:
        readings = np.where(readings == Reading.VALUE, _signs(table, results.sign), readings)
    table.refuse(
        is_no_data_code(numbers),
        column,
        "looks like a code for no data; leave the cell empty, or change its last digit if real",
    )
    table.refuse(numbers < 0, column, "is negative; write a non-detect as <0.01, with its limit")
    if (zero := numbers == 0).any():
        table.journal.warn(
            f"{table.path.name}: no method measures 0, so that on line {table.lines(zero)} was "
            "taken as not detected; write it with its limit, as <0.01"
        )
    return np.where(zero, Reading.NOT_DETECTED, readings), np.where(zero, np.nan, numbers)


def _signs(table: Table, column: int) -> NDArray[np.int64]:
    cells = table.cells(column)
    readings = np.array([split_result(cell).reading for cell in cells])
    marked = np.array([tidy(cell) not in MISSING and tidy(cell) != "=" for cell in cells])
    table.refuse(
        marked & (readings == Reading.VALUE),
        column,
        "is not a mark that shanel knows; write <, > or ND, or leave it empty for a measured value",
    )
    return readings


def _factors(table: Table, column: int, units: Units) -> NDArray[np.float64]:
    """By a column of units, the heading, a title or the user. Those that speak must agree."""
    stated = [table.whole_heading(column)]
    unit_column = table.find(UNIT_HEADINGS)
    cells = table.cells(unit_column)
    if not unit_in(stated[0]) and not all(cells):
        stated = list(filter(speaks_of_units, table.titles))
    texts = [text for text in (*stated, units.given) if text and unit_in(text)]
    common = {text: _factor(table, text, units) for text in texts}
    by_cell = {cell: units.factor(cell) or np.nan for cell in set(cells)}
    factors = np.array([by_cell[cell] for cell in cells])
    table.refuse(
        np.isnan(factors) & np.array(cells, dtype=bool), unit_column, _other_unit(units, cells)
    )
    for text, factor in common.items():
        if len(set(common.values())) > 1:
            both = " and ".join(f'"{one}"' for one in common)
            raise InputError(f"{table.path}: the units in {both} differ; remove the wrong one")
        table.refuse(
            np.abs(factors / factor - 1) > 1e-9,
            unit_column,
            f'is another unit than that in "{text}"; remove the wrong one',
        )
        factors[np.isnan(factors)] = factor
    if np.isnan(factors).any():
        raise InputError(
            f'{table.path} gives no unit for "{table.headings[column]}" on line '
            f'{table.lines(np.isnan(factors))}. Put it in the heading or in a column "unit", or '
            f"give --unit: {units.usual}. Japanese monitoring tables are mostly in mg/L."
        )
    return factors


def _factor(table: Table, text: str, units: Units) -> float:
    factor = units.factor(text)
    if factor is None:
        raise InputError(f'{table.path}: "{text}" {_other_unit(units, [text])}')
    return factor


def _other_unit(units: Units, texts: list[str]) -> str:
    if all(map(Units(not units.sediment, None).factor, texts)):
        medium, choice = ("water", "total") if units.sediment else ("sediment", "sediment")
        return f"is a unit for {medium}; to compare with that, give --concentration {choice}"
    return f"has no unit that can be used here; give the results in {units.usual}"


def _limits(
    table: Table, column: int | None, factors: NDArray[np.float64], units: Units
) -> NDArray[np.float64]:
    """In the unit of their own heading, or else in that of the results."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    table.journal.note(f'{table.path.name}: "{table.headings[column]}" is the limit for ND')
    bare = (split_result(cell).number for cell in table.cells(column))
    limits = table.with_cells(column, bare).amounts(column)
    heading = table.whole_heading(column)
    limits *= _factor(table, heading, units) if unit_in(heading) else factors
    return np.where(limits > 0, limits, np.nan)
