"""Points, lines and polygons in any format that GDAL reads."""

import warnings
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from shanel.errors import InputError
from shanel.formats.coordinate_system import crs_of_file
from shanel.formats.kinds import zipped_shapefiles
from shanel.grid import Grid, reproject_bounds
from shanel.journal import Journal, did_you_mean, some_of

POINTS = ("Point", "MultiPoint")
LINES = ("LineString", "MultiLineString")
POLYGONS = ("Polygon", "MultiPolygon")

_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")
_UNDECLARED_ENCODINGS = ("utf-8", "cp932")


def read_features(
    path: Path, kinds: tuple[str, ...], fallback_crs: CRS | None, journal: Journal
) -> geopandas.GeoDataFrame:
    """The file's features of the given kinds, flat and valid."""
    _record(path, journal)
    layers = {name: _unpacked(layer, kinds) for name, layer in _layers(path, journal).items()}
    layers = {name: layer for name, layer in layers.items() if _is_of(layer, kinds).any()}
    if not layers:
        raise InputError(f"{path} holds no {kinds[0]} features. Check that it is the file meant.")
    if len(layers) > 1 and path.suffix.lower() not in (".kml", ".kmz"):  # there, layers are folders
        raise InputError(
            f"{path} has several layers ({some_of(layers)}). Save the one that is meant by itself."
        )
    features = pd.concat(layers.values(), ignore_index=True)
    wanted = _is_of(features, kinds)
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
    if name and name not in names and (decoded := _misread(features, name)) is not None:
        return decoded
    if name not in names:
        hint = f" {did_you_mean(name or '', names)}".rstrip()
        raise InputError(f"{path}: set {key} to one of its attributes: {some_of(names, 20)}.{hint}")
    return features[name]


def is_near(shapes: geopandas.GeoSeries, grid: Grid) -> np.ndarray:
    """Whether each shape may touch the grid. Distant ones may not fit its coordinate system."""
    west, south, east, north = reproject_bounds(grid.widened(1).bounds, grid.crs, shapes.crs)
    if not np.isfinite([west, south, east, north]).all():
        return np.zeros(len(shapes), bool)
    if west > east:  # across the 180th meridian
        west, east = -180, 180
    return shapely.intersects(shapes.to_numpy(), shapely.box(west, south, east, north))


def _misread(features: geopandas.GeoDataFrame, name: str) -> pd.Series | None:
    """A shapefile that names no encoding is read as Latin-1. The heading shows the true one."""
    for encoding in _UNDECLARED_ENCODINGS:
        heading = name.encode(encoding, "backslashreplace").decode("latin-1")
        if heading in features.columns:
            return features[heading].map(partial(_decoded, encoding=encoding)).rename(name)
    return None


def _decoded(value: object, encoding: str) -> object:
    return value.encode("latin-1").decode(encoding, "replace") if isinstance(value, str) else value


def _is_of(features: geopandas.GeoDataFrame, kinds: tuple[str, ...]) -> pd.Series:
    return features.geom_type.isin(kinds) & ~features.is_empty


def _unpacked(features: geopandas.GeoDataFrame, kinds: tuple[str, ...]) -> geopandas.GeoDataFrame:
    """Of a collection, such as a KML outline with its label, the members of the kinds."""
    shapes = features.geometry.to_numpy().copy()
    for index in np.flatnonzero(features.geom_type == "GeometryCollection"):
        members = [one for one in shapes[index].geoms if one.geom_type in kinds]
        shapes[index] = shapely.union_all(shapely.make_valid(members)) if members else None
    return features.set_geometry(shapes, crs=features.crs)


def _layers(path: Path, journal: Journal) -> dict[str, geopandas.GeoDataFrame]:
    zipped = zipped_shapefiles(path) if path.suffix.lower() == ".zip" else []
    sources = {member: f"/vsizip/{path.as_posix()}/{member}" for member in zipped}
    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always", RuntimeWarning)
            warnings.simplefilter("always", UserWarning)
            layers = {
                member or name: geopandas.read_file(source, layer=name, on_invalid="fix")
                for member, source in (sources or {"": str(path)}).items()
                for name, geometry in pyogrio.list_layers(source)
                if geometry
            }
    except (DataSourceError, DataLayerError, UnicodeDecodeError):
        raise InputError(
            f"{path} cannot be read as GIS features. A text format has to be UTF-8, and a "
            "shapefile needs its .shx and .dbf. Otherwise save it as a GeoPackage."
        ) from None
    for remark in remarks:
        journal.note(f"{path.name}: {remark.message}")
    return layers


def _record(path: Path, journal: Journal) -> None:
    journal.read(path)
    if path.suffix.lower() == ".shp":
        for part in map(path.with_suffix, _SHAPEFILE_PARTS):
            if part.is_file():
                journal.read(part)
