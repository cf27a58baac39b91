"""A run's scenarios beside its baseline."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.analysis import estimates
from shanel.analysis.comparison import (
    BASELINE,
    Comparison,
    change,
    change_percent,
    chosen_scenarios,
    compare,
)
from shanel.analysis.periods import Periods
from shanel.analysis.quantities import given_threshold
from shanel.analysis.reaches import counted_cells
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Sites
from shanel.analysis.statistics import Statistic, parse_statistic
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.api.answer import Answer
from shanel.api.answer_parts import journal_for, maps_dataset, note_part_years
from shanel.journal import Journal
from shanel.report import comparison_text
from shanel.report.figure_words import error_words, period_words, say, statistic_words, title_of
from shanel.variables import SERIES, Variable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def comparison(
    run: SavedRun,
    scenarios: str | Sequence[str] | None,
    substance: str | None,
    sites: Sites,
    statistic: str,
    threshold: float | None,
    min_area_km2: float,
    periods: Periods,
) -> Answer:
    names = chosen_scenarios(run, scenarios)
    journal, chosen = journal_for(run), parse_statistic(statistic)
    if chosen.kind == "q":
        note_part_years(periods, journal)
    cells = run.places(sites, journal)
    counted = np.isin(np.arange(run.size), counted_cells(run, min_area_km2, journal))
    runs, lengths = [run, *map(run.of_scenario, names)], run.static("reach_length") * counted
    compared = [
        compare(runs, key, chosen, periods, limit, lengths, journal)
        for key, limit in _thresholds(run, substance, threshold, chosen, journal).items()
    ]
    _note_unchanged(compared, names, journal)
    warn_of_steady_flow(run, journal)
    error = max(one.error for one in compared)
    estimates.warn_of_changes(error, journal)
    estimates.told(error, journal)
    what, detail = say("Scenarios against the baseline"), statistic_words(chosen)
    subject = say("{what}: {detail}", what=what, detail=detail + error_words(error))
    title = title_of(subject, period_words(periods))

    def draw() -> "Figure":
        from shanel.report.change_figure import change_figure
        from shanel.report.map_figure import note_least_area

        figure = change_figure(title, run, compared, names, chosen, counted, cells)
        note_least_area(figure, min_area_km2)
        return figure

    cases = [BASELINE, *names]
    table = pd.concat([_table(one, cases, cells, chosen) for one in compared], ignore_index=True)
    river = f"{lengths.sum():,.0f} km"
    sections = [
        section
        for one in compared
        for section in comparison_text.sections(one, cases, cells, chosen, periods.days, river)
    ]
    data = _dataset(run, compared, cases, chosen)
    return Answer(title, table, journal, draw, data, sections=sections)


def _thresholds(
    run: SavedRun,
    substance: str | None,
    given: float | None,
    statistic: Statistic,
    journal: Journal,
) -> dict[str, float | None]:
    """Of the substances to compare. A threshold that is given can be for one only."""
    keys = list(run.summary["substances"])
    if substance is not None or given is not None or not keys:
        keys = [run.substance(substance)]
    found = {key: run.threshold(key, given_threshold(given)) for key in keys}
    known: dict[str, float | None] = {key: one for key, one in found.items() if one is not None}
    if without := [key for key in found if key not in known]:
        journal.note(
            f"There is no threshold for {', '.join(without)}, and so no days or kilometres above "
            "it. Give one with --substance and --threshold, or set threshold_ug_l in the project."
        )
    return known if known and statistic.needs_threshold else found


def _note_unchanged(compared: list[Comparison], names: list[str], journal: Journal) -> None:
    for case, name in enumerate(names, start=1):
        if not any(one.error or change(one.values)[case].any() for one in compared):
            journal.note(f'The scenario "{name}" changes this statistic nowhere.')


def _table(
    one: Comparison, cases: list[str], cells: dict[str, int], statistic: Statistic
) -> pd.DataFrame:
    at, name = list(cells.values()), statistic.column
    unit = "" if statistic.needs_threshold else "_ug_l"
    values = one.values[:, at]
    unknown = np.full(values.shape, np.nan)
    days = unknown if one.days_above is None else one.days_above[:, at]
    length = unknown if one.river_above_km is None else one.river_above_km[:, None]
    river = "river_ever_above" if statistic.needs_threshold else "river_above"
    columns = {
        "scenario": np.array(cases)[:, None],
        "site": np.array(list(cells)),
        f"{name}{unit}": values,
        f"{name}_change{unit}": change(values),
        f"{name}_change_percent": change_percent(values),
        "threshold_ug_l": np.array(one.threshold or np.nan),
        "days_above": days,
        "days_above_change": change(days),
        f"{river}_km": length,
        f"{river}_change_km": change(length),
    }
    flat = {key: np.broadcast_to(column, values.shape).ravel() for key, column in columns.items()}
    return pd.DataFrame({"substance": one.substance} | flat)


def _dataset(
    run: SavedRun, compared: list[Comparison], cases: list[str], statistic: Statistic
) -> xarray.Dataset:
    maps: dict[str, tuple[np.ndarray, Variable]] = {}

    def add(name: str, meaning: str, unit: str, stacks: list[np.ndarray]) -> None:
        maps[name] = np.array(stacks), Variable(unit, meaning)
        changes = np.array([change(one) for one in stacks])
        maps[f"{name}_change"] = changes, Variable(unit, f"{meaning}, less the baseline's")

    unit = "1" if statistic.needs_threshold else SERIES["water_concentration"].unit
    add(statistic.column, statistic.label, unit, [one.values for one in compared])
    if any(one.days_above is not None for one in compared):
        days = [
            one.values * np.nan if one.days_above is None else one.days_above for one in compared
        ]
        add("days_above", "days above the threshold", "1", days)
    return maps_dataset(run, maps, substance=[one.substance for one in compared], scenario=cases)
