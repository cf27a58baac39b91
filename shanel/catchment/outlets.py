"""Placing the project's outlets, and bringing the drainage to them."""

import numpy as np

from shanel.catchment import masks
from shanel.catchment.drainage import Drainage
from shanel.catchment.outline import Outline
from shanel.catchment.snapping import (
    snap_to_nearest,
    snap_to_river,
    warn_of_other_area,
    within_reach,
)
from shanel.errors import InputError
from shanel.grid import Grid, distance_m, place
from shanel.journal import Journal, percent
from shanel.project.catchment import Outlet
from shanel.units import M2_PER_KM2, M_PER_KM

STRAY_TOLERANCE = 0.05
_LEAST_OF_GIVEN_AREA = 0.1
_ON_THE_EDGE_M = 1000.0  # an outlet this near to the outline is where water leaves it


def snapped(drainage: Drainage, outlets: list[Outlet], journal: Journal) -> np.ndarray:
    """The node of each outlet."""
    return np.array([_snap(drainage, one, name, journal) for name, one in _named(outlets).items()])


def exits(
    fine: Grid, parts: np.ndarray, outlets: list[Outlet], outline: Outline, journal: Journal
) -> dict[str, int]:
    """The outlets by which water leaves the outline, with their pixels.

    The others lie on the way to these. Each part that holds outlets has at least one exit.
    """
    inside, named = np.flatnonzero(parts), _named(outlets)
    pixels = np.array([_nearest(fine, inside, one, name, journal) for name, one in named.items()])
    rim = fine.centres(np.flatnonzero(masks.rim(masks.with_enclosed(parts > 0))))
    points = zip(*fine.centres(pixels), strict=True)
    depth_m = np.array([distance_m(lon, lat, *rim).min() for lon, lat in points])
    reach_m = max(_ON_THE_EDGE_M, 2 * fine.typical_size_m())
    found = {}
    for name, pixel, depth in zip(named, pixels.tolist(), depth_m, strict=True):
        if depth <= max(reach_m, depth_m[parts.flat[pixels] == parts.flat[pixel]].min()):
            found[name] = pixel
        if name in found and depth > reach_m:
            journal.warn(
                f"{name} lies {depth / M_PER_KM:.1f} km inside {outline.path.name}, and any land "
                "below it is made to drain back to it. Move it to the edge, or remove the boundary."
            )
    return found


def check_areas(
    drainage: Drainage, outlets: list[Outlet], exit_pixels: dict[str, int], journal: Journal
) -> None:
    for name, outlet in _named(outlets).items():
        if name in exit_pixels:
            (node,) = drainage.node_at(np.array([exit_pixels[name]]))
            area_km2 = drainage.upstream_area_m2[node] / M2_PER_KM2
            warn_of_other_area(area_km2, outlet.area_km2, name, journal)
        else:
            _snap(drainage, outlet, name, journal)


def all_led_to(
    nodes: np.ndarray, drainage: Drainage, outline: Outline, journal: Journal
) -> Drainage:
    drainage, stray_m2 = drainage.all_led_to(nodes)
    if stray_m2:
        share = stray_m2 / drainage.area_m2.sum()
        report = journal.warn if share > STRAY_TOLERANCE else journal.note
        report(
            f"{percent(share)} of the area inside {outline.path.name} would not "
            "drain to the outlet, and is led to the nearest stream that does."
        )
    return drainage


def _named(outlets: list[Outlet]) -> dict[str, Outlet]:
    if len(outlets) == 1:
        return {"The outlet": outlets[0]}
    return {f"Outlet {number}": one for number, one in enumerate(outlets, 1)}


def _snap(drainage: Drainage, outlet: Outlet, name: str, journal: Journal) -> int:
    point = (outlet.lon, outlet.lat), outlet.area_km2, name, journal
    if drainage.rivers_only:
        return snap_to_nearest(drainage.grid, drainage.pixel, *point)
    node = snap_to_river(drainage.grid, drainage.pixel, drainage.upstream_area_m2, *point)
    _require_its_river(drainage, node, outlet, name)
    return node


def _require_its_river(drainage: Drainage, node: int, outlet: Outlet, name: str) -> None:
    """A gauge on the wrong stream spoils a score, but an outlet spoils everything."""
    areas_km2 = drainage.upstream_area_m2 / M2_PER_KM2
    if not outlet.area_km2 or areas_km2[node] >= _LEAST_OF_GIVEN_AREA * outlet.area_km2:
        return
    large = np.flatnonzero(areas_km2 >= outlet.area_km2 / 2)
    found = f"The largest basin in the maps has {areas_km2.max():,.0f} km²"
    if len(large):
        lon, lat = drainage.grid.centres(drainage.pixel[large])
        near = np.argmin(distance_m(outlet.lon, outlet.lat, lon, lat))
        found = f"The nearest river of half that size passes {place(lon[near], lat[near])}"
    raise InputError(
        f"{name} drains {areas_km2[node]:,.1f} km² in the model, but area_km2 is "
        f"{outlet.area_km2:,g}. {found}. Correct the position or area_km2 or, if the river takes "
        "a wrong way on the plain, give the basin's outline as catchment.boundary."
    )


def _nearest(fine: Grid, pixels: np.ndarray, outlet: Outlet, name: str, journal: Journal) -> int:
    near, distance = within_reach(fine, pixels, outlet.lon, outlet.lat, name)
    if distance[0] > fine.typical_size_m():
        journal.note(f"{name} is placed {distance[0]:,.0f} m from its given position.")
    return int(pixels[near[0]])
