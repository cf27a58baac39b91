"""Moving an outlet or a gauge onto the river that it means."""

import numpy as np

from shanel.catchment import swapped
from shanel.errors import InputError
from shanel.grid import LON_LAT, Grid, distance_m, place, reproject_points
from shanel.journal import Journal
from shanel.units import M2_PER_KM2, M_PER_KM

SEARCH_RADIUS_M = 3000.0
_AREA_TOLERANCE = 0.1
LEAST_RIVER_KM2 = 20.0
_CONFLUENCE_RATIO = 2.0
_DISTANCE_PENALTY = 0.02  # a move to the edge of the search counts as this error in area


def within_reach(
    grid: Grid, index: np.ndarray, lon: float, lat: float, what: str
) -> tuple[np.ndarray, np.ndarray]:
    """Which of these cells lie near the point, nearest first, and their distances."""
    radius = max(SEARCH_RADIUS_M, 1.5 * grid.typical_size_m())
    x, y = reproject_points(np.array([lon]), np.array([lat]), LON_LAT, grid.crs)
    cells = 3 * radius / grid.typical_size_m()
    cell_x, cell_y = grid.centres(index, grid.crs)
    near = np.flatnonzero(
        (np.abs(cell_x - x) < cells * grid.step_x) & (np.abs(cell_y - y) < cells * grid.step_y)
    )
    distance = distance_m(lon, lat, *grid.centres(index[near]))
    order = np.argsort(distance, kind="stable")[: np.count_nonzero(distance <= radius)]
    if not len(order):
        middle = place(*np.concatenate(grid.centres(index[[len(index) // 2]])))
        raise InputError(
            f"{what} at {place(lon, lat)} is more than {radius / M_PER_KM:.0f} km from the "
            f"catchment's maps, which lie around {middle}. "
            f"{swapped.remedy(grid, lon, lat, radius)}"
        )
    return near[order], distance[order]


def snap_to_river(
    grid: Grid,
    index: np.ndarray,
    upstream_area_m2: np.ndarray,
    point: tuple[float, float],
    area_km2: float | None,
    what: str,
    journal: Journal,
) -> int:
    """The position in `index` of the cell that a point on a river means."""
    near, distance = within_reach(grid, index, *point, what)
    areas = upstream_area_m2[near] / M2_PER_KM2
    if area_km2:
        misfit = np.abs(np.log(areas / area_km2)) + _DISTANCE_PENALTY * distance / SEARCH_RADIUS_M
        chosen = int(np.argmin(misfit))
    else:
        chosen = _nearest_river(areas, distance, grid.typical_size_m(), what, journal)
    journal.note(
        f"{what} is placed {distance[chosen]:,.0f} m from its given position, "
        f"where {areas[chosen]:,.1f} km² drain."
    )
    warn_of_other_area(areas[chosen], area_km2, what, journal)
    return int(near[chosen])


def snap_to_nearest(
    grid: Grid,
    index: np.ndarray,
    point: tuple[float, float],
    area_km2: float | None,
    what: str,
    journal: Journal,
) -> int:
    """As `snap_to_river`, where every cell is a river and upstream areas are not known."""
    near, distance = within_reach(grid, index, *point, what)
    report_nearest(distance[0], area_km2, what, journal)
    return int(near[0])


def report_nearest(moved_m: float, area_km2: float | None, what: str, journal: Journal) -> None:
    unused = " Its area_km2 cannot be checked on river cells only." if area_km2 else ""
    journal.note(
        f"{what} is placed on the nearest river, {moved_m:,.0f} m from its given position.{unused}"
    )


def beside_larger_river(
    own_km2: float, largest_km2: float, what: str, ratio: float = 10.0
) -> str | None:
    if own_km2 >= largest_km2 / ratio:
        return None
    return (
        f"{what} is on a stream of {own_km2:,.1f} km², near a river of {largest_km2:,.0f} km². "
        "Give area_km2 to say which is meant."
    )


def warn_of_other_area(
    found_km2: float, given_km2: float | None, what: str, journal: Journal
) -> None:
    if given_km2 and abs(found_km2 / given_km2 - 1) > _AREA_TOLERANCE:
        journal.warn(
            f"{what} drains {found_km2:,.1f} km² in the model, but area_km2 is {given_km2:,g}. "
            "Check its position and the drainage network."
        )


def _nearest_river(
    areas: np.ndarray, distance: np.ndarray, cell_m: float, what: str, journal: Journal
) -> int:
    """The nearest cell, unless it is hillside and a river runs just beside it."""
    beside = distance <= distance[0] + max(1.5 * cell_m, 500.0)
    largest = areas[beside].max()
    is_river = areas[0] >= max(LEAST_RIVER_KM2, 2.5 * cell_m**2 / M2_PER_KM2)
    chosen = 0 if is_river else int(np.argmax(beside & (areas >= largest / 3)))
    doubt = beside_larger_river(areas[chosen], areas.max(), what)
    if is_river and not doubt:  # at a confluence, a cell's width decides between the rivers
        doubt = beside_larger_river(areas[0], largest, what, _CONFLUENCE_RATIO)
    if doubt:
        journal.warn(doubt)
    return chosen
