"""The list of weather stations, each with its position and its file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shanel.formats.headings import with_units
from shanel.formats.places import LAT, LON, positions
from shanel.formats.table import Table, read_table
from shanel.journal import Journal

_NAME = ("name", "station", "station_name", "地点名", "観測所名", "地点", "観測所", "名称", "名前")
_ELEVATION_NAMES = ("elevation", "altitude", "elev", "height", "標高", "海面上の高さ")
_ELEVATION = with_units(_ELEVATION_NAMES, ["m", "masl"])
_FILE = ("file", "file_name", "path", "ファイル", "ファイル名")
_LAND_M = (-450.0, 9000.0)  # the Dead Sea's shore to Everest


@dataclass(frozen=True)
class Station:
    name: str
    lon: float
    lat: float
    elevation_m: float  # NaN if not given
    file: Path


def read_stations(path: Path, journal: Journal) -> list[Station]:
    table = read_table(path, journal, [*_NAME, *LON, *LAT, *_ELEVATION, *_FILE])
    lon_column, lat_column = table.require(LON), table.require(LAT)
    lon, lat = positions(table, lon_column, lat_column)
    table.refuse(np.isnan(lon), lon_column, "is not part of a position; give both lon and lat")
    files = _files(table)
    names = table.cells(table.find(_NAME))
    table.warn_of_repeats()
    rows = zip(names, lon.tolist(), lat.tolist(), _elevations(table), files, strict=True)
    return [Station(name or file.stem, x, y, height, file) for name, x, y, height, file in rows]


def _elevations(table: Table) -> list[float]:
    column = table.find(_ELEVATION)
    if column is None:
        table.warn_if_overlooked(_ELEVATION_NAMES, 'give metres under the heading "elevation_m"')
    heights = table.numbers(column)
    table.refuse(
        (heights < _LAND_M[0]) | (heights > _LAND_M[1]),
        column,
        "is not a height in metres above sea level; correct it, or leave the cell empty",
    )
    return heights.tolist()


def _files(table: Table) -> list[Path]:
    column = table.require(_FILE)
    files = [table.path.parent / cell.replace("\\", "/") for cell in table.cells(column)]
    table.refuse(
        np.array([not _exists(file) for file in files]),
        column,
        f"is not a file; paths are relative to {table.path.parent}",
    )
    return files


def _exists(file: Path) -> bool:
    try:
        return file.is_file()
    except OSError:  # a name that the system does not allow
        return False
