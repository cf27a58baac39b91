"""Figures with a panel for each site: series, load against flow, and flow duration."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shanel.analysis.periods import Periods
from shanel.report import figures
from shanel.report.figure_words import site_words
from shanel.report.figures import COLOURS, GREY
from shanel.report.layout import number

if TYPE_CHECKING:
    from shanel.analysis.load_flow import LoadFlowFit

_MOST_PANELS = 24


def series_figure(
    title: str, periods: Periods, curves: dict[str, np.ndarray], unit: str, threshold: float | None
) -> Figure:
    columns = 1 if len(curves) <= 6 else 2
    figure, panels = _site_panels(title, list(curves), columns, 9 if columns == 1 else 6, 1.7)
    for axes, values in zip(panels, curves.values(), strict=False):
        figures.draw_steps(axes, periods.edges, values)
        axes.set_ylabel(unit)
        figures.scale_to(axes, values, threshold)
    return figure


def regression_figure(
    title: str, fits: dict[str, "LoadFlowFit"], flow_m3_s: np.ndarray, load_mg_s: np.ndarray
) -> Figure:
    figure, panels = _site_panels(title, list(fits), 3, 4, 3.4)
    for axes, fit, flow, load in zip(panels, fits.values(), flow_m3_s.T, load_mg_s.T, strict=False):
        axes.set(xlabel="flow Q, m³/s", ylabel="load L, mg/s")
        if np.isnan(fit.b):
            axes.text(0.5, 0.5, "no regression", ha="center", transform=axes.transAxes)
            continue
        used = (flow > 0) & (load > 0)
        axes.loglog(flow[used], load[used], ".", color=COLOURS[0], alpha=0.4, markersize=4)
        ends = np.array([flow[used].min(), flow[used].max()])
        label = f"L = {number(fit.a_mg_s)} Q^{fit.b:.3f}\nr² = {fit.r_squared:.2f}, t = {fit.t:.1f}"
        axes.plot(ends, fit.a_mg_s * ends**fit.b, color="black", label=label)
        axes.legend(fontsize=8, loc="upper left")
    return figure


def duration_figure(title: str, ranked: dict[str, np.ndarray], marks: Sequence[int]) -> Figure:
    """`ranked` holds each site's flows as (year, rank)."""
    figure, panels = _site_panels(title, list(ranked), 3, 4.3, 3.4)
    for axes, years in zip(panels, ranked.values(), strict=False):
        days, mean = np.arange(years.shape[1]) + 1, years.mean(axis=0)
        if len(years) > 1:
            axes.plot(days, years.T, color=GREY, linewidth=0.6)[0].set_label("each year")
        axes.plot(days, mean, color=COLOURS[0], linewidth=2, label="mean of the years")
        for mark in marks:
            point = mark, mean[mark - 1]
            axes.plot(*point, "o", color="black", markersize=4)
            label = axes.annotate(number(point[1]), point, (3, 4), textcoords="offset points")
            label.set(path_effects=figures.HALO)
        axes.set(xlabel="days a year with at least this flow", ylabel="m³/s", xticks=[1, *marks])
        axes.set_yscale("log" if np.nanmin(years) > 0 else "linear")
        if len(years) > 1:
            axes.legend(fontsize=8, loc="upper right")
    return figure


def _site_panels(
    title: str, names: list[str], columns: int, width: float, height: float
) -> tuple[Figure, list[Axes]]:
    title, names = figures.first_of(title, names, _MOST_PANELS), names[:_MOST_PANELS]
    columns = min(columns, len(names))
    rows = -(-len(names) // columns)
    figure = figures.new_figure(title, max(columns * width, 7), max(rows * height + 0.6, 4.5))
    panels = figures.panels(figure, len(names), columns)
    for axes, name in zip(panels, names, strict=True):
        axes.set_title(figures.cut_to(site_words(name), int(9 * width)), loc="left", fontsize=10)
    return figure, panels
