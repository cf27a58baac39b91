"""Sewage plants: recognises the kind of file by its content, and reads shanel's own table."""

import math
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shanel.formats import p22, uwwtd
from shanel.formats.headings import nearest, plain, quoted, with_units
from shanel.formats.numbers import MISSING, UNKNOWN, tidy
from shanel.formats.places import LAT, LON, positions, without_totals
from shanel.formats.plant import Plant, population_or_fallback, substance_key
from shanel.formats.table import Table, read_table
from shanel.journal import Journal, some_of
from shanel.project.sewage import Treatment

_NAME = ("name", "plant", "plant_name", "施設名称", "施設名", "処理場名", "名称", "名前")
_POPULATION = with_units(("population_served", "population", "処理人口"), ("persons", "pe", "人"))
_EFFLUENT = ("effluent_m3_day", "effluent_m3_d", "放流量_m3_日", "放流水量_m3_日")
_SHARE_UNITS = ("share", "fraction", "percent")
_REMOVAL = with_units(("removal", "除去率"), _SHARE_UNITS)
_REMOVAL_OF_ONE = re.compile(
    r"(?:removal[-_\s]|除去率)[_\s]*(?P<id>\w[\w\s,+-]*?)"
    r"(?:[_\s]+percent|[_\s]*%|[_\s]*[(\[](?:%|-|share|fraction|percent)[)\]])?"
)
_COMBINED = with_units(("combined_share", "合流式割合", "合流率"), _SHARE_UNITS)
_TREATMENT = (
    "treatment",
    "treatment_type",
    "treatment_level",
    "処理方式",
    "処理方法",
    "処理レベル",
)
# Without the ending "treatment", 処理 or 法.
_TREATMENT_WORDS: dict[Treatment, tuple[str, ...]] = {
    "none": ("none", "no", "untreated", "なし", "無し", "無", "未"),
    "primary": ("primary", "mechanical", "一次", "1次", "簡易", "沈殿"),
    "secondary": (
        *("secondary", "biological", "activatedsludge"),
        *("二次", "2次", "中級", "高級", "活性汚泥", "標準活性汚泥", "オキシデーションディッチ"),
    ),
    "advanced": ("advanced", "tertiary", "三次", "3次", "高度"),
}
_TREATMENT_BY_WORD = {word: kind for kind, words in _TREATMENT_WORDS.items() for word in words}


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
    table = without_totals(table, lon_column)
    table.warn_of_repeats()
    names = table.cells(table.require(_NAME))
    lon, lat = positions(table, lon_column, lat_column)
    served = table.amounts(table.require(_POPULATION), "count")
    effluent, treatments, combined = _effluents(table), _treatments(table), _combined_shares(table)
    removal, by_id = _removals(table)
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
                treatment=treatments[row],
                removals={key: float(one[row]) for key, one in by_id.items() if one[row] >= 0},
                combined_share=_given(combined[row]),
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


def _removals(table: Table) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
    """The shares for all substances, and those for one, by its id."""
    by_id: dict[str, list[int]] = {}
    read = table.matching(_REMOVAL)
    for column, heading in enumerate(table.headings):
        if column not in read and (found := _REMOVAL_OF_ONE.fullmatch(substance_key(heading))):
            by_id.setdefault("_".join(found["id"].split()), []).append(column)
            read.append(column)
    if overlooked := [
        heading
        for column, heading in enumerate(table.headings)
        if column not in read
        and ("除去率" in heading or nearest("removal", _words(heading), 1, 0.8))
    ]:
        table.journal.warn(
            f"{table.path.name}: {some_of(quoted(overlooked))} was not read; give a share under "
            'the heading "removal", or "removal_<id>" for one substance'
        )
    return _shares(table, table.find(_REMOVAL)), {
        name: _shares(table, table.only(columns)) for name, columns in by_id.items()
    }


def _words(heading: str) -> list[str]:
    return re.split(r"[\W_]+", heading)


def _combined_shares(table: Table) -> NDArray[np.float64]:
    column = table.find(_COMBINED)
    if column is None:
        table.warn_if_overlooked(("combined", "合流"), 'give a share under "combined_share"')
    return _shares(table, column)


def _shares(table: Table, column: int | None) -> NDArray[np.float64]:
    """A per cent sign, in the cell or the heading, is the only sign of a percentage."""
    if column is None:
        return table.amounts(None)
    heading = tidy(table.whole_heading(column))
    cells = [tidy(cell) for cell in table.cells(column)]
    percent = np.array([cell.endswith("%") for cell in cells])
    percent |= "%" in heading or "percent" in heading
    bare = table.with_cells(column, [cell.removesuffix("%") for cell in cells])
    shares = bare.amounts(column, "small") / np.where(percent, 100, 1)
    table.refuse(shares > 1, column, "is not a share from 0 to 1; for 90 % write 0.9")
    return shares


def _treatments(table: Table) -> list[Treatment | None]:
    column = table.find(_TREATMENT)
    if column is None:
        remedy = 'give none, primary, secondary or advanced under the heading "treatment"'
        table.warn_if_overlooked(("treatment", "処理方", "処理レベル"), remedy)
    cells = table.cells(column)
    kinds = [_TREATMENT_BY_WORD.get(_stem(cell)) for cell in cells]
    filled = np.array([tidy(cell) not in MISSING | UNKNOWN for cell in cells])
    table.refuse(
        filled & np.array([kind is None for kind in kinds]),
        column,
        "is not a known treatment; write none, primary, secondary or advanced, or leave it empty",
    )
    return kinds


def _stem(word: str) -> str:
    return re.sub("(treatment|処理|法)$", "", plain(word))
