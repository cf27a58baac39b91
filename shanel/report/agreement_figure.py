"""Model against measurement, on logarithmic axes."""

from itertools import cycle
from typing import NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shanel.analysis.agreement import FACTORS, Pairs
from shanel.report.figure_words import say
from shanel.report.figures import COLOURS, GREY, new_figure

_BANDS = dict(zip(FACTORS, ("#d2d2d2", "#e3e3e3", "#f3f3f3"), strict=True))
_MARKERS = ("o", "s", "D", "P", "X")
LIMITS = {"<": "measured below this limit", ">": "measured above this limit"}
_MARGIN = 2.0
_LOWEST_RATIO = 1e-3  # of the model to the least measurement; anything lower is drawn at the foot


class Frame(NamedTuple):
    """The ends of both axes."""

    low: float
    high: float

    @classmethod
    def around(cls, *pairs: Pairs) -> Self:
        shown = np.concatenate([[*one.measured, *one.model[~_is_off_scale(one)]] for one in pairs])
        return cls(shown.min() / _MARGIN, shown.max() * _MARGIN)

    def draw(self, axes: Axes, pairs: Pairs, unit: str) -> Pairs:
        """Returns the pairs as they are to be drawn in it."""
        is_off = _is_off_scale(pairs)
        _draw_bands(axes, np.array(self))
        measured = say("Measured ({unit})", unit=unit)
        if is_off.any():
            measured += "\n" + say("Points on this axis have a model of 0, or below the scale")
        axes.set(xscale="log", yscale="log", xlim=self, ylim=self, aspect="equal")
        axes.set(xlabel=measured, ylabel=say("Model ({unit})", unit=unit))
        return Pairs(np.where(is_off, self.low, pairs.model), pairs.measured, pairs.relation)


def agreement_figure(title: str, pairs: Pairs, substances: np.ndarray, unit: str) -> Figure:
    figure = new_figure(title, 9, 6.4)
    axes = figure.subplots()
    drawn, keys = Frame.around(pairs).draw(axes, pairs, unit), []
    for name, colour, marker in zip(dict.fromkeys(substances), cycle(COLOURS), cycle(_MARKERS)):
        draw_points(axes, drawn.where(substances == name), colour, marker)
        keys.append(Line2D([], [], color=colour, marker=marker, ls="", label=name))
    handles = [*keys, *shared_keys(pairs)]
    figure.legend(handles=handles, loc="outside right center", frameon=False, fontsize=9)
    return figure


def shared_keys(pairs: Pairs) -> list[Line2D | Patch]:
    """For the legend: the limits that occur, the diagonal and its bands."""
    keys: list[Line2D | Patch] = [
        Line2D([], [], color="k", marker=sign, mfc="none", ls="", label=say(LIMITS[sign]))
        for sign in sorted(set(LIMITS) & set(pairs.relation))
    ]
    keys.append(Line2D([], [], color=GREY, linewidth=1, label=say("model equals measurement")))
    return keys + [
        Patch(color=shade, label=say("within a factor of {factor}", factor=factor))
        for factor, shade in _BANDS.items()
    ]


def _is_off_scale(pairs: Pairs) -> np.ndarray:
    return pairs.model < pairs.measured.min() * _LOWEST_RATIO


def _draw_bands(axes: Axes, ends: np.ndarray) -> None:
    for factor, shade in reversed(_BANDS.items()):
        axes.fill_between(ends, ends / factor, ends * factor, color=shade, linewidth=0)
    axes.plot(ends, ends, color=GREY, linewidth=1)


def draw_points(axes: Axes, pairs: Pairs, colour: str, marker: str) -> None:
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
            in_layout=False,  # an empty line would count as a point at the figure's corner
        )
