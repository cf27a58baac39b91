"""The sources' shares of the mean concentration, as a bar for each site."""

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from shanel.report import figures
from shanel.report.figure_words import say, site_words
from shanel.report.figures import PART_COLOURS, REST_COLOUR
from shanel.report.layout import number

_MOST_SITES = 40
_NAME_WIDTH = 44
_LEAST_LABELLED = 0.06
_LUMA = (0.299, 0.587, 0.114)  # how light red, green and blue look


def source_figure(title: str, sources: list[str], sites: list[str], ug_l: np.ndarray) -> Figure:
    """`ug_l` has the means as (source, site)."""
    title = figures.first_of(title, sites, _MOST_SITES)
    sites, ug_l = sites[:_MOST_SITES], ug_l[:, :_MOST_SITES]
    totals, rows = ug_l.sum(axis=0), np.arange(len(sites))
    parts = _largest(sources, ug_l / np.where(totals > 0, totals, 1))
    figure = figures.new_figure(title, 9, 1.6 + 0.4 * len(sites) + 0.22 * -(-len(parts) // 3))
    axes, left, keys = figures.tidy(figure.subplots()), np.zeros(len(sites)), []
    for _, shares, colour in parts:
        bars = axes.barh(rows, shares, 0.7, left, color=colour, ec="white", linewidth=0.5)
        keys.append(bars[0])
        texts = [f"{one:.0%}" * bool(one >= _LEAST_LABELLED) for one in shares]
        ink = "black" if np.dot(to_rgb(colour), _LUMA) > 0.5 else "white"
        axes.bar_label(bars, texts, label_type="center", fontsize=9, color=ink)
        left = left + shares
    axes.grid(False, axis="y")
    axes.set_yticks(rows, [figures.cut_to(site_words(one), _NAME_WIDTH) for one in sites])
    axes.set(xlim=(0, 1), ylim=(len(sites) - 0.5, -0.5), xlabel=say("share of the mean"))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    for row, total in enumerate(totals):
        axes.text(1.01, row, f"{number(total)} µg/L", va="center", fontsize=9)
    if parts:
        labels = [figures.cut_to(name, _NAME_WIDTH) for name, _, _ in parts]
        figure.legend(keys, labels, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _largest(sources: list[str], shares: np.ndarray) -> list[tuple[str, np.ndarray, str]]:
    """Name, shares and colour. Those that find no colour go together."""
    order = [one for one in np.argsort(-shares.sum(axis=1), kind="stable") if shares[one].any()]
    coloured = zip(order, PART_COLOURS, strict=False)
    parts = [(sources[one], shares[one], colour) for one, colour in coloured]
    if rest := order[len(parts) :]:
        parts.append((say("the rest"), shares[rest].sum(axis=0), REST_COLOUR))
    return parts
