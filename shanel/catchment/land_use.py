"""The share of each land-use class in each cell."""

from pathlib import Path

import numpy as np
from pyproj import CRS
from rasterio.warp import Resampling

from shanel.catchment import overlay
from shanel.catchment.footprint import Footprint
from shanel.catchment.resampling import report_holes, resample
from shanel.errors import InputError
from shanel.formats.kinds import kind_of_map
from shanel.formats.raster import read_raster
from shanel.grid import EQUAL_AREA
from shanel.journal import Journal, some_of
from shanel.project.catchment import LAND_USES, LandUse
from shanel.units import M2_PER_KM2

# The estimate with no map. All four are assumed values.
_URBAN_DENSITY_PER_KM2 = 6000.0  # at which 63 % of a cell is built up
_URBAN_WITHOUT_POPULATION = 0.05
_FOREST_ON_FLAT_LAND = 0.2
_FOREST_SLOPE = 0.1  # at which forest takes half of the rest

_UNLISTED = len(LAND_USES)  # the row for codes that `classes` does not list


def land_use_from_map(
    settings: LandUse, footprint: Footprint, crs: CRS | None, journal: Journal
) -> dict[str, np.ndarray]:
    areas = np.zeros((_UNLISTED + 1, footprint.count))
    unlisted: set[str] = set()
    for path in settings.file:
        kind = kind_of_map(path)
        if kind == "table":
            raise InputError(f"catchment.land_use: {path} is a table. Give a raster or polygons.")
        read = _raster_areas if kind == "raster" else _polygon_areas
        areas += read(path, settings, footprint, crs, unlisted, journal)
    name = some_of(path.name for path in settings.file)
    mapped = areas.sum(axis=0)
    if not mapped.all():
        share = footprint.area_m2[mapped == 0].sum() / footprint.area_m2.sum()
        report_holes(share, name, "the catchment's mean land use", journal)
    if areas[_UNLISTED].any():
        journal.warn(
            f"{name}: the codes {some_of(sorted(unlisted), 10)} are not in land_use.classes, so "
            f'{areas[_UNLISTED].sum() / mapped.sum():.1%} of the catchment counts as "other".'
        )
    areas[LAND_USES.index("other")] += areas[_UNLISTED]
    areas[:, mapped == 0] = areas.sum(axis=1, keepdims=True)
    return dict(zip(LAND_USES, areas[:_UNLISTED] / areas[:_UNLISTED].sum(axis=0), strict=True))


def estimated_land_use(
    population: np.ndarray | None, slope: np.ndarray, area_m2: np.ndarray, journal: Journal
) -> dict[str, np.ndarray]:
    """Towns where people live; of the rest, forest on slopes and cropland on the flat."""
    shares = {name: np.zeros(len(slope)) for name in map(str, LAND_USES)}
    if population is None:
        shares["urban"] += _URBAN_WITHOUT_POPULATION
    else:
        shares["urban"] -= np.expm1(-population / area_m2 * M2_PER_KM2 / _URBAN_DENSITY_PER_KM2)
    steep = slope**2 / (slope**2 + _FOREST_SLOPE**2)
    forest = _FOREST_ON_FLAT_LAND + (1 - _FOREST_ON_FLAT_LAND) * steep
    shares["forest"] = (1 - shares["urban"]) * forest
    shares["cropland"] = (1 - shares["urban"]) * (1 - forest)
    basis = "slope" if population is None else "population and slope"
    means = (
        f"{np.average(shares[name], weights=area_m2):.0%} {name}"
        for name in ("forest", "cropland", "urban")
    )
    journal.note(f"With no land_use map, land use is estimated from {basis}: {some_of(means)}.")
    return shares


def _rows(codes: list[object], settings: LandUse, unlisted: set[str]) -> np.ndarray:
    """The class of each code, as its row."""
    row_of = {
        _spelling(code): LAND_USES.index(name)
        for name, listed in settings.classes.items()
        for code in listed
    }
    spelt = [_spelling(code) for code in codes]
    unlisted.update(set(spelt) - set(row_of))
    return np.array([row_of.get(code, _UNLISTED) for code in spelt], int)


def _spelling(code: object) -> str:
    """100, 100.0 and "0100" are one code."""
    try:
        return f"{float(str(code)):.12g}"
    except ValueError:
        return str(code).strip()


def _raster_areas(
    path: Path,
    settings: LandUse,
    footprint: Footprint,
    crs: CRS | None,
    unlisted: set[str],
    journal: Journal,
) -> np.ndarray:
    raster = read_raster(path, crs, journal, footprint.grid)
    missing = np.isnan(raster.values)
    codes = np.unique(raster.values[~missing])
    rows = _rows(codes.tolist(), settings, unlisted)
    areas = np.zeros((_UNLISTED + 1, footprint.count))
    for row in np.unique(rows):
        present = np.where(missing, np.nan, np.isin(raster.values, codes[rows == row]))
        share = resample(present, raster.grid, footprint.grid, Resampling.average)
        areas[row] = footprint.total(np.nan_to_num(share) * footprint.pixel_area_m2)
    return areas


def _polygon_areas(
    path: Path,
    settings: LandUse,
    footprint: Footprint,
    crs: CRS | None,
    unlisted: set[str],
    journal: Journal,
) -> np.ndarray:
    from shanel.formats.vector import POLYGONS, attribute, read_features

    features = read_features(path, POLYGONS, crs, journal)
    codes = attribute(features, settings.value, path, "catchment.land_use.value")
    rows = _rows(codes.tolist(), settings, unlisted)
    polygon, cell, share = overlay.polygon_shares(features.geometry, footprint)
    area_m2 = features.to_crs(EQUAL_AREA).area.to_numpy()
    areas = np.zeros((_UNLISTED + 1, footprint.count))
    np.add.at(areas, (rows[polygon], cell), area_m2[polygon] * share)
    return areas
