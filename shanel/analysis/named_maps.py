"""The maps of an export, each with a name that says what it holds and in what unit."""

from typing import NamedTuple

import numpy as np

from shanel.analysis.map_choice import MapOptions, Subject, chosen_periods, chosen_subjects
from shanel.analysis.periods import Periods
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.errors import InputError
from shanel.formats.map_layer import Field
from shanel.journal import Journal, some_of
from shanel.variables import MAPS, SERIES

# For names of 10 bytes. After a substance's id there is room for a letter or two.
_SHORT = {
    "discharge": "flow_",
    "water_concentration": "",
    "dissolved_concentration": "d",
    "sediment_concentration": "b",
    "soil_concentration": "s",
    "load": "l",
    "upstream_area": "up_km2",
    "cell_area": "cell_km2",
    "reach_length": "length_km",
    "elevation": "height_m",
    "local_release": "local",
    "plant_release": "plant",
    "soil_release": "soil",
    "air_release": "air",
}
_SHORT_STATISTICS = {"days_above": "days", "exceedance": "prob", "median": "med"}


class NamedMap(NamedTuple):
    field: Field
    subject: Subject
    statistic: Statistic | None
    is_change: bool = False


def named_maps(
    run: SavedRun, options: MapOptions, journal: Journal
) -> tuple[list[NamedMap], Periods]:
    if options.difference and run.scenario is None:
        known = some_of(run.scenario_names, 20) or "these results hold none"
        raise InputError(f"A difference is a scenario less the baseline. Choose one: {known}.")
    periods = chosen_periods(run, options)
    maps = []
    for subject in chosen_subjects(run, options, periods, journal):
        values = _values(run, subject, periods)
        is_change = options.difference and bool(subject.statistics or subject.substance)
        if is_change:
            values = values - _values(run.of_scenario(None), subject, periods)
        statistics: list[Statistic | None] = [*subject.statistics] or [None]
        for statistic, one in zip(statistics, values, strict=True):
            day = None if options.date is None else periods.start
            field = _field(subject, statistic, day, is_change, one)
            maps.append(NamedMap(field, subject, statistic, is_change))
    return maps, periods


def static_field(run: SavedRun, variable: str) -> Field:
    return _field(Subject(variable, None, [], None), None, None, False, run.static(variable))


def _values(run: SavedRun, subject: Subject, periods: Periods) -> np.ndarray:
    """As (statistic, cell)."""
    if not subject.statistics:
        return run.static(subject.variable, subject.substance)[None]
    series = run.series(subject.variable, subject.substance, periods)
    return np.array(statistics_of(series, subject.statistics, subject.threshold))


def _field(
    subject: Subject,
    statistic: Statistic | None,
    day: np.datetime64 | None,
    is_change: bool,
    values: np.ndarray,
) -> Field:
    variable = (SERIES | MAPS)[subject.variable]
    unit, suffix = variable.unit, variable.unit.replace("-1", "").replace(" ", "_").lower()
    when, short, meaning = "", "", variable.description
    if statistic and day is not None:
        when, short, meaning = str(day).replace("-", ""), "day", f"{meaning}, on {day}"
    elif statistic:
        when, meaning = statistic.column, f"{meaning}, {statistic.label}"
        short = _SHORT_STATISTICS.get(when, when.replace("_", ""))
        if statistic.needs_threshold:
            unit, suffix = "days" if when == "days_above" else "1", ""
            meaning += f" of {subject.threshold:g} {variable.unit}"
    if is_change:
        meaning += ", scenario less baseline"
    parts = subject.substance, subject.variable, when, "change" * is_change, suffix
    short = _SHORT[subject.variable] + short + "D" * is_change
    if subject.substance:
        meaning, short = f"{subject.substance}: {meaning}", f"{subject.substance}_{short}"
    return Field("_".join(filter(None, parts)), unit, meaning, values, short)
