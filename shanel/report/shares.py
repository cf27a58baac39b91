"""An apportionment as a table, series and a figure."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.analysis.quantities import UNITS, Unit
from shanel.emissions.contributors import Contributor
from shanel.report.layout import count, number
from shanel.simulation.apportionment import OTHERS, Apportionment, Question
from shanel.variables import SUBSTANCE_SERIES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 15


def table_of(found: Apportionment, variable: str) -> pd.DataFrame:
    table = pd.DataFrame(list(found.means), columns=["contributor", "kind"])
    means, total = np.array(list(found.means.values())), found.total[found.counted].mean()
    table[f"mean{_unit(variable).ending}"] = means
    table["share"] = means / (total or np.nan)
    return table


def daily_table_of(found: Apportionment, data: xarray.Dataset, variable: str) -> pd.DataFrame:
    part = f"part{_unit(variable).ending}"
    table = data.isel(time=found.counted).to_dataframe(["time", "contributor"]).reset_index()
    names = {"time": "date", "contributor": "contributor", "part": part, "share": "share"}
    return table[list(names)].rename(columns=names)


def findings_of(found: Apportionment, question: Question) -> list[str]:
    unit, mean = _unit(question.variable).shown, number(found.total[found.counted].mean())
    days = count(int(found.counted.sum()), "day")
    days += "" if question.above is None else f" above {question.above:g} {unit}"
    findings = [f"The mean {question.variable.replace('_', ' ')} on the {days} is {mean} {unit}."]
    if question.by != "source" and all(who.kind != question.by for who in found.means):
        origin = "passes a plant" if question.by == "plant" else "comes from a PRTR table"
        findings.append(f"None of the release {origin}, so the sources stand as they are.")
    return findings


def data_of(found: Apportionment, variable: str, days: np.ndarray) -> xarray.Dataset:
    unit = {"units": SUBSTANCE_SERIES[variable].unit}
    parts = np.array(list(found.daily.values())).reshape(-1, len(days)).T
    shares = parts / np.where(found.total > 0, found.total, np.nan)[:, None]
    return xarray.Dataset(
        {
            "total": ("time", found.total, unit),
            "part": (("time", "contributor"), parts, unit),
            "share": (("time", "contributor"), shares, {"units": "1"}),
        },
        {"time": days.astype("datetime64[ns]"), "contributor": _labels(list(found.daily))},
    )


def figure_of(
    title: str, found: Apportionment, data: xarray.Dataset, variable: str, threshold: float | None
) -> "Figure":
    from matplotlib.ticker import PercentFormatter

    from shanel.report.figures import COLOURS, new_figure, tidy

    shown = list(found.means)[:_MOST_BARS]
    heights = [0.28 * len(shown) + 0.5, 3.2]
    figure = new_figure(title, height=sum(heights) + 1.5)
    upper, lower = figure.subfigures(2, squeeze=False, height_ratios=heights).flat
    bars, days = tidy(upper.subplots()), tidy(lower.subplots())
    palette = [*COLOURS[:5], "#f0e442", "#882255", "#555555"]
    colours = {who: palette[at % len(palette)] for at, who in enumerate(found.daily)}
    colours[OTHERS] = "#cccccc"
    shares = np.array([found.means[who] for who in shown]) / (sum(found.means.values()) or 1)
    drawn = bars.barh(
        range(len(shown)), shares, color=[colours.get(one, colours[OTHERS]) for one in shown]
    )
    bars.bar_label(drawn, [f"{share:.1%}" for share in shares], padding=3, fontsize=8)
    bars.set_yticks(range(len(shown)), _labels(shown), fontsize=9)
    bars.invert_yaxis()
    bars.margins(x=0.1)
    bars.xaxis.set_major_formatter(PercentFormatter(1))
    more = len(found.means) - len(shown)
    bars.set_xlabel("share of the mean" + f"; {more:,} smaller ones are not shown" * (more > 0))
    if found.daily:
        _draw_days(days, data, [colours[who] for who in found.daily], threshold)
    days.set_ylabel(f"{variable.replace('_', ' ')}, {_unit(variable).shown}")
    return figure


def _draw_days(
    axes: "Axes", data: xarray.Dataset, colours: list[str], threshold: float | None
) -> None:
    from shanel.report.figures import date_ticks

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


def _unit(variable: str) -> Unit:
    return UNITS[SUBSTANCE_SERIES[variable].unit]


def _labels(contributors: list[Contributor]) -> list[str]:
    """A source and a spill, say, may have one name."""
    names = [who.name for who in contributors]
    return [f"{name} ({kind})" if names.count(name) > 1 else name for name, kind in contributors]
