"""Noticing that longitude and latitude have changed places.

In Europe both orders are valid positions, so only the catchment can tell which is meant.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from shanel.errors import InputError
from shanel.grid import Grid, positions_of, reproject_bounds
from shanel.journal import Journal, some_of

if TYPE_CHECKING:
    from geopandas import GeoSeries

_SAMPLED_POINTS = 2000
_NEAR_DEGREES = 1.0  # where lon and lat are so alike, a swap cannot be told from a neighbour


def _on_grid(grid: Grid, lon: np.ndarray, lat: np.ndarray, margin_m: float = 0.0) -> np.ndarray:
    valid = np.isfinite(lon) & (np.abs(lat) <= 90)
    widened = grid.widened(int(np.ceil(margin_m / grid.typical_size_m())))
    found = np.zeros(len(lon), bool)
    found[valid] = widened.index_at(lon[valid], lat[valid]) >= 0
    return found


def remedy(grid: Grid, lon: float, lat: float, margin_m: float = 0.0) -> str:
    """For a point that is not where it should be."""
    as_given, swapped = _on_grid(grid, np.array([lon, lat]), np.array([lat, lon]), margin_m)
    if swapped and not as_given:
        return f"Its lon and lat seem to be swapped: write lon = {lat:.10g}, lat = {lon:.10g}."
    return "Check lon and lat, in degrees."


def check_rows(
    where: str,
    rows: Sequence[Any],
    holds: Callable[[np.ndarray, np.ndarray], np.ndarray],
    journal: Journal,
) -> None:
    """Rows have a name, lon and lat. A register may hold far places, so a few only warn."""
    lon, lat = positions_of(rows)
    inside = holds(lon, lat)
    doubted = np.flatnonzero(~inside & (np.abs(lon) <= 90) & (np.abs(lon - lat) > _NEAR_DEGREES))
    if not len(doubted) or not len(doubted := doubted[holds(lat[doubted], lon[doubted])]):
        return
    message = (
        f"{where}: lon and lat seem to be swapped for "
        f"{some_of(rows[row].name for row in doubted.tolist())}, which would then lie in the "
        "catchment."
    )
    if not inside.any():
        raise InputError(f"{message} Exchange the two columns, or their headings.")
    journal.warn(f"{message} They are left out until the two are exchanged.")


def check_shapes(shapes: "GeoSeries", grid: Grid, path: Path) -> None:
    """Refuses a file that is nowhere on the grid, but would be with x and y exchanged."""
    points = shapely.get_coordinates(shapes.to_numpy())
    x, y = points[:: 1 + len(points) // _SAMPLED_POINTS].T
    if not len(x) or _meets(grid, x, y, shapes) or not _meets(grid, y, x, shapes):
        return
    order = "longitude first" if shapes.crs.is_geographic else "x (east) first"
    raise InputError(
        f"{path} lies far from the other maps, and would lie on them with its coordinates "
        f'swapped. Write {order}; in QGIS, use "Swap X and Y coordinates".'
    )


def _meets(grid: Grid, x: np.ndarray, y: np.ndarray, shapes: "GeoSeries") -> bool:
    """Whether the box around the points overlaps the grid."""
    if shapes.crs.is_geographic and np.abs(y).max() > 90:
        return False
    bounds = reproject_bounds(grid.bounds, grid.crs, shapes.crs)
    west, south, east, north = bounds
    if not np.isfinite(bounds).all():
        return False
    across = west > east or (x.min() <= east and x.max() >= west)  # the 180th meridian
    return bool(across and y.min() <= north and y.max() >= south)
