"""Fitting the hydrology to gauged flows."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.api.calibration import Calibration, Origin
from shanel.api.feedback import feedback, note_project_warnings
from shanel.calibration.flow_days import Plan, model_around, plan_days, window_of
from shanel.calibration.flow_fit import FlowFit, fit_flows
from shanel.calibration.flow_sketch import Sketch
from shanel.calibration.flow_skill import report_doubts, skill_table
from shanel.calibration.flow_unknowns import flow_unknowns, usual_unknowns
from shanel.calibration.unknowns import Choice, warn_of_bounds
from shanel.errors import InputError
from shanel.journal import Journal, no_such, some_of
from shanel.project.schema import Project
from shanel.report.layout import count

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = {
    "kge": ("KGE", "{:.2f}"),
    "nse": ("NSE", "{:.2f}"),
    "volume_error": ("volume", "{:+z.0%}"),
    "low_flow_ratio": ("low flow, model/gauge", "{:.2f}"),
}


def calibrate_flows(
    origin: Origin,
    gauges: str | Sequence[str] | None,
    *,
    start: date | str | None,
    end: date | str | None,
    fit: Choice | None,
    seed: int,
    quiet: bool,
) -> Calibration:
    project, remarks = origin.project, Journal()
    names, window = _gauge_names(project, gauges), window_of(start, end)
    unknowns = None if fit is None else flow_unknowns(fit, project, remarks)
    with feedback(project, quiet) as (journal, on_progress):
        model = model_around(window, project, journal)
        plan = plan_days(model, window, names, remarks)
        sketch = Sketch(plan.model, plan.fitted_days)
        unknowns = unknowns or usual_unknowns(project, sketch.snow_share, remarks)
        found = fit_flows(plan, sketch, unknowns, seed, on_progress)
    table = skill_table(plan, found)
    warn_of_bounds(found.fitted, remarks)
    report_doubts(plan, table, found, remarks)
    _pass_on(journal, remarks)
    fitted = table[table["period"] == "fitted"]
    title = f"Flows fitted to {some_of(fitted['gauge'].unique())}"
    return Calibration(
        title,
        table,
        found.fitted,
        origin,
        remarks,
        lambda: _figure(title, plan, found),
        findings=_findings(table, seed),
        shown=_shown(table),
        data=_series(plan, found),
        inputs=journal.inputs,
    )


def _pass_on(journal: Journal, remarks: Journal) -> None:
    """What building the model said of the gauges belongs with the fit."""
    for said, say in ((journal.notes, remarks.note), (journal.warnings, remarks.warn)):
        for message in said:
            if message.startswith("Gauge "):
                say(message)
    note_project_warnings(journal, remarks)


def _gauge_names(project: Project, gauges: str | Sequence[str] | None) -> list[str]:
    known = [gauge.name for gauge in project.gauges]
    file = next(iter(project._files), "The project")
    if project.hydrology.discharge:
        raise InputError(
            f"{file} gives its flows as hydrology.discharge, so there are none to fit. Remove that "
            "key and give [weather], or fit a substance with --monitoring."
        )
    if not known:
        raise InputError(
            f"{file} has no gauge to fit the flows to. Add [[gauges]] with a name, a file and a "
            "position, or fit a substance with --monitoring."
        )
    names = [gauges] if isinstance(gauges, str) else list(gauges or known)
    if unknown := [name for name in names if name not in known]:
        raise InputError(no_such("gauge", unknown[0], known))
    return names


def _findings(table: pd.DataFrame, seed: int) -> list[str]:
    fitted = table[table["period"] == "fitted"]
    first, last = fitted["first_day"].min().date(), fitted["last_day"].max().date()
    sentences = [f"Fitted from {first} to {last}, with seed {seed}."]
    for period, rows in table.groupby("period"):
        before, after = (rows[rows["parameters"] == when] for when in ("before", "after"))
        which = (
            f"median of {len(after)} gauges"
            if len(after) > 1
            else count(int(after["days"].sum()), "day")
        )
        scores = [
            f"{_SHOWN[key][0].split(',')[0]} {how.format(after[key].median())} "
            f"(was {how.format(before[key].median())})"
            for key, (_, how) in _SHOWN.items()
            if after[key].notna().any() and before[key].notna().any()
        ]
        sentences += [f"On the {period} days ({which}): {', '.join(scores)}."] * bool(scores)
    if len(fitted) == len(table):
        sentences.append("No days were kept to test the fit. Keep some with --start or --end.")
    return sentences


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    shown = table[["gauge", "period", "parameters", "days"]].copy()
    for key, (heading, how) in _SHOWN.items():
        shown[heading] = table[key].map(how.format, na_action="ignore")
    return shown


def _series(plan: Plan, found: FlowFit) -> xarray.Dataset:
    flows = {"observed": plan.observed_m3_s, "before": found.before_m3_s, "after": found.after_m3_s}
    axes, days = ("gauge", "time"), plan.model.days[: plan.is_fitted.shape[1]]
    return xarray.Dataset(
        {f"{name}_m3_s": (axes, one, {"units": "m3 s-1"}) for name, one in flows.items()}
        | {"is_fitted": (axes, plan.is_fitted)},
        {"gauge": [one.name for one in plan.model.gauges], "time": days.astype("datetime64[s]")},
    ).isel(time=slice(plan.warm_up_days, None))


def _figure(title: str, plan: Plan, found: FlowFit) -> "Figure":
    from shanel.report.flow_figure import GaugeFlows, flow_figure

    days = slice(plan.warm_up_days, plan.is_fitted.shape[1])
    gauges = [
        GaugeFlows(
            gauge.name,
            plan.model.days[days],
            plan.observed_m3_s[at, days],
            {"before": found.before_m3_s[at, days], "after": found.after_m3_s[at, days]},
            plan.is_fitted[at, days],
        )
        for at, gauge in enumerate(plan.model.gauges)
        if np.isfinite(plan.observed_m3_s[at]).any()
    ]
    return flow_figure(title, sorted(gauges, key=lambda one: not one.fitted.any()))
