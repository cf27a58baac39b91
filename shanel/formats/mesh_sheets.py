"""Maps by mesh code, whether the attributes of a shapefile, GML's tuple lists or a table.

The codes place the values, so the shapes are not read.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from shanel.errors import InputError
from shanel.formats import ksj
from shanel.formats.kinds import kind_of_map
from shanel.formats.map_files import GML, MapFile, opened, sidecar
from shanel.formats.mesh_codes import CELL_DEGREES, south_west
from shanel.formats.mesh_table import codes_of_one_size
from shanel.formats.numbers import UNKNOWN, Stored, tidy
from shanel.formats.places import bare_code
from shanel.formats.table import Table, read_table
from shanel.grid import Grid
from shanel.journal import Journal


@dataclass(frozen=True)
class Squares:
    """The square of each row."""

    grid: Grid  # the smallest that holds them all
    index: np.ndarray
    primary: frozenset[int]  # the primary meshes that they lie in

    def drawn(self, values: np.ndarray, part: tuple[int, int, int, int]) -> np.ndarray:
        """A part of the grid, with NaN where there is no row."""
        top, left, rows, columns = part
        row, column = np.divmod(self.index, self.grid.columns)
        inside = (row >= top) & (row < top + rows) & (column >= left) & (column < left + columns)
        result = np.full((rows, columns), np.nan)
        result[row[inside] - top, column[inside] - left] = values[inside]
        return result


class MeshSheet(NamedTuple):
    table: Table
    file: MapFile
    is_on_tokyo_datum: bool | None  # None for a table that does not say

    def numbers(self, column: int) -> np.ndarray:
        """NaN where they are missing, which these maps write as "unknown"."""
        table, cells = self.table, self.table.cells(column)
        if unknown := {cell for cell in set(cells) if tidy(cell) in UNKNOWN}:
            table = table.with_cells(column, ("" if cell in unknown else cell for cell in cells))
        return table.numbers(column, "any")

    def squares(self, column: int, in_tenths: bool = False) -> Squares:
        """`in_tenths` is for the 100 m mesh: a 1 km code, then a row and a column from 0 to 9."""
        table, parts, north, east = self.table, 1, np.zeros(1, int), np.zeros(1, int)
        if in_tenths:
            texts = [one if one.isdecimal() else bare_code(one) for one in table.cells(column)]
            is_code = [len(text) == 10 and text.isdecimal() for text in texts]
            table.refuse(~np.array(is_code), column, "is no 100 m mesh code; give its 10 digits")
            table = table.with_cells(column, (text[:8] for text in texts))
            parts, (north, east) = 10, np.divmod([int(text[8:]) for text in texts], 10)
        codes, digits = codes_of_one_size(table, column)
        height, width = (side / parts for side in CELL_DEGREES[digits])
        lon, lat = south_west(codes, digits)
        lon, lat = lon + east * width, lat + north * height
        crs = CRS.from_epsg(ksj.TOKYO if self.is_on_tokyo_datum else ksj.JGD2011)
        bounds = lon.min(), lat.min(), lon.max() + width, lat.max() + height
        grid = Grid(crs, 100.0, 0.0, width, height, 1, 1).covering(bounds)
        index = grid.index_at(lon + width / 2, lat + height / 2, crs)
        return Squares(grid, index, frozenset(np.unique(codes // 10 ** (digits - 4)).tolist()))

    def refuse_repeats(self, column: int, squares: Squares, values: np.ndarray) -> None:
        """A square may come twice, as where prefectures meet, but not with other values."""
        _, first, place = np.unique(squares.index, return_index=True, return_inverse=True)
        same = np.isclose(values, values[first[place]], equal_nan=True).reshape(len(values), -1)
        self.table.refuse(~same.all(axis=1), column, "is listed before with other values; keep one")


def read_mesh_sheets(
    path: Path, is_heading: Callable[[str], bool], fallback_crs: CRS | None, journal: Journal
) -> list[MeshSheet]:
    """One for each map in the file that has two or more of the headings."""
    ksj.refuse_code_list(path)
    if kind_of_map(path) == "table":
        table, file = read_table(path, journal, is_heading), MapFile(path, path.name, path)
        return [MeshSheet(table, file, _is_tokyo(ksj.stated_datum(file, [], journal)))]
    if path.suffix.lower() == ".shp":
        journal.read(path)
        path = sidecar(path, ".dbf") or path
    sheets = []
    with opened(path, journal, [".dbf"], [".gpkg"], [".geojson"], GML) as files:
        for file in files:
            read = _tuples if ksj.is_ksj_gml(file) else _attributes
            headings, rows, crs = read(file, is_heading, journal)
            if rows:
                crs = crs or ksj.datum(file, headings, fallback_crs, journal)
                labels, numbered = [""] * len(headings), list(enumerate(rows, 1))
                table = Table(path, journal, ",", [], headings, labels, numbered)
                sheets.append(MeshSheet(table, file, _is_tokyo(crs)))
    return sheets


class _Contents(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    crs: CRS | None = None


def _attributes(file: MapFile, is_heading: Callable[[str], bool], journal: Journal) -> _Contents:
    from shanel.formats.feature_layers import read_attributes, read_fields

    fields, crs = read_fields(file, journal)
    fields = list(filter(is_heading, fields))
    if len(fields) < 2:
        return _Contents([], [])
    frame = read_attributes(file, fields, journal)
    columns = (map(_as_text, column.tolist()) for _, column in frame.items())
    return _Contents(list(map(str, frame.columns)), list(map(list, zip(*columns))), crs)  # noqa: B905


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else Stored.of(value)
    return "" if value is None else str(value)


def _tuples(file: MapFile, is_heading: Callable[[str], bool], journal: Journal) -> _Contents:
    root = ksj.parse_xml(file, journal)
    components = root.iterfind(".//{*}CompositeValue/{*}valueComponents/*")
    headings = [(component.text or "").strip() for component in components]
    if sum(map(is_heading, headings)) < 2:
        return _Contents([], [])
    lines = (line for one in root.iterfind(".//{*}tupleList") for line in (one.text or "").split())
    rows = [line.split(",") for line in lines]
    if wrong := next((row for row in rows if len(row) != len(headings)), None):
        raise InputError(
            f'{file.path}: the tuple "{",".join(wrong)[:60]}" does not have {len(headings)} '
            "values. Download the file again, or name its shapefile."
        )
    return _Contents(headings, rows)


def _is_tokyo(crs: CRS | None) -> bool | None:
    return bool(crs.datum and "tokyo" in crs.datum.name.lower()) if crs else None
