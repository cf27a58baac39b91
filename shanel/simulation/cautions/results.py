"""Reasons to doubt a run that its results give."""

from typing import Any

from shanel.chemistry.neutral_form import neutral_solubility_mg_l
from shanel.journal import Journal, percent, some_of
from shanel.project.schema import Project
from shanel.units import KG_M3_PER_MG_L, KG_M3_PER_UG_L

_NOTABLE_SPILL_SHARE = 0.01
_TRICKLE_M3_S = 1e-3

Summary = dict[str, Any]


def about_results(project: Project, summary: Summary, journal: Journal) -> None:
    _about_waterworks(summary, journal)
    _about_products(project, summary, journal)
    _about_passages(summary, journal)
    _about_concentrations(project, summary, journal)
    _about_gauges(summary, journal)


def _about_waterworks(summary: Summary, journal: Journal) -> None:
    for name, one in summary["waterworks"]["withdrawals"].items():
        if one["days_short"]:
            share = one["shortfall_m3_s"] / (one["shortfall_m3_s"] + one["mean_m3_s"])
            journal.warn(
                f'Withdrawal "{name}" took what there was, but fell short on {one["days_short"]:,} '
                f"days, by {percent(share)} of its whole demand."
            )
    for name, lake in summary["waterworks"]["lakes"].items():
        if lake["days_empty"]:
            journal.warn(
                f'"{name}" was empty on {lake["days_empty"]:,} days, and could give no more than '
                "flowed in. Check its release and withdrawals against that inflow."
            )


def _about_products(project: Project, summary: Summary, journal: Journal) -> None:
    for name, budget in summary["budgets"]["substances"].items():
        parents = [one for one, parent in project.substances.items() if name in parent.products]
        if parents and not budget["inputs"].get("formed"):
            journal.warn(
                f"No {name} was formed from {some_of(parents)}. A yield needs the half-life of the "
                "same name, and the parent must reach that place."
            )


def _about_passages(summary: Summary, journal: Journal) -> None:
    for spill in summary["spills"]:
        rising = [
            f"{one['site']} ({one['substance']})"
            for one in spill["passages"]
            if one["peak_ug_l"] and not one["peak"]
        ]
        if rising:
            journal.warn(
                f'The spill "{spill["name"]}" had not peaked at {some_of(rising)} '
                "when it was last followed, so its figures there are too low. Try a later end."
            )
        elif (share := spill.get("share_still_in_water", 0.0)) > _NOTABLE_SPILL_SHARE:
            journal.warn(
                f'{share:.0%} of the spill "{spill["name"]}" is still in the water when the run '
                "ends, so its figures at the sites may be too low. Try a later end."
            )


def _about_concentrations(project: Project, summary: Summary, journal: Journal) -> None:
    for name, results in summary["substances"].items():
        solubility = neutral_solubility_mg_l(project.substances[name])
        if solubility and results["highest_ug_l"] * KG_M3_PER_UG_L > solubility * KG_M3_PER_MG_L:
            journal.warn(
                f"{name} is above its solubility on some days. Check the amounts, and that large "
                "sources lie on their rivers."
            )
        if any(one["mean_discharge_m3_s"] < _TRICKLE_M3_S for one in results["worst_reaches"]):
            journal.warn(
                f"{name} is highest in a reach with less than 1 L/s, where a concentration means "
                "little. Check that its source lies on its river."
            )


def _about_gauges(summary: Summary, journal: Journal) -> None:
    for name, gauge in summary["gauges"].items():
        error = gauge["volume_error"]
        if error is not None and not 1 / 3 < 1 + error < 3:
            journal.warn(
                f'Gauge "{name}": the simulated flow is {1 + error:.2g} times the observed. Check '
                "its unit and position, and the unit of the rain."
            )
