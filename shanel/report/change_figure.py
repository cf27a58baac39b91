"""Maps of each scenario less the baseline."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure, SubFigure

from shanel.analysis.comparison import Comparison, change
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic
from shanel.report.colour_scales import ColourScale, colour_scale
from shanel.report.figure_words import say
from shanel.report.figures import new_figure
from shanel.report.map_figure import draw_land, draw_rivers, draw_scale_bar, draw_sites, shape_of
from shanel.report.map_marks import cell_points

_MOST_COLUMNS = 4
_ON_SCALE_PERCENT = 98
_PANEL_INCHES = {1: 7.5, 2: 7.0, 3: 6.0}
_LEAST_PANEL_INCHES = 5.0
_UNITS = {"days_above": "days", "exceedance": "probability"}


def change_figure(
    title: str,
    run: SavedRun,
    compared: Sequence[Comparison],
    scenarios: Sequence[str],
    statistic: Statistic,
    counted: np.ndarray,
    sites: dict[str, int],
) -> Figure:
    """A block of maps for each substance, on one scale. Only the `counted` cells are drawn."""
    count, shape = len(scenarios), shape_of(run.grid)
    columns = min(math.ceil(math.sqrt(count * shape)), count, _MOST_COLUMNS)
    rows = math.ceil(count / columns)
    side = _PANEL_INCHES.get(columns, _LEAST_PANEL_INCHES)
    width, height = max(side / max(shape, 1), 2.2), max(side * min(shape, 1), 1.2)
    block_height = max(rows * (height + 0.45), 2.6) + 0.4
    figure = new_figure(title, max(columns * width + 1.4, 7), len(compared) * block_height + 0.5)
    blocks = figure.subfigures(len(compared), squeeze=False).ravel()
    for block, one in zip(blocks, compared, strict=True):
        changes = np.where(counted, change(one.values)[1:], np.nan)
        shades = _shared_scale(changes)
        panels = block.subplots(rows, columns, squeeze=False).ravel()
        for axes in panels:
            axes.set_axis_off()
        for axes, name, values in zip(panels, scenarios, changes, strict=False):
            _draw_change(axes, run, values, shades, sites)
            same = "" if np.nan_to_num(values).any() else say(" (no change)")
            axes.set_title(textwrap.fill(name + same, int(width * 11)), fontsize=10)
        block.suptitle(one.substance, fontsize=12)
        _draw_colour_bar(block, list(panels), shades, _UNITS.get(statistic.kind, "µg/L"))
    return figure


def _shared_scale(changes: np.ndarray) -> ColourScale:
    """The few cells just below an outfall go off the scale, or they would turn the rest grey."""
    sizes = np.abs(changes[np.nan_to_num(changes) != 0])
    top = np.percentile(sizes, _ON_SCALE_PERCENT, method="higher") if sizes.size else 0.0
    shades = colour_scale(changes.clip(-top, top), "diverging", None)
    return shades._replace(extend="both" if (sizes > top).any() else "neither")


def _draw_change(
    axes: Axes, run: SavedRun, values: np.ndarray, shades: ColourScale, sites: dict[str, int]
) -> None:
    grid = run.grid
    draw_land(axes, run)
    rgba = shades.colours(shades.norm(np.nan_to_num(values)))
    rgba[np.isnan(values)] = to_rgba("none")
    draw_rivers(axes, run, rgba, 0.8)
    draw_scale_bar(axes, grid)
    points = cell_points(grid, run.index[list(sites.values())])
    draw_sites(axes, run, dict(zip(sites, points, strict=True)))


def _draw_colour_bar(block: SubFigure, panels: list[Axes], shades: ColourScale, unit: str) -> None:
    scale = ScalarMappable(shades.norm, shades.colours)
    bar = block.colorbar(scale, ax=panels, extend=shades.extend, shrink=0.7, aspect=30, pad=0.02)
    bar.ax.yaxis.set_major_formatter(lambda value, _: f"{value:+,g}" if value else "0")
    bar.set_label(say("Scenario less baseline ({unit})", unit=say(unit)))
