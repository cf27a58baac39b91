"""Which days warm the model up, which are fitted, and which are kept to test the fit."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from shanel.analysis.periods import parse_day
from shanel.days import year_from
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project.loading import period
from shanel.project.schema import Project
from shanel.simulation.model import Model, build_model, require_records
from shanel.simulation.starting import spin_up_years

_FEWEST_DAYS, _A_YEAR = 24, 365


class Window(NamedTuple):
    first: np.datetime64 | None
    last: np.datetime64 | None


class Plan(NamedTuple):
    model: Model  # with a spin-up, if it needs one
    observed_m3_s: np.ndarray  # as (gauge, day), up to the last observation; NaN in the warm-up
    is_fitted: np.ndarray  # as (gauge, day), gaps and all
    warm_up_days: int

    @property
    def fitted_m3_s(self) -> np.ndarray:
        return np.where(self.is_fitted, self.observed_m3_s, np.nan)

    @property
    def fitted_days(self) -> slice:
        first, last = np.flatnonzero(np.isfinite(self.fitted_m3_s).any(axis=0))[[0, -1]]
        return slice(int(first), int(last) + 1)


def window_of(start: date | str | None, end: date | str | None) -> Window:
    first = parse_day(start, "start") if start else None
    last = parse_day(end, "end") if end else None
    if first is not None and last is not None and last < first:
        raise InputError(f"The end, {last}, is before the start, {first}. Swap them.")
    return Window(first, last)


def model_around(window: Window, project: Project, journal: Journal) -> Model:
    """Of the project's run, lengthened to hold the window."""
    own = project.run
    first, last = (
        default if day is None else date.fromisoformat(str(day))
        for day, default in zip(window, (own.start, own.end), strict=True)
    )
    if last < first:
        missing = "--start" if window.first is None else "--end"
        raise InputError(
            f"The days to fit lie outside the project's run, which is from {own.start} to "
            f"{own.end}. Give {missing} too."
        )
    run = period(project, min(first, own.start), max(last, own.end))
    try:
        return build_model(project, run, journal)
    except InputError as error:
        if (run.start, run.end) == (own.start, own.end):
            raise
        raise InputError(
            f"{error}\n--start and --end lengthen the run to {run.start} to {run.end}. If an "
            "input does not reach so far, correct them rather than the project."
        ) from error


def plan_days(model: Model, window: Window, names: Sequence[str], journal: Journal) -> Plan:
    """`names` are the gauges to fit to."""
    days = model.days
    first, last = (
        days[at] if day is None else day for at, day in zip((0, -1), window, strict=True)
    )
    observed = np.array([gauge.observed_m3_s for gauge in model.gauges])
    is_named = np.array([gauge.name in names for gauge in model.gauges])
    is_fitted = is_named[:, None] & (first <= days) & (days <= last)
    warm_up_days = 0
    if not spin_up_years(model.run):
        year, is_used = len(year_from(model.run.start)), is_fitted & ~np.isnan(observed)
        if not is_used[:, :year].any():
            warm_up_days = year
        elif window.first is None and _can_spare(is_used, year):
            warm_up_days, first = year, days[year]
        else:
            model = _with_spin_up(model, journal)
    if warm_up_days:
        journal.note(f"The year from {days[0]} warms the model up, and is not scored.")
        observed[:, :warm_up_days] = np.nan
    faults = {
        number: f'Gauge "{gauge.name}" {fault}; its record is {_span(gauge.recorded_days)}.'
        for number, gauge in enumerate(model.gauges)
        if is_named[number] and (fault := _fault(observed[number, is_fitted[number]], first, last))
    }
    if len(faults) == is_named.sum():
        raise InputError("\n".join([*faults.values(), "Correct --start and --end, or the record."]))
    for number, fault in faults.items():
        journal.warn(f"{fault} It is left out of the fit.")
        is_fitted[number] = False
    stop = np.flatnonzero(np.isfinite(observed).any(axis=0))[-1] + 1
    plan = Plan(model, observed[:, :stop], is_fitted[:, :stop], warm_up_days)
    _report_start(model, journal)
    _report_unused(model, journal)
    _warn_if_short(plan, journal)
    return plan


def _can_spare(is_used: np.ndarray, days: int) -> bool:
    """Whether, without the first days, a year is left to fit and no gauge drops out."""
    whole, left = is_used.sum(axis=1), is_used[:, days:].sum(axis=1)
    drops_out = (whole >= _FEWEST_DAYS) & (left < _FEWEST_DAYS)
    return bool(is_used[:, days:].any(axis=0).sum() >= _A_YEAR and not drops_out.any())


def _with_spin_up(model: Model, journal: Journal) -> Model:
    run = model.run.model_copy(update={"spinup_years": 1})
    try:
        require_records(run, model.weather, model.works)
    except InputError:
        journal.warn(
            "There is no year of weather and waterworks to warm the model up on, so the fit "
            "depends on the stores that it assumes at the start. Give records of a year or more."
        )
        return model
    return replace(model, run=run)


def _report_start(model: Model, journal: Journal) -> None:
    """Says so if the project's own run would not have the flows of the fit."""
    run, own = model.run, model.project.run
    remedies = ["set run.spinup_years = 1"] * (run.spinup_years != own.spinup_years)
    remedies += [f"give it --start {run.start}"] * (run.start != own.start)
    if remedies:
        after = " after a spin-up" * bool(spin_up_years(run))
        (journal.note if spin_up_years(own) else journal.warn)(
            f"The fit began on {run.start}{after}, and the project's run does not. For a run to "
            f"have the reported flows from its first day, {' and '.join(remedies)}."
        )


def _report_unused(model: Model, journal: Journal) -> None:
    for gauge in model.gauges:
        beyond = len(gauge.recorded_days) - np.isfinite(gauge.observed_m3_s).sum()
        if beyond >= _FEWEST_DAYS:
            journal.note(
                f'Gauge "{gauge.name}" has {beyond:,} days outside the run, which are not used. '
                f"Its record is {_span(gauge.recorded_days)}, and --start and --end may reach "
                "as far as the weather does."
            )


def _fault(m3_s: np.ndarray, first: np.datetime64, last: np.datetime64) -> str:
    known = m3_s[~np.isnan(m3_s)]
    if len(known) < _FEWEST_DAYS:
        return f"has {len(known)} days to fit from {first} to {last}, and needs {_FEWEST_DAYS}"
    if np.ptp(known) == 0:
        return f"has the same flow, {known[0]:g} m³/s, on all its days from {first} to {last}"
    return ""


def _span(days: np.ndarray) -> str:
    return f"from {days[0]} to {days[-1]}" if len(days) else "empty"


def _warn_if_short(plan: Plan, journal: Journal) -> None:
    counts = np.isfinite(plan.fitted_m3_s).sum(axis=1)
    if counts.max() < 0.9 * _A_YEAR:
        names = (one.name for one, days in zip(plan.model.gauges, counts, strict=True) if days)
        journal.warn(
            f"The fit has at most {counts.max()} days of {some_of(names)}, which may miss a flood "
            "or a drought, and leave the values ill-determined."
        )
