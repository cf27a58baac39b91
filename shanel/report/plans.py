"""A cheapest cut or an allowance as sentences and tables."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shanel.analysis.sites import PlacedSite
from shanel.errors import InputError
from shanel.report.layout import count, number
from shanel.simulation.allowance import Allowance
from shanel.simulation.cuts import Cut
from shanel.simulation.goals import Goal
from shanel.simulation.inquiry import Inquiry
from shanel.units import DAYS_PER_YEAR, M2_PER_KM2, M_PER_KM


class Outcome(NamedTuple):
    title: str
    findings: list[str]
    table: pd.DataFrame
    targets: pd.DataFrame
    scenario_keys: dict[str, Any]


def of_cut(inquiry: Inquiry, goal: Goal, names: dict[int, str], cut: Cut) -> Outcome:
    choices, extents = cut.measures.choices, cut.plan.extents
    table = pd.DataFrame(
        {
            "measure": cut.measures.names,
            "extent": extents,
            "cost": extents * choices.costs,
            "cost_in_full": choices.costs,
            "all_or_nothing": choices.all_or_nothing,
        }
    )
    table = table.sort_values(["cost", "extent"], ascending=False, kind="stable", ignore_index=True)
    targets = _worst_first(_targets(inquiry, goal, names, cut.before, cut.after))
    findings = [_verdict(goal, cut, table, targets)]
    if elsewhere := _beyond(inquiry, goal, np.flatnonzero(cut.missed)):
        findings.append(f"That leaves {elsewhere}. To make more reaches targets, give --min-area.")
    if not cut.plan.is_proven:
        findings.append(
            "The search was too large to finish, so a somewhat better plan may exist. Fewer "
            "targets, or the mean, would settle that."
        )
    return Outcome(
        f"The cheapest cut: {_aim(inquiry, goal)}", findings, table, targets, cut.scenario_keys
    )


def of_allowance(
    inquiry: Inquiry,
    goal: Goal,
    names: dict[int, str],
    allowance: Allowance,
    substance: str,
    outfall: PlacedSite,
) -> Outcome:
    kg = allowance.kg_per_year
    if np.isinf(kg):
        raise InputError(
            f"Water from {outfall.name} reaches those sites never, or on too few days to set a "
            "limit. Choose sites downstream of it, or a higher percentile."
        )
    targets = _targets(inquiry, goal, names, allowance.before, allowance.after)
    targets["room_kg_year"] = allowance.by_target
    targets = _worst_first(targets[np.isfinite(allowance.by_target)])
    targets = targets.sort_values("room_kg_year", kind="stable", ignore_index=True)
    place, tightest = _places(inquiry, np.array([outfall.cell])), targets.iloc[0]
    table = pd.DataFrame({"substance": [substance], **place, "allowed_kg_year": kg})
    if kg:
        finding = (
            f"It could release {kg:,.10g} kg of {substance} a year, evenly "
            f"({kg / DAYS_PER_YEAR:.3g} kg a day). The limit is set at {label_of(tightest, goal)}. "
            "The outfall's own water is not counted."
        )
    else:
        finding = (
            f"It can be allowed nothing: {label_of(tightest, goal)} already has "
            f"{number(tightest['before_ug_l'])} µg/L, against a threshold of "
            f"{tightest['threshold_ug_l']:g}."
        )
    if elsewhere := _beyond(inquiry, goal, np.array(allowance.missed, int)):
        inquiry.remarks.warn(
            f"Below the outfall, that leaves {elsewhere}. To protect every reach, give neither "
            "--site nor --min-area."
        )
    title = f"A new outfall at {outfall.name}: {_aim(inquiry, goal)}"
    return Outcome(title, [finding], table, targets, allowance.scenario_keys)


def _verdict(goal: Goal, cut: Cut, table: pd.DataFrame, targets: pd.DataFrame) -> str:
    taken, missed = int((table["extent"] > 0).sum()), int((~targets["is_met"]).sum())
    costs = f"costs {number(table['cost'].sum())}, with {count(taken, 'measure')}"
    if not missed:
        return (
            f"The cheapest plan {costs}. A full run confirms it."
            if taken
            else "The goal is met already."
        )
    if cut.plan.suffices:
        lead = f"The plan {costs}, but a full run does not confirm it. It"
    elif taken:
        none = "No plan suffices" if cut.plan.is_proven else "No plan that suffices was found"
        lead = f"{none}. The one that comes nearest {costs}. It"
    else:
        lead = "No measure helps. That"
    worst = targets.iloc[0]
    excess = worst["after_ug_l"] / worst["threshold_ug_l"] - 1
    return (
        f"{lead} leaves {missed:,} of {count(len(targets), 'target')} above the threshold; the "
        f"worst, {label_of(worst, goal)}, by {excess:,.1%}."
    )


def _beyond(inquiry: Inquiry, goal: Goal, missed: np.ndarray) -> str:
    network, others = inquiry.model.catchment.network, np.setdiff1d(missed, goal.cells)
    if not len(others):
        return ""
    km, largest = network.length_m[others].sum() / M_PER_KM, network.upstream_area_m2[others].max()
    return (
        f"about {number(km)} km of river that is no target above the threshold, in streams that "
        f"drain up to {number(largest / M2_PER_KM2)} km²"
    )


def _aim(inquiry: Inquiry, goal: Goal) -> str:
    substances = ", ".join(goal.thresholds_ug_l)
    places, days = count(len(goal.cells), "place"), inquiry.days
    scenario = f", in the scenario {inquiry.model.scenario}" * bool(inquiry.model.scenario)
    return (
        f"the {goal.statistic.label} of {substances} at {places}, {days[0]} to {days[-1]}{scenario}"
    )


def _places(inquiry: Inquiry, cells: np.ndarray) -> dict[str, np.ndarray]:
    catchment = inquiry.model.catchment
    lon, lat = (one[cells] for one in catchment.lon_lat)
    area_km2 = catchment.network.upstream_area_m2[cells] / M2_PER_KM2
    return {"lon": lon, "lat": lat, "upstream_area_km2": area_km2}


def _targets(
    inquiry: Inquiry, goal: Goal, names: dict[int, str], before: np.ndarray, after: np.ndarray
) -> pd.DataFrame:
    cells = np.tile(goal.cells, len(goal.thresholds_ug_l))
    return pd.DataFrame(
        {
            "site": [names[cell] for cell in cells],
            "substance": np.repeat(list(goal.thresholds_ug_l), len(goal.cells)),
            **_places(inquiry, cells),
            "threshold_ug_l": goal.thresholds,
            "before_ug_l": goal.reached(before),
            "after_ug_l": goal.reached(after),
            "is_met": goal.reached(after) <= goal.thresholds,
        }
    )


def _worst_first(targets: pd.DataFrame) -> pd.DataFrame:
    ratios = (targets["after_ug_l"] / targets["threshold_ug_l"]).to_numpy()
    return targets.iloc[np.argsort(-ratios, kind="stable")].reset_index(drop=True)


def label_of(target: pd.Series, goal: Goal) -> str:
    place = target["site"] or f"{target['lon']:.4f},{target['lat']:.4f}"
    return place + f" ({target['substance']})" * (len(goal.thresholds_ug_l) > 1)
