"""Values on the river network, as a map."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from shanel.catchment.network import Network
from shanel.formats.cube import on_grid
from shanel.grid import LON_LAT, Grid, distance_m, reproject_points
from shanel.report.colour_scales import NOTHING, ColourScale, Scale, colour_scale
from shanel.report.figures import HALO, new_figure, plain_log_ticks
from shanel.units import M_PER_KM

Place = Mapping[str, Any]  # with lon and lat, as in the summary

_LAND = "#f4f2ec"
_MOST_LINES = 40_000  # more cannot be told apart, and take long to draw
_MOST_NAMES = 25
_MOST_LARGE_MARKS = 60


class Rivers(Protocol):
    """A `SavedRun` or a `Catchment`."""

    @property
    def grid(self) -> Grid: ...
    @property
    def index(self) -> np.ndarray: ...
    @property
    def network(self) -> Network: ...


def map_figure(title: str, rivers: Rivers, rows: int = 1, columns: int = 1) -> Figure:
    """An empty figure of the shape that so many maps need."""
    grid = rivers.grid
    shape = grid.rows * grid.step_y * aspect_of(grid) / (grid.columns * grid.step_x)
    width = min(7.5, 7.5 / shape) / math.sqrt(max(rows, columns))
    height = max(width * shape, 2.5)
    return new_figure(title, max(columns * (width + 1.5), 7), rows * (height + 0.6) + 0.5)


def draw_map(
    axes: Axes,
    rivers: Rivers,
    values: np.ndarray,
    label: str,
    *,
    scale: Scale = "log",
    threshold: float | None = None,
    plants: Sequence[Place] = (),
    sites: Mapping[str, Place] | None = None,
    as_cells: bool = False,
) -> None:
    """Lines widen with the upstream area. `as_cells` is for values on land."""
    grid, shades = rivers.grid, colour_scale(values, scale, threshold)
    rgba = shades.colours(shades.norm(np.where(values == 0, np.nan, values)))
    is_blank = (values == 0) | ~np.isfinite(values)
    draw_land(axes, rivers)
    if as_cells:
        picture = np.zeros((grid.size, 4))
        picture[rivers.index[~is_blank]] = rgba[~is_blank]
        axes.imshow(picture.reshape(*grid.shape, 4), extent=_extent(grid), interpolation="nearest")
    rgba[is_blank | as_cells] = ListedColormap([NOTHING])(0, alpha=0.6 if as_cells else 1)
    draw_rivers(axes, rivers, rgba, 0.5 if as_cells else 1)
    axes.set_aspect(aspect_of(grid))
    axes.set_axis_off()
    _draw_colour_bar(axes, shades, label, threshold)
    draw_scale_bar(axes, grid)
    if len(values) > _MOST_LINES and not as_cells:
        drawn = f"the {_MOST_LINES:,} largest of {len(values):,} reaches"
        axes.set_title(drawn, loc="right", fontsize=8)
    _draw_places(axes, grid, plants, sites or {})


def map_points(grid: Grid, places: Sequence[Place]) -> tuple[np.ndarray, np.ndarray]:
    """Where places lie on the axes of a map."""
    lon, lat = (np.array([place[key] for place in places], float) for key in ("lon", "lat"))
    return reproject_points(lon, lat, LON_LAT, grid.crs)


def draw_land(axes: Axes, rivers: Rivers) -> None:
    land = on_grid(np.zeros(len(rivers.index)), rivers.grid, rivers.index, float)
    colour = ListedColormap([_LAND])
    axes.imshow(land, extent=_extent(rivers.grid), cmap=colour, interpolation="nearest")


def _extent(grid: Grid) -> tuple[float, float, float, float]:
    west, south, east, north = grid.bounds
    return west, east, south, north


def draw_rivers(axes: Axes, rivers: Rivers, rgba: np.ndarray, weight: float) -> None:
    """The larger over the smaller. An outlet has no cell to run to, and is a dot."""
    points = np.column_stack(rivers.grid.centres(rivers.index, rivers.grid.crs))
    size = rivers.network.upstream_area_m2
    order = np.argsort(size, kind="stable")[-_MOST_LINES:]
    below = rivers.network.downstream[order]
    thinnest = float(np.clip(35 / math.sqrt(len(order)), 0.25, 1.5))
    widths = weight * (thinnest + 3.5 * np.sqrt(size[order] / (size.max() or 1)))
    ends = np.stack([points[order], points[np.where(below < 0, order, below)]], axis=1)
    lines = LineCollection(list(ends), colors=rgba[order], linewidths=widths, capstyle="round")
    lines.set_rasterized(len(order) > _MOST_LINES / 4)
    axes.add_collection(lines, autolim=False)
    last = order[below < 0]
    x, y = points[last].T
    axes.scatter(x, y, (1.5 * widths[below < 0]) ** 2, c=rgba[last], lw=0, zorder=2)


def _draw_colour_bar(axes: Axes, shades: ColourScale, label: str, threshold: float | None) -> None:
    bar = axes.figure.colorbar(
        ScalarMappable(shades.norm, shades.colours),
        ax=axes,
        extend=shades.extend,
        shrink=0.75,
        aspect=25,
        pad=0.02,
    )
    if bar.ax.get_yscale() == "log":
        plain_log_ticks(bar.ax.yaxis)
    else:
        bar.ax.yaxis.set_major_formatter("{x:,g}")
    if threshold:
        bar.ax.axhline(threshold, color="black", linewidth=2)
        label += f"; the line marks {threshold:,.4g}"
    bar.set_label(label)


def draw_scale_bar(axes: Axes, grid: Grid) -> None:
    """Below the map, where it hides nothing."""
    west, south, east, north = grid.bounds
    metres_per_unit = _metres_per_unit(grid)[0]
    longest_km = (east - west) * metres_per_unit / 4 / M_PER_KM
    decade = 10 ** math.floor(math.log10(longest_km))
    km = max(step * decade for step in (1, 2, 5) if step * decade <= longest_km)
    margin = 0.05 * max(north - south, (east - west) / aspect_of(grid))
    end, level = west + km * M_PER_KM / metres_per_unit, south - margin / 2
    axes.plot([west, end], [level, level], color="black", linewidth=2, solid_capstyle="butt")
    axes.annotate(f"{km:g} km", (end, level), (4, 0), textcoords="offset points", va="center")
    axes.set(xlim=(west, east), ylim=(south - margin, north))


def _draw_places(
    axes: Axes, grid: Grid, plants: Sequence[Place], sites: Mapping[str, Place]
) -> None:
    for places, marker, fill, name in (
        (plants, "^", "black", "sewage plant"),
        (list(sites.values()), "o", "white", "site"),
    ):
        if places:
            area = 45 if len(places) <= _MOST_LARGE_MARKS else 6
            edge = "white" if fill == "black" else "black"
            look: dict[str, Any] = {"marker": marker, "c": fill, "edgecolors": edge}
            axes.scatter(
                *map_points(grid, places), area, lw=area / 55, label=name, zorder=3, **look
            )
    if 0 < len(sites) <= _MOST_NAMES:
        middle = np.mean(axes.get_xlim())
        for name, x, y in zip(sites, *map_points(grid, list(sites.values())), strict=True):
            offset, side = ((5, 4), "left") if x < middle else ((-5, 4), "right")
            text = axes.annotate(name, (x, y), offset, textcoords="offset points", ha=side)
            text.set(fontsize=8, path_effects=HALO, in_layout=False)
    if plants or sites:
        axes.legend(loc="upper right", bbox_to_anchor=(1, 0.03), ncols=2, frameon=False, fontsize=8)


def _metres_per_unit(grid: Grid) -> np.ndarray:
    """Along x and y, in the middle of the map."""
    x = grid.x.mean() + np.array([0, grid.step_x, 0])
    y = grid.y.mean() + np.array([0, 0, grid.step_y])
    lon, lat = reproject_points(x, y, grid.crs, LON_LAT)
    return distance_m(lon[0], lat[0], lon[1:], lat[1:]) / [grid.step_x, grid.step_y]


def aspect_of(grid: Grid) -> float:
    along_x, along_y = _metres_per_unit(grid)
    return along_y / along_x
