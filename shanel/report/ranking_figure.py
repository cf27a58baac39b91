"""The highest of a ranking, in the worst reach and at the outlet."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shanel.report.figures import COLOURS, GREY, THRESHOLD_COLOUR, new_figure, tidy
from shanel.report.layout import shortened
from shanel.report.ranking_tables import Ranking, emission_text

_MOST, _MOST_UNRANKED = 25, 10
_OVERVIEW_ROWS = 7
_INCHES_PER_ROW = 0.22
_WIDEST_RANGE = 1e8


def figure_of(title: str, ranking: Ranking, table: pd.DataFrame) -> Figure:
    finished = table[table["skipped"] == ""]
    has_rank = finished["rank"].notna()
    groups = [(finished[has_rank], _MOST), (finished[~has_rank], _MOST_UNRANKED)]
    groups = [(rows, most) for rows, most in groups if len(rows)]
    heights = [min(len(rows), most) + 1 for rows, most in groups]
    heights += [_OVERVIEW_ROWS] * (len(groups[0][0]) > _MOST)
    figure = new_figure(title, height=1.3 + 0.8 * len(heights) + _INCHES_PER_ROW * sum(heights))
    panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    if len(panels) > len(groups):
        _draw_all(tidy(panels[-1]), ranking, groups[0][0])
    for axes, (rows, most) in zip(panels, groups, strict=False):
        _draw(tidy(axes), ranking, rows.head(most))
        part = f"The highest {most} of {len(rows):,}" if len(rows) > most else "Those"
        has_threshold = rows["threshold_ug_l"].notna().all()
        kind = "with a threshold" if has_threshold else "with no threshold, by concentration"
        axes.set_title(f"{part} {kind}", loc="left", fontsize=10)
    handles, labels = panels[0].get_legend_handles_labels()
    note = emission_text(ranking) if ranking.is_common_emission else None
    figure.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=3,
        frameon=False,
        fontsize=9,
        title=note,
        title_fontsize=9,
    )
    return figure


def _draw_all(axes: Axes, ranking: Ranking, rows: pd.DataFrame) -> None:
    places, over = np.arange(len(rows)) + 1, rows["threshold_ug_l"].fillna(1.0)
    for column, colour in ((f"outlet_{ranking.high}", COLOURS[1]), (ranking.high, COLOURS[0])):
        axes.plot(places, rows[column] / over, ".", color=colour, markersize=3)
    if ranking.is_by_risk:
        axes.axhline(1, color=THRESHOLD_COLOUR, linestyle="--", linewidth=1.2)
    if (rows[ranking.high] > 0).any():
        axes.set_yscale("log")
    axes.set(xlabel="rank", ylabel="risk quotient" if ranking.is_by_risk else "µg/L")
    axes.set_title(f"All {len(rows):,} that have a rank", loc="left", fontsize=10)


def _draw(axes: Axes, ranking: Ranking, rows: pd.DataFrame) -> None:
    label, is_risk = ranking.statistic.label, rows["threshold_ug_l"].notna().all()
    marks = {
        f"worst reach, {label}": (ranking.high, "o", COLOURS[0]),
        "worst reach, mean": ("mean_ug_l", "|", "black"),
        f"outlet, {label}": (f"outlet_{ranking.high}", "D", COLOURS[1]),
    }
    columns = [column for column, _, _ in marks.values()]
    values = rows[columns].div(rows["threshold_ug_l"].fillna(1.0), axis="index")
    places, top = np.arange(len(rows)), values.max(axis=None)
    axes.hlines(places, values.min(axis=1), values.max(axis=1), color=GREY, linewidth=0.7)
    for order, (name, (column, marker, colour)) in enumerate(marks.items()):
        size = 4 if marker == "D" else 7
        axes.plot(values[column], places, marker, c=colour, ms=size, label=name, zorder=3 + order)
    if is_risk:
        axes.axvline(1, color=THRESHOLD_COLOUR, linestyle="--", linewidth=1.2)
    if top > 0:
        least = max(values[values > 0].min(axis=None), top / _WIDEST_RANGE)
        ends = (min(least, 1), max(top, 1)) if is_risk else (least, top)
        axes.set(xscale="log", xlim=(ends[0] / 1.5, ends[1] * 1.5))
    axes.set_yticks(places, map(shortened, rows["substance"]), fontsize=9)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlabel("concentration over the threshold" if is_risk else "concentration, µg/L")
