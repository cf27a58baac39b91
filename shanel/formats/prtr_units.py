"""The unit of a PRTR amount. It is kg a year unless the table says otherwise, or it is dioxins."""

import re

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError
from shanel.formats.table import Table
from shanel.formats.unit_spellings import PART_OF_A_YEAR, usual_spelling

_KG_PER_UNIT = {
    "kg": 1.0, "g": 1e-3, "mg": 1e-6, "ug": 1e-9, "ng": 1e-12, "pg": 1e-15, "lb": 0.45359237,
    "t": 1e3, "tonne": 1e3, "千kg": 1e3, "kt": 1e6, "千t": 1e6, "千tonne": 1e6,
}  # fmt: skip
_UNIT = re.compile(rf"(?<![a-z])({'|'.join(_KG_PER_UNIT)})s?([-_ ]?teq)?(?![a-z])")
# Another period, a concentration, a multiple, or a ton that may be short, long or metric.
_NOT_YEARLY_MASS = re.compile(
    rf"(/|per[ _]|(?<![a-z])({'|'.join(_KG_PER_UNIT)})s?[_ ])({PART_OF_A_YEAR}|l|m3|ha)(?![a-z])"
    r"|(?<![a-z])(tons?|thousands?)(?![a-z])|10+[ _]?(kg|t)(?![a-z])|[百万](kg|t)"
)
_MEGAGRAMS = re.compile("(?<![A-Za-z])[MG]g(?![A-Za-z])")  # in lower case, Mg would pass for mg
_TITLE_UNIT = re.compile(r"単位|(?<![a-z])units?\b|/y|per year|[( ]in (kg|t|g|mg|lb)")


def kg_per_unit(
    table: Table, column: int, unit_column: int | None, dioxins: bool
) -> NDArray[np.float64]:
    """The factor to kg a year for each row, from a unit column, the heading or a title."""
    heading = table.whole_heading(column)
    title = " ".join(text for text in table.titles if _TITLE_UNIT.search(_fold(text)))
    stated = heading if _units(table, heading) else title
    cells = table.cells(unit_column)
    factors = {}
    for cell in dict.fromkeys(cells):
        if cell and unit_column is not None and not _units(table, cell):
            raise table.fault(cells.index(cell), unit_column, "is not a unit; write kg, g, mg or t")
        factors[cell] = _factor(table, cell or stated, dioxins, by_row=bool(cell))
    return np.array([factors[cell] for cell in cells])


def _fold(text: str) -> str:
    return usual_spelling(re.sub(r"(?<=[a-z]{2}|Kg)(?=[A-Z])", " ", text))


def _units(table: Table, text: str) -> set[tuple[str, bool]]:
    """The units of mass in a text, each with whether it is of toxic equivalents."""
    if _NOT_YEARLY_MASS.search(_fold(text)) or _MEGAGRAMS.search(text):
        raise InputError(
            f'{table.path}: the unit in "{text.strip()}" is not one of kg, g, mg or t a year; '
            "convert the amounts to kg a year"
        )
    return {(unit, bool(teq)) for unit, teq in _UNIT.findall(_fold(text))}


def _factor(table: Table, text: str, dioxins: bool, by_row: bool) -> float:
    units, name = _units(table, text), table.path.name
    if len(units) > 1:  # as in "kg; mg-TEQ for dioxins"
        units = {(unit, teq) for unit, teq in units if teq == dioxins} or units
    if not units and dioxins:
        table.journal.warn(f"{name} states no unit; dioxins were read as mg-TEQ a year")
        return _KG_PER_UNIT["mg"]
    if not units:
        table.journal.note(f"{name} states no unit; amounts were read as kg a year")
        return 1.0
    (unit, teq), *others = units
    if others or (dioxins and unit == "kg" and not teq and not by_row):
        raise InputError(
            f'{table.path}: "{text.strip()}" leaves the unit in doubt (dioxins are reported in '
            'mg-TEQ, even in a table of kg); add a column "unit" with the unit of each row'
        )
    if unit != "kg":
        ending = "-TEQ" if teq else ""
        table.journal.note(f"{name}: amounts in {unit}{ending} were converted to kg{ending}")
    return _KG_PER_UNIT[unit]
