"""Maps of what does not add up, such as a share or a concentration, as a mean for each cell."""

from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from rasterio.warp import Resampling

from shanel.catchment import overlay
from shanel.catchment.cells import Catchment
from shanel.catchment.holes import report_holes
from shanel.catchment.resampling import resample
from shanel.catchment.swapped import check_shapes
from shanel.errors import InputError
from shanel.formats.kinds import kind_of_map
from shanel.formats.mesh_codes import CELL_DEGREES, south_west
from shanel.formats.mesh_table import open_mesh_table
from shanel.formats.no_data import is_no_data_code
from shanel.formats.numbers import MISSING, tidy
from shanel.formats.raster import Raster, read_raster
from shanel.formats.table import Table
from shanel.grid import EARTH_RADIUS_M, EQUAL_AREA, Grid, nearest_point, reproject_bounds
from shanel.journal import Journal, some_of
from shanel.project.catchment import ValueMap

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_ROUNDING = 1e-6  # relative; also the least share of a cell that counts as covered
_SLIVER_M = 25.0  # narrower overlaps are borders that were drawn twice
_EDGE_PARTS = 200  # across the catchment, so that straight edges bend with the projection


class _Request(NamedTuple):
    given: ValueMap
    key: str
    catchment: Catchment
    journal: Journal
    highest: float


class _Sums(NamedTuple):
    """For each cell: the value times the area that has one, and that area."""

    weighted: np.ndarray
    area_m2: np.ndarray


def cell_values(
    given: float | ValueMap,
    key: str,
    catchment: Catchment,
    journal: Journal,
    *,
    highest: float = inf,
    weights: np.ndarray | None = None,
) -> np.ndarray:
    """Each cell's mean over the part of it that has a value, or else the nearest cell's.

    `weights` are the people in each cell, by which the missing part is measured instead of area.
    """
    if not isinstance(given, ValueMap):
        return np.full(catchment.footprint.count, float(given))
    kinds = {kind_of_map(path) for path in given.file}
    if len(kinds) > 1:
        raise InputError(f"{key}: its files are of different kinds. Give tiles of one map.")
    read = {"raster": _from_rasters, "table": _from_meshes, "features": _from_polygons}[kinds.pop()]
    request = _Request(given, key, catchment, journal, highest)
    sums = read(request)
    known = sums.area_m2 > _ROUNDING * catchment.footprint.area_m2
    values = np.zeros(len(known))
    values[known] = np.clip(sums.weighted[known] / sums.area_m2[known], 0, highest)
    if not known.all():
        _report_missing(request, known, weights)
        lon, lat = catchment.lon_lat
        nearest = nearest_point(lon[~known], lat[~known], lon[known], lat[known])
        values[~known] = values[known][nearest]
    return values


def _report_missing(request: _Request, known: np.ndarray, weights: np.ndarray | None) -> None:
    name = f"{request.key} ({some_of(path.name for path in request.given.file)})"
    if weights is None or not weights.any():
        weights = request.catchment.footprint.area_m2
    else:
        name += ", counting by population,"
    if share := weights[~known].sum() / weights.sum():
        report_holes(share, name, "the nearest value", request.journal)
    else:
        request.journal.note(
            f"{name} is complete; cells where nobody lives take the nearest value."
        )


def _check(values: np.ndarray, highest: float, path: Path, where: Callable[[int], str]) -> None:
    """`where` names the place of a value in the file."""
    too_high = "Divide a percentage by 100" if highest == 1 else "Check its unit"
    for wrong, fault in (
        (is_no_data_code(values), "looks like a code for no data. Declare it so, or remove it"),
        (values < 0, "is negative. Correct it or, if it means no data, remove it"),
        (values > highest * (1 + _ROUNDING), f"is above {highest:g}. {too_high}"),
    ):
        if len(found := np.flatnonzero(wrong)):
            raise InputError(f"{path}, {where(int(found[0]))}: {values.flat[found[0]]:g} {fault}.")


def _from_rasters(request: _Request) -> _Sums:
    given, key, catchment, journal, highest = request
    if given.value or given.mesh_code:
        raise InputError(f"{key}: a raster has no columns. Remove value and mesh_code.")
    footprint, sums = catchment.footprint, np.zeros((2, catchment.footprint.count))
    tiles = [
        read_raster(one, catchment.fallback_crs, journal, footprint.grid) for one in given.file
    ]
    tiles = [tile for tile in tiles if tile.values.size]
    for position, tile in enumerate(tiles):
        _check(tile.values, highest, tile.path, tile.place_of)
        sizes = tile.grid.ground_sizes().area_m2 * _is_new(tile, tiles[:position])
        for total, amounts in zip(sums, (np.nan_to_num(tile.values) * sizes, sizes), strict=True):
            total += overlay.from_raster(amounts, tile.grid, footprint)
    return _Sums(*sums)


def _is_new(tile: Raster, earlier: list[Raster]) -> np.ndarray:
    """Whether each pixel has a value that no earlier tile has given."""
    new = ~np.isnan(tile.values)
    for other in earlier:
        before = resample(other.values, other.grid, tile.grid, Resampling.nearest)
        if len(clash := np.flatnonzero(np.abs(tile.values - before) > _ROUNDING * before)):
            raise InputError(
                f"{tile.path} overlaps {other.path.name} with other values, as at "
                f"{tile.place_of(clash[0])}. Merge them into one map."
            )
        new &= np.isnan(before)
    return new


def _from_meshes(request: _Request) -> _Sums:
    by_code: dict[int, float] = {}
    for path in request.given.file:
        headings = request.given.mesh_code, request.given.value
        table, coded, valued, codes, _ = open_mesh_table(
            path, request.journal, *headings, request.key
        )
        values = table.numbers(valued, "small" if request.highest < 1000 else "any")
        _check(values, request.highest, path, partial(_line_of, table))
        for row in np.flatnonzero(~np.isnan(values)).tolist():
            if by_code.setdefault(int(codes[row]), values[row]) != values[row]:
                raise table.fault(row, coded, "is listed before with another value; keep one")
    lengths = {len(str(code)) for code in by_code}
    if len(lengths) != 1:
        fault = "mix mesh sizes. Keep one" if lengths else "hold no numbers. Choose another column"
        raise InputError(f"{request.key}: the rows of {some_of(request.given.file)} {fault}.")
    codes, digits = np.array(list(by_code)), lengths.pop()
    sizes = _mesh_areas_m2(codes, digits)
    amounts = sizes * list(by_code.values()), sizes
    footprint = request.catchment.footprint
    return _Sums(*(overlay.from_mesh(codes, digits, one, footprint) for one in amounts))


def _line_of(table: Table, row: int) -> str:
    return f"line {table.line(row)}"


def _mesh_areas_m2(codes: np.ndarray, digits: int) -> np.ndarray:
    """On a sphere, since only their ratios matter."""
    height, width = np.radians(CELL_DEGREES[digits])
    middle = np.radians(south_west(codes, digits)[1]) + height / 2
    return EARTH_RADIUS_M**2 * height * width * np.cos(middle)


def _from_polygons(request: _Request) -> _Sums:
    import pandas as pd

    footprint = request.catchment.footprint
    tiles = [_read_polygons(path, request) for path in request.given.file]
    polygons = _without_overlaps(pd.concat(tiles, ignore_index=True), request.journal)
    polygon, cell, share = overlay.polygon_shares(polygons.geometry, footprint)
    area = share * polygons.area.to_numpy()[polygon]
    amounts = area * polygons["value"].to_numpy()[polygon], area
    return _Sums(*(np.bincount(cell, one, footprint.count) for one in amounts))


def _read_polygons(path: Path, request: _Request) -> "GeoDataFrame":
    """Those near the catchment that have a value, in metres, with their `value` and `name`."""
    import pandas as pd

    from shanel.formats.vector import POLYGONS, attribute, read_features

    given, key, catchment, journal, highest = request
    features = read_features(path, POLYGONS, catchment.fallback_crs, journal)
    check_shapes(features.geometry, catchment.grid, path)
    column = attribute(features, given.value, path, f"{key}.value")
    if not given.value:
        journal.note(f'{path.name}: the values are those of "{column.name}"')
    names = [f'"{column.name}" of feature {index + 1}' for index in column.index]
    texts = pd.Series(["" if pd.isna(one) else tidy(str(one)) for one in column])
    values = pd.to_numeric(texts, errors="coerce").to_numpy(float, na_value=np.nan)
    if len(wrong := np.flatnonzero(np.isnan(values) & ~texts.isin(MISSING))):
        remedy = "Write the number alone" + ", and divide a percentage by 100" * (highest == 1)
        first = wrong[0]
        raise InputError(f'{path}, {names[first]}: "{column.iloc[first]}" is no number. {remedy}.')
    _check(values, highest, path, names.__getitem__)
    named = [f"{path}, {name}" for name in names]
    polygons = features[[features.geometry.name]].assign(value=values, name=named)
    return _projected(polygons[~np.isnan(values)], catchment.footprint.grid)


def _projected(polygons: "GeoDataFrame", grid: Grid) -> "GeoDataFrame":
    from shanel.formats.vector import is_near

    polygons = polygons[is_near(polygons.geometry, grid)]
    west, south, east, north = reproject_bounds(grid.widened(1).bounds, grid.crs, polygons.crs)
    if len(polygons) and west < east:
        cut = polygons.intersection(shapely.box(west, south, east, north))
        polygons = polygons.set_geometry(cut.segmentize((east - west) / _EDGE_PARTS))
    polygons = polygons.to_crs(EQUAL_AREA if grid.crs.is_geographic else grid.crs)
    return polygons.set_geometry(polygons.make_valid())


def _without_overlaps(polygons: "GeoDataFrame", journal: Journal) -> "GeoDataFrame":
    """Ground under two polygons counts for the first, if they agree or it is a mere sliver."""
    shapes, values = polygons.geometry.to_numpy(), polygons["value"].to_numpy()
    pairs = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    pairs = pairs[:, pairs[0] < pairs[1]]
    pairs = pairs[:, ~shapely.touches(*shapes[pairs])]
    cut = shapes.copy()
    for first, second in pairs.T:
        if abs(values[first] - values[second]) > _ROUNDING * values[first]:
            both = shapes[first].intersection(shapes[second])
            smaller = min(shapes[first].area, shapes[second].area)
            if both.area > smaller / 2 or not both.buffer(-_SLIVER_M / 2).is_empty:
                one, other = polygons["name"].iloc[[first, second]]
                raise InputError(
                    f"{one} is {values[first]:g}, and {other} is {values[second]:g}, but the two "
                    "polygons overlap. Cut the overlap out of one."
                )
            journal.note(f"Polygons that overlap by under {_SLIVER_M:g} m give the first's value.")
        cut[second] = cut[second].difference(shapes[first])
    return polygons.set_geometry(cut, crs=polygons.crs)[shapely.area(cut) > 0]
