"""The concentration in a parcel on its way, and the routes by which it is lost."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shanel.report import figures
from shanel.report.fugacity_figure import draw_shares
from shanel.report.reach_tables import Results, shares
from shanel.report.screening_text import short_names
from shanel.screening.reach.parcel import total_losses
from shanel.units import SECONDS_PER_HOUR

_STEPS, _MOST_NAMED = 40, 12


def figure_of(title: str, results: Results) -> Figure:
    shown = dict(list(results.items())[: len(figures.COLOURS)])
    title = figures.first_of(title, results, len(shown))
    heights = [4, 0.4 + 0.3 * len(shown)]
    figure = figures.new_figure(title, 9, sum(heights) + 1.8)
    above, below = map(figures.tidy, figure.subplots(2, height_ratios=heights))
    _draw_profiles(above, shown)
    draw_shares(below, {name: shares(total_losses(found)) for name, found in shown.items()})
    below.set_xlabel("share of the water's loss")
    figure.legend(*below.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def _draw_profiles(axes: Axes, results: Results) -> None:
    stretches = [one.stretch for one in next(iter(results.values()))]
    ends = np.cumsum([0, *(one.seconds / SECONDS_PER_HOUR for one in stretches)])
    hours = np.linspace(ends[:-1], ends[1:], _STEPS + 1, axis=1).ravel()
    lines = [
        axes.plot(hours, np.concatenate([one.profile_ug_l(_STEPS) for one in found]), c=colour)[0]
        for found, colour in zip(results.values(), figures.COLOURS, strict=False)
    ]
    axes.legend(lines, short_names(results), fontsize=9)
    axes.set(xlabel="hours of travel", ylabel="total concentration, µg/L", xlim=(0, ends[-1]))
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    if 1 < len(stretches) <= _MOST_NAMED:
        top = axes.secondary_xaxis("top")
        top.set_xticks(
            ends[:-1], short_names([one.name for one in stretches]), rotation=40, ha="left"
        )
        top.tick_params(labelsize=8)
