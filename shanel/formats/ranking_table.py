"""A table of substances to rank: their properties, and what is used or emitted of each."""

import math
import re
import unicodedata
from dataclasses import replace
from pathlib import Path

from shanel.errors import InputError, for_each
from shanel.formats import epie
from shanel.formats.headings import plain
from shanel.formats.property_headings import Reading
from shanel.formats.substance_columns import find_columns, is_heading, numbers_of
from shanel.formats.substance_table import substances_in
from shanel.formats.table import Table, read_table
from shanel.formats.unit_spellings import usual_spelling
from shanel.journal import Journal
from shanel.project.substance import LibraryValue
from shanel.project.substance_table import SubstanceRow, SubstanceTable
from shanel.units import DAYS_PER_YEAR

IN_CATCHMENT, PER_PERSON = "kg_per_year", "g_per_person_year"
USE, EXCRETED = "use_g_per_person_year", "excreted_share"
AMOUNTS = (IN_CATCHMENT, PER_PERSON, USE)

_LARGEST = 1e15
_GRAMS = {"ug": 1e-6, "mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6, "tonne": 1e6, "tonnes": 1e6}
_A_YEAR = dict.fromkeys(("year", "yr", "y", "a", "年"), 1.0)
_A_YEAR |= dict.fromkeys(("day", "d", "日"), DAYS_PER_YEAR)
_EMISSION, _USE = "emissions?|emitted|releases?|排出量|排出原単位", "use|consumption|使用量|消費量"
_AMOUNT = re.compile(
    f"(?:{_EMISSION}|(?P<use>{_USE}))?(?:in)?(?P<mass>{'|'.join(_GRAMS)})"
    f"(?P<person>(?:per)?(?:person|capita|inhabitant|人)1?)?(?:per)?(?P<time>{'|'.join(_A_YEAR)})1?"
)
_SHARE = re.compile("(?:fuf|excreted|excretion|排泄率)(?:share|fraction)?(?P<percent>percent)?")
_ALIKE = re.compile(
    r"emi[st]|release|(?<![a-z])(?:use|usage|tonnage|sales)(?![a-z])|consum|excret|per.?(?:year|"
    "person|capita)|排出|使用量|消費|排泄|出荷"
)


def read_ranking_table(path: Path, journal: Journal) -> tuple[SubstanceTable, set[str]]:
    """With the keys that it has columns for. The amounts stand among each row's values."""
    own = Journal(stamps=journal.stamps)
    table = read_table(path, own, _is_heading).without_totals()
    found = for_each(lambda column: _amount_in(table, column), range(len(table.headings)))
    amounts = {column: reading for column, reading in enumerate(found) if reading}
    others = ["" if column in amounts else text for column, text in enumerate(table.headings)]
    labels = ["" if column in amounts else text for column, text in enumerate(table.labels)]
    columns = find_columns(replace(table, headings=others, labels=labels), needs_properties=False)
    keys = {one.key for one in columns.properties}
    cells = {}
    for column, reading in amounts.items():
        table.only(
            [one for one in amounts if amounts[one].key == reading.key], "remove all but one"
        )
        cells[column] = numbers_of(table, column, reading)
    substances = substances_in(path, table, columns)
    for column, (numbers, unreadable) in cells.items():
        for row, cell, number in zip(substances.rows, table.cells(column), numbers, strict=True):
            where = f"{table.path.name}, line {row.line}"
            number = math.inf if cell in unreadable else number
            _keep(row, amounts[column], number, f'"{cell[:40]}"', _heading(table, column), where)
    notes = [note.replace(epie.NOT_EXCRETED, "") for note in substances.notes]
    return replace(substances, notes=notes), keys | {one.key for one in amounts.values()}


def _heading(table: Table, column: int) -> str:
    """With the unit in the row below, unless that only repeats it."""
    heading, unit = table.headings[column], table.labels[column].strip("()[] ")
    return " ".join(f"{heading} {unit * (f'({unit})' not in heading)}".split())


def _is_heading(text: str) -> bool:
    return is_heading(text) or _reading_of(text) is not None


def _reading_of(heading: str) -> Reading | None:
    text = plain(usual_spelling(heading).replace("%", "percent"))
    if share := _SHARE.fullmatch(text):
        return Reading(EXCRETED, 0.01 if share["percent"] else 1.0)
    if not (amount := _AMOUNT.fullmatch(text)):
        return None
    grams = _GRAMS[amount["mass"]] * _A_YEAR[amount["time"]]
    if amount["person"]:
        return Reading(USE if amount["use"] else PER_PERSON, grams)
    return None if amount["use"] else Reading(IN_CATCHMENT, grams / _GRAMS["kg"])


def _amount_in(table: Table, column: int) -> Reading | None:
    """To pass over a column of amounts would give every substance the same."""
    heading = _heading(table, column)
    if (reading := _reading_of(heading)) or is_heading(heading):
        return reading
    has_numbers = any(cell[:1].isdigit() for cell in table.cells(column))
    if has_numbers and _ALIKE.search(unicodedata.normalize("NFKC", heading).lower()):
        raise InputError(
            f'{table.path}: "{heading}" looks like an amount, but of what is not plain. Head it '
            f'"{IN_CATCHMENT}" (emitted in this catchment), "{PER_PERSON}" (to wastewater), '
            f'"{USE}" or "{EXCRETED}", in that unit. Divide a national total by the population. '
            "If it is none of these, remove the column."
        )
    return None


def _keep(
    row: SubstanceRow, reading: Reading, number: float, cell: str, heading: str, where: str
) -> None:
    value, fault = reading.convert(number), ""
    if math.isnan(number):
        return
    if math.isinf(number):
        fault = "is not a number; write the number alone"
    elif not 0 <= value < _LARGEST:
        fault = "is negative" if value < 0 else "is out of range"
    elif reading.key == EXCRETED and value > 1:
        fault = "is above 1; give a share, or put % in the heading"
    if fault:
        row.faults[reading.key] = f'{where}: {cell} under "{heading}" {fault}'
    else:
        row.values[reading.key] = LibraryValue(value, heading, where)
