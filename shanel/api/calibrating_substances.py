"""Fitting half-lives and the strengths of sources to measured concentrations."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.analysis.agreement import Pairs, scores
from shanel.analysis.periods import Periods, parse_day
from shanel.analysis.quantities import UNITS
from shanel.analysis.sampling import Placed, place_samples
from shanel.analysis.sites import RiverMap
from shanel.api.calibration import Calibration, Origin
from shanel.api.feedback import feedback, note_project_warnings
from shanel.api.monitoring import Reading, require_samples, warn_if_far_off
from shanel.calibration.substance_doubts import report_doubts
from shanel.calibration.substance_fit import SubstanceFit, fit_substances
from shanel.calibration.substance_trials import days_of
from shanel.calibration.substance_unknowns import substance_of, substance_unknowns
from shanel.calibration.unknowns import Choice, Unknown
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project.schema import Project, families, with_products
from shanel.report import agreement_text
from shanel.report.layout import count
from shanel.simulation import cautions
from shanel.simulation.inquiry import Inquiry, open_inquiry, substance_in
from shanel.simulation.scenarios import of_substances
from shanel.variables import SERIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALL = "(all)"
_SHOWN = {
    **{name: name for name in ("substance", "samples", "parameters", "values")},
    **{f"within_{factor}_percent": f"within ×{factor} (%)" for factor in (2, 3)},
    **{name: name for name in ("bias", "limits", "limits_agreed", "bias_with_limits")},
}


def calibrate_substances(
    origin: Origin,
    reading: Reading,
    *,
    start: date | str | None,
    end: date | str | None,
    fit: Choice | None,
    seed: int,
    quiet: bool,
) -> Calibration:
    project, remarks, variable = origin.project, Journal(), reading.variable
    if reading.substance is not None or reading.name is not None or not project.substances:
        reading = reading._replace(substance=substance_in(project, reading.substance))
    names = {key: one.name or key for key, one in project.substances.items()}
    table = reading.read(names, remarks)
    require_samples(table, reading.path, remarks)
    unknowns = substance_unknowns(fit, project, {one.substance for one in table.samples}, remarks)
    with feedback(project, quiet) as (journal, on_progress):
        inquiry = open_inquiry(project, None, None, None, journal, on_progress)
        model, catchment = inquiry.model, inquiry.model.catchment
        rivers = catchment.grid, catchment.index, catchment.network, catchment.rivers_only
        placed = place_samples(RiverMap(*rivers, model.sites), days_of(model), table, remarks)
        require_samples(placed, reading.path, remarks)
        placed = _bearing_on(unknowns, placed, project, remarks)
        chosen = _within(placed, days_of(model), start, end)
        fits, before, after = _fit_each_family(
            replace(inquiry, remarks=remarks), placed, chosen, variable, unknowns, seed
        )
    for some, swayed in ((chosen, "the fit"), (~chosen, "the bias")):
        own = placed.where(some)
        warn_if_far_off(own, own.beside(after[some]), swayed, remarks)
    _about_flows(origin, remarks)
    cautions.about_start(project.run, remarks)
    note_project_warnings(journal, remarks)
    rows = _rows(placed, chosen)
    pairs = {"before": placed.beside(before), "after": placed.beside(after)}
    skill, (udunits, unit, ending) = _skill(rows, pairs), UNITS[SERIES[variable].unit]
    fitted = [one for own in fits for one in own.fitted]
    title = f"Fitted to {reading.path.name}: {reading.concentration} concentration"

    def draw() -> "Figure":
        from shanel.report.substance_fit_figure import substance_fit_figure

        profiles = [one for own in fits for one in own.profiles]
        return substance_fit_figure(title, pairs, rows, unit, fitted, profiles)

    columns = {"measured": pairs["after"].measured, "before": before, "after": after}
    data = xarray.Dataset(
        {name: ("sample", one.to_numpy()) for name, one in rows.items()}
        | {name + ending: ("sample", one, {"units": udunits}) for name, one in columns.items()}
    )
    return Calibration(
        title,
        skill,
        fitted,
        origin,
        remarks,
        draw,
        findings=_findings(placed, chosen, pairs),
        shown=_shown(skill),
        data=data,
        inputs=journal.inputs,
    )


def _bearing_on(
    unknowns: list[Unknown], placed: Placed, project: Project, journal: Journal
) -> Placed:
    """The samples of the substances that some unknown can change."""
    changed = with_products((substance_of(one, project) for one in unknowns), project.substances)
    names = [one.substance for one in placed.samples]
    if others := [name for name in dict.fromkeys(names) if name not in changed]:
        journal.note(f"No fitted key bears on {some_of(others)}, whose results were not used.")
    return placed.where(np.isin(names, list(changed)))


def _within(
    placed: Placed, days: Periods, start: date | str | None, end: date | str | None
) -> np.ndarray:
    """Whether each sample's days all lie from start to end. One with no date has all the run's."""
    first = days.start if start is None else parse_day(start, "start")
    last = days.end if end is None else parse_day(end, "end")
    if start and end and last < first:
        raise InputError(f"The end, {last}, is before the start, {first}. Swap them.")
    spans = [
        (days.start, days.end) if np.isnat(one.first_day) else (one.first_day, one.last_day)
        for one in placed.samples
    ]
    return np.array([first <= begin and finish <= last for begin, finish in spans], bool)


def _fit_each_family(
    inquiry: Inquiry,
    placed: Placed,
    chosen: np.ndarray,
    variable: str,
    unknowns: list[Unknown],
    seed: int,
) -> tuple[list[SubstanceFit], np.ndarray, np.ndarray]:
    """Substances that do not turn into each other share nothing, not even their scatter."""
    project, tasks = inquiry.model.project, []
    for family in families(project.substances):
        is_own = np.isin([one.substance for one in placed.samples], family)
        if own := [one for one in unknowns if substance_of(one, project) in family]:
            if not (chosen & is_own).any():
                raise InputError(
                    f"There is no result to fit {some_of(one.key for one in own)} to: none of "
                    f"{some_of(family)} lies wholly within the run and from --start to --end. "
                    + agreement_text.left_out(placed.left_out)
                )
            tasks.append((family, is_own, own))
    fits, (before, after) = [], np.zeros((2, len(chosen)))
    for family, is_own, own in tasks:
        alone = replace(inquiry, model=of_substances(inquiry.model, family))
        samples = placed.where(is_own), chosen[is_own]
        fits.append(found := fit_substances(alone, *samples, variable, own, seed))
        report_doubts(found, *samples, inquiry.remarks)
        before[is_own], after[is_own] = found.before, found.after
    return fits, before, after


def _about_flows(origin: Origin, journal: Journal) -> None:
    sentence = "Errors in the flows go into the fitted values, and the ranges leave them out."
    if origin.project.hydrology.discharge or "hydrology" in origin.carried:
        journal.note(sentence)
    else:
        journal.warn(
            f"{sentence} If there is a gauge, fit the flows first, and give their file as "
            "--parameters."
        )


def _rows(placed: Placed, chosen: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "substance": [one.substance for one in placed.samples],
            "site": placed.sites,
            "first_day": [one.first_day for one in placed.samples],
            "last_day": [one.last_day for one in placed.samples],
            "line": [one.line for one in placed.samples],
            "relation": [one.relation for one in placed.samples],
            "samples": np.where(chosen, "fitted", "other"),
        }
    )


def _skill(rows: pd.DataFrame, pairs: dict[str, Pairs]) -> pd.DataFrame:
    """For all sites of each substance, and then for each site."""
    both = pd.concat([rows.assign(site=_ALL), rows]).sort_values("samples", kind="stable")
    keys = ["substance", "site", "samples"]
    table = pd.DataFrame(
        {**dict(zip(keys, group, strict=True)), "parameters": when}
        | scores(own.where(part.index.to_numpy()))
        for group, part in both.groupby(keys, sort=False)
        for when, own in pairs.items()
    )
    order = np.lexsort([*(table[key].factorize()[0] for key in keys[1::-1]), table["site"] != _ALL])
    return table.iloc[order].reset_index(drop=True)


def _shown(skill: pd.DataFrame) -> pd.DataFrame:
    shown = skill.loc[skill["site"] == _ALL, list(_SHOWN)].rename(columns=_SHOWN)
    return shown if shown["limits"].any() else shown.loc[:, :"bias"]


def _findings(placed: Placed, chosen: np.ndarray, pairs: dict[str, Pairs]) -> list[str]:
    sites, others = len(set(placed.cells[chosen])), int((~chosen).sum())
    tested = f"{count(others, 'other')} kept to test it" if others else "none kept to test it"
    sentences = [
        f"{count(int(chosen.sum()), 'result')} at {count(sites, 'site')} in the fit, and {tested}."
    ]
    for label, some in (("the values in the fit", chosen), ("the others", ~chosen)):
        if (values := some & pairs["after"].is_value).any():
            before, after = (one.where(values).within(2).mean() for one in pairs.values())
            sentences.append(f"Within a factor of 2: {after:.0%} of {label}, from {before:.0%}.")
    return [*sentences, agreement_text.left_out(placed.left_out)]
