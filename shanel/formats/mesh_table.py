"""Values by JIS mesh code: e-Stat mesh statistics, and any table of codes and values."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError
from shanel.formats.headings import plain
from shanel.formats.ksj import refuse_code_list
from shanel.formats.layout import is_numeric
from shanel.formats.places import mesh_codes, parse_codes
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of

_CODE_HEADING = re.compile(r"mesh|メッシュ|^keycode$|^(grid)?code$")
_ESTAT_COLUMN = re.compile(r"t\d{9}")
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class MeshTable:
    """Codes are sorted and unique, and all have the same number of digits."""

    codes: NDArray[np.int64]
    digits: int
    values: NDArray[np.float64]
    survey: str = ""  # e-Stat's number of the table, such as T001100
    label: str = ""  # e-Stat's name of the values


class MeshRows(NamedTuple):
    table: Table
    coded: int  # the column of the codes
    valued: int  # and that of the values
    codes: NDArray[np.int64]  # of each row
    digits: int


def open_mesh_table(
    path: Path, journal: Journal, mesh_code: str | None, value: str | None, key: str
) -> MeshRows:
    """`mesh_code` and `value` are headings, or None to find them; `key` is the map's key."""
    named = {plain(heading) for heading in (mesh_code, value) if heading}

    def is_heading(text: str) -> bool:
        heading = plain(text)
        return heading in named or is_code_heading(text) or bool(_ESTAT_COLUMN.match(heading))

    refuse_code_list(path)
    table = read_table(path, journal, is_heading)
    coded = table.require([mesh_code], f"{key}.mesh_code") if mesh_code else _find_codes(table, key)
    table = _with_labels(table, coded).without_totals(coded)
    valued = _named_value(table, value, key) if value else _find_value(table, coded, key)
    return MeshRows(table, coded, valued, *codes_of_one_size(table, coded))


def read_mesh_table(
    path: Path, journal: Journal, *, mesh_code: str | None, value: str | None, key: str
) -> MeshTable:
    """Amounts: those of one mesh add up, and an empty cell is 0."""
    table, _, valued, codes, digits = open_mesh_table(path, journal, mesh_code, value, key)
    unique, place = np.unique(codes, return_inverse=True)
    if len(unique) < len(codes):
        repeated = some_of(unique[np.bincount(place) > 1])
        journal.note(f"{path.name}: rows with the same mesh code were summed ({repeated})")
        table.warn_of_repeats()
    sums = np.bincount(place, weights=_values(table, valued))
    heading = plain(table.headings[valued])
    survey = heading[:-3].upper() if _ESTAT_COLUMN.fullmatch(heading) else ""
    return MeshTable(unique, digits, sums.astype(np.float64), survey, table.labels[valued])


def is_code_heading(heading: str) -> bool:
    return bool(_CODE_HEADING.search(plain(heading)))


def _find_codes(table: Table, key: str) -> int:
    """The column whose heading and cells both suggest mesh codes; failing that, either does."""
    headed, filled = table.headed(is_code_heading), []
    for column in range(len(table.headings)):
        lengths = parse_codes(_sample(table, column))[1]
        if lengths.size and np.mean(lengths >= 6) > 0.9:  # a year is a valid 4-digit code
            filled.append(column)
    found = [column for column in headed if column in filled] or headed or filled
    if not found:
        raise table.no_column("mesh_code", f"{key}.mesh_code")
    return table.only(found, f"give the heading of the mesh codes as {key}.mesh_code")


def _with_labels(table: Table, coded: int) -> Table:
    """A first row with neither a code nor a number holds labels, wherever the codes stand."""
    (_, cells), *rest = table.rows
    if not rest or cells[coded].strip() or any(map(is_numeric, cells)):
        return table
    return replace(table, labels=[cell.strip() for cell in cells[: len(table.headings)]], rows=rest)


def _sample(table: Table, column: int) -> list[str]:
    return [cell for _, cells in table.rows[:_SAMPLE_ROWS] if (cell := cells[column].strip())]


def _named_value(table: Table, name: str, key: str) -> int:
    """An e-Stat column may be named by its Japanese label as well."""
    labelled = [column for column, label in enumerate(table.labels) if plain(label) == plain(name)]
    if labelled and not table.matching([name]):
        return table.only(labelled, f"give one of these headings as {key}.value")
    return table.require([name], f"{key}.value")


def _find_value(table: Table, coded: int, key: str) -> int:
    for column, heading in enumerate(table.headings):
        if _ESTAT_COLUMN.fullmatch(plain(heading)) and plain(heading).endswith("001"):
            label = table.labels[column] or "the total"
            table.journal.note(f"{table.path.name}: the values are those of {heading} ({label})")
            return column
    numeric = [
        column
        for column, heading in enumerate(table.headings)
        if column != coded and heading and any(map(is_numeric, table.cells(column)))
    ]
    if not numeric:
        raise table.no_column("value", f"{key}.value")
    column = table.only(numeric, f"give the heading of the values as {key}.value")
    table.journal.note(f'{table.path.name}: the values are those of "{table.headings[column]}"')
    return column


def codes_of_one_size(table: Table, column: int) -> tuple[NDArray[np.int64], int]:
    codes, lengths = mesh_codes(table, column)
    table.refuse(lengths == 0, column, "is no mesh code; give one, or remove the row")
    digits = int(np.bincount(lengths).argmax())
    table.refuse(
        lengths != digits,
        column,
        f"does not have {digits} digits like the other codes; keep one mesh size in a table",
    )
    return codes, digits


def _values(table: Table, column: int) -> NDArray[np.float64]:
    is_estat = _ESTAT_COLUMN.fullmatch(plain(table.headings[column]))
    values = table.amounts(column, "count" if is_estat else "any")
    missing = np.isnan(values)
    heading = f'"{table.headings[column]}"'
    if missing.all():
        raise InputError(f"{table.path} has no numbers under {heading}; choose another column")
    if missing.any():
        moved = np.array(table.cells(table.find(["HTKSAKI"])))[missing] != ""
        kept = "; e-Stat adds them to a mesh nearby, so the total holds" if moved.all() else ""
        table.journal.warn(
            f"{table.path.name}: {missing.sum():,} of {len(values):,} values under {heading} are "
            f"suppressed or empty, and count as 0 (line {table.lines(missing)}){kept}"
        )
    return np.where(missing, 0.0, values)
