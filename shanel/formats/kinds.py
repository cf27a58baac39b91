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
        try:
            with zipfile.ZipFile(path) as archive:
                held = {Path(name).suffix.lower() for name in archive.namelist()}
        except zipfile.BadZipFile:
            raise InputError(f"{path} is not a whole zip file. Download it again.") from None
        return "features" if ".shp" in held else "table"
    if suffix in _TABLE:
        return "table"
    return "features" if suffix in _FEATURES else "raster"
