"""A table of measured concentrations: a row for each result, or a column for each substance."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.errors import InputError
from shanel.formats.headings import UNIT_HEADINGS
from shanel.formats.lab_results import Reading, split_result
from shanel.formats.monitoring_columns import (
    AREA,
    SITE,
    SUBSTANCE,
    Results,
    Substances,
    find_results,
    heading_test,
    report_unread,
)
from shanel.formats.monitoring_values import Units, concentrations
from shanel.formats.numbers import DASHES, MISSING, tidy
from shanel.formats.places import LAT, LON, positions
from shanel.formats.sample_dates import sample_periods
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of


class Place(NamedTuple):
    name: str
    lon_lat: tuple[float, float] | None
    area_km2: float | None


class Sample(NamedTuple):
    line: int
    substance: str
    place: Place
    first_day: np.datetime64  # NaT if the row has no date
    last_day: np.datetime64
    relation: str  # of the true concentration to the number: "=", "<" or ">"
    number: float  # µg/L, or µg/kg in sediment; NaN for a limit that is not given


@dataclass(frozen=True)
class Monitoring:
    samples: list[Sample]
    left_out: Counter[str]  # the number of results, by reason


def read_monitoring(
    path: Path,
    journal: Journal,
    substances: dict[str, str],
    *,
    substance: str | None = None,
    unit: str | None = None,
    sediment: bool = False,
    date_order: str | None = None,
) -> Monitoring:
    """`substances` holds the run's names by id. `unit` is for a table that gives none."""
    known, units = Substances(substances), Units(sediment, unit)
    if unit is not None and units.factor(unit) is None:
        raise InputError(f'The unit "{unit}" cannot be used here; give {units.usual}.')
    table = read_table(path, journal, heading_test(known))
    known = _with_sole_name(table, known, substance)
    columns = find_results(table, known, substance)
    report_unread(table, columns)
    table.warn_of_repeats()
    monitoring = Monitoring([], Counter())
    for results in columns:
        rows = _of_known_substances(table, known, substance, monitoring.left_out)
        rows = _with_results(rows, results, monitoring.left_out)
        rows = _in_this_medium(rows, units, monitoring.left_out)
        if rows.rows:
            monitoring.samples.extend(_samples(table, rows, results, known, units, date_order))
    monitoring.samples.sort(key=lambda sample: sample.line)
    return monitoring


def _with_sole_name(table: Table, known: Substances, chosen: str | None) -> Substances:
    """Only in a table of one substance: among several, an unknown name is likely another's."""
    names = [name for name in set(table.cells(table.find(SUBSTANCE))) if name]
    if not chosen or len(names) != 1 or known.named(names[0]):
        return known
    table.journal.warn(f'{table.path.name}: "{names[0]}" was taken to be {chosen}')
    return Substances(known.names | {chosen: names[0]})


def _samples(
    whole: Table,
    table: Table,
    results: Results,
    known: Substances,
    units: Units,
    date_order: str | None,
) -> list[Sample]:
    """Dates are read from the `whole` table, as any row may show that the day comes first."""
    lines = [line for line, _ in table.rows]
    wanted = np.isin([line for line, _ in whole.rows], lines)
    first, last = (days[wanted] for days in sample_periods(whole, date_order))
    names = table.cells(table.find(SUBSTANCE))
    ids = {name: results.substance or known.named(name) or "" for name in set(names)}
    relations, numbers = concentrations(table, results, units)
    places = _places(table, known)
    parts = zip(lines, map(ids.get, names), places, first, last, relations, numbers, strict=True)
    return [Sample._make(one) for one in parts]


def _of_known_substances(
    table: Table, known: Substances, chosen: str | None, left_out: Counter[str]
) -> Table:
    column = table.find(SUBSTANCE)
    if column is None:
        return table
    names = table.cells(column)
    ids = {name: known.named(name) for name in dict.fromkeys(names)}
    if unknown := [name for name in names if ids[name] is None]:
        left_out["not a substance of the run"] += len(unknown)
        listed = some_of(f'"{name}"' for name in dict.fromkeys(unknown))
        table.journal.warn(
            f"{table.path.name}: left out {listed}; the run has {known}. For one that the table "
            f'names otherwise, give --substance {chosen or "ID"} --name "NAME IN THE TABLE"'
        )
    return table.where(ids[name] and chosen in (None, ids[name]) for name in names)


def _with_results(table: Table, results: Results, left_out: Counter[str]) -> Table:
    cells = [tidy(cell) for cell in table.cells(results.value)]
    signs = [split_result(cell).reading for cell in table.cells(results.sign)]
    empty = [
        cell in MISSING and sign == Reading.VALUE for cell, sign in zip(cells, signs, strict=True)
    ]
    if any(empty):
        left_out["no result"] += sum(empty)
    if any(dashes := [cell in (*DASHES, "*") for cell in cells]):
        table.journal.warn(
            f"{table.path.name}: the mark on line {table.lines(dashes)} was taken as not measured; "
            "write ND if it means not detected"
        )
    return table.where(not one for one in empty)


def _in_this_medium(table: Table, units: Units, left_out: Counter[str]) -> Table:
    """A table may mix samples of water and of sediment, which their units tell apart."""
    other = Units(not units.sediment, None)
    cells = table.cells(table.find(UNIT_HEADINGS))
    apart = {cell for cell in set(cells) if other.factor(cell) and not units.factor(cell)}
    if not apart or apart == set(cells):
        return table
    medium = "water" if units.sediment else "sediment"
    left_out[f"measured in {medium}"] += sum(cell in apart for cell in cells)
    return table.where(cell not in apart for cell in cells)


def _places(table: Table, known: Substances) -> list[Place]:
    named = table.find(SITE)
    lon_column, lat_column = (table.find(known.other_than(names)) for names in (LON, LAT))
    if named is None and None in (lon_column, lat_column):
        raise InputError(
            f"{table.path} does not say where the samples were taken. {table.its_headings} "
            'Add "site", or "lon" and "lat".'
        )
    lon, lat = positions(table, lon_column, lat_column)
    areas = table.amounts(table.find(AREA))
    places = [
        Place(" ".join(name.split()), None if np.isnan(x) else (x, y), area if area > 0 else None)
        for name, x, y, area in zip(
            table.cells(named), lon.tolist(), lat.tolist(), areas.tolist(), strict=True
        )
    ]
    # A site's position is often written in its first row alone.
    placed = {place for place in places if place.name and place.lon_lat}
    counts = Counter(place.name for place in placed)
    by_name = {place.name: place for place in placed if counts[place.name] == 1}
    return [place if place.lon_lat else by_name.get(place.name, place) for place in places]
