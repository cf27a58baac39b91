"""Model against measurement, on logarithmic axes."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shanel.analysis.agreement import FACTORS, Pairs
from shanel.report.figures import COLOURS, GREY, new_figure

_BANDS = dict(zip(FACTORS, ("#d2d2d2", "#e3e3e3", "#f3f3f3"), strict=True))
_MARKERS = ("o", "s", "D", "P", "X")
_LIMITS = {"<": "measured below this limit", ">": "measured above this limit"}
_MARGIN = 2.0
_LOWEST_RATIO = 1e-3  # of the model to the least measurement; anything lower is drawn at the foot


def agreement_figure(title: str, pairs: Pairs, substances: np.ndarray, unit: str) -> Figure:
    figure = new_figure(title, 9, 6.4)
    axes = figure.subplots()
    off_scale = pairs.model < pairs.measured.min() * _LOWEST_RATIO
    shown = np.concatenate([pairs.measured, pairs.model[~off_scale]])
    low, high = shown.min() / _MARGIN, shown.max() * _MARGIN
    _draw_bands(axes, np.array([low, high]))
    drawn = Pairs(np.where(off_scale, low, pairs.model), pairs.measured, pairs.relation)
    keys: list[Line2D | Patch] = []
    for name, colour, marker in zip(dict.fromkeys(substances), cycle(COLOURS), cycle(_MARKERS)):
        _draw_points(axes, drawn.where(substances == name), colour, marker)
        keys.append(Line2D([], [], color=colour, marker=marker, ls="", label=name))
    for sign in sorted(set(_LIMITS) & set(pairs.relation)):
        keys.append(Line2D([], [], color="k", marker=sign, mfc="none", ls="", label=_LIMITS[sign]))
    keys.append(Line2D([], [], color=GREY, linewidth=1, label="model equals measurement"))
    keys += [Patch(color=shade, label=f"within a factor of {n}") for n, shade in _BANDS.items()]
    foot = "\nPoints on this axis have a model of 0, or below the scale" if off_scale.any() else ""
    axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), aspect="equal")
    axes.set(xlabel=f"Measured ({unit}){foot}", ylabel=f"Model ({unit})")
    figure.legend(handles=keys, loc="outside right center", frameon=False, fontsize=9)
    return figure


def _draw_bands(axes: Axes, ends: np.ndarray) -> None:
    for factor, shade in reversed(_BANDS.items()):
        axes.fill_between(ends, ends / factor, ends * factor, color=shade, linewidth=0)
    axes.plot(ends, ends, color=GREY, linewidth=1)


def _draw_points(axes: Axes, pairs: Pairs, colour: str, marker: str) -> None:
    for sign in "=<>":
        some = pairs.where(pairs.relation == sign)
        axes.plot(
            some.measured,
            some.model,
            linestyle="",
            color=colour,
            marker=marker if sign == "=" else sign,
            markerfacecolor=colour if sign == "=" else "none",
            markersize=4.5 if sign == "=" else 7,
            alpha=0.8,
            clip_on=False,
        )
