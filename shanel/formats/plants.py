"""Sewage plants: recognises the kind of file by its content, and reads shanel's own table."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shanel.formats import p22, uwwtd
from shanel.formats.headings import with_units
from shanel.formats.numbers import tidy
from shanel.formats.places import LAT, LON, positions
from shanel.formats.plant import Plant, population_or_fallback
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of

_NAME = ("name", "plant", "plant_name", "施設名称", "施設名", "処理場名", "名称", "名前")
_POPULATION = with_units(("population_served", "population", "処理人口"), ("persons", "pe", "人"))
_EFFLUENT = ("effluent_m3_day", "effluent_m3_d", "放流量_m3_日", "放流水量_m3_日")
_REMOVAL = with_units(("removal", "除去率"), ("share", "fraction", "percent"))


def read_plants(path: Path, journal: Journal) -> list[Plant]:
    """Reads shanel's own table, the EU register, or P22 as GML or a shapefile, zipped or not."""
    plants = p22.read_p22(path, journal)
    if plants is None:
        expected = [*_NAME, *LON, *LAT, *_POPULATION, *_EFFLUENT, *_REMOVAL, *uwwtd.HEADINGS]
        table = read_table(path, journal, expected)
        plants = uwwtd.read_register(table) if table.matching(uwwtd.HEADINGS) else _read_own(table)
    if unplaced := [plant for plant in plants if math.isnan(plant.lon)]:
        people = sum(plant.population for plant in unplaced)
        listed = some_of(f"{plant.name} ({plant.population:,.0f})" for plant in unplaced)
        journal.warn(
            f"{path.name}: plants with no position were left out, with the {people:,.0f} people "
            f"that they serve: {listed}"
        )
    return [plant for plant in plants if not math.isnan(plant.lon)]


def _read_own(table: Table) -> list[Plant]:
    lon_column, lat_column = table.require(LON), table.require(LAT)
    table = table.without_totals(lon_column)
    table.warn_of_repeats()
    names = table.cells(table.require(_NAME))
    lon, lat = positions(table, lon_column, lat_column)
    served = table.amounts(table.require(_POPULATION), "count")
    effluent, removal = _effluents(table), _removals(table)
    plants = []
    for row, name in enumerate(names):
        population, assumed = population_or_fallback(float(served[row]))
        plants.append(
            Plant(
                name=name or f"plant on line {table.line(row)}",
                lon=float(lon[row]),
                lat=float(lat[row]),
                population=population,
                effluent_m3_day=_given(effluent[row]),
                removal=_given(removal[row]),
                assumed=assumed,
            )
        )
    return plants


def _given(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _effluents(table: Table) -> NDArray[np.float64]:
    column = table.find(_EFFLUENT)
    if column is None:
        stems = ("effluent", "flow", "discharge", "放流量", "放流水量", "処理水量")
        table.warn_if_overlooked(stems, 'give the mean flow under the heading "effluent_m3_day"')
    return table.amounts(column)


def _removals(table: Table) -> NDArray[np.float64]:
    """Shares. A per cent sign, in the cell or the heading, is the only sign of a percentage."""
    column = table.find(_REMOVAL)
    if column is None:
        table.warn_if_overlooked(("removal", "除去率"), 'give a share under the heading "removal"')
        return table.amounts(None)
    heading = tidy(table.headings[column] + table.labels[column])
    cells = [tidy(cell) for cell in table.cells(column)]
    percent = np.array([cell.endswith("%") for cell in cells])
    percent |= "%" in heading or "percent" in heading
    bare = table.with_cells(column, [cell.removesuffix("%") for cell in cells])
    shares = bare.amounts(column, "small") / np.where(percent, 100, 1)
    table.refuse(shares > 1, column, "is not a share from 0 to 1; for 90 % write 0.9")
    return shares
