"""Pollutant release and transfer (PRTR) tables: a row for each facility and substance."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError
from shanel.formats.headings import nearest, plain, quoted
from shanel.formats.mesh_codes import CELL_DEGREES, south_west
from shanel.formats.numbers import MISSING, tidy
from shanel.formats.places import mesh_codes, positions
from shanel.formats.prtr_columns import MEDIA, find_columns, is_heading
from shanel.formats.prtr_units import kg_per_unit
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of
from shanel.project.sources import PrtrColumns

_IDENTIFIERS = ("substance", "number", "cas")
_DIOXINS = re.compile("ダイオキシン|dioxin|pcdd")
_DIOXINS_NUMBER = "243"  # in Japan's list


@dataclass(frozen=True)
class Facility:
    name: str
    industry: str
    lon: float  # NaN if the facility cannot be placed
    lat: float
    water_kg_year: float
    sewer_kg_year: float
    air_kg_year: float
    soil_kg_year: float
    plant: str | None  # the sewage plant that receives the transfer


def read_prtr(
    path: Path, journal: Journal, *, columns: PrtrColumns, substance: str | int | None
) -> list[Facility]:
    """The facilities that report a substance, given by name or number, or the table's only one."""
    table = read_table(path, journal, lambda text: is_heading(text, columns))
    found = find_columns(table, columns)
    table = table.without_totals(found.get("lon"), found.get("mesh_code"))
    table = _one_substance(table, found, substance)
    _check_one_year(table, found.get("year"))
    table.warn_of_repeats()
    lon, lat = _positions(table, found)
    amounts = _amounts(table, found)
    names, industries, plants = (
        table.cells(found.get(role)) for role in ("facility", "industry", "plant")
    )
    return [
        Facility(
            name=names[row] or industries[row] or f"facility on line {table.line(row)}",
            industry=industries[row],
            lon=float(lon[row]),
            lat=float(lat[row]),
            water_kg_year=float(amounts["water"][row]),
            sewer_kg_year=float(amounts["sewer"][row]),
            air_kg_year=float(amounts["air"][row]),
            soil_kg_year=float(amounts["soil"][row]),
            plant=None if tidy(plants[row]) in MISSING else plants[row],
        )
        for row in range(len(names))
    ]


def _identity(cell: str) -> str:
    """A name or number as it is compared: 030 and 30.0 are 30."""
    number = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", tidy(cell))
    return number[1] if number else plain(cell)


def _one_substance(table: Table, found: dict[str, int], wanted: str | int | None) -> Table:
    columns = [found[role] for role in _IDENTIFIERS if role in found]
    if not columns:
        if wanted is not None:
            raise table.no_column("substance", "columns.substance, or remove prtr_substance")
        return table
    keys = []
    for cells in map(table.cells, columns):
        identities = {cell: _identity(cell) for cell in set(cells)}
        keys.append(np.array([identities[cell] for cell in cells]))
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
    chosen = np.any([key == _identity(str(wanted)) for key in keys], axis=0)
    if not chosen.any():
        close = nearest(str(wanted), labels, most=5)
        raise InputError(
            f'{table.path} has no substance "{wanted}". '
            f"{'The nearest are' if close else 'It has'} {some_of(quoted(close or labels), 10)}. "
            "Give a name or number from the table as prtr_substance."
        )
    for key in keys[1:2]:  # one number under two spellings of its name
        chosen |= np.isin(key, key[chosen]) & (key != "") & ("number" in found)
    return table.where(chosen)


def _check_one_year(table: Table, column: int | None) -> None:
    years = sorted({_identity(cell) for cell in table.cells(column)} - {""})
    if len(years) > 1:
        raise InputError(
            f"{table.path} holds several years ({some_of(years)}), whose amounts would add up; "
            "keep the rows of one year"
        )


def _positions(
    table: Table, found: dict[str, int]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    lon, lat = positions(table, found.get("lon"), found.get("lat"))
    unplaced = np.flatnonzero(np.isnan(lon))
    codes, lengths = mesh_codes(table.where(np.isnan(lon)), found.get("mesh_code"))
    for digits in sorted(set(lengths.tolist()) - {0}):
        west, south = south_west(codes[lengths == digits], digits)
        height, width = CELL_DEGREES[digits]
        rows = unplaced[lengths == digits]
        lon[rows], lat[rows] = west + width / 2, south + height / 2
        report = table.journal.note if digits >= 8 else table.journal.warn  # 10 km or wider
        report(
            f"{table.path.name}: facilities with no coordinates were placed at the centre of "
            f"their {digits}-digit mesh, on line {some_of(map(table.line, rows))}"
        )
    return lon, lat


def _is_dioxins(table: Table, found: dict[str, int]) -> bool:
    names = {_identity(cell) for cell in table.cells(found.get("substance"))} - {""}
    names = names or {_identity(cell) for cell in table.cells(found.get("number"))}
    return any(name == _DIOXINS_NUMBER or _DIOXINS.search(name) for name in names)


def _amounts(table: Table, found: dict[str, int]) -> dict[str, NDArray[np.float64]]:
    dioxins = _is_dioxins(table, found)
    amounts = {medium: np.zeros(len(table.rows)) for medium in MEDIA}
    empty = np.zeros(len(table.rows), dtype=bool)
    for medium in filter(found.__contains__, MEDIA):
        values = table.amounts(found[medium])
        empty |= np.isnan(values)
        factors = kg_per_unit(table, found[medium], found.get("unit"), dioxins)
        amounts[medium] = np.nan_to_num(values) * factors
    if empty.any():
        table.journal.note(
            f"{table.path.name}: empty amounts count as 0, on line {table.lines(empty)}"
        )
    for medium in MEDIA:
        if medium not in found:
            # Water and sewers reach the river, so a heading missed there changes the result.
            report = table.journal.warn if medium in ("water", "sewer") else table.journal.note
            report(
                f"{table.path.name} has no column for {medium}, which counts as 0; if there is "
                f"one, give its heading as columns.{medium}"
            )
    return amounts
