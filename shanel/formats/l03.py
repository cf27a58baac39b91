"""Land use by mesh code (National Land Numerical Information L03).

L03-a has the area of each class in each 1 km mesh, and L03-b one class for each 100 m mesh.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from shanel.errors import InputError
from shanel.formats import l03_classes
from shanel.formats.headings import plain
from shanel.formats.ksj import year_in_name
from shanel.formats.l03_classes import LEGENDS, OUTSIDE, Legend, name_of_heading
from shanel.formats.mesh_sheets import MeshSheet, Squares, read_mesh_sheets
from shanel.formats.mesh_table import is_code_heading
from shanel.formats.numbers import MISSING, tidy
from shanel.journal import Journal, some_of
from shanel.project.catchment import spelling

_CODE_FIELD = re.compile("l03[ab]001")
_AREA_FIELD = re.compile(r"l03a(?!001)\d{3}")
_CLASS_FIELDS = ("l03b002", "土地利用種", "土地利用種別")
_NOT_SURVEYED = ("範囲外", "解析範囲外")
_OFTEN_LEFT_OUT = {"海浜", "海水域", "ゴルフ場"}
_NO_VALUE = 9_999_999
_LEAST_WHOLE_MESH_M2 = 850_000  # they are 0.9 km² in the north of Hokkaido


class MeshShares(NamedTuple):
    squares: Squares
    legend: Legend
    shares: dict[str, np.ndarray]  # of each square, by code


class MeshClasses(NamedTuple):
    squares: Squares
    legend: Legend
    codes: list[str]
    chosen: np.ndarray  # for each square, the place of its code among them


def read_l03(
    path: Path, fallback_crs: CRS | None, journal: Journal
) -> list[MeshShares | MeshClasses]:
    """Nothing if the file is no such map."""
    maps: list[MeshShares | MeshClasses] = []
    for sheet in read_mesh_sheets(path, _is_heading, fallback_crs, journal):
        table = sheet.table
        codes = table.headed(_is_code)
        if not codes:
            continue
        coded = table.only(codes, "keep one column of mesh codes")
        if (classed := table.find(_CLASS_FIELDS)) is not None:
            maps.append(_classes(sheet, coded, classed))
        elif found := _numbered_columns(sheet) or _named_columns(sheet):
            maps.append(_shares(sheet, coded, *found))
    return maps


def is_class_field(heading: str) -> bool:
    return plain(heading) in _CLASS_FIELDS


def _is_code(heading: str) -> bool:
    return is_code_heading(heading) or bool(_CODE_FIELD.fullmatch(plain(heading)))


def _is_heading(heading: str) -> bool:
    key = plain(heading)
    is_area = name_of_heading(heading) or _AREA_FIELD.fullmatch(key) or key in _NOT_SURVEYED
    return bool(is_area) or is_class_field(heading) or _is_code(heading)


def _classes(sheet: MeshSheet, coded: int, classed: int) -> MeshClasses:
    texts, place = np.unique(sheet.table.cells(classed), return_inverse=True)
    spelt = [code_of(text) for text in texts.tolist()]
    codes, same = np.unique(spelt, return_inverse=True)
    squares = sheet.squares(coded, in_tenths=True)
    sheet.refuse_repeats(coded, squares, same[place])
    legend = l03_classes.legend_of_codes(set(spelt), year_in_name(sheet.file))
    return MeshClasses(squares, legend, codes.tolist(), same[place])


def code_of(cell: str) -> str:
    text = tidy(cell)
    return OUTSIDE if text in MISSING or text == "unknown" else spelling(text.upper())


def _numbered_columns(sheet: MeshSheet) -> tuple[Legend, dict[str, int]] | None:
    """Up to 2006, the columns only have numbers, and follow the list of their year."""
    keys = {plain(heading): column for column, heading in enumerate(sheet.table.headings)}
    fields = sorted(filter(_AREA_FIELD.fullmatch, keys))
    if not fields:
        return None
    legends = [legend for legend in LEGENDS.values() if len(legend) == len(fields)]
    if len(legends) > 1 and (of_year := l03_classes.legend_of_year(year_in_name(sheet.file))):
        legends = [legend for legend in legends if legend is of_year]
    if len(legends) > 1 and sheet.is_on_tokyo_datum:
        legends = [LEGENDS[1987]]
    if len(legends) != 1 or int(fields[-1][-3:]) != len(fields) + 1:
        raise InputError(
            f"{sheet.table.path}: its {len(fields)} columns of areas do not tell which year's "
            "classes they are. Keep the download's columns and its name (L03-a-87_…), or head "
            "each column with its class, such as 田 or 森林."
        )
    return legends[0], {code: keys[field] for code, field in zip(legends[0], fields, strict=True)}


def _named_columns(sheet: MeshSheet) -> tuple[Legend, dict[str, int]] | None:
    table, found = sheet.table, dict[str, list[int]]()
    for column, heading in enumerate(table.headings):
        if name := name_of_heading(heading):
            found.setdefault(name, []).append(column)
    if not found:
        return None
    columns = {name: table.only(each, "keep one") for name, each in found.items()}
    legend = min(LEGENDS.values(), key=lambda one: len(set(one.values()) ^ set(columns)))
    if lacking := [name for name in legend.values() if name not in {*columns, *_OFTEN_LEFT_OUT}]:
        raise InputError(f"{table.path} has no column for {some_of(lacking)}. Keep all of L03-a's.")
    if foreign := [name for name in columns if name not in legend.values()]:
        raise InputError(f"{table.path}: {some_of(foreign)} is of another year's L03. Keep one.")
    if absent := [name for name in legend.values() if name not in columns]:
        table.journal.warn(f"{table.path.name} has no column for {some_of(absent)}, taken as 0.")
    return legend, {code: columns[name] for code, name in legend.items() if name in columns}


def _shares(sheet: MeshSheet, coded: int, legend: Legend, columns: dict[str, int]) -> MeshShares:
    table = sheet.table
    if (outside := table.find(_NOT_SURVEYED)) is not None:
        columns = columns | {OUTSIDE: outside}
    areas = np.column_stack([sheet.numbers(column) for column in columns.values()])
    areas[areas == _NO_VALUE] = np.nan
    for column, values in zip(columns.values(), areas.T, strict=True):
        table.refuse((values < 0) | (values > _NO_VALUE), column, "is no area in m²; correct it")
    squares = sheet.squares(coded)
    sheet.refuse_repeats(coded, squares, areas)
    total = np.nansum(areas, axis=1)
    is_whole = np.where(np.isnan(areas).any(axis=1), total > _LEAST_WHOLE_MESH_M2, total > 0)
    shares = np.nan_to_num(areas) / np.where(is_whole, total, np.inf)[:, None]
    return MeshShares(squares, legend, dict(zip(columns, shares.T, strict=True)))
