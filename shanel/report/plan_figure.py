"""Each target of a plan before and after, against its threshold, and what the plan costs."""

import numpy as np
from matplotlib.figure import Figure

from shanel.report.figures import COLOURS, GREY, THRESHOLD_COLOUR, new_figure, tidy
from shanel.report.plans import Outcome, label_of
from shanel.simulation.goals import Goal

_MOST_ROWS_DRAWN = 20


def plan_figure(outcome: Outcome, goal: Goal) -> Figure:
    targets, table = outcome.targets.head(_MOST_ROWS_DRAWN), outcome.table
    taken = table[table["extent"] > 0].head(_MOST_ROWS_DRAWN) if "extent" in table else table[:0]
    heights = [0.3 * len(one) + 1.0 for one in (targets, taken) if len(one)]
    figure = new_figure(outcome.title, height=sum(heights) + 0.8)
    axes, *below = map(
        tidy, figure.subplots(len(heights), squeeze=False, height_ratios=heights).flat
    )
    before, after = (
        targets[f"{one}_ug_l"] / targets["threshold_ug_l"] for one in ("before", "after")
    )
    rows = np.arange(len(targets))
    axes.hlines(rows, before, after, color=GREY, linewidth=1)
    axes.scatter(before, rows, c="white", edgecolors=GREY, zorder=3, label="as it is")
    if outcome.scenario_keys:
        allowed = table.get("allowed_kg_year")
        label = "with the plan" if allowed is None else f"with {allowed[0]:,.10g} kg a year"
        axes.scatter(after, rows, c=COLOURS[0], zorder=3, label=label)
    axes.axvline(1, color=THRESHOLD_COLOUR, linestyle="--", label="threshold")
    axes.set_yticks(rows, [label_of(one, goal) for _, one in targets.iterrows()], fontsize=9)
    more = len(outcome.targets) - len(targets)
    axes.set_xlabel(
        f"{goal.statistic.label} ÷ threshold"
        + f"; {more:,} more targets are not shown" * (more > 0)
    )
    axes.set(xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize=9)
    for costs in below:
        bars = costs.barh(range(len(taken)), taken["cost"], 0.6, color=COLOURS[0])
        costs.bar_label(
            bars, [f"{one:.0%} of it" for one in taken["extent"]], padding=3, fontsize=8
        )
        costs.set_yticks(range(len(taken)), taken["measure"], fontsize=9)
        costs.set(xlabel="cost", ylim=(len(taken) - 0.5, -0.5), xmargin=0.15)
        costs.xaxis.set_major_formatter("{x:,g}")
    return figure
