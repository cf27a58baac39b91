"""The share of each land-use class in each cell."""

import numpy as np
from pyproj import CRS

from shanel.catchment.footprint import Footprint
from shanel.catchment.holes import report_holes
from shanel.catchment.land_areas import LandAreas
from shanel.catchment.land_classes import NO_DATA, SEA, UNLISTED
from shanel.catchment.primary_meshes import report_absent
from shanel.errors import InputError, for_each
from shanel.journal import Journal, percent, some_of
from shanel.project.catchment import LAND_USES, LandUse
from shanel.units import M2_PER_KM2

# The estimate with no map. All four are assumed values.
_URBAN_DENSITY_PER_KM2 = 6000.0  # at which 63 % of a cell is built up
_URBAN_WITHOUT_POPULATION = 0.05
_FOREST_ON_FLAT_LAND = 0.2
_FOREST_SLOPE = 0.1  # at which forest takes half of the rest

_FRINGE = 0.005  # of the catchment: so much may be unmapped because two outlines differ
_LEAST_MAPPED = 0.01  # of a cell, for the map to say anything about it
_COAST = 0.02  # of the catchment: so much may be sea along its coast
_TWICE = 1.1  # times a cell's area, if its ground is mapped more than once


def land_use_from_map(
    settings: LandUse, footprint: Footprint, crs: CRS | None, journal: Journal
) -> dict[str, np.ndarray]:
    found = LandAreas(settings, footprint, crs, journal)
    areas = np.sum(for_each(found.read, settings.file), axis=0)[:NO_DATA]
    name = some_of(path.name for path in settings.file)
    _report_cover(areas, found, name, footprint, journal)
    land = areas[:SEA]
    blank = land.sum(axis=0) < _LEAST_MAPPED * footprint.area_m2
    if blank.all():
        raise InputError(f"{name} has no land in the catchment. Check the position of both.")
    if land[UNLISTED].any():
        journal.warn(
            f"{name}: the codes {some_of(sorted(found.classes.unlisted), 10)} are not in "
            f"land_use.classes, so {land[UNLISTED].sum() / land.sum():.1%} of the catchment counts "
            'as "other".'
        )
    land[LAND_USES.index("other")] += land[UNLISTED]
    land[:, blank] = land.sum(axis=1, keepdims=True)
    return dict(zip(LAND_USES, land[:UNLISTED] / land[:UNLISTED].sum(axis=0), strict=True))


def _report_cover(
    areas: np.ndarray, found: LandAreas, name: str, footprint: Footprint, journal: Journal
) -> None:
    mapped, cells_m2 = areas.sum(axis=0), footprint.area_m2
    unmapped = np.maximum(cells_m2 - mapped, 0).sum() / cells_m2.sum()
    if (mapped < _LEAST_MAPPED * cells_m2).any() or unmapped > _FRINGE:
        if given := found.primary_meshes:
            report_absent("catchment.land_use", footprint.grid, footprint.inside, given, journal)
        report_holes(unmapped, name, "the rest of the cell, or else of the catchment,", journal)
    if twice := cells_m2[mapped > _TWICE * cells_m2].sum() / cells_m2.sum():
        journal.warn(
            f"{name}: {percent(twice)} of the catchment is mapped more than once, and takes the "
            "mean. Give each tile once, and one year."
        )
    if sea := areas[SEA].sum() / mapped.sum():
        report = journal.warn if sea > _COAST else journal.note
        report(f"{name} has sea in {percent(sea)} of the catchment; the shares are of its land.")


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
