"""Telling what kind of map a file is."""

import zipfile
from pathlib import Path
from typing import Literal

from shanel.errors import InputError

_TABLE = {".csv", ".tsv", ".txt"}
_FEATURES = {".shp", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gml", ".xml", ".fgb"}


def kind_of_map(path: Path) -> Literal["table", "features", "raster"]:
    suffix = path.suffix.lower()
    if suffix == ".zip":
        return "features" if zipped_shapefiles(path) else "table"
    if suffix in _TABLE:
        return "table"
    return "features" if suffix in _FEATURES else "raster"


def zipped_shapefiles(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except zipfile.BadZipFile:
        raise InputError(f"{path} is not a whole zip file. Download it again.") from None
    return [name for name in names if name.lower().endswith(".shp") and "__MACOSX" not in name]
