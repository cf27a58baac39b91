"""Points, lines and polygons in any format that GDAL reads."""

from difflib import get_close_matches
from pathlib import Path

import geopandas
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from shanel.errors import InputError
from shanel.formats.coordinate_system import crs_of_file
from shanel.journal import Journal, some_of

POINTS = ("Point", "MultiPoint")
LINES = ("LineString", "MultiLineString")
POLYGONS = ("Polygon", "MultiPolygon")

_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")


def read_features(
    path: Path, kinds: tuple[str, ...], fallback_crs: CRS | None, journal: Journal
) -> geopandas.GeoDataFrame:
    """The file's features of the given kinds, flat and valid."""
    _record(path, journal)
    layers = {
        name: layer for name, layer in _layers(path).items() if layer.geom_type.isin(kinds).any()
    }
    if not layers:
        raise InputError(f"{path} holds no {kinds[0]} features. Check that it is the file meant.")
    if len(layers) > 1 and path.suffix.lower() not in (".kml", ".kmz"):  # there, layers are folders
        raise InputError(
            f"{path} has several layers ({some_of(layers)}). Save the one that is meant by itself."
        )
    features = pd.concat(layers.values(), ignore_index=True)
    wanted = features.geom_type.isin(kinds) & ~features.is_empty
    if not wanted.all():
        journal.warn(f"{path.name}: {(~wanted).sum()} features are no {kinds[0]} and are left out.")
    features = features[wanted]
    crs = crs_of_file(features.crs, fallback_crs, path, tuple(features.total_bounds))
    features = features.set_crs(crs, allow_override=True)
    if broken := int((~features.is_valid).sum()):
        journal.note(f"{path.name}: {broken} invalid shapes are repaired.")
    return features.set_geometry(features.force_2d().make_valid())


def attribute(
    features: geopandas.GeoDataFrame, name: str | None, path: Path, key: str
) -> pd.Series:
    """The named attribute or, with no name, the only one there is."""
    names = [column for column in features.columns if column != features.geometry.name]
    if name is None and len(names) == 1:
        name = names[0]
    if name not in names:
        nearest = get_close_matches(name or "", names, n=1)
        hint = f' Did you mean "{nearest[0]}"?' if nearest else ""
        raise InputError(f"{path}: set {key} to one of its attributes: {some_of(names, 20)}.{hint}")
    return features[name]


def _layers(path: Path) -> dict[str, geopandas.GeoDataFrame]:
    try:
        names = [name for name, geometry in pyogrio.list_layers(path) if geometry]
        return {name: geopandas.read_file(path, layer=name) for name in names}
    except (DataSourceError, DataLayerError, UnicodeDecodeError) as error:
        raise InputError(
            f"{path} cannot be read as GIS features ({error}). Save it as a GeoPackage."
        ) from None


def _record(path: Path, journal: Journal) -> None:
    journal.read(path)
    if path.suffix.lower() == ".shp":
        for part in map(path.with_suffix, _SHAPEFILE_PARTS):
            if part.is_file():
                journal.read(part)
