"""Risk by substance and of the mixture, at the sites and in the river as a whole."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import xarray

from shanel.analysis import estimates, quantities, statistics
from shanel.analysis.exceeding import exceeds
from shanel.analysis.periods import DAILY_REMEDY, Day, Periods
from shanel.analysis.quantities import DISSOLVED, FISH, MIXTURE, QUOTIENT, WATER, Quantity
from shanel.analysis.reaches import as_site, counted_cells, only_in
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Sites
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.journal import Journal
from shanel.report.layout import number
from shanel.units import M_PER_KM
from shanel.variables import Variable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MIXTURE, _WORST, _WHOLE = "(mixture)", "(worst reach)", "(whole river)"
_FISH = "mean_fish_ug_kg"
_DAYS_ABOVE = Statistic("days_above")
_MOST_MAPS = 6


class _Risk(NamedTuple):
    name: str
    threshold_ug_l: float | None
    maps: dict[str, np.ndarray]  # by column, in every cell
    ranking: np.ndarray  # the quotient, or the percentile if there is no threshold
    ever_above: np.ndarray | None


def risk_answer(
    run: SavedRun,
    substance: str | None,
    sites: Sites,
    percentile: float,
    start: Day | None,
    end: Day | None,
    threshold: float | None,
    min_area_km2: float,
) -> Answer:
    journal, periods = parts.journal_for(run), run.periods(start, end)
    high, names = statistics.percentile(percentile), list(run.summary["substances"])
    if substance is not None or threshold is not None or not names:
        names = [run.substance(substance)]
    places, cells = run.places(sites, journal), counted_cells(run, min_area_km2, journal)
    chosen = [quantities.quantity_of(run, WATER, one, periods, threshold, journal) for one in names]
    if len(names) > 1 and quantities.thresholds_of(run):
        chosen += _mixture(run, periods, journal)
    risks = [_risk_of(run, one, high, journal) for one in chosen]
    warn_of_steady_flow(run, journal)
    variables = _variables(high)
    rows = [row for risk in risks for row in _rows(run, risk, places, cells)]
    lengths = ["river_length_km", "river_above_km", "river_ever_above_km"]
    table = pd.DataFrame(
        rows, columns=["substance", "site", "threshold_ug_l", *variables, *lengths]
    )
    table = table.astype(dict.fromkeys(table.columns[2:], float))
    journal.note(
        f"The risk quotient is the {high.label} over the threshold, and river_above_km the "
        f"length where that is above 1. The other figures of {_WHOLE} are means by length."
    )
    if not (min_area_km2 or run.rivers_only):
        journal.note(
            "Every cell has a reach, so the smallest streams count too. To leave them out, give a "
            "least upstream area, such as 20 km²."
        )
    error = estimates.error_of((one.series for one in chosen), [high])
    title = parts.titled(run, f"risk at the {high.label}{estimates.told(error, journal)}", periods)
    findings = [_finding(run, risk, cells) for risk in risks]
    shown = table.drop(columns=lengths).dropna(axis="columns", how="all")

    def draw() -> "Figure":
        return _figure(title, run, risks, cells, min_area_km2)

    return Answer(title, table, journal, draw, _dataset(run, risks, variables), findings, shown)


def _mixture(run: SavedRun, periods: Periods, journal: Journal) -> list[Quantity]:
    if periods.is_daily:
        return [quantities.mixture(run, periods, journal)]
    journal.warn(
        "The mixture is left out, as it is summed day by day and these results hold no daily "
        f"values. Its risk is at least that of its worst substance. For more: {DAILY_REMEDY}"
    )
    return []


def _variables(high: Statistic) -> dict[str, Variable]:
    return {
        "mean_ug_l": Variable("ug L-1", "mean concentration in river water"),
        f"{high.column}_ug_l": Variable("ug L-1", f"{high.label} of the concentration"),
        "days_above": Variable("1", "days above the threshold"),
        "exceedance": Variable("1", "share of days above the threshold"),
        QUOTIENT: Variable("1", f"{high.label} over the threshold"),
        _FISH: Variable("ug kg-1", "mean concentration in fish, per wet mass"),
    }


def _risk_of(run: SavedRun, quantity: Quantity, high: Statistic, journal: Journal) -> _Risk:
    limit, name = quantity.threshold, quantity.substance or _MIXTURE
    counts_days = limit and quantity.series.those_given([_DAYS_ABOVE], limit, journal)
    wanted: list[str | Statistic] = ["mean", high, _DAYS_ABOVE if counts_days else "max"]
    mean, upper, extreme = statistics_of(quantity.series, wanted, limit)
    maps, ever_above = {}, None
    if limit:
        maps, ever_above = {QUOTIENT: upper / limit}, extreme > (0 if counts_days else limit)
        if counts_days:
            maps |= {"days_above": extreme, "exceedance": extreme / quantity.series.periods.days}
    else:
        journal.note(f"{name} has no threshold_ug_l, and so no risk quotient.")
    if quantity.name == MIXTURE:
        return _Risk(name, None, maps, upper, ever_above)
    maps |= {"mean_ug_l": mean, f"{high.column}_ug_l": upper}
    if not run.has(DISSOLVED, name):
        journal.note(f"There is no concentration in fish, as [output] variables lacks {DISSOLVED}.")
    elif quantities.bcf_l_kg(run, name, journal) is None:
        journal.note(f"{name} has neither bcf_l_kg nor log_kow, and so no concentration in fish.")
    else:
        fish = quantities.quantity_of(run, FISH, name, quantity.series.periods, None, journal)
        (maps[_FISH],) = statistics_of(fish.series, ["mean"])
    return _Risk(name, limit, maps, maps.get(QUOTIENT, upper), ever_above)


def _worst(risk: _Risk, cells: np.ndarray) -> int:
    return cells[np.argmax(risk.ranking[cells])]


def _whole_river(run: SavedRun, risk: _Risk, cells: np.ndarray) -> dict[str, float]:
    km = run.network.length_m[cells] / M_PER_KM
    figures = {name: np.average(values[cells], weights=km) for name, values in risk.maps.items()}
    if risk.ever_above is not None:
        figures["river_above_km"] = km[exceeds(risk.maps[QUOTIENT][cells], 1)].sum()
        figures["river_ever_above_km"] = km[risk.ever_above[cells]].sum()
    return figures | {"river_length_km": km.sum()}


def _rows(
    run: SavedRun, risk: _Risk, places: dict[str, int], cells: np.ndarray
) -> list[dict[str, Any]]:
    common = {"substance": risk.name, "threshold_ug_l": risk.threshold_ug_l}
    rows = [
        common | {"site": site} | {name: values[cell] for name, values in risk.maps.items()}
        for site, cell in [*places.items(), (_WORST, _worst(risk, cells))]
    ]
    return [*rows, common | {"site": _WHOLE} | _whole_river(run, risk, cells)]


def _finding(run: SavedRun, risk: _Risk, cells: np.ndarray) -> str:
    km = {name: number(one) for name, one in _whole_river(run, risk, cells).items()}
    worst = f"worst reach is at {as_site(run, _worst(risk, cells))}."
    if QUOTIENT not in risk.maps:
        return f"{risk.name}: the {worst}"
    return (
        f"{risk.name}: the quotient is above 1 in {km['river_above_km']} of "
        f"{km['river_length_km']} km of river, and on at least one day in "
        f"{km['river_ever_above_km']} km. The {worst}"
    )


def _dataset(run: SavedRun, risks: list[_Risk], variables: dict[str, Variable]) -> xarray.Dataset:
    missing = np.full(run.size, np.nan)
    maps = {
        name: (np.array([risk.maps.get(name, missing) for risk in risks]), variable)
        for name, variable in variables.items()
    }
    return parts.maps_dataset(run, maps, substance=[risk.name for risk in risks])


def _figure(
    title: str, run: SavedRun, risks: list[_Risk], cells: np.ndarray, min_area_km2: float
) -> "Figure":
    from shanel.report.figures import panels
    from shanel.report.map_figure import draw_map, map_figure, note_least_area

    if len(risks) > _MOST_MAPS:
        title += f" (the {_MOST_MAPS} highest)"
        risks = sorted(risks, key=lambda one: (QUOTIENT in one.maps, one.ranking[cells].max()))
        risks = risks[::-1][:_MOST_MAPS]
    columns = min(len(risks), 2)
    figure = map_figure(title, run, -(-len(risks) // columns), columns)
    note_least_area(figure, min_area_km2)
    marks = {"plants": run.summary["plants"], "sites": run.summary["sites"]}
    for axes, risk in zip(panels(figure, len(risks), columns), risks, strict=True):
        values = only_in(cells, risk.ranking)
        label, limit = ("risk quotient", 1) if QUOTIENT in risk.maps else ("µg/L", None)
        draw_map(axes, run, values, label, threshold=limit, **marks)
        over = f" (threshold {risk.threshold_ug_l:,g} µg/L)" if risk.threshold_ug_l else ""
        axes.set_title(risk.name + over, fontsize=10)
    return figure
