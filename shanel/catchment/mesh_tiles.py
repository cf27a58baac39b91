"""The mesh tables of one layer: none may count twice, and none may be missing."""

from itertools import combinations
from pathlib import Path

import numpy as np

from shanel.catchment.footprint import Footprint
from shanel.catchment.primary_meshes import absent_meshes
from shanel.errors import InputError, for_each
from shanel.formats.mesh_table import MeshTable, read_mesh_table
from shanel.journal import Journal, percent, some_of
from shanel.project.catchment import Layer

_ESTAT_SIZES = {8: "S", 9: "H", 10: "Q", 11: "E"}  # the letter in a download's name, by digits
_BORDER_SHARE = 0.5  # of a file's meshes: files by prefecture have fewer in common


def read_mesh_tiles(
    key: str, layer: Layer, footprint: Footprint, journal: Journal
) -> list[MeshTable]:
    def read(path: Path) -> MeshTable:
        return read_mesh_table(path, journal, mesh_code=layer.mesh_code, value=layer.value, key=key)

    tables = dict(zip(layer.file, for_each(read, layer.file), strict=True))
    for first, second in combinations(tables, 2):
        both = f"{key}: {first.name} and {second.name}"
        _check_overlap(both, tables[first], tables[second], journal)
    if len(surveys := sorted({table.survey for table in tables.values()} - {""})) > 1:
        journal.warn(
            f"{key} mixes e-Stat's tables {some_of(surveys)}, which may be of different years or "
            "surveys. Download the same table for each primary mesh."
        )
    for path, table in tables.items():
        is_people = "人口" in table.label or not (table.survey and table.label)
        if key == "layers.population" and not (is_people or layer.value):
            journal.warn(f'{key}: "{table.label}" of {path.name} is taken for people. Is it?')
    _warn_of_absent(key, list(tables.values()), footprint, journal)
    return list(tables.values())


def _coarsened(table: MeshTable, digits: int) -> np.ndarray:
    return np.unique(table.codes // 10 ** (table.digits - digits))


def _check_overlap(both: str, first: MeshTable, second: MeshTable, journal: Journal) -> None:
    digits = min(first.digits, second.digits)
    meshes = _coarsened(first, digits), _coarsened(second, digits)
    shared = np.intersect1d(*meshes, assume_unique=True)
    if not len(shared):
        return
    common = f"{both} have {len(shared):,} meshes in common ({some_of(shared, 3)})"
    is_copy = first.digits == second.digits and np.array_equal(
        first.values[np.isin(first.codes, shared)], second.values[np.isin(second.codes, shared)]
    )
    is_most = len(shared) > _BORDER_SHARE * min(map(len, meshes))
    if is_most and (is_copy or (first.survey and second.survey)):
        raise InputError(
            f"{common}, which would count twice. Keep one file for each primary mesh, all of one "
            "year and mesh size."
        )
    journal.warn(f"{common}, and their values add up. If both count the same thing, keep one.")


def _warn_of_absent(
    key: str, tables: list[MeshTable], footprint: Footprint, journal: Journal
) -> None:
    given = {code for table in tables for code in _coarsened(table, 4).tolist()}
    absent, share = absent_meshes(footprint.grid, footprint.inside, given)
    if not absent:
        return
    remedy, table = "If a file is missing, list it too.", tables[0]
    if table.survey and table.digits in _ESTAT_SIZES:
        names = (f"tbl{table.survey}{_ESTAT_SIZES[table.digits]}{code}.zip" for code in absent)
        remedy = f"Download {some_of(names)} from e-Stat, and list it too."
    journal.warn(
        f"{key} has no row in the primary mesh {some_of(absent)}, so it is zero in "
        f"{percent(share)} of the catchment. {remedy}"
    )
