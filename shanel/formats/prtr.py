"""Pollutant release and transfer (PRTR) tables: a row for each facility or industry."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError, for_each
from shanel.formats import prtr_japan
from shanel.formats.addresses import Address, municipality_codes
from shanel.formats.dates import FIRST_FISCAL_MONTH
from shanel.formats.headings import is_japanese
from shanel.formats.kinds import kind_of_map
from shanel.formats.mesh_codes import CELL_DEGREES, south_west
from shanel.formats.numbers import MISSING, tidy
from shanel.formats.places import mesh_codes, positions
from shanel.formats.prtr_amounts import read_amounts
from shanel.formats.prtr_columns import (
    MEDIA,
    PLACING,
    estimates_in,
    find_columns,
    has_amounts,
    is_heading,
    stands_alone,
)
from shanel.formats.prtr_rows import (
    NoSuchSubstanceError,
    identity,
    of_substance,
    without_totals,
    years,
)
from shanel.formats.sheet import read_sheet
from shanel.formats.stacked_headings import with_headings_joined
from shanel.formats.table import Table, find_table
from shanel.journal import Journal, some_of
from shanel.project.sources import PrtrColumns

_NOWHERE = Address()


@dataclass(frozen=True)
class Facility:
    name: str
    industry: str
    lon: float  # NaN if the facility has no position
    lat: float
    water_kg_year: float = 0.0
    sewer_kg_year: float = 0.0
    air_kg_year: float = 0.0
    soil_kg_year: float = 0.0
    plant: str | None = None  # the sewage plant that receives the transfer
    estimate_kg_year: float = 0.0  # to no named medium
    address: Address = _NOWHERE
    number: str = ""  # 整理番号
    year: int | None = None
    first_month: int = 1  # of that year
    is_sum: bool = False  # over a whole industry, and so with no place


class _Part(NamedTuple):
    path: Path
    table: Table
    found: dict[str, int]


def read_prtr(
    paths: Path | list[Path], journal: Journal, *, columns: PrtrColumns, substance: str | int | None
) -> list[Facility]:
    """The facilities that report a substance, given by name or number, or the tables' only one.

    A file with no amounts tells of the facilities in the others, by their number.
    """
    paths = list(dict.fromkeys(paths)) if isinstance(paths, list) else [paths]
    files = [part for path in paths for part in prtr_japan.parts_of(path, journal)]
    parts = for_each(partial(_read_part, columns=columns, journal=journal), files)
    _require_named(parts, columns)
    covers = [(part.path, _by_number(part)) for part in parts if not has_amounts(part.found)]
    if len(covers) == len(parts):
        raise InputError(f"{paths[0]} has no amounts. List the file that has them, 別紙, too.")
    facilities: list[Facility] = []
    for part in _with_substance([one for one in parts if has_amounts(one.found)], substance):
        part.table.warn_of_repeats()
        folder = prtr_japan.folder_of(part.path)
        ranked = sorted(covers, key=lambda cover: prtr_japan.folder_of(cover[0]) != folder)
        facilities += _joined(part, [cover for _, cover in ranked])
    return facilities


def _read_part(path: Path, columns: PrtrColumns, journal: Journal) -> _Part:
    if kind_of_map(path) == "features":
        table = prtr_japan.read_points(path, journal)
        return _Part(path, table, find_columns(table, PrtrColumns()))
    known = partial(is_heading, columns=columns)
    sheet = read_sheet(path, journal, known)
    if prtr_japan.is_headless(sheet):
        table, columns = prtr_japan.with_headings(sheet), PrtrColumns()
    else:
        table = find_table(with_headings_joined(sheet, known, stands_alone), known)
    found = find_columns(table, columns)
    return _Part(path, without_totals(table, found), found)


def _require_named(parts: list[_Part], columns: PrtrColumns) -> None:
    """Of files that are joined, any one may have a column."""
    for role, heading in columns:
        if heading and not any(part.table.matching([heading]) for part in parts):
            raise parts[0].table.no_column(heading, f"columns.{role}")


def _with_substance(parts: list[_Part], substance: str | int | None) -> list[_Part]:
    chosen, absences = [], {}
    for part in parts:
        try:
            chosen.append(part._replace(table=of_substance(part.table, part.found, substance)))
        except NoSuchSubstanceError as error:
            absences[part.table.path.name] = error
    if not chosen:
        raise next(iter(absences.values()))
    journal = parts[0].table.journal
    if absences:
        journal.warn(f'{some_of(absences)} has no substance "{substance}", and adds nothing.')
    cells = [cell for _, table, found in chosen for cell in table.cells(found.get("substance"))]
    names = {identity(cell): cell for cell in dict.fromkeys(cells) if cell}
    if len(names) > 1:
        journal.warn(
            f"{chosen[0].table.path.name}: {some_of(names.values())} are taken as one substance. "
            "If they are not, give prtr_substance by name: the numbers change with the law."
        )
    return chosen


def _by_number(part: _Part) -> dict[str, list[Facility]]:
    covers = defaultdict(list)
    for one in _described(part):
        covers[one.number].append(one)
    return dict(covers)


def _joined(part: _Part, covers: list[dict[str, list[Facility]]]) -> Iterator[Facility]:
    _, table, found = part
    amounts, estimates = read_amounts(table, found), estimates_in(found) * ("medium" not in found)
    plants = table.cells(found.get("plant"))
    is_sum = found.keys().isdisjoint(("facility", "id", *PLACING))
    if "id" in found and not covers and found.keys().isdisjoint(("facility", *PLACING)):
        raise InputError(f"{table.path} names no facility. List the file that does, 本紙, too.")
    for row, one in enumerate(_described(part)):
        for cover in covers if one.number else []:
            one = _completed(one, cover.get(one.number, []))
        name = one.name or one.number or one.industry
        one = replace(one, name=name or f"{table.path.name}, line {table.line(row)}", is_sum=is_sum)
        if not estimates or not found.keys().isdisjoint(MEDIA):
            water, sewer, air, soil = (float(amounts[medium][row]) for medium in MEDIA)
            plant = None if tidy(plants[row]) in MISSING else plants[row]
            to_river = replace(one, water_kg_year=water, sewer_kg_year=sewer, plant=plant)
            yield replace(to_river, air_kg_year=air, soil_kg_year=soil)
        for role in estimates:  # where there is no industry, its heading stands for one
            industry = one.industry or role.partition(":")[2]
            kg = float(amounts[role][row])
            yield replace(one, name=industry or one.name, industry=industry, estimate_kg_year=kg)


def _completed(one: Facility, covers: list[Facility]) -> Facility:
    """With what it lacks taken from the cover of its year."""
    covers = [cover for cover in covers if not (one.year and cover.year) or one.year == cover.year]
    if len({cover.year for cover in covers}) > 1:
        raise InputError(
            f"The PRTR number {one.number} is used in several years; add a column 年度."
        )
    if not covers:
        return one
    placed = covers[0] if math.isnan(one.lon) else one
    dated = one if one.year else covers[0]
    return replace(
        one,
        name=one.name or covers[0].name,
        industry=one.industry or covers[0].industry,
        lon=placed.lon,
        lat=placed.lat,
        address=one.address if any(one.address) else covers[0].address,
        year=dated.year,
        first_month=dated.first_month,
    )


def _described(part: _Part) -> list[Facility]:
    """Each row without its amounts."""
    _, table, found = part
    lon, lat = _positions(table, found)
    names, industries, numbers = (
        _texts(table, found, one) for one in ("facility", "industry", "id")
    )
    parts = [_texts(table, found, role) for role in ("prefecture", "municipality", "address")]
    addresses = list(
        map(Address, *parts, municipality_codes(_texts(table, found, "municipality_code")))
    )
    is_fiscal = "year" in found and is_japanese(table.headings[found["year"]])
    return [
        Facility(
            names[row],
            industries[row],
            float(lon[row]),
            float(lat[row]),
            address=addresses[row],
            number=tidy(numbers[row]).upper(),
            year=year,
            first_month=FIRST_FISCAL_MONTH if is_fiscal else 1,
        )
        for row, year in enumerate(years(table, found.get("year")))
    ]


def _texts(table: Table, found: dict[str, int], role: str) -> list[str]:
    cells = table.cells(found.get(role))
    missing = {cell for cell in set(cells) if tidy(cell) in MISSING and not cell.isalpha()}
    return ["" if cell in missing else cell for cell in cells]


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
