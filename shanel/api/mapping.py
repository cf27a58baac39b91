"""A map of a variable, for a date or as a statistic."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from shanel.analysis import estimates, quantities
from shanel.analysis.exceeding import exceeds
from shanel.analysis.month_statistics import statistic_of_month
from shanel.analysis.periods import Day
from shanel.analysis.quantities import FIXED, IN_TIME, MIXTURE, QUOTIENT, UNITS, Quantity
from shanel.analysis.reaches import as_site, cell_columns, counted_cells
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.errors import InputError
from shanel.formats.mesh_grid import mesh_codes_of
from shanel.journal import Journal
from shanel.report import figure_words as words
from shanel.report.figure_words import say
from shanel.report.layout import number
from shanel.units import M_PER_KM
from shanel.variables import RELEASE_MAPS, Variable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shanel.report.colour_scales import Scale

_ON_LAND = ("soil_concentration", "elevation", *RELEASE_MAPS)


class _Map(NamedTuple):
    title: str
    name: str
    column: str
    variable: Variable
    label: str
    values: np.ndarray  # of the counted cells
    threshold: float | None = None
    scale: "Scale" = "log"


def map_answer(
    run: SavedRun,
    variable: str | None,
    substance: str | None,
    statistic: str | None,
    date: Day | None,
    start: Day | None,
    end: Day | None,
    threshold: float | None,
    min_area_km2: float,
    month: int | None = None,
) -> Answer:
    journal, name = parts.journal_for(run), quantities.chosen_variable(run, variable, True)
    cells = counted_cells(run, min_area_km2, journal)
    if name in FIXED:
        if any(one is not None for one in (statistic, date, start, end, threshold, month)):
            raise InputError(
                f"{name} is one map for the whole run. Give no statistic, date, month or threshold."
            )
        found = _fixed(run, name, substance, cells)
    else:
        if date is not None and (statistic is not None or month is not None):
            raise InputError("Give either a date or a statistic, which may be of a month.")
        periods = parts.chosen_periods(run, date, start, end)
        quantity = quantities.quantity_of(run, name, substance, periods, threshold, journal)
        usual = "p95" if name in (QUOTIENT, MIXTURE) and date is None else "mean"
        chosen = parts.chosen_statistic(statistic or usual, periods, journal)
        if chosen.kind != "mean":
            warn_of_steady_flow(run, journal)
        found = _in_time(run, quantity, chosen, month, cells, date is not None, journal)
    return _answer(run, found, cells, name in _ON_LAND, min_area_km2, journal)


def _fixed(run: SavedRun, name: str, substance: str | None, cells: np.ndarray) -> _Map:
    substance = run.substance(substance) if name in RELEASE_MAPS else None
    title, unit = parts.titled(run, words.variable_words(name, substance)), UNITS[FIXED[name].unit]
    values = run.static(name, substance)[cells]
    scale: Scale = "linear" if name == "elevation" else "log"
    return _Map(title, name, name + unit.ending, FIXED[name], say(unit.shown), values, None, scale)


def _in_time(
    run: SavedRun,
    quantity: Quantity,
    statistic: Statistic,
    month: int | None,
    cells: np.ndarray,
    is_one_day: bool,
    journal: Journal,
) -> _Map:
    name, limit, periods = quantity.name, quantity.threshold, quantity.series.periods
    error, when = 0.0, [words.period_words(periods)]
    if month is None:
        (values,) = statistics_of(quantity.series, [statistic], limit, cells)
        error = estimates.error_of([quantity.series], [statistic], cells)
        estimates.told(error, journal)
    else:
        values = statistic_of_month(quantity.series, statistic, month, limit, cells, journal)
        when.append(words.month_words(month))
    what, detail = words.quantity_words(quantity), words.statistic_words(statistic)
    subject = say("{what}: {detail}", what=what, detail=detail + words.error_words(error))
    variable = quantity.variable_of(statistic)
    if statistic.needs_threshold and limit:
        subject = say("{what} of {amount}", what=subject, amount=quantity.amount(limit))
        title = parts.titled(run, subject, *when)
        label = say("number of days" if statistic.kind == "days_above" else "share of days")
        return _Map(title, statistic.name, statistic.name, variable, label, values, None, "days")
    if is_one_day:
        subject, variable = what, IN_TIME[name]
    column = quantity.column if is_one_day else f"{statistic.column}_{quantity.column}"
    title = parts.titled(run, subject, *when)
    return _Map(title, name, column, variable, words.axis_words(quantity), values, limit)


def _answer(
    run: SavedRun,
    found: _Map,
    cells: np.ndarray,
    on_land: bool,
    min_area_km2: float,
    journal: Journal,
) -> Answer:
    values = np.full(run.size, np.nan)
    values[cells] = found.values
    order = cells[np.argsort(-found.values, kind="stable")]
    table = pd.DataFrame(cell_columns(run, order) | {found.column: values[order]})
    if (codes := mesh_codes_of(run.grid, run.index)) is not None:
        table.insert(0, "mesh_code", codes[order])
    findings = []
    if found.threshold and not on_land:
        km = run.network.length_m[cells] / M_PER_KM
        above = km[exceeds(found.values, found.threshold)].sum()
        limit = f"{found.threshold:,g} {UNITS[found.variable.unit].shown}".rstrip()
        findings = [f"Above {limit} in {number(above)} of {number(km.sum())} km of river."]
        findings.append(f"The highest value is at {as_site(run, order[0])}.")

    def draw() -> "Figure":
        from shanel.report.map_figure import draw_map, map_figure, note_least_area

        figure = map_figure(found.title, run)
        note_least_area(figure, min_area_km2)
        draw_map(
            figure.subplots(),
            run,
            values,
            found.label,
            scale=found.scale,
            threshold=found.threshold,
            plants=run.summary["plants"],
            sites=run.summary["sites"],
            as_cells=on_land,
        )
        return figure

    data = parts.maps_dataset(run, {found.name: (values, found.variable)})
    return Answer(found.title, table, journal, draw, data, findings)
