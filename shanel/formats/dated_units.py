"""Whether a column of dated values is in the unit that its project key takes. None is converted."""

import re
from typing import NamedTuple

from shanel.errors import InputError
from shanel.formats.headings import UNIT_HEADINGS, quoted, speaks_of_units
from shanel.formats.table import Table
from shanel.formats.unit_spellings import PART_OF_A_YEAR, usual_spelling

# Units, in text that `_units_in` has tidied.
_MULTIPLE = r"(?:千|百?万|億|thousand|million|10\^?\d|1,?000)[ _]?"
_AMOUNT = r"m3|ft3|gal|[mk]?l|mm|[pnumk]?(?:g|mol)|k?t|tons?|tonnes?|lbs?"
_PER = f"{PART_OF_A_YEAR}|y|yr|a|year|[mdk]?l|m3|kg|ha|km2|m2"
_UNIT = re.compile(
    rf"(?<![a-z])(?:{_MULTIPLE})?(?:(?:{_AMOUNT})(?:[/_ ](?:{_PER}))+"
    r"|m3|[numk]g|kt|tons?|tonnes?|lbs?|cfs|cms|lps|gpm|m[gl]d|pp[mbt]|°[cfk])(?![a-z])|%"
    r"|(?:^|(?<=[(\[:_]))(?:" + _MULTIPLE + r")?(?:[fgklmt]|[cm]m)(?=[)\]]|$)"
)
_SPELLINGS = {
    "percent|pct|パーセント": "%",
    r"(?<=[umnk]g)[- ]?[a-z][-a-z0-9.]{0,5}(?=/)": "",  # what is weighed, as in mg-N/L
    r"(m3(?=(?:s|sec|h|d|day)\b)|[umn]g(?=l\b))": r"\1/",
    r"(?<=[a-z])(?=m3/|[umn]g/l)": " ",
    r"fahrenheit|deg[ _]?f|華氏": "°f", "kelvin": "°k",
}  # fmt: skip


class _Unit(NamedTuple):
    name: str
    spellings: str
    other_letters: str  # which alone are another unit; any other letter may be a name


_KEY_UNITS = {
    "m3_s": _Unit("m³/s", r"(?:m3|t|ton|tonne|kl)/(?:s|sec|second)|cms", "lmt"),
    "ug_l": _Unit("µg/L", r"ug/l|mg/m3|ng/ml|ppb", "g"),
    "_c": _Unit("°C", "°c", "fk"),
    "share": _Unit("shares from 0 to 1", "m3/m3", ""),
}
_KG_A_DAY = _Unit("kg on each day", r"kg(?:/d|/day)?", "glt")
_KG_A_MONTH = _Unit("kg in each month", r"kg(?:/mo|/month)?", "glt")


def check_unit_of_levels(table: Table, column: int, key: str) -> None:
    if named := re.search(r"m3_s|ug_l|_c\b|share", re.sub('".*"', "", key)):
        _check_unit(table, column, key, _KEY_UNITS[named[0]])


def check_unit_of_releases(table: Table, column: int, key: str, by_month: bool) -> None:
    _check_unit(table, column, key, _KG_A_MONTH if by_month else _KG_A_DAY)


def _check_unit(table: Table, column: int, key: str, wanted: _Unit) -> None:
    """By the heading and the row under it, or a column of units, or else by a title."""
    titles = list(filter(speaks_of_units, table.titles))
    in_rows = [cell for one in table.matching(UNIT_HEADINGS) for cell in table.cells(one)]
    own = _with_units([table.headings[column], table.labels[column], *in_rows], wanted)
    for text, units in (own or _with_units(titles, wanted)).items():
        if not any(re.fullmatch(wanted.spellings, unit) for unit in units):
            raise InputError(
                f"{table.path}: {quoted([text])[0]} shows the unit {units[-1]}, but {key} takes "
                f"{wanted.name}; convert the values, and correct the unit in the file"
            )


def _with_units(texts: list[str], wanted: _Unit) -> dict[str, list[str]]:
    signs = f"%{wanted.other_letters}"
    found = {
        text: [unit for unit in _units_in(text) if len(unit) > 1 or unit in signs] for text in texts
    }
    return {text: units for text, units in found.items() if units}


def _units_in(heading: str) -> list[str]:
    text = usual_spelling(heading).strip()
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    return [re.sub("[_ ]", "/", unit) for unit in _UNIT.findall(text)]
