"""A profile down the river, under the names of what lies along it."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from rich.cells import cell_len
from scipy.optimize import isotonic_regression

from shanel.analysis.quantities import Quantity
from shanel.analysis.reaches import RiverPath
from shanel.analysis.statistics import Statistic
from shanel.report import figures
from shanel.report.figure_words import axis_words, say, site_words, statistic_words
from shanel.report.figures import COLOURS, GREY
from shanel.report.layout import number

_MOST_NAMES = 14  # of each kind
_NAME_WIDTH = 28
_NAME_GAP = 0.021  # of the axis
_BESIDE_KM = 3.0  # a plant so near may well discharge to the river itself
_LOOKS = {
    "site": ("o", "black", "white"),
    "sewage plant": ("^", "black", "black"),
    "plant up a tributary": ("^", GREY, "white"),
    "confluence": ("v", COLOURS[2], COLOURS[2]),
}


class _Mark(NamedTuple):
    step: int
    kind: str
    name: str


def profile_figure(
    title: str,
    path: RiverPath,
    quantity: Quantity,
    curves: dict[Statistic, np.ndarray],
    flow_m3_s: np.ndarray | None,
) -> Figure:
    km, marks = path.river_km, _marks(path)
    below = {"share of days\nabove": curves.get(Statistic("exceedance")), "flow, m³/s": flow_m3_s}
    lower = {label: values for label, values in below.items() if values is not None}
    longest = min(max((cell_len(mark.name) for mark in marks), default=0), _NAME_WIDTH)
    heights = [0.4 + 0.06 * longest, 3.2, *[1.1] * len(lower)]
    figure = figures.new_figure(title, 10, sum(heights) + 1.4)
    strip, main, *others = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    _draw_curves(main, km, quantity, curves)
    for axes, (label, values) in zip(others, lower.items(), strict=True):
        axes.plot(km, values, color=COLOURS[0], drawstyle="steps-post")
        axes.set(ylabel=say(label), ylim=(0, None))
    for axes in (main, *others):
        figures.tidy(axes).grid(False, axis="x")
        for mark in marks:
            axes.axvline(km[mark.step], color="#dddddd", linewidth=0.6, zorder=0)
    margin = 0.02 * (np.ptp(km) or 10)
    axes.set(xlim=(km[0] + margin, km[-1] - margin), xlabel=say("km above the outlet"))
    _draw_marks(strip, km, marks, heights[0])
    if any(axes.get_legend_handles_labels()[0] for axes in figure.axes):
        figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def _draw_curves(
    axes: Axes, km: np.ndarray, quantity: Quantity, curves: dict[Statistic, np.ndarray]
) -> None:
    """In steps, since a value holds from its cell to the next."""
    mean, band = curves[Statistic("mean")], [one for one in curves if one.kind == "p"]
    label = say("mean") if quantity.series.periods.days > 1 else None
    axes.step(km, mean, ".-" if len(km) < 3 else "-", where="post", color="black", label=label)
    highest = mean
    if band:
        low, highest = curves[band[0]], curves[band[-1]]
        axes.step(km, highest, where="post", color=COLOURS[0], label=statistic_words(band[-1]))
        down_to = say("down to the {statistic}", statistic=statistic_words(band[0]))
        axes.fill_between(km, low, highest, step="post", color="#cfe3f1", label=down_to)
    axes.set_ylabel(axis_words(quantity))
    figures.scale_to(axes, np.maximum(mean, highest), quantity.threshold)


def _marks(path: RiverPath) -> list[_Mark]:
    """Where there are many, the largest plants and tributaries."""
    sites = list(path.sites.items())[:_MOST_NAMES]
    marks = [_Mark(step, "site", site_words(name)) for name, step in sites]
    plants = sorted(path.plants, key=lambda one: -one.plant["people_served"])
    for step, plant, away_km in plants[:_MOST_NAMES]:
        kind = "sewage plant" if away_km <= _BESIDE_KM else "plant up a tributary"
        marks.append(_Mark(step, kind, plant["name"]))
    for step in np.argsort(-path.tributary_km2)[:_MOST_NAMES]:
        if (area := path.tributary_km2[step]) > 0:
            marks.append(_Mark(step, "confluence", f"{number(area)} km²"))
    return sorted(marks)


def _draw_marks(strip: Axes, km: np.ndarray, marks: list[_Mark], height: float) -> None:
    """Each name stands as near to its place as its neighbours allow."""
    strip.set_axis_off()
    strip.set_ylim(0, height)
    if not marks:
        return
    left, right = strip.get_xlim()
    at = km[[mark.step for mark in marks]]
    room = _NAME_GAP * np.arange(len(marks))
    spread = isotonic_regression((at - left) / (right - left) - room).x
    named_at = left + (np.clip(spread, 0.01, 0.99 - room[-1]) + room) * (right - left)
    unlisted = dict(_LOOKS)
    for mark, x, name_x in zip(marks, at, named_at, strict=True):
        marker, edge, fill = _LOOKS[mark.kind]
        label = say(mark.kind) if unlisted.pop(mark.kind, None) else None
        strip.plot([x, name_x], [0, 0.2], color=GREY, linewidth=0.6)
        strip.plot(name_x, 0.24, marker, mec=edge, mfc=fill, markersize=6, label=label)
        name = figures.cut_to(mark.name, _NAME_WIDTH)
        strip.text(name_x, 0.34, name, rotation=90, ha="center", va="bottom", fontsize=8)
