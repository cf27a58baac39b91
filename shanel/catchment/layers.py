"""`[layers]`: population, shipments and any other amount per cell."""

from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS
from rasterio.warp import Resampling

from shanel.catchment import overlay
from shanel.catchment.footprint import Footprint
from shanel.catchment.resampling import percent, resample
from shanel.errors import InputError
from shanel.formats import mesh_codes
from shanel.formats.kinds import kind_of_map
from shanel.formats.mesh_table import read_mesh_table
from shanel.formats.raster import read_raster
from shanel.grid import EQUAL_AREA
from shanel.journal import Journal, some_of
from shanel.project.catchment import Layer
from shanel.units import M2_PER_KM2

_SAMPLED_PIXELS = 20_000


def read_layer(
    name: str, layer: Layer, footprint: Footprint, crs: CRS | None, journal: Journal
) -> np.ndarray:
    """The layer's amount in each cell. Several files are tiles, and add up."""
    key = f"layers.{name}"
    kinds = {kind_of_map(path) for path in layer.file}
    if len(kinds) > 1 or len(set(layer.file)) < len(layer.file):
        raise InputError(f"{key}: its files add up, so they must be different tiles of one kind.")
    if kinds == {"table"}:
        amounts = _from_mesh_tables(key, layer, footprint, journal)
    elif kinds == {"raster"}:
        amounts = _from_rasters(key, layer, footprint, crs, journal)
    else:
        tiles = [_from_features(key, path, layer, footprint, crs, journal) for path in layer.file]
        amounts = np.sum(tiles, axis=0)
    if not amounts.any():
        journal.warn(f"{key} is zero in the whole catchment. Check the position of its data.")
    return amounts


def _from_mesh_tables(key: str, layer: Layer, footprint: Footprint, journal: Journal) -> np.ndarray:
    if layer.per_km2:
        raise InputError(f"{key}: per_km2 is for rasters and polygons. Give the amount per mesh.")
    amounts, primary = np.zeros(footprint.count), []
    for path in layer.file:
        table = read_mesh_table(
            path, journal, mesh_code=layer.mesh_code, value=layer.value, key=key
        )
        amounts += overlay.from_mesh(table.codes, table.digits, table.values, footprint)
        primary.append(np.unique(table.codes // 10 ** (table.digits - 4)))
    pixels = np.flatnonzero(footprint.inside)
    sample = pixels[:: 1 + len(pixels) // _SAMPLED_PIXELS]
    needed = mesh_codes.encode(*footprint.grid.centres(sample), 4)
    absent = (needed >= 0) & ~np.isin(needed, np.concatenate(primary))
    if absent.any():
        journal.warn(
            f"{key} has no row in the primary mesh {some_of(np.unique(needed[absent]))}, so it is "
            f"zero in {absent.mean():.0%} of the catchment. If a file is missing, list it too."
        )
    return amounts


def _from_rasters(
    key: str, layer: Layer, footprint: Footprint, crs: CRS | None, journal: Journal
) -> np.ndarray:
    amounts, covered = np.zeros(footprint.count), np.zeros(footprint.grid.shape, int)
    for path in layer.file:
        raster = read_raster(path, crs, journal, footprint.grid)
        values, grid = raster.values, raster.grid
        if len(negative := np.flatnonzero(values < 0)):
            raise InputError(
                f"{path}: an amount cannot be {values.flat[negative[0]]:g}, as it is at "
                f"{raster.place_of(negative[0])}. If that means no data, declare it in the file."
            )
        if values.size:
            per_pixel = grid.ground_sizes().area_m2 / M2_PER_KM2 if layer.per_km2 else 1.0
            amounts += overlay.from_raster(values * per_pixel, grid, footprint)
            covered += ~np.isnan(resample(values, grid, footprint.grid, Resampling.nearest))
    if missing := np.mean(covered[footprint.inside] == 0):
        journal.warn(f"{key} has no value, taken as zero, in {percent(missing)} of the catchment.")
    if twice := np.mean(covered[footprint.inside] > 1):
        journal.warn(f"{key}: its files overlap in {percent(twice)} of the catchment, and add up.")
    journal.note(f"{key} is read as an amount per {'km²' if layer.per_km2 else 'pixel'}.")
    return amounts


def _from_features(
    key: str, path: Path, layer: Layer, footprint: Footprint, crs: CRS | None, journal: Journal
) -> np.ndarray:
    import pandas as pd

    from shanel.formats.vector import POINTS, POLYGONS, attribute, read_features

    features = read_features(path, POLYGONS + (() if layer.per_km2 else POINTS), crs, journal)
    given = attribute(features, layer.value, path, f"{key}.value")
    if not layer.value:
        journal.note(f'{path.name}: the values are those of "{given.name}"')
    amounts = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
    if len(bad := np.flatnonzero(~(np.isfinite(amounts) & (amounts >= 0)) & given.notna())):
        raise InputError(
            f'{path}: "{given.name}" of feature {given.index[bad[0]] + 1} is '
            f'"{given.iloc[bad[0]]}". '
            "It must be a number, zero or more."
        )
    if empty := int(given.isna().sum()):
        journal.warn(f'{path.name}: {empty} features have no "{given.name}", and count as zero.')
    amounts = np.nan_to_num(amounts)
    if layer.per_km2:
        amounts = amounts * features.to_crs(EQUAL_AREA).area.to_numpy() / M2_PER_KM2
    flat = shapely.area(features.geometry.to_numpy()) == 0
    result = overlay.from_points(features.geometry[flat], amounts[flat], footprint)
    polygon, cell, share = overlay.polygon_shares(features.geometry[~flat], footprint)
    return result + np.bincount(cell, amounts[~flat][polygon] * share, footprint.count)
