"""A table of tolerable intakes and cancer potencies, with BCF and ready biodegradability."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shanel.errors import Faults, InputError
from shanel.formats.headings import is_cas_heading, plain, quoted, with_units
from shanel.formats.numbers import MISSING, tidy
from shanel.formats.substance_names import match_substances
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of
from shanel.project.toxicity import Toxicity

_SUBSTANCE = ("substance", "substance_name", "name", "chemical", "物質名", "物質", "化学物質名")
_READILY = ("readily_biodegradable", "良分解性", "分解性")
_BCF = with_units(("bcf", "生物濃縮係数", "濃縮係数"), ["l_kg"])
# No digits: the method's own factor is 1 for a substance that is not biodegradable.
_YES = {"yes", "y", "true", "良", "良分解", "良分解性", "はい", "○", "〇"}
_NO = {"no", "n", "false", "難", "難分解", "難分解性", "その他", "いいえ", "×", "x"}
_MILLIGRAMS = {"mg": 1.0, "ug": 1e-3, "μg": 1e-3, "ng": 1e-6, "pg": 1e-9}
_MASS = f"({'|'.join(_MILLIGRAMS)})"
_DOSE = f"{_MASS}(?:teq)?kg(?:bw|体重)?(?:day|d|日)"
_IN_AIR = f"{_MASS}(?:teq)?m3"


class _Column(NamedTuple):
    stem: str
    unit: str  # both are patterns of a plain heading
    power: int  # of the mass in the unit
    example: str


_COLUMNS = {
    "tolerable_mg_kg_day": _Column(
        "tolerable(?:daily)?intake|tdi|adi|rfd|耐容[一1]日摂取量",
        _DOSE, 1, "tolerable_intake_mg_kg_day",
    ),
    "slope_per_mg_kg_day": _Column(
        "(?:cancer|oral)?slopefactor|スロープファクター?",
        f"(?:per|1)?{_DOSE}1?", -1, "slope_factor_per_mg_kg_day",
    ),
    "tolerable_air_mg_m3": _Column(
        "tolerable(?:air|concentration)|rfc|耐容濃度", _IN_AIR, 1, "tolerable_air_ug_m3"
    ),
    "unit_risk_per_mg_m3": _Column(
        "(?:inhalation)?unitrisk|ユニットリスク",
        f"(?:per|1)?{_IN_AIR}1?", -1, "unit_risk_per_ug_m3"
    ),
}  # fmt: skip


def read_toxicity(
    path: Path, names: Mapping[str, Sequence[str]], journal: Journal
) -> dict[str, Toxicity]:
    """By id, for the substances of `names` that the table has."""
    table = read_table(path, journal, _is_heading)
    name, cas = table.require(_SUBSTANCE), table.find(filter(is_cas_heading, table.headings))
    bcf, readily = table.find(_BCF), table.find(_READILY)
    columns = {key: _column(table, kind) for key, kind in _COLUMNS.items()}
    _report_unread(table, [name, cas, bcf, readily], list(columns.values()))
    substances, _ = match_substances(table, name, cas, names)
    table = table.where(substances)
    values: dict[str, Any] = {}
    with Faults() as faults:
        for key, column in columns.items():
            values[key] = faults.attempt(_limits, table, column, _COLUMNS[key])
        values["bcf_l_kg"] = faults.attempt(lambda: _or_none(table.amounts(bcf)))
        values["readily_biodegradable"] = faults.attempt(_yes_or_no, table, readily)
    found: dict[str, Toxicity] = {}
    for row, substance in enumerate(filter(None, substances)):
        own = Toxicity(**{key: cells[row] for key, cells in values.items()})
        if found.setdefault(substance, own) != own:
            raise table.fault(row, name, "has other values in an earlier row; keep one")
    return found


def _is_heading(text: str) -> bool:
    named = plain(text) in map(plain, (*_SUBSTANCE, *_BCF, *_READILY)) or is_cas_heading(text)
    return named or any(re.match(kind.stem, plain(text)) for kind in _COLUMNS.values())


def _column(table: Table, kind: _Column) -> int | None:
    found = table.headed(lambda heading: re.match(kind.stem, plain(heading)))
    return table.only(found) if found else None


def _report_unread(table: Table, others: list[int | None], limits: list[int | None]) -> None:
    examples = some_of(kind.example for kind in _COLUMNS.values())
    if all(column is None for column in limits):
        raise InputError(
            f"{table.path} has none of the columns {examples}. {table.its_headings} Rename those "
            "that are meant."
        )
    if unread := quoted(
        text for at, text in enumerate(table.headings) if at not in (*others, *limits)
    ):
        table.journal.warn(
            f"{table.path.name}: {some_of(unread)} was not read. The headings that count are "
            f"{examples}, bcf_l_kg and {_READILY[0]}."
        )


def _limits(table: Table, column: int | None, kind: _Column) -> list[float | None]:
    if column is None:
        return [None] * len(table.rows)
    values = table.numbers(column) * _factor(table, column, kind)
    table.refuse(values <= 0, column, "is not above 0; correct it, or leave the cell empty")
    return _or_none(values)


def _or_none(values: np.ndarray) -> list[float | None]:
    return [None if math.isnan(one) else one for one in values.tolist()]


def _factor(table: Table, column: int, kind: _Column) -> float:
    """The unit stands in the heading or under it. It is never assumed."""
    heading, label = table.headings[column], table.labels[column]
    for text in (heading, heading + label):
        if found := re.fullmatch(f"(?:{kind.stem})+{kind.unit}", plain(text)):
            return _MILLIGRAMS[found[1]] ** kind.power
    raise InputError(
        f'{table.path}: the heading "{heading}" states no unit that is known. Write it as '
        f"{kind.example}, with mg, ug, ng or pg as the numbers are."
    )


def _yes_or_no(table: Table, column: int | None) -> list[bool | None]:
    cells = [tidy(cell) for cell in table.cells(column)]
    is_unclear = np.array([cell not in _YES | _NO | MISSING for cell in cells])
    table.refuse(is_unclear, column, "is neither yes nor no; write one, or leave the cell empty")
    return [True if cell in _YES else False if cell in _NO else None for cell in cells]
