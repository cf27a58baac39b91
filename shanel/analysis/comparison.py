"""Scenarios beside the baseline: a statistic, the days above a threshold, and river above it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shanel.analysis.estimates import error_of
from shanel.analysis.exceeding import exceeds
from shanel.analysis.periods import Periods
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.errors import InputError
from shanel.journal import Journal, no_such

BASELINE = "(baseline)"


@dataclass(frozen=True)
class Comparison:
    """Of one substance. The first axis is the baseline and then each scenario."""

    substance: str
    threshold: float | None
    values: np.ndarray  # the statistic, in every cell
    days_above: np.ndarray | None  # in every cell; None if they cannot be counted
    river_above_km: np.ndarray | None
    error: float  # of the statistic, if it is an estimate


def chosen_scenarios(run: SavedRun, names: str | Sequence[str] | None) -> list[str]:
    known = run.scenario_names
    if run.scenario:
        raise InputError(
            f'These are the results of the scenario "{run.scenario}". Compare from those of the '
            f'whole run: results.compare(scenarios="{run.scenario}").'
        )
    if not known:
        raise InputError(
            f"The results in {run.folder} hold no scenarios to compare. Add one to the project "
            "file, such as this, which halves a source, and run it again:\n\n"
            f'[scenarios.half]\nscale = {{ "{_a_source(run)}" = 0.5 }}'
        )
    chosen = [names] if isinstance(names, str) else list(dict.fromkeys(names or known))
    for name in chosen:
        if name not in known:
            raise InputError(no_such("scenario", name, known))
    return chosen


def compare(
    runs: Sequence[SavedRun],
    substance: str,
    statistic: Statistic,
    periods: Periods,
    threshold: float | None,
    counted_km: np.ndarray,
    journal: Journal,
) -> Comparison:
    """`counted_km` is each cell's length of river, or 0 where that is not to count."""
    series = [run.series("water_concentration", substance, periods) for run in runs]
    days = [Statistic("days_above")] * bool(threshold)
    for one in series:
        days = one.those_given(days, threshold, journal)
    maps = np.array([statistics_of(one, [statistic, *days], threshold) for one in series])
    values, length = maps[:, 0], None
    if threshold is not None:
        length = exceeds(values, 0 if statistic.needs_threshold else threshold) @ counted_km
    error = error_of(series, [statistic])
    return Comparison(substance, threshold, values, maps[:, 1] if days else None, length, error)


def change(values: np.ndarray) -> np.ndarray:
    """From the baseline, which is first."""
    return values - values[0]


def change_percent(values: np.ndarray) -> np.ndarray:
    """NaN for a rise from nothing."""
    difference = change(values)
    from_nothing = np.where(difference == 0, 0.0, np.nan)
    return np.divide(100 * difference, values[0], out=from_nothing, where=values[0] != 0)


def _a_source(run: SavedRun) -> str:
    sources = (name for one in run.summary["substances"].values() for name in one["sources"])
    return next(sources, "households")
