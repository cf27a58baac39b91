"""An apportionment: the shares of the mean, and the largest parts day by day."""

from itertools import cycle

import numpy as np
import xarray
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shanel.report.figures import PART_COLOURS, REST_COLOUR, date_ticks, new_figure, tidy
from shanel.report.shares import labels_of, unit_of
from shanel.simulation.apportionment import OTHERS, Apportionment

_MOST_BARS = 15


def share_figure(
    title: str, found: Apportionment, data: xarray.Dataset, variable: str, threshold: float | None
) -> Figure:
    shown = list(found.means)[:_MOST_BARS]
    heights = [0.28 * len(shown) + 0.5, 3.2]
    figure = new_figure(title, height=sum(heights) + 1.5)
    upper, lower = figure.subfigures(2, squeeze=False, height_ratios=heights).flat
    bars, days = tidy(upper.subplots()), tidy(lower.subplots())
    colours = dict(zip(found.daily, cycle(PART_COLOURS)))
    colours[OTHERS] = REST_COLOUR
    shares = np.array([found.means[who] for who in shown]) / (sum(found.means.values()) or 1)
    drawn = bars.barh(
        range(len(shown)), shares, color=[colours.get(one, colours[OTHERS]) for one in shown]
    )
    bars.bar_label(drawn, [f"{share:.1%}" for share in shares], padding=3, fontsize=8)
    bars.set_yticks(range(len(shown)), labels_of(shown), fontsize=9)
    bars.invert_yaxis()
    bars.margins(x=0.1)
    bars.xaxis.set_major_formatter(PercentFormatter(1))
    more = len(found.means) - len(shown)
    bars.set_xlabel("share of the mean" + f"; {more:,} smaller ones are not shown" * (more > 0))
    if found.daily:
        _draw_days(days, data, [colours[who] for who in found.daily], threshold)
    days.set_ylabel(f"{variable.replace('_', ' ')}, {unit_of(variable).shown}")
    return figure


def _draw_days(
    axes: Axes, data: xarray.Dataset, colours: list[str], threshold: float | None
) -> None:
    edges = np.append(data["time"], data["time"].values[-1] + np.timedelta64(1, "D"))
    parts = np.pad(data["part"].values.T, ((0, 0), (0, 1)), "edge")
    drawn: list = axes.stackplot(edges, parts, colors=colours, step="post", lw=0)
    labels = list(data["contributor"].values)
    if threshold and threshold < 2 * data["total"].max():
        drawn.append(axes.axhline(threshold, color="black", linestyle="--", linewidth=1))
        labels.append("threshold")
    axes.legend(
        drawn[::-1],
        labels[::-1],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=8,
    )
    date_ticks(axes.xaxis)
    axes.margins(x=0)
