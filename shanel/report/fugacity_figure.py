"""The fugacity model's shares as bars, or at level IV its amounts in time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shanel.report import figures
from shanel.report.screening_text import short_names, words
from shanel.screening.fugacity.levels import Fate

_MOST_BARS, _MOST_PANELS = 30, 6
_COLOURS = [figures.COLOURS[one] for one in (4, 1, 0, 2, 3, 5)]  # in the order of the media


def figure_of(title: str, fates: dict[str, Fate]) -> Figure:
    in_time = any(fate.years for fate in fates.values())
    shown = dict(list(fates.items())[: _MOST_PANELS if in_time else _MOST_BARS])
    title = figures.first_of(title, fates, len(shown))
    if in_time:
        figure = figures.new_figure(title, 9, 1.6 + 2.4 * -(-len(shown) // 2))
        panels = figures.panels(figure, len(shown), min(len(shown), 2))
        for axes, name, fate in zip(panels, short_names(shown), shown.values(), strict=True):
            _draw_history(axes, name, fate)
    else:
        figure = figures.new_figure(title, 9, 1.8 + 0.3 * len(shown))
        (axes,) = figures.panels(figure, 1)
        draw_shares(axes, {name: fate.shares for name, fate in shown.items()})
        axes.set_xlabel("share of the amount")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def draw_shares(axes: Axes, shares: Mapping[str, Mapping[str, float]]) -> None:
    """A stacked bar for each name, of up to six parts."""
    rows, left = range(len(shares)), np.zeros(len(shares))
    for part, colour in zip(next(iter(shares.values())), _COLOURS, strict=False):
        widths = np.array([one[part] for one in shares.values()])
        axes.barh(rows, widths, left=left, color=colour, label=words(part))
        left += widths
    axes.set_yticks(rows, short_names(shares))
    axes.set(xlim=(0, 1), ylim=(len(shares) - 0.5, -0.5))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(False, axis="y")


def _draw_history(axes: Axes, name: str, fate: Fate) -> None:
    for medium, colour in zip(fate.kg, _COLOURS, strict=True):
        axes.plot(fate.years, fate.history_kg[medium], color=colour, label=words(medium))
    axes.set_title(name, loc="left", fontsize=9)
    axes.set(xlabel="years", ylabel="amount, kg", xlim=(0, fate.years[-1]), ylim=(0, None))
