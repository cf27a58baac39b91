"""Simulated against gauged flow: a hydrograph and the flow duration curves of each gauge."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shanel.analysis.skill import LOW_FLOW_QUANTILE
from shanel.report import figures
from shanel.report.figure_words import say, span_words
from shanel.report.figures import COLOURS, GREY
from shanel.report.layout import number
from shanel.units import ONE_DAY

_MOST_GAUGES = 8
_MOST_DAYS = 1461
_LONGEST_NAME = 30  # that shares a line with the days
_ENOUGH_DAYS = 180  # for a duration curve
_LOW_FLOW_PERCENT = 100 * (1 - LOW_FLOW_QUANTILE)
_MARGIN = 1.4
_LOWEST_RATIO = 0.1  # of the model to the least gauged flow; anything lower is drawn at the foot
_WIDEST_RATIO = 1e6
_SHADE = "#ececec"
_AT_FOOT = "zero, or below the scale"


class GaugeFlows(NamedTuple):
    name: str
    days: np.ndarray  # one after another
    observed_m3_s: np.ndarray  # NaN in gaps
    simulated_m3_s: dict[str, np.ndarray]  # by label; the last is stressed
    is_fitted: np.ndarray | None = None  # None if that is not known

    @property
    def fitted(self) -> np.ndarray:
        return np.zeros(len(self.days), bool) if self.is_fitted is None else self.is_fitted


class _Curve(NamedTuple):
    label: str
    m3_s: np.ndarray
    colour: str
    width: float
    dashes: str = "-"

    def on(self, days: np.ndarray | slice) -> "_Curve":
        return self._replace(m3_s=self.m3_s[days])


def flow_figure(title: str, gauges: Sequence[GaugeFlows]) -> Figure:
    title, gauges = figures.first_of(title, gauges, _MOST_GAUGES), gauges[:_MOST_GAUGES]
    figure = figures.new_figure(
        title, 14 if len(gauges) > 1 else 12, max(2.4 * len(gauges) + 1, 4.5)
    )
    rows = figure.subplots(len(gauges), 2, squeeze=False, width_ratios=(3.2, 1))
    keys: dict[str, Line2D | Patch] = {}
    for (left, right), gauge in zip(rows, gauges, strict=True):
        curves = _curves(gauge)
        _draw_hydrograph(figures.tidy(left), gauge, curves)
        _draw_durations(figures.tidy(right), gauge, curves)
        keys |= {one.label: Line2D([], [], c=one.colour, ls=one.dashes) for one in curves}
    rows[-1, 1].set_xlabel(say("% of days with more flow"))
    if any(left.collections for left in rows[:, 0]):
        keys["fitted days"] = Patch(facecolor=_SHADE, edgecolor=GREY, linewidth=0.5)
    if any(line.get_label() == _AT_FOOT for axes in rows.flat for line in axes.lines):
        keys[say(_AT_FOOT)] = Line2D([], [], color=GREY, marker="v", linestyle="")
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=6, frameon=False)
    return figure


def _curves(gauge: GaugeFlows) -> list[_Curve]:
    *others, stressed = gauge.simulated_m3_s.items()
    colours = cycle(COLOURS[1:4])
    return [
        _Curve(say("observed"), gauge.observed_m3_s, "black", 0.7),
        *(_Curve(*one, next(colours), 0.8, "--") for one in others),
        _Curve(*stressed, COLOURS[0], 1.3),
    ]


def _draw_hydrograph(axes: Axes, gauge: GaugeFlows, curves: list[_Curve]) -> None:
    shown = _shown_days(gauge)
    days, fitted = gauge.days[shown], gauge.fitted[shown]
    curves = [one.on(shown) for one in curves]
    _draw_curves(axes, days, curves)
    if fitted.any():
        changes = np.flatnonzero(np.diff(fitted, prepend=False, append=False))
        edges = (days[0] + changes * ONE_DAY).reshape(-1, 2)
        spans = [(start, end - start) for start, end in axes.convert_xunits(edges)]
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), fc=_SHADE, zorder=0)
    axes.set(ylabel="m³/s", xlim=(days[0], days[-1] + ONE_DAY))
    figures.date_ticks(axes.xaxis)
    period = span_words(days[0], days[-1])
    if len(days) < len(gauge.days):
        period = say("{shown}, of {whole}", shown=period, whole=span_words(*gauge.days[[0, -1]]))
    gap = " " if len(gauge.name) <= _LONGEST_NAME else "\n"
    axes.set_title(f"{gauge.name}:{gap}{period}", loc="left", fontsize=10)


def _shown_days(gauge: GaugeFlows) -> slice:
    """The window that best shows both fitted and other observations, and then the most of them."""
    observed = np.isfinite(gauge.observed_m3_s)
    first, last = np.flatnonzero(observed)[[0, -1]] if observed.any() else (0, len(observed) - 1)
    length = min(last + 1 - first, _MOST_DAYS)
    starts = np.arange(first, last + 2 - length)

    def in_windows(is_counted: np.ndarray) -> np.ndarray:
        total = np.append(0, np.cumsum(is_counted))
        return total[starts + length] - total[starts]

    fitted, other = observed & gauge.fitted, observed & ~gauge.fitted
    later = other & (np.cumsum(fitted) == fitted.sum())
    both = np.minimum(
        in_windows(fitted), in_windows(later if later.sum() >= _ENOUGH_DAYS else other)
    )
    start = starts[np.lexsort((in_windows(observed), both))[-1]]
    return slice(start, start + length)


def _draw_durations(axes: Axes, gauge: GaugeFlows, curves: list[_Curve]) -> None:
    used, which = _duration_days(gauge)
    if not used.any():
        axes.set_axis_off()
        axes.text(0.5, 0.5, say("no observations"), ha="center", transform=axes.transAxes)
        return
    ranked = [one._replace(m3_s=np.sort(one.m3_s[used])[::-1], width=1.4) for one in curves]
    foot = _draw_curves(axes, np.linspace(0, 100, used.sum()), ranked)
    axes.axvline(_LOW_FLOW_PERCENT, color=GREY, linewidth=0.6)
    marks, labels = [], []
    for curve in ranked:
        low = float(np.quantile(curve.m3_s, LOW_FLOW_QUANTILE))
        marks += axes.plot(_LOW_FLOW_PERCENT, max(low, foot), "o", c=curve.colour, ms=4, zorder=4)
        labels.append(f"{curve.label}: {number(low)}")
    heading = say("at {percent:g} %, m³/s", percent=_LOW_FLOW_PERCENT)
    legend = axes.legend(marks, labels, loc="center left", fontsize=9, title=heading)
    legend.set(bbox_to_anchor=(1, 0.5), frame_on=False, alignment="left")
    axes.set(xlim=(0, 100), xticks=[0, 25, 50, 75, _LOW_FLOW_PERCENT])
    days = "{count:,} observed day" if used.sum() == 1 else "{count:,} observed days"
    axes.set_title(say(days, count=used.sum()) + which, loc="left", fontsize=10)


def _duration_days(gauge: GaugeFlows) -> tuple[np.ndarray, str]:
    observed = np.isfinite(gauge.observed_m3_s)
    fitted, other = observed & gauge.fitted, observed & ~gauge.fitted
    if fitted.any() and other.sum() < _ENOUGH_DAYS:
        return fitted, ", fitted"
    return other, ", not fitted" * (gauge.is_fitted is not None)


def _draw_curves(axes: Axes, x: np.ndarray, curves: list[_Curve]) -> float:
    """On a logarithmic axis, whose foot it returns."""
    foot, top = _limits(curves)
    axes.set(yscale="log", ylim=(foot, top))
    for curve in [*curves[1:], curves[0]]:  # the gauge's on top
        y, is_low = np.maximum(curve.m3_s, foot), curve.m3_s < foot
        (line,) = axes.plot(x, y, c=curve.colour, lw=curve.width, ls=curve.dashes)
        is_gap = np.pad(np.isnan(y), 1, constant_values=True)
        is_alone = is_gap[:-2] & is_gap[2:] & ~is_gap[1:-1]  # a line would not show it
        line.set(label=curve.label, marker=".", markersize=4, markevery=is_alone)
        if is_low.any():
            (marks,) = axes.plot(x[is_low], y[is_low], "v", c=curve.colour, label=_AT_FOOT)
            size = 7 if curve is not curves[0] else 3.5  # the gauge's lie on the model's
            marks.set(markersize=size, clip_on=False, zorder=3, in_layout=False)
    return foot


def _limits(curves: list[_Curve]) -> tuple[float, float]:
    flowing = [one.m3_s[one.m3_s > 0] for one in curves]
    gauged, every = flowing[0], np.concatenate(flowing)
    if not len(every):
        return 0.1, 1.0
    least = gauged.min() * _LOWEST_RATIO if len(gauged) else 0.0
    return max(every.min(), least, every.max() / _WIDEST_RATIO) / _MARGIN, every.max() * _MARGIN
