"""The model's series at each site, with the measurements on it."""

from collections import Counter

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shanel.analysis.periods import Periods
from shanel.analysis.sampling import Sampled
from shanel.report import figures
from shanel.report.agreement_figure import LIMITS
from shanel.report.figure_words import say
from shanel.report.figures import COLOURS
from shanel.units import ONE_DAY

_MOST_PANELS = 8
_MODEL, _MEASURED = COLOURS[0], "black"
_MARKS = {"=": ("o", "measured"), "<": ("v", LIMITS["<"]), ">": ("^", LIMITS[">"])}


def series_figure(title: str, sampled: Sampled, periods: Periods, unit: str) -> Figure:
    """A panel for each substance at each site."""
    substances = [sample.substance for sample in sampled.samples]
    keys = list(zip(substances, sampled.sites, strict=True))
    counts = Counter(keys)
    shown = [key for key in counts if key in dict(counts.most_common(_MOST_PANELS))]
    if len(shown) < len(counts):
        note = " (the {shown} series with the most results, of {count:,})"
        title += say(note, shown=len(shown), count=len(counts))
    columns = 1 if len(shown) <= _MOST_PANELS // 2 else 2
    height = max(2 * -(-len(shown) // columns) + 1, 4.5)
    figure = figures.new_figure(title, 6 + 3 * columns, height)
    legend: dict[object, Artist] = {}
    for axes, key in zip(figures.panels(figure, len(shown), columns), shown, strict=True):
        _draw_site(axes, sampled, np.flatnonzero([one == key for one in keys]), periods)
        axes.set_title("{}: {}".format(*key), loc="left", fontsize=10)
        axes.set(ylabel=unit, ylim=(0, None))
        legend |= {one.get_label(): one for one in axes.get_legend_handles_labels()[0]}
    figure.legend(handles=legend.values(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _draw_site(axes: Axes, sampled: Sampled, rows: np.ndarray, periods: Periods) -> None:
    samples, pairs = [sampled.samples[row] for row in rows], sampled.pairs.where(rows)
    curve = sampled.curves[samples[0].substance, sampled.cells[rows[0]]]
    figures.draw_steps(axes, periods.edges, curve, say("model"))
    # fmax and fmin pass over NaT, so a result with no date spans the run.
    first = np.fmax(np.array([one.first_day for one in samples]), periods.start)
    after = np.fmin(np.array([one.last_day for one in samples]), periods.end) + ONE_DAY
    middle = first + (after - first).astype("timedelta64[h]") // 2
    if (long := after - first > ONE_DAY).any():
        span = first[long], after[long]
        axes.hlines(
            pairs.measured[long], *span, _MEASURED, lw=2, label=say("measured over a period")
        )
        axes.hlines(
            pairs.model[long], *span, _MODEL, "dotted", lw=2, label=say("model's mean over it")
        )
    for sign, (marker, label) in _MARKS.items():
        # A dot on a bar would pass for a sample of that day.
        if (some := (pairs.relation == sign) & ~(long & pairs.is_value)).any():
            (marks,) = axes.plot(middle[some], pairs.measured[some], marker, label=say(label))
            fill, size = (_MEASURED, 4.5) if sign == "=" else ("white", 7)
            marks.set(color=_MEASURED, markerfacecolor=fill, markersize=size, clip_on=False)
