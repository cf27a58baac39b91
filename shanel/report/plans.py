"""A cheapest cut or an allowance as sentences, tables and a figure."""

from typing import TYPE_CHECKING, Any, NamedTuple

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

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS_DRAWN = 20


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
            f"({kg / DAYS_PER_YEAR:.3g} kg a day). The limit is set at {_label(tightest, goal)}. "
            "The outfall's own water is not counted."
        )
    else:
        finding = (
            f"It can be allowed nothing: {_label(tightest, goal)} already has "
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


def figure_of(outcome: Outcome, goal: Goal) -> "Figure":
    """Each target before and after, against its threshold, and what the plan costs."""
    from shanel.report.figures import COLOURS, GREY, THRESHOLD_COLOUR, new_figure, tidy

    targets, table = outcome.targets.head(_MOST_ROWS_DRAWN), outcome.table
    taken = table[table["extent"] > 0].head(_MOST_ROWS_DRAWN) if "extent" in table else table[:0]
    heights = [0.3 * len(one) + 1.0 for one in (targets, taken) if len(one)]
    figure = new_figure(outcome.title, height=sum(heights) + 0.8)
    axes, *below = map(
        tidy, figure.subplots(len(heights), squeeze=False, height_ratios=heights).flat
    )
    before, after = (
        targets[f"{one}_ug_l"] / targets["threshold_ug_l"] for one in ("before", "after")
    )
    rows = np.arange(len(targets))
    axes.hlines(rows, before, after, color=GREY, linewidth=1)
    axes.scatter(before, rows, c="white", edgecolors=GREY, zorder=3, label="as it is")
    if outcome.scenario_keys:
        allowed = table.get("allowed_kg_year")
        label = "with the plan" if allowed is None else f"with {allowed[0]:,.10g} kg a year"
        axes.scatter(after, rows, c=COLOURS[0], zorder=3, label=label)
    axes.axvline(1, color=THRESHOLD_COLOUR, linestyle="--", label="threshold")
    axes.set_yticks(rows, [_label(one, goal) for _, one in targets.iterrows()], fontsize=9)
    more = len(outcome.targets) - len(targets)
    axes.set_xlabel(
        f"{goal.statistic.label} ÷ threshold"
        + f"; {more:,} more targets are not shown" * (more > 0)
    )
    axes.set(xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize=9)
    for costs in below:
        bars = costs.barh(range(len(taken)), taken["cost"], 0.6, color=COLOURS[0])
        costs.bar_label(
            bars, [f"{one:.0%} of it" for one in taken["extent"]], padding=3, fontsize=8
        )
        costs.set_yticks(range(len(taken)), taken["measure"], fontsize=9)
        costs.set(xlabel="cost", ylim=(len(taken) - 0.5, -0.5), xmargin=0.15)
        costs.xaxis.set_major_formatter("{x:,g}")
    return figure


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
        f"worst, {_label(worst, goal)}, by {excess:,.1%}."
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


def _label(target: pd.Series, goal: Goal) -> str:
    place = target["site"] or f"{target['lon']:.4f},{target['lat']:.4f}"
    return place + f" ({target['substance']})" * (len(goal.thresholds_ug_l) > 1)
