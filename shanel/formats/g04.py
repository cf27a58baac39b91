"""Elevation by mesh code: National Land Numerical Information G04, or any table like it."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from shanel.errors import InputError
from shanel.formats.headings import plain, with_units
from shanel.formats.mesh_sheets import MeshSheet, Squares, read_mesh_sheets
from shanel.formats.mesh_table import is_code_heading
from shanel.journal import Journal


def _fields(number: int) -> tuple[str, ...]:
    """For the 1 km, 500 m and 250 m mesh."""
    return tuple(f"G04{size}_{number:03}" for size in "acd")


_MEAN = _fields(2) + with_units(
    ("平均標高", "mean elevation", "標高", "elevation", "elev", "height", "altitude"), "m"
)
_LOWEST = _fields(4) + with_units(("最低標高", "lowest elevation", "min elevation"), "m")
_BELOW_SEA = (*_fields(5), "最低標高コード")
_BELOW_SEA_CODE = 5
_KEYS = frozenset(map(plain, _MEAN + _LOWEST + _BELOW_SEA))


class MeshHeights(NamedTuple):
    path: Path
    squares: Squares
    mean_m: np.ndarray
    lowest_m: np.ndarray  # the mean, where the file gives no other


def read_mesh_heights(path: Path, fallback_crs: CRS | None, journal: Journal) -> list[MeshHeights]:
    sheets = read_mesh_sheets(path, _is_heading, fallback_crs, journal)
    if not sheets:
        raise InputError(
            f"{path} holds no elevation. Give a raster, a G04 download (標高・傾斜度メッシュ, with "
            "the .dbf of its shapefile), or a table of mesh codes and elevations."
        )
    return [_heights(sheet, journal) for sheet in sheets]


def _is_code(heading: str) -> bool:
    return is_code_heading(heading) or bool(re.fullmatch("g04[acd]001", plain(heading)))


def _is_heading(heading: str) -> bool:
    return plain(heading) in _KEYS or _is_code(heading)


def _heights(sheet: MeshSheet, journal: Journal) -> MeshHeights:
    table = sheet.table
    codes = table.headed(_is_code)
    mean_column, lowest_column = table.find(_MEAN), table.find(_LOWEST)
    if not codes or mean_column is None:
        raise InputError(
            f'{table.path} needs the columns "mesh_code" and "elevation_m", or those of G04. '
            f"{table.its_headings}"
        )
    coded = table.only(codes, "keep one column of mesh codes")
    squares, mean = sheet.squares(coded), sheet.numbers(mean_column)
    sheet.refuse_repeats(coded, squares, mean)
    lowest = mean if lowest_column is None else sheet.numbers(lowest_column)
    if (below_sea := table.find(_BELOW_SEA)) is not None:
        lowest = np.where(sheet.numbers(below_sea) == _BELOW_SEA_CODE, -np.abs(lowest), lowest)
    note = f'{table.path.name}: heights are those of "{table.headings[mean_column]}"'
    if lowest_column is not None:
        note += f', and rivers follow "{table.headings[lowest_column]}"'
    if unknown := int(np.isnan(mean).sum()):
        note += f"; {unknown:,} of {len(mean):,} meshes have none, as at sea"
    journal.note(f"{note}.")
    return MeshHeights(table.path, squares, mean, np.where(lowest < mean, lowest, mean))
