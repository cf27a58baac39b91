"""Finding the catchment's drainage from whichever maps the project gives."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from shanel import limits
from shanel.catchment import map_faults, masks, outlets, river_cells, terrain, tree
from shanel.catchment.directions import drainage_from_directions, require_directions_fit
from shanel.catchment.drainage import Drainage
from shanel.catchment.elevation_map import ElevationMap
from shanel.catchment.holes import fill_holes, with_nearest
from shanel.catchment.model_grid import is_nested, model_grid, refinement, require_room
from shanel.catchment.outline import Outline, read_outline
from shanel.catchment.resampling import resample_surface, spanned
from shanel.catchment.swapped import check_shapes
from shanel.errors import InputError
from shanel.formats.raster import Raster, raster_grid, read_raster
from shanel.grid import Grid
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings, FlowDirection

_OUTLINE_REFINEMENT = 4  # at least so many pixels to a cell's side trace an outline


class Delineation(NamedTuple):
    drainage: Drainage
    grid: Grid  # the model's cells
    refinement: int  # pixels to a cell's side, for overlaying maps


def delineate(
    settings: CatchmentSettings,
    elevation: ElevationMap | None,
    crs: CRS | None,
    journal: Journal,
    given_flows: bool = False,
) -> Delineation:
    outline = read_outline(settings.boundary, crs, journal) if settings.boundary else None
    if settings.flow_direction:
        return _from_directions(
            settings, settings.flow_direction, outline, crs, given_flows, journal
        )
    return _from_terrain(settings, elevation, outline, crs, journal)


def _from_directions(
    settings: CatchmentSettings,
    directions: FlowDirection,
    outline: Outline | None,
    crs: CRS | None,
    given_flows: bool,
    journal: Journal,
) -> Delineation:
    pixels = raster_grid(directions.file, crs).size
    require_directions_fit(directions.file, pixels, limits.BOX_PIXEL_BYTES)
    raster = read_raster(directions.file, crs, journal)
    drainage = drainage_from_directions(raster, directions, journal)
    if given_flows:
        drainage = river_cells.as_rivers(drainage, raster, journal) or drainage
    if outline:
        drainage = _directions_within(outline, drainage, settings, raster, journal)
    elif settings.outlet:
        extent = np.ones(raster.grid.shape, bool)
        drainage = _above_outlets(drainage, settings, extent, False, raster.path, journal)
    if drainage.rivers_only:
        river_cells.warn_of_breaks(drainage, raster, journal)
    else:
        map_faults.warn_of_gaps(drainage, raster, directions.nodata, journal)
    whole = settings.grid == "native" and not (outline or settings.outlet)
    used = raster.grid if whole else raster.grid.around(drainage.pixel)
    grid = model_grid(settings, used.bounds, used.crs, raster.grid)
    if grid.typical_size_m() < 0.6 * used.typical_size_m():
        raise InputError(
            f"{raster.path} has pixels of {used.typical_size_m():.0f} m, too coarse for cells of "
            f'{grid.typical_size_m():.0f} m. Set catchment.grid to "native" or to larger cells.'
        )
    require_room(grid, drainage.area_m2.sum(), limits.BOX_PIXEL_BYTES)
    if is_nested(used, grid):
        return Delineation(drainage, grid, refinement(grid, used, 1))
    return Delineation(drainage, grid, refinement(grid, used.refined(2), _OUTLINE_REFINEMENT))


def _directions_within(
    outline: Outline,
    drainage: Drainage,
    settings: CatchmentSettings,
    raster: Raster,
    journal: Journal,
) -> Drainage:
    check_shapes(outline.parts, raster.grid, outline.path)
    parts = outline.parts_on(drainage.grid)
    inside = parts.flat[drainage.pixel] > 0
    covered = drainage.area_m2[inside].sum() / outline.area_m2()
    if covered < 1 - outlets.STRAY_TOLERANCE and not (drainage.rivers_only and inside.any()):
        message = f"{raster.path} has directions for only {covered:.0%} of {outline.path.name}."
        if covered < 0.5:
            raise InputError(f"{message} Check the extent and coordinate system of both.")
        journal.warn(f"{message} The rest is left out.")
    drainage = drainage.only(inside)
    if settings.outlet:
        nodes = outlets.snapped(drainage, settings.outlet, journal)
    else:
        nodes = tree.largest_in_each(parts.flat[drainage.pixel], drainage.upstream_area_m2)
    return outlets.all_led_to(nodes, drainage, outline, journal)


def _from_terrain(
    settings: CatchmentSettings,
    elevation: ElevationMap | None,
    outline: Outline | None,
    crs: CRS | None,
    journal: Journal,
) -> Delineation:
    source = elevation.grid if elevation else None
    if outline and source:
        check_shapes(outline.parts, source, outline.path)
    extent = outline or source
    assert extent is not None  # the schema sees to that
    grid = model_grid(settings, extent.bounds, extent.crs, source)
    if outline:
        require_room(grid, outline.area_m2(), limits.TERRAIN_PIXEL_BYTES)
    else:
        require_room(grid, 0.0, limits.BOX_PIXEL_BYTES)
    least = _OUTLINE_REFINEMENT if outline and settings.grid != "native" else 1
    factor = refinement(grid, source, least)
    fine = grid.refined(factor)
    if outline:
        drainage = _terrain_within(outline, fine, settings, elevation, crs, journal)
    else:
        assert elevation is not None
        drainage = _open_terrain(grid, fine, settings, elevation, crs, journal)
        require_room(grid, drainage.area_m2.sum(), limits.BOX_PIXEL_BYTES)
    return Delineation(drainage, grid, factor)


def _terrain_within(
    outline: Outline,
    fine: Grid,
    settings: CatchmentSettings,
    elevation: ElevationMap | None,
    crs: CRS | None,
    journal: Journal,
) -> Drainage:
    parts = outline.parts_on(fine)
    inside = parts > 0
    if not inside.any():
        raise InputError(f"{outline.path} is smaller than a cell. Choose a finer catchment.grid.")
    rivers = _rivers(settings.rivers, fine, inside, crs, journal)
    exits = outlets.exits(fine, parts, settings.outlet, outline, journal) if settings.outlet else {}
    sinks = np.array(list(exits.values()), int)
    if elevation:
        elevation.report_absent_tiles(fine, inside)
        raster = elevation.valley_floors(fine)
        surface = fill_holes(resample_surface(raster, fine), inside, str(raster.path), journal)
    else:
        journal.warn("With no elevation or flow_direction, the drainage network is only a sketch.")
        surface = terrain.surface_without_elevation(fine, sinks, rivers)
    surface = np.where(inside, surface - settings.burn_depth_m * sum(rivers), np.nan)
    if not exits:
        numbers = np.unique(parts[inside])
        sinks = np.array([terrain.lowest_on_rim(surface, parts == one) for one in numbers])
    drainage = terrain.drainage_from_surface(fine, surface, sinks)
    drainage = outlets.all_led_to(drainage.node_at(sinks), drainage, outline, journal)
    outlets.check_areas(drainage, settings.outlet, exits, journal)
    return drainage


def _open_terrain(
    grid: Grid,
    fine: Grid,
    settings: CatchmentSettings,
    elevation: ElevationMap,
    crs: CRS | None,
    journal: Journal,
) -> Drainage:
    """With no outline, no data around the land is sea, and no data amid it is a hole."""
    raster = elevation.valley_floors(fine)
    surface = resample_surface(raster, fine)
    land = masks.with_enclosed(~np.isnan(surface))
    if not land.any():
        raise InputError(f"{raster.path} holds no elevation. Check that it is the file meant.")
    # With no outlet all land is the catchment, so its size need not wait for the filling.
    area_m2 = 0.0 if settings.outlet else land.sum() * fine.typical_size_m() ** 2
    require_room(grid, area_m2, limits.terrain_bytes(float(land.mean())))
    surface = with_nearest(surface, land)  # `relief` reports the holes that are in the catchment
    if not (settings.rivers or any(one.area_km2 for one in settings.outlet)):
        elevation.warn_if_coarse()
    rivers = _rivers(settings.rivers, fine, land, crs, journal)
    burnt = surface - settings.burn_depth_m * sum(rivers) if rivers else surface
    drainage = terrain.drainage_from_surface(fine, burnt, None)
    extent = spanned(raster.grid, fine)
    inland = surface > map_faults.HIGHEST_COAST_M
    if settings.outlet:
        drainage = _above_outlets(drainage, settings, extent, inland, raster.path, journal)
        elevation.warn_if_cut(drainage)
        return drainage
    everything = np.ones(len(drainage.pixel), bool)
    map_faults.warn_of_cut_basins(drainage, everything, extent, inland, raster.path, journal)
    heights = resample_surface(elevation.heights(fine), fine) if elevation.has_meshes else surface
    map_faults.warn_of_sea(heights, raster.path, journal)
    return drainage


def _above_outlets(
    drainage: Drainage,
    settings: CatchmentSettings,
    extent: np.ndarray,
    inland: np.ndarray | bool,
    path: Path,
    journal: Journal,
) -> Drainage:
    kept = drainage.drains_to(outlets.snapped(drainage, settings.outlet, journal))
    has_areas = all(one.area_km2 for one in settings.outlet)  # a known area is the better check
    if not (has_areas or drainage.rivers_only):
        map_faults.warn_of_cut_basins(drainage, kept, extent, inland, path, journal)
    return drainage.only(kept)


def _rivers(
    paths: list[Path], fine: Grid, inside: np.ndarray, crs: CRS | None, journal: Journal
) -> list[np.ndarray]:
    rivers = []
    for path in paths:
        from shanel.formats.vector import LINES, is_near, read_features

        lines = read_features(path, LINES, crs, journal).geometry
        check_shapes(lines, fine, path)
        near = lines[is_near(lines, fine)].to_crs(fine.crs)
        river = masks.draw(list(near), fine) & inside if len(near) else np.zeros_like(inside)
        if not river.any():
            journal.warn(f"{path.name}: none of its rivers lies in the catchment.")
        rivers.append(river)
    return rivers
