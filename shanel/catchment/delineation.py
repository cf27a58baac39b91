"""Finding the catchment's drainage from whichever maps the project gives."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from shanel.catchment import terrain, tree
from shanel.catchment.directions import drainage_from_directions
from shanel.catchment.drainage import Drainage
from shanel.catchment.elevation import read_elevation
from shanel.catchment.model_grid import is_nested, model_grid, refinement
from shanel.catchment.outline import Outline, read_outline
from shanel.catchment.resampling import fill_holes, resample_surface
from shanel.catchment.snapping import snap_to_river, warn_of_other_area, within_reach
from shanel.errors import InputError
from shanel.formats.raster import Raster, raster_grid, read_raster
from shanel.grid import Grid
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings, FlowDirection, Outlet
from shanel.units import M2_PER_KM2

_OUTLINE_REFINEMENT = 4  # at least so many pixels to a cell's side trace an outline
_STRAY_TOLERANCE = 0.05


class Delineation(NamedTuple):
    drainage: Drainage
    grid: Grid  # the model's cells
    refinement: int  # pixels to a cell's side, for overlaying maps


def delineate(settings: CatchmentSettings, crs: CRS | None, journal: Journal) -> Delineation:
    outline = read_outline(settings.boundary, crs, journal) if settings.boundary else None
    if settings.flow_direction:
        return _from_directions(settings, settings.flow_direction, outline, crs, journal)
    return _from_terrain(settings, outline, crs, journal)


def _from_directions(
    settings: CatchmentSettings,
    directions: FlowDirection,
    outline: Outline | None,
    crs: CRS | None,
    journal: Journal,
) -> Delineation:
    raster = read_raster(directions.file, crs, journal)
    drainage = drainage_from_directions(raster, directions, journal)
    if outline:
        drainage = _directions_within(outline, drainage, settings, raster, journal)
    elif settings.outlet:
        drainage = _above_outlets(drainage, settings, journal)
    _warn_of_gaps(drainage, raster, directions, journal)
    whole = settings.grid == "native" and not (outline or settings.outlet)
    used = raster.grid if whole else raster.grid.around(drainage.pixel)
    grid = model_grid(settings, used.bounds, used.crs, raster.grid)
    if grid.typical_size_m() < 0.6 * used.typical_size_m():
        raise InputError(
            f"{raster.path} has pixels of {used.typical_size_m():.0f} m, too coarse for cells of "
            f'{grid.typical_size_m():.0f} m. Set catchment.grid to "native" or to larger cells.'
        )
    least = 1 if is_nested(used, grid) else _OUTLINE_REFINEMENT
    return Delineation(drainage, grid, refinement(grid, used, least))


def _directions_within(
    outline: Outline,
    drainage: Drainage,
    settings: CatchmentSettings,
    raster: Raster,
    journal: Journal,
) -> Drainage:
    parts = outline.parts_on(drainage.grid)
    inside = parts.flat[drainage.pixel] > 0
    covered = drainage.area_m2[inside].sum() / outline.area_m2()
    if covered < 1 - _STRAY_TOLERANCE:
        message = f"{raster.path} has directions for only {covered:.0%} of {outline.path.name}."
        if covered < 0.5:
            raise InputError(f"{message} Check the extent and coordinate system of both.")
        journal.warn(f"{message} The rest is left out.")
    drainage = drainage.only(inside)
    if settings.outlet:
        outlets = _snapped_outlets(drainage, settings, journal)
    else:
        outlets = tree.largest_in_each(parts.flat[drainage.pixel], drainage.upstream_area_m2)
    return _all_led_to(outlets, drainage, outline, journal)


def _from_terrain(
    settings: CatchmentSettings, outline: Outline | None, crs: CRS | None, journal: Journal
) -> Delineation:
    source = raster_grid(settings.elevation, crs) if settings.elevation else None
    extent = outline or source
    assert extent is not None  # the schema sees to that
    grid = model_grid(settings, extent.bounds, extent.crs, source)
    least = _OUTLINE_REFINEMENT if outline and settings.grid != "native" else 1
    factor = refinement(grid, source, least)
    fine = grid.refined(factor)
    if outline:
        drainage = _terrain_within(outline, fine, settings, crs, journal)
    else:
        drainage = _open_terrain(fine, settings, crs, journal)
    return Delineation(drainage, grid, factor)


def _terrain_within(
    outline: Outline, fine: Grid, settings: CatchmentSettings, crs: CRS | None, journal: Journal
) -> Drainage:
    parts = outline.parts_on(fine)
    inside = parts > 0
    pixels = np.flatnonzero(inside)
    if not len(pixels):
        raise InputError(f"{outline.path} is smaller than a cell. Choose a finer catchment.grid.")
    rivers = _rivers(settings.rivers, fine, inside, crs, journal)
    outlets = np.array([_pixel_at(fine, pixels, one, journal) for one in settings.outlet], int)
    if settings.elevation:
        raster = read_elevation(settings.elevation, crs, journal, fine)
        surface = fill_holes(resample_surface(raster, fine), inside, str(raster.path), journal)
    else:
        journal.warn("With no elevation or flow_direction, the drainage network is only a sketch.")
        surface = terrain.surface_without_elevation(fine, outlets, rivers)
    surface = np.where(inside, surface - settings.burn_depth_m * sum(rivers), np.nan)
    if not settings.outlet:
        numbers = np.unique(parts[inside])
        outlets = np.array([terrain.lowest_on_rim(surface, parts == one) for one in numbers])
    drainage = terrain.drainage_from_surface(fine, surface, outlets)
    nodes = drainage.node_at(outlets)
    drainage = _all_led_to(nodes, drainage, outline, journal)
    for given, node in zip(settings.outlet, nodes, strict=False):
        area_km2 = drainage.upstream_area_m2[node] / M2_PER_KM2
        warn_of_other_area(area_km2, given.area_km2, "The outlet", journal)
    return drainage


def _open_terrain(
    fine: Grid, settings: CatchmentSettings, crs: CRS | None, journal: Journal
) -> Drainage:
    """With no outline, no data around the land is sea, and no data amid it is a hole."""
    assert settings.elevation is not None
    raster = read_elevation(settings.elevation, crs, journal, fine)
    surface = resample_surface(raster, fine)
    land = terrain.with_enclosed(~np.isnan(surface))
    if not land.any():
        raise InputError(f"{raster.path} holds no elevation. Check that it is the file meant.")
    surface = fill_holes(surface, land, str(raster.path), journal)
    surface -= settings.burn_depth_m * sum(_rivers(settings.rivers, fine, land, crs, journal))
    drainage = terrain.drainage_from_surface(fine, surface, None)
    return _above_outlets(drainage, settings, journal) if settings.outlet else drainage


def _rivers(
    paths: list[Path], fine: Grid, inside: np.ndarray, crs: CRS | None, journal: Journal
) -> list[np.ndarray]:
    from shanel.formats.vector import LINES, read_features

    rivers = []
    for path in paths:
        lines = read_features(path, LINES, crs, journal).to_crs(fine.crs).geometry
        near = lines[lines.intersects(shapely.box(*fine.bounds))]
        river = terrain.draw(list(near), fine) & inside if len(near) else np.zeros_like(inside)
        if not river.any():
            journal.warn(f"{path.name}: none of its rivers lies in the catchment.")
        rivers.append(river)
    return rivers


def _pixel_at(fine: Grid, pixels: np.ndarray, outlet: Outlet, journal: Journal) -> int:
    near, distance = within_reach(fine, pixels, outlet.lon, outlet.lat, "catchment.outlet")
    if distance[0] > fine.typical_size_m():
        journal.note(f"The outlet is placed {distance[0]:,.0f} m from its given position.")
    return int(pixels[near[0]])


def _snapped_outlets(
    drainage: Drainage, settings: CatchmentSettings, journal: Journal
) -> np.ndarray:
    river = drainage.grid, drainage.pixel, drainage.upstream_area_m2
    return np.array(
        [
            snap_to_river(*river, (one.lon, one.lat), one.area_km2, "The outlet", journal)
            for one in settings.outlet
        ]
    )


def _above_outlets(drainage: Drainage, settings: CatchmentSettings, journal: Journal) -> Drainage:
    return drainage.only(drainage.drains_to(_snapped_outlets(drainage, settings, journal)))


def _all_led_to(
    outlets: np.ndarray, drainage: Drainage, outline: Outline, journal: Journal
) -> Drainage:
    drainage, stray_m2 = drainage.all_led_to(outlets)
    if stray_m2:
        share = stray_m2 / drainage.area_m2.sum()
        report = journal.warn if share > _STRAY_TOLERANCE else journal.note
        report(
            f"{100 * share:.2g} % of the area inside {outline.path.name} would not "
            "drain to the outlet, and is led to the nearest stream that does."
        )
    return drainage


def _warn_of_gaps(
    drainage: Drainage, raster: Raster, directions: FlowDirection, journal: Journal
) -> None:
    """A pixel with no direction in the middle of a basin cuts off all that lies above it."""
    ends = np.zeros(raster.grid.shape, bool)
    ends.flat[drainage.pixel[drainage.downstream < 0]] = True
    missing = np.isnan(raster.values) | (raster.values == directions.nodata)
    gaps = np.flatnonzero(terrain.with_enclosed(~missing) & missing & terrain.beside(ends))
    if len(gaps):
        journal.warn(
            f"{raster.path.name}: {len(gaps):,} pixels amid the catchment have no direction, the "
            f"first at {raster.grid.place_of(gaps[0])}. Streams end there; give them one."
        )
