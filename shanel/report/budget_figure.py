"""Budgets as bars: what came in, and what became of it."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shanel.analysis.budget_shares import outflow_ratio, totals_of
from shanel.report import figures
from shanel.report.budgets import INPUTS, OUTPUTS, SMALLEST_SHARE
from shanel.report.figure_words import say
from shanel.report.figures import COLOURS, GREY
from shanel.report.layout import number

_MOST_BUDGETS = 12
Bars = list[tuple[str, float, str]]  # label, share of the inputs, colour


def budget_figure(title: str, budgets: dict[str, dict[str, Any]]) -> Figure:
    title = figures.first_of(title, budgets, _MOST_BUDGETS)
    bars = {name: _bars(budget) for name, budget in list(budgets.items())[:_MOST_BUDGETS]}
    heights = [len(own) + 1 for own in bars.values()]
    figure = figures.new_figure(title, 9, 0.26 * sum(heights) + 0.6 * len(bars) + 1)
    panels = figure.subplots(len(bars), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    for axes, (name, own) in zip(panels, bars.items(), strict=True):
        axes.set_title(_heading(name, budgets[name]), loc="left", fontsize=10)
        _draw_bars(figures.tidy(axes), own)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel(say("share of the inputs"))
    return figure


def _heading(name: str, budget: dict[str, Any]) -> str:
    totals, ratio = totals_of(budget), outflow_ratio(budget)
    name, unit = (name, "kg") if budget["unit"] == "kg" else (say("Water"), "m³")
    amount = number(totals.inputs)
    heading = say("{name}: {amount} {unit} came in", name=name, amount=amount, unit=unit)
    if math.isnan(ratio):
        return heading
    released = "Outflow ratio: {ratio:.1%} of the {kg} kg released"
    return f"{heading}\n{say(released, ratio=ratio, kg=number(totals.released))}"


def _bars(budget: dict[str, Any]) -> Bars:
    total = sum(budget["inputs"].values())
    inputs = {say(INPUTS[term]): one for term, one in budget["inputs"].items()}
    groups = (
        ({say("in: {term}", term=term): one for term, one in inputs.items()}, COLOURS[0]),
        ({say(OUTPUTS[term]): one for term, one in budget["outputs"].items()}, COLOURS[1]),
        ({say("change in storage"): sum(budget["storage_change"].values())}, GREY),
    )
    return [
        (label, amount / total, colour)
        for terms, colour in groups
        for label, amount in sorted(terms.items(), key=lambda item: -item[1])
        if total and abs(amount) >= SMALLEST_SHARE * total
    ]


def _draw_bars(axes: Axes, bars: Bars) -> None:
    axes.grid(False, axis="y")
    axes.set_yticks(range(len(bars)), [label for label, _, _ in bars])
    if bars:
        _, shares, colours = zip(*bars, strict=True)
        drawn = axes.barh(range(len(bars)), shares, color=colours)
        axes.bar_label(drawn, fmt="{:.1%}", padding=3, fontsize=9)
        axes.margins(x=0.09)
        axes.invert_yaxis()
