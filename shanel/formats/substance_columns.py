"""The columns of a substance table: names, the class, and properties with their numbers."""

import math
import re
from typing import NamedTuple

import numpy as np

from shanel.errors import Faults, InputError
from shanel.formats import epie
from shanel.formats.headings import is_cas_heading, plain, quoted
from shanel.formats.numbers import CellError, parse_numbers, tidy
from shanel.formats.property_headings import Reading, UnitError, reading_of, resembles_property
from shanel.formats.table import Table
from shanel.journal import some_of
from shanel.project.substance import LOG_KOW_RANGE

_NAMES = (
    *("name", "substance", "substance_name", "chemical", "chemical_name", "compound", "API"),
    *("物質名", "物質名称", "化学物質名", "物質", "名称", "和名", "name_ja", "英名", "id"),
)
_CLASS = ("ChemClass", "class", "acid_base", "酸塩基")
_PLAIN_HEADINGS = frozenset(map(plain, (*_NAMES, *_CLASS, *epie.KEYS)))
_MOST_LOG_KOW = 10.0  # of common chemicals


class Column(NamedTuple):
    heading: str
    key: str  # dotted
    reading: Reading | None  # None if the value needs other columns too
    cells: list[str]
    numbers: list[float]  # NaN where missing or unreadable
    unreadable: set[str]


class Columns(NamedTuple):
    names: list[int]  # the best first
    cas: int | None
    kind: int | None  # acid, base or neutral
    properties: list[Column]


def is_heading(text: str) -> bool:
    if plain(text) in _PLAIN_HEADINGS or is_cas_heading(text):
        return True
    try:
        return bool(reading_of(text))
    except UnitError:
        return True


def find_columns(table: Table, needs_properties: bool = True) -> Columns:
    names = [column for name in _NAMES for column in table.matching([name])]
    cas = table.find(filter(is_cas_heading, table.headings))
    if not names and cas is None:
        raise table.no_column("name", None)
    kind, is_epie = table.find(_CLASS), len(table.matching(epie.MARKS)) == len(epie.MARKS)
    properties = {}
    with Faults() as faults:
        for column in sorted(set(range(len(table.headings))) - {*names, cas, kind}):
            if found := faults.attempt(_property, table, column, is_epie):
                properties[column] = found
    if needs_properties and not properties:
        raise table.no_column("log_kow", None)
    _report_unused(table, {*names, cas, kind, *properties}, is_epie)
    for one in properties.values():
        _check_scale(table, one)
    return Columns(names, cas, kind, list(properties.values()))


def _property(table: Table, column: int, is_epie: bool) -> Column | None:
    heading = table.whole_heading(column)
    own = {plain(name): name for name in [*epie.KEYS, *epie.READINGS] if is_epie}
    if name := own.get(plain(table.headings[column])):
        heading, reading = name, epie.READINGS.get(name)
    else:
        try:
            reading = reading_of(heading)
        except UnitError as error:
            raise InputError(f'{table.path}: the heading "{heading}" {error}') from None
        if reading is None:
            return None
    key = reading.key if reading else epie.KEYS[heading]
    return Column(heading, key, reading, table.cells(column), *numbers_of(table, column, reading))


def numbers_of(table: Table, column: int, reading: Reading | None) -> tuple[list[float], set[str]]:
    """A cell that is no number spoils its own row only."""
    cells, divisors = table.cells(column), np.ones(len(table.rows))
    if reading and re.search("removal|share", reading.key):
        divisors[[tidy(cell).endswith("%") and reading.factor == 1 for cell in cells]] = 100
        cells = [tidy(cell).removesuffix("%") for cell in cells]
    bad = {cell for cell in set(cells) if not _is_number(cell)}
    unreadable = {old for old, cell in zip(table.cells(column), cells, strict=True) if cell in bad}
    cleared = table.with_cells(column, ["" if cell in bad else cell for cell in cells])
    is_small = (
        reading and reading.form != "logarithm" and re.match("log|pka|.*removal", reading.key)
    )
    numbers = cleared.numbers(column, "small" if is_small else "any")
    return (numbers / divisors).tolist(), unreadable


def _is_number(cell: str) -> bool:
    try:
        parse_numbers([cell], lambda sign: sign)
    except CellError:
        return False
    return True


def _report_unused(table: Table, used: set[int | None], is_epie: bool) -> None:
    name = table.path.name
    unused = [column for column, text in enumerate(table.headings) if text and column not in used]
    alike = [
        column
        for column in unused
        if not is_epie
        and resembles_property(table.headings[column])
        and any(cell[:1].isdigit() and _is_number(cell) for cell in table.cells(column))
    ]
    if alike:
        headings = some_of(quoted(map(table.whole_heading, alike)), 20)
        table.journal.warn(
            f"{name}: {headings} was not understood, and is not used. Head it with shanel's key, "
            'such as "solubility_mg_l" or "half_life_days.water", and give it in that unit.'
        )
    if others := [table.headings[column] for column in unused if column not in alike]:
        table.journal.note(f"{name}: these columns are not used: {some_of(others, 30)}.")
    if is_epie:
        table.journal.note(f"{name}: {epie.NOTE}")


def _check_scale(table: Table, column: Column) -> None:
    """A single Kow may pass for a log Kow, and the reverse, but a whole column seldom does."""
    given = [value for value in column.numbers if not math.isnan(value)]
    if column.key != "log_kow" or not column.reading or not given:
        return
    where = f'{table.path.name}: "{column.heading}" is read as'
    if column.reading.form == "logarithm":
        if max(given) <= _MOST_LOG_KOW or np.mean(np.less(given, 0)) > 0.05:
            table.journal.warn(f'{where} Kow, but looks like log Kow. If it is, head it "log Kow".')
    elif np.mean(np.greater(given, LOG_KOW_RANGE[1])) > 0.05:
        table.journal.warn(f'{where} log Kow, but looks like Kow. If it is, head it "Kow".')
