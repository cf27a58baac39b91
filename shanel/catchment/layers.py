"""`[layers]`: population, shipments and any other amount per cell."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS
from rasterio.warp import Resampling

from shanel.catchment import overlay
from shanel.catchment.footprint import Footprint
from shanel.catchment.mesh_tiles import read_mesh_tiles
from shanel.catchment.resampling import resample
from shanel.catchment.swapped import check_shapes
from shanel.errors import InputError
from shanel.formats.kinds import kind_of_map
from shanel.formats.raster import read_raster
from shanel.grid import EQUAL_AREA
from shanel.journal import Journal, percent
from shanel.project.catchment import Layer
from shanel.units import M2_PER_KM2

_SURROUNDINGS_M = 30_000.0  # so far around the rivers, a raster is read for what is left out
_ROUNDING = 1e-6  # of a layer's total, which an overlay may lose


class _Shared(NamedTuple):
    amounts: np.ndarray  # in each cell
    total: float  # of all that was read, in the catchment or not


def read_layer(
    name: str,
    layer: Layer,
    footprint: Footprint,
    crs: CRS | None,
    journal: Journal,
    rivers: np.ndarray | None = None,
) -> np.ndarray:
    """The layer's amount in each cell. Several files are tiles, and add up.

    Where the footprint is that of rivers with their banks, `rivers` marks the rivers' pixels.
    """
    key = f"layers.{name}"
    kinds = {kind_of_map(path) for path in layer.file}
    if len(kinds) > 1 or len(set(layer.file)) < len(layer.file):
        raise InputError(f"{key}: its files add up, so they must be different tiles of one kind.")
    if kinds == {"table"}:
        amounts, total = _from_mesh_tables(key, layer, footprint, journal)
    elif kinds == {"raster"}:
        amounts, total = _from_rasters(key, layer, footprint, rivers, crs, journal)
    else:
        tiles = [_from_features(key, path, layer, footprint, crs, journal) for path in layer.file]
        amounts, total = np.sum([one.amounts for one in tiles], 0), sum(one.total for one in tiles)
    if rivers is not None and total - amounts.sum() > _ROUNDING * total:
        journal.warn(
            f"{key}: {_amount(total - amounts.sum())} of {_amount(total)} lies more than 3 km "
            "from any river cell, and is left out. If it drains to these rivers, extend them."
        )
    if not amounts.any():
        journal.warn(f"{key} is zero in the whole catchment. Check the position of its data.")
    return amounts


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _from_mesh_tables(key: str, layer: Layer, footprint: Footprint, journal: Journal) -> _Shared:
    if layer.per_km2:
        raise InputError(f"{key}: per_km2 is for rasters and polygons. Give the amount per mesh.")
    tables = read_mesh_tiles(key, layer, footprint, journal)
    amounts = [overlay.from_mesh(one.codes, one.digits, one.values, footprint) for one in tables]
    return _Shared(np.sum(amounts, axis=0), sum(one.values.sum() for one in tables))


def _from_rasters(
    key: str,
    layer: Layer,
    footprint: Footprint,
    rivers: np.ndarray | None,
    crs: CRS | None,
    journal: Journal,
) -> _Shared:
    if layer.value or layer.mesh_code:
        raise InputError(f"{key}: a raster has no columns. Remove value and mesh_code.")
    within, needed, total = footprint.grid, footprint.inside, 0.0
    if rivers is not None:
        within = within.widened(math.ceil(_SURROUNDINGS_M / within.typical_size_m()))
        needed = rivers
    amounts, covered = np.zeros(footprint.count), np.zeros(footprint.grid.shape, np.uint16)
    for path in layer.file:
        raster = read_raster(path, crs, journal, within)
        values, grid = raster.values, raster.grid
        if len(negative := np.flatnonzero(values < 0)):
            raise InputError(
                f"{path}: an amount cannot be {values.flat[negative[0]]:g}, as it is at "
                f"{raster.place_of(negative[0])}. If that means no data, declare it in the file."
            )
        if values.size:
            covered += ~np.isnan(resample(values, grid, footprint.grid, Resampling.nearest))
            some = np.flatnonzero(values > 0)
            if layer.per_km2:
                values.flat[some] *= grid.ground_sizes_at(some).area_m2 / M2_PER_KM2
            amounts += overlay.from_raster(values, grid, footprint)
            total += values.take(some).sum()
    if missing := np.mean(covered[needed] == 0):
        journal.warn(f"{key} has no value, taken as zero, in {percent(missing)} of the catchment.")
    if twice := np.mean(covered[footprint.inside] > 1):
        journal.warn(f"{key}: its files overlap in {percent(twice)} of the catchment, and add up.")
    journal.note(f"{key} is read as an amount per {'km²' if layer.per_km2 else 'pixel'}.")
    return _Shared(amounts, total)


def _from_features(
    key: str, path: Path, layer: Layer, footprint: Footprint, crs: CRS | None, journal: Journal
) -> _Shared:
    import pandas as pd

    from shanel.formats.vector import POINTS, POLYGONS, attribute, read_features

    features = read_features(path, POLYGONS + (() if layer.per_km2 else POINTS), crs, journal)
    check_shapes(features.geometry, footprint.grid, path)
    given = attribute(features, layer.value, path, f"{key}.value")
    if not layer.value:
        journal.note(f'{path.name}: the values are those of "{given.name}"')
    amounts = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
    if len(bad := np.flatnonzero(~(np.isfinite(amounts) & (amounts >= 0)) & given.notna())):
        raise InputError(
            f'{path}: "{given.name}" of feature {given.index[bad[0]] + 1} is '
            f'"{given.iloc[bad[0]]}". It must be a number, zero or more.'
        )
    if empty := int(given.isna().sum()):
        journal.warn(f'{path.name}: {empty} features have no "{given.name}", and count as zero.')
    amounts = np.nan_to_num(amounts)
    if layer.per_km2:
        amounts = amounts * features.to_crs(EQUAL_AREA).area.to_numpy() / M2_PER_KM2
    flat = shapely.area(features.geometry.to_numpy()) == 0
    result = overlay.from_points(features.geometry[flat], amounts[flat], footprint)
    polygon, cell, share = overlay.polygon_shares(features.geometry[~flat], footprint)
    spread = np.bincount(cell, amounts[~flat][polygon] * share, footprint.count)
    return _Shared(result + spread, amounts.sum())
