"""For each substance, its intervals at the sites beside the inputs that matter."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shanel.ensembles.uncertain_outcome import Outcome, Result
from shanel.ensembles.uncertain_statistics import interval_of
from shanel.project.dotted_keys import parts_of
from shanel.report.figures import COLOURS, THRESHOLD_COLOUR, first_of, new_figure, tidy
from shanel.report.uncertainty_tables import highest, ranked

_MOST_SUBSTANCES, _MOST_SITES, _MOST_INPUTS = 4, 10, 10
_STATISTIC_COLOURS = COLOURS[4], COLOURS[0]
_BAR, _NOISE = COLOURS[2], "#dddddd"
_APART = 0.16  # of a site's two statistics from its line
_LINE_INCHES, _FRAME_INCHES = 0.36, 1.3
_WIDE_SPAN = 30  # of the values, beyond which the axis is logarithmic
_MOST_SPAN = 1e6


def uncertainty_figure(title: str, outcome: Outcome) -> Figure:
    names = list(outcome.thresholds)[:_MOST_SUBSTANCES]
    inputs = min(int(outcome.bears_on.sum(axis=1).max()), _MOST_INPUTS)
    title = first_of(title, outcome.thresholds, _MOST_SUBSTANCES)
    lines = max(min(len(outcome.sites), _MOST_SITES), inputs, 3)
    figure = new_figure(title, 11.5, 0.7 + len(names) * (_FRAME_INCHES + _LINE_INCHES * lines))
    for name, (left, right) in zip(
        names, figure.subplots(len(names), 2, squeeze=False), strict=True
    ):
        _draw_intervals(tidy(left), outcome, name)
        _draw_ranking(tidy(right), highest(outcome, name))
    keys: list[Line2D | Patch] = [
        Line2D([], [], color=colour, marker="o", linewidth=3, label=f"{one.label} of the days")
        for one, colour in zip(outcome.statistics, _STATISTIC_COLOURS, strict=True)
    ]
    keys.append(Line2D([], [], color="k", marker="|", ms=11, ls="", label="the project's values"))
    if any(outcome.thresholds[name] for name in names):
        keys.append(Line2D([], [], color=THRESHOLD_COLOUR, linestyle="--", label="threshold"))
    keys.append(Patch(color=_NOISE, label="may be chance"))
    figure.legend(handles=keys, loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    return figure


def _draw_intervals(axes: Axes, outcome: Outcome, name: str) -> None:
    results = [one for one in outcome.results if one.substance == name]
    by_height = sorted(results, key=lambda one: -float(interval_of(one.samples, None).upper))
    kept = list(dict.fromkeys(one.site for one in by_height))[:_MOST_SITES]
    sites, threshold = [one for one in outcome.sites if one in kept], outcome.thresholds[name]
    shown = [threshold or 0.0]
    for result in (one for one in results if one.site in sites):
        kind = outcome.statistics.index(result.statistic)
        y, colour = sites.index(result.site) + _APART * (2 * kind - 1), _STATISTIC_COLOURS[kind]
        lower, median, upper, above = map(float, interval_of(result.samples, threshold))
        axes.plot([lower, upper], [y, y], color=colour, linewidth=3, solid_capstyle="butt")
        axes.plot(median, y, "o", color=colour, markersize=7)
        axes.plot(result.own, y, "|", color="k", markersize=11)
        if threshold:
            beside = axes.get_yaxis_transform()
            axes.text(1.01, y, _percent(above), transform=beside, va="center", size=8)
        shown += [lower, upper]
    if threshold:
        axes.axvline(threshold, color=THRESHOLD_COLOUR, linestyle="--", linewidth=1.2)
        axes.text(
            1.01, 1, "chance\nabove", transform=axes.transAxes, size=8, color=THRESHOLD_COLOUR
        )
    _scale(axes, np.array(shown))
    axes.set_yticks(range(len(sites)), [textwrap.fill(one, 24) for one in sites], fontsize=9)
    axes.set(ylim=(len(sites) - 0.5, -0.5), xlabel="µg/L")
    some = f", at the {_MOST_SITES} highest sites" * (len(sites) < len(outcome.sites))
    axes.set_title(f"{name}: median and 5 to 95 %{some}", fontsize=10)


def _percent(share: float) -> str:
    """One sample in a thousand is not rounded away."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _scale(axes: Axes, values: np.ndarray) -> None:
    values = values[values > 0]
    if len(values) and values.max() > _WIDE_SPAN * values.min():
        axes.set_xscale("log")
        axes.set_xlim(max(values.min(), values.max() / _MOST_SPAN) / 1.5, values.max() * 1.5)
    else:
        axes.set_xlim(left=0)


def _draw_ranking(axes: Axes, result: Result) -> None:
    subject = f"{result.statistic.label} at {result.site}"
    if not result.influence:
        axes.set_axis_off()
        axes.text(0.5, 0.5, f"No input changes the\n{subject}", ha="center", va="center")
        return
    _, noise, r_squared = result.influence
    keys, coefficients = zip(*ranked(result)[:_MOST_INPUTS], strict=True)
    axes.axvspan(-noise, noise, color=_NOISE, linewidth=0)
    bars = axes.barh(range(len(keys)), coefficients, 0.6, color=_BAR)
    axes.bar_label(bars, fmt="%+.2f", padding=3, fontsize=8)
    axes.axvline(0, color="k", linewidth=0.6)
    axes.set_yticks(range(len(keys)), [_label(key, result.substance) for key in keys], fontsize=9)
    axes.set(xlim=(-1.25, 1.25), xticks=np.linspace(-1, 1, 5), ylim=(len(keys) - 0.4, -0.6))
    axes.set_xlabel(f"Standardised rank regression coefficient (R² {r_squared:.2f})", fontsize=9)
    axes.set_title(textwrap.fill(f"What moves the {subject}", 55), fontsize=10)


def _label(key: str, substance: str) -> str:
    table, name, *rest = parts_of(key)
    if table == "scale":
        return textwrap.fill(f"emission: {name}", 30)
    return ".".join(rest) + f" of {name}" * (name != substance)
