"""Values on the river network, as a map."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from shanel.analysis.exceeding import exceeds
from shanel.analysis.sites import Rivers
from shanel.formats.cube import on_grid
from shanel.grid import LON_LAT, Grid, distance_m, reproject_points
from shanel.report.colour_scales import NOTHING, ColourScale, Scale, colour_scale
from shanel.report.figure_words import say, site_words
from shanel.report.figures import new_figure, plain_log_ticks
from shanel.report.layout import number
from shanel.report.map_marks import Place, cell_points, draw_marks, draw_names, map_points
from shanel.units import M_PER_KM

_LAND, _RING = "#f4f2ec", "#d0006f"
_MOST_LINES = 40_000  # more cannot be told apart, and take long to draw


def map_figure(title: str, rivers: Rivers, rows: int = 1, columns: int = 1) -> Figure:
    """An empty figure of the shape that so many maps need."""
    shape = shape_of(rivers.grid)
    width = min(7.5, 7.5 / shape) / math.sqrt(max(rows, columns))
    height = max(width * shape, 2.5)
    figure = new_figure(title, max(columns * (width + 1.5), 7), rows * (height + 1.1) + 0.6)
    figure.set_layout_engine("compressed")  # or text above and below a map may run into other text
    return figure


def note_least_area(figure: Figure, min_area_km2: float) -> None:
    if min_area_km2:
        note = "Least upstream area: {km2:,g} km². Reaches not counted are not drawn."
        figure.supxlabel(say(note, km2=min_area_km2), fontsize=9)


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
    """Lines widen with the upstream area, and NaN is not drawn. `as_cells` is for land."""
    grid, shades = rivers.grid, colour_scale(values, scale, threshold)
    rgba = shades.colours(shades.norm(np.where(values == 0, np.nan, values)))
    rgba[~np.isfinite(values)] = to_rgba("none")
    limit = None if as_cells else 0 if scale == "days" else threshold
    draw_land(axes, rivers)
    if as_cells:
        picture = np.zeros((grid.size, 4))
        picture[rivers.index] = rgba
        look: dict[str, Any] = {"interpolation": "nearest", "aspect": aspect_of(grid)}
        axes.imshow(picture.reshape(*grid.shape, 4), extent=_extent(grid), **look)
        draw_rivers(axes, rivers, np.tile(to_rgba(NOTHING, 0.6), (len(values), 1)), 0.5)
    else:
        rgba[values == 0] = to_rgba(NOTHING)
        draw_rivers(axes, rivers, rgba, 1, None if limit is None else exceeds(values, limit))
    axes.set_axis_off()
    draw_colour_bar(axes, shades, label, threshold, scale == "days")
    draw_scale_bar(axes, grid)
    if (values == 0).any():
        axes.plot([], [], color=_LAND if as_cells else NOTHING, lw=6 if as_cells else 2, label="0")
    draw_marks(axes, map_points(grid, plants), "^", 170 if as_cells else 60, say("sewage plant"))
    remarks = [] if limit is None else [_mark_excess(axes, rivers, values, limit)]
    if (drawn := np.isfinite(values).sum()) > _MOST_LINES and not as_cells:
        remark = "Drawn: the {most:,} largest of {count:,} reaches"
        if remarks:
            remark = "Drawn: those and the {most:,} largest of {count:,} reaches"
        remarks.append(say(remark, most=_MOST_LINES, count=drawn))
    axes.annotate("\n".join(remarks), (0, 0), xycoords="axes fraction", va="top", fontsize=10)
    sites = sites or {}
    draw_sites(axes, rivers, dict(zip(sites, map_points(grid, list(sites.values())), strict=True)))
    if axes.get_legend_handles_labels()[0]:
        draw_legend(axes, len(remarks))


def draw_legend(axes: Axes, lines_above: int = 0) -> None:
    below = ScaledTranslation(0, -0.17 * lines_above, axes.figure.dpi_scale_trans)
    place = {"bbox_to_anchor": (0, 0), "bbox_transform": axes.transAxes + below}
    axes.legend(loc="upper left", ncols=4, frameon=False, fontsize=8, columnspacing=1, **place)


def _mark_excess(axes: Axes, rivers: Rivers, values: np.ndarray, limit: float) -> str:
    """Rings the highest value, and says how much river is above the limit."""
    if (values > 0).any():
        highest = cell_points(rivers.grid, rivers.index)[np.nanargmax(values)]
        look: dict[str, Any] = {"mfc": "none", "mec": _RING, "mew": 1.6, "clip_on": False}
        axes.plot(*highest, "o", ms=15, label=say("highest"), zorder=4, **look)
    km = rivers.network.length_m / M_PER_KM
    above, counted = (
        number(km[one].sum()) for one in (exceeds(values, limit), np.isfinite(values))
    )
    remark = "Above {limit:,g} in {above} of {counted} km of river"
    if not limit:
        remark = "Above the threshold on at least one day in {above} of {counted} km of river"
    return say(remark, limit=limit, above=above, counted=counted)


def draw_sites(axes: Axes, rivers: Rivers, sites: Mapping[str, np.ndarray]) -> None:
    """Last of all, as their names keep clear of what is drawn."""
    draw_marks(axes, np.array(list(sites.values())), "o", 45, say("site"))
    named = {site_words(name): point for name, point in sites.items()}
    draw_names(axes, named, cell_points(rivers.grid, rivers.index), rivers.network.upstream_area_m2)


def draw_land(axes: Axes, rivers: Rivers) -> None:
    land = on_grid(np.zeros(len(rivers.index)), rivers.grid, rivers.index, float)
    colour = ListedColormap([_LAND])
    axes.imshow(land, extent=_extent(rivers.grid), cmap=colour, interpolation="nearest")
    axes.set_aspect(aspect_of(rivers.grid))


def _extent(grid: Grid) -> tuple[float, float, float, float]:
    west, south, east, north = grid.bounds
    return west, east, south, north


def draw_rivers(
    axes: Axes, rivers: Rivers, rgba: np.ndarray, weight: float, raised: np.ndarray | None = None
) -> None:
    """The larger over the smaller, and over them all the `raised`, which are never hairlines."""
    size = rivers.network.upstream_area_m2
    order = np.argsort(size, kind="stable")
    largest = order[rgba[order, 3] > 0][-_MOST_LINES:]
    thinnest = np.clip(35 / math.sqrt(min(len(size), _MOST_LINES)), 0.25, 1.5)
    widths = weight * (thinnest + 3.5 * np.sqrt(size / (size.max() or 1)))
    _draw_lines(axes, rivers, largest, rgba, widths, 2)
    if raised is not None and raised.any():
        least = np.clip(25 / math.sqrt(raised.sum()), 1, 3.5)  # many would merge into a blot
        _draw_lines(axes, rivers, order[raised[order]], rgba, widths.clip(least), 3)


def _draw_lines(
    axes: Axes, rivers: Rivers, cells: np.ndarray, rgba: np.ndarray, widths: np.ndarray, layer: int
) -> None:
    """An outlet has no cell to run to, and is a dot."""
    points, below = cell_points(rivers.grid, rivers.index), rivers.network.downstream[cells]
    ends = np.stack([points[cells], points[np.where(below < 0, cells, below)]], axis=1)
    lines = LineCollection(list(ends), colors=rgba[cells], linewidths=widths[cells], zorder=layer)
    lines.set(capstyle="round", rasterized=len(cells) > _MOST_LINES / 4)
    axes.add_collection(lines, autolim=False)
    last = cells[below < 0]
    x, y = points[last].T
    axes.scatter(x, y, (1.5 * widths[last]) ** 2, c=rgba[last], lw=0, zorder=layer)


def draw_colour_bar(
    axes: Axes, shades: ColourScale, label: str, threshold: float | None, lacks_zero: bool = False
) -> None:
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
        bar.ax.yaxis.set_major_formatter(lambda x, _: "> 0" if lacks_zero and not x else f"{x:,g}")
    if threshold:
        bar.ax.axhline(threshold, color="black", linewidth=2)
        label += say("; the line marks {value:,.4g}", value=threshold)
    bar.set_label(label)


def draw_scale_bar(axes: Axes, grid: Grid, bounds: Sequence[float] | None = None) -> None:
    """Below the map, where it hides nothing. The map ends at the bounds, or else at the grid's."""
    west, south, east, north = bounds or grid.bounds
    metres_per_unit = _metres_per_unit(grid)[0]
    longest_km = (east - west) * metres_per_unit / 4 / M_PER_KM
    decade = 10 ** math.floor(math.log10(longest_km))
    km = max(step * decade for step in (1, 2, 5) if step * decade <= longest_km)
    margin = 0.05 * max(north - south, (east - west) / aspect_of(grid))
    end, level = west + km * M_PER_KM / metres_per_unit, south - margin / 2
    axes.plot([west, end], [level, level], color="black", linewidth=2, solid_capstyle="butt")
    axes.annotate(f"{km:g} km", (end, level), (4, 0), textcoords="offset points", va="center")
    axes.set(xlim=(west, east), ylim=(south - margin, north))


def _metres_per_unit(grid: Grid) -> np.ndarray:
    """Along x and y, in the middle of the map."""
    x = grid.x.mean() + np.array([0, grid.step_x, 0])
    y = grid.y.mean() + np.array([0, 0, grid.step_y])
    lon, lat = reproject_points(x, y, grid.crs, LON_LAT)
    return distance_m(lon[0], lat[0], lon[1:], lat[1:]) / [grid.step_x, grid.step_y]


def shape_of(grid: Grid, bounds: Sequence[float] | None = None) -> float:
    """The height of its map over the width."""
    west, south, east, north = bounds or grid.bounds
    return (north - south) * aspect_of(grid) / (east - west)


def aspect_of(grid: Grid) -> float:
    along_x, along_y = _metres_per_unit(grid)
    return along_y / along_x
