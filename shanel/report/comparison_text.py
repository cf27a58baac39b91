"""A comparison of scenarios, in tables that fit a terminal."""

import math

import numpy as np

from shanel.analysis.comparison import Comparison, change, change_percent
from shanel.analysis.statistics import Statistic
from shanel.report.layout import number, table

_MOST_SITES = 20


def sections(
    one: Comparison,
    cases: list[str],
    cells: dict[str, int],
    statistic: Statistic,
    days: int,
    river: str,
) -> list[list[str]]:
    """`river` says how much river was counted."""
    threshold = f"threshold {one.threshold:,.6g} µg/L" if one.threshold else "no threshold"
    found = [[f"{one.substance} ({threshold})", *_at_sites(one, cases, cells, statistic, days)]]
    if one.river_above_km is not None:
        by = "on any day" if statistic.needs_threshold else f"by the {statistic.label}"
        rows = [[case, *row] for case, row in zip(cases, _changes(one.river_above_km), strict=True)]
        heading = f"  River above the threshold {by}, of {river}"
        found.append(
            [heading, *table(["", "km", "change", "%"], [[f"  {a}", *b] for a, *b in rows])]
        )
    return found


def _at_sites(
    one: Comparison, cases: list[str], cells: dict[str, int], statistic: Statistic, days: int
) -> list[str]:
    counted = None if statistic.kind == "days_above" else one.days_above
    unit = "" if statistic.needs_threshold else " µg/L"
    headings = ["", statistic.name + unit, "change", "%"]
    headings += [] if counted is None else [f"days above, of {days:,}", "change"]
    sites = list(cells)
    shown = sites if len(sites) <= _MOST_SITES else [*sites[: _MOST_SITES - 1], sites[-1]]
    rows = []
    for site in shown:
        rows.append([site, *[""] * (len(headings) - 1)])
        columns = [[f"  {case}"] for case in cases], _changes(one.values[:, cells[site]])
        lines = [name + numbers for name, numbers in zip(*columns, strict=True)]
        if counted is not None:
            more = _changes(counted[:, cells[site]])
            lines = [line + numbers[:2] for line, numbers in zip(lines, more, strict=True)]
        rows += lines
    hidden = len(sites) - len(shown)
    return table(headings, rows) + [f"  … and {hidden:,} more, in a .csv file."] * bool(hidden)


def _changes(values: np.ndarray) -> list[list[str]]:
    """Each case's value, its change, and that in per cent. The baseline has no change."""
    rows = zip(values[1:], change(values)[1:], change_percent(values)[1:], strict=True)
    return [[number(values[0]), "", ""]] + [
        [number(value), _signed(difference), _percent(share)] for value, difference, share in rows
    ]


def _signed(value: float) -> str:
    return "+" * bool(value > 0) + number(value)


def _percent(share: float) -> str:
    if math.isnan(share):
        return "from 0"
    return f"{share:+,.1f}" if share else "0"
