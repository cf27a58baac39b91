"""The share of each land-use class in each cell."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from pyproj import CRS

from shanel.catchment import overlay
from shanel.catchment.footprint import Footprint
from shanel.catchment.resampling import report_holes
from shanel.errors import InputError
from shanel.formats.kinds import kind_of_map
from shanel.formats.raster import read_raster
from shanel.grid import EQUAL_AREA, Grid
from shanel.journal import Journal, some_of
from shanel.project.catchment import LAND_USES, LandUse, spelling
from shanel.units import M2_PER_KM2

# The estimate with no map. All four are assumed values.
_URBAN_DENSITY_PER_KM2 = 6000.0  # at which 63 % of a cell is built up
_URBAN_WITHOUT_POPULATION = 0.05
_FOREST_ON_FLAT_LAND = 0.2
_FOREST_SLOPE = 0.1  # at which forest takes half of the rest

_UNLISTED = len(LAND_USES)  # the row for codes that `classes` does not list
_FRINGE = 0.005  # of the catchment: so much may be unmapped because two outlines differ
_LEAST_MAPPED = 0.01  # of a cell, for the map to say anything about it
_BLOCKS_TO_A_SIDE = 8  # of a cell; a finer map is first summed in blocks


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
    blank = mapped < _LEAST_MAPPED * footprint.area_m2
    unmapped = np.maximum(footprint.area_m2 - mapped, 0).sum() / footprint.area_m2.sum()
    if blank.any() or unmapped > _FRINGE:
        report_holes(unmapped, name, "the rest of the cell, or else of the catchment,", journal)
    if areas[_UNLISTED].any():
        journal.warn(
            f"{name}: the codes {some_of(sorted(unlisted), 10)} are not in land_use.classes, so "
            f'{areas[_UNLISTED].sum() / mapped.sum():.1%} of the catchment counts as "other".'
        )
    areas[LAND_USES.index("other")] += areas[_UNLISTED]
    areas[:, blank] = areas.sum(axis=1, keepdims=True)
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
        spelling(code): LAND_USES.index(name)
        for name, listed in settings.classes.items()
        for code in listed
    }
    spelt = [spelling(code) for code in codes]
    unlisted.update(set(spelt) - set(row_of))
    return np.array([row_of.get(code, _UNLISTED) for code in spelt], int)


def _raster_areas(
    path: Path,
    settings: LandUse,
    footprint: Footprint,
    crs: CRS | None,
    unlisted: set[str],
    journal: Journal,
) -> np.ndarray:
    raster = read_raster(path, crs, journal, footprint.grid.widened(1))
    codes = np.unique(raster.values[~np.isnan(raster.values)])
    rows = _rows(codes.tolist(), settings, unlisted)
    areas = np.zeros((_UNLISTED + 1, footprint.count))
    if not len(codes):
        return areas
    side, blocks = _blocks(raster.grid, footprint)
    block_m2 = blocks.ground_sizes().area_m2
    for row in np.unique(rows):
        share = _block_means(np.isin(raster.values, codes[rows == row]), side)
        areas[row] = overlay.from_raster(share * block_m2, blocks, footprint)
    return areas


def _blocks(grid: Grid, footprint: Footprint) -> tuple[int, Grid]:
    """Pixels to a block's side, and the blocks. An exact overlay of each pixel would be slow."""
    cell_m = np.sqrt(np.median(footprint.area_m2))
    side = max(1, int(cell_m / _BLOCKS_TO_A_SIDE / grid.typical_size_m()))
    lattice = replace(grid, step_x=grid.step_x * side, step_y=grid.step_y * side)
    return side, lattice.covering(grid.bounds)


def _block_means(values: np.ndarray, side: int) -> np.ndarray:
    padded = np.pad(values, [(0, -count % side) for count in values.shape])
    return padded.reshape(len(padded) // side, side, -1, side).mean(axis=(1, 3))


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
    polygon, cell, share = overlay.polygon_shares(features.geometry, footprint)
    used, place = np.unique(polygon, return_inverse=True)
    rows = _rows(codes.iloc[used].tolist(), settings, unlisted)
    area_m2 = features.to_crs(EQUAL_AREA).area.to_numpy()
    areas = np.zeros((_UNLISTED + 1, footprint.count))
    np.add.at(areas, (rows[place], cell), area_m2[polygon] * share)
    return areas
