"""Plants, sites and their names on a map, placed so that they hide little."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from rich.cells import cell_len

from shanel.grid import LON_LAT, Grid, reproject_points
from shanel.report.figures import HALO

Place = Mapping[str, Any]  # with lon and lat, as in the summary

_MOST_NAMES = 25
_MOST_LARGE_MARKS = 60
_MARK_WEIGHT = 20  # a mark or a name counts as so many cells of the largest river
_LETTER = np.array([4.8, 10])  # points wide and high
_GAPS = np.repeat([8, 18, 30, 45], 12)  # points from a site to its name
_DIRECTIONS = np.array([[np.sin(turn), np.cos(turn)] for turn in np.arange(48) * np.pi / 6])


def map_points(grid: Grid, places: Sequence[Place]) -> np.ndarray:
    """Where places lie on the axes of a map, as (place, x and y)."""
    lon, lat = (np.array([place[key] for place in places], float) for key in ("lon", "lat"))
    return np.column_stack(reproject_points(lon, lat, LON_LAT, grid.crs))


def cell_points(grid: Grid, index: np.ndarray) -> np.ndarray:
    """Likewise for the centres of cells, by their places in the grid."""
    return np.column_stack(grid.centres(index, grid.crs))


def draw_marks(axes: Axes, points: np.ndarray, marker: str, area: float, label: str) -> None:
    """Hollow, so that values show through. Many are small, and lie under raised reaches."""
    if len(points):
        area, layer = (area, 4) if len(points) <= _MOST_LARGE_MARKS else (8, 2.5)
        look: dict[str, Any] = {"facecolors": "none", "edgecolors": "black", "zorder": layer}
        x, y = points.T
        axes.scatter(x, y, area, marker=marker, lw=min(area / 20, 0.8), label=label, **look)


def draw_names(
    axes: Axes, sites: Mapping[str, np.ndarray], cells: np.ndarray, sizes: np.ndarray
) -> None:
    """Each goes where it covers least of the marks, and of the `cells` weighted by `sizes`."""
    if len(sites) > _MOST_NAMES:
        return
    axes.apply_aspect()
    scale = np.array(axes.bbox.size) / axes.viewLim.size * 72 / axes.figure.dpi  # to points
    low, high = axes.viewLim.get_points() * scale
    listed = (one for one in axes.collections if not str(one.get_label()).startswith("_"))
    marks = [np.asarray(one.get_offsets()) for one in listed]
    largest = np.argsort(sizes)[-5000:]
    taken = np.vstack([cells[largest], *marks]) * scale
    weights = np.sqrt(sizes[largest] / (sizes.max() or 1))
    for name, point in sites.items():
        half = _LETTER * [cell_len(name), 1] / 2
        middles = point * scale + _DIRECTIONS * (_GAPS[:, None] + half)
        weights = np.pad(weights, (0, len(taken) - len(weights)), constant_values=_MARK_WEIGHT)
        covered = (np.abs(taken - middles[:, None]) < half + 5).all(axis=2) @ weights
        is_outside = ((middles - half < low) | (middles + half > high)).any(axis=1)
        middle = middles[np.argmin(covered + _MARK_WEIGHT * is_outside + _GAPS / 30)]
        taken = np.vstack([taken, middle + np.outer(np.linspace(-1, 1, 9), half * [1, 0])])
        line = {"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 3}
        text = axes.annotate(name, tuple(point), tuple(middle / scale), arrowprops=line)
        text.set(ha="center", va="center", fontsize=8, path_effects=HALO, in_layout=False, zorder=5)
