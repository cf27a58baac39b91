"""Which rows of a PRTR table count: those of one substance, and no totals."""

import re
from contextlib import suppress

import numpy as np

from shanel.errors import InputError
from shanel.formats.dates import parse_year
from shanel.formats.headings import nearest, plain, quoted
from shanel.formats.numbers import tidy
from shanel.formats.prtr_columns import MEDIA
from shanel.formats.table import Table
from shanel.journal import some_of

_IDENTIFIERS = ("substance", "number", "cas")
_TOTAL = re.compile(
    r".*(合計|小計|総計|業計|[都道府県]計)|計|全業種|全物質|(grand|sub)?totals?|all(industries|sectors)"
)
# Japan's tables give manufacturing as a whole, and then its branches.
_MANUFACTURING = re.compile(r"\d*(製造業|manufacturing)")
_BRANCH = re.compile(r".(製造業|工業)|manufactureof|.manufacturing")


class NoSuchSubstanceError(InputError):
    """Which is no fault in one of several files."""


def identity(cell: str) -> str:
    """A name or number as it is compared: 030 and 30.0 are 30."""
    number = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", tidy(cell))
    return number[1] if number else plain(cell)


def without_totals(table: Table, found: dict[str, int]) -> Table:
    """A row with a position or a number of its own is no total, whatever its name."""
    own = [found[role] for role in ("lon", "mesh_code", "id") if role in found]
    dropped = np.zeros(len(table.rows), bool)
    for role in ("facility", "industry", "substance", "number", "prefecture", "municipality"):
        cells = table.cells(found.get(role))
        names = {cell: plain(cell) for cell in set(cells)}
        totals = {cell for cell, name in names.items() if _TOTAL.fullmatch(name)}
        if role == "industry" and "facility" not in found:
            wholes = {cell for cell, name in names.items() if _MANUFACTURING.fullmatch(name)}
            branches = {one for one in names.keys() - wholes - totals if _BRANCH.search(names[one])}
            if wholes and branches:
                _warn_if_more(table, found, wholes, set(cells) - wholes - totals)
                totals |= wholes
        if totals and names.keys() - totals - {""}:
            dropped |= [cell in totals for cell in cells]
    for column in own if dropped.any() else []:
        dropped &= [not any(map(str.isdigit, cell)) for cell in table.cells(column)]
    if dropped.any():
        table.journal.note(f"{table.path.name}: totals were skipped on line {table.lines(dropped)}")
        table = table.where(~dropped)
    return table.without_totals(*own)


def _warn_if_more(table: Table, found: dict[str, int], wholes: set[str], rest: set[str]) -> None:
    """Not every branch can be told by its name, so manufacturing is held against all the rest."""
    industries = table.cells(found["industry"])
    is_whole, is_rest = ([cell in one for cell in industries] for one in (wholes, rest))
    for column in (found[role] for role in (*MEDIA, "amount") if role in found):
        with suppress(InputError):  # a bad cell is a fault only where it is used
            amounts = np.nan_to_num(table.numbers(column))
            if amounts[is_whole].sum() > 1.01 * amounts[is_rest].sum():
                table.journal.warn(
                    f"{table.path.name}: {some_of(quoted(sorted(wholes)))} is skipped as the sum "
                    "of its branches, but is more than they are. Give the difference a row and a "
                    "name of its own."
                )


def of_substance(table: Table, found: dict[str, int], wanted: str | int | None) -> Table:
    columns = [found[role] for role in _IDENTIFIERS if role in found]
    if not columns:
        if wanted is not None:
            raise table.no_column("substance", "columns.substance, or remove prtr_substance")
        return table
    keys = []
    for cells in map(table.cells, columns):
        identities = {cell: identity(cell) for cell in set(cells)}
        keys.append(np.array([identities[cell] for cell in cells], object))
    labels = [cell for column in columns for cell in dict.fromkeys(table.cells(column)) if cell]
    if wanted is None:
        for column, key in zip(columns, keys, strict=True):
            if len(set(key) - {""}) > 1:
                listed = some_of(quoted(dict.fromkeys(table.cells(column))), 10)
                raise InputError(
                    f"{table.path} holds several substances: {listed}. Choose one with "
                    "prtr_substance."
                )
        return table
    table.refuse(
        np.all([key == "" for key in keys], axis=0), columns[0], "names no substance; fill it in"
    )
    chosen = np.any([key == identity(str(wanted)) for key in keys], axis=0)
    if not chosen.any():
        close = nearest(str(wanted), labels, most=5)
        raise NoSuchSubstanceError(
            f'{table.path} has no substance "{wanted}". '
            f"{'The nearest are' if close else 'It has'} {some_of(quoted(close or labels), 10)}. "
            "Give a name or number from the table as prtr_substance."
        )
    if {"substance", "number"} <= found.keys() and "year" not in found:  # the law renumbers them
        numbers = set(keys[1][chosen]) - {""}  # one number under two spellings of its name
        chosen |= [number in numbers for number in keys[1]]
    return table.where(chosen)


def years(table: Table, column: int | None) -> list[int | None]:
    """A table's only year may be in any form."""
    cells = table.cells(column)
    known = {cell: _year(cell) for cell in set(cells)}
    if len(known.keys() - {""}) > 1:
        unknown = np.array([known[cell] is None for cell in cells])
        table.refuse(unknown, column, "is not a year; write it as 2022")
    only = next(filter(None, known.values()), None)
    return [known[cell] or only for cell in cells]


def _year(cell: str) -> int | None:
    """A spreadsheet may have saved it as a number: 2,022 or 2022.0."""
    year = parse_year(re.sub(r"(?<=^2)[,. '](?=0\d\d$)|[.,]0+$", "", tidy(cell)))
    return year.number if year and 1900 < year.number < 2200 else None
