"""Reasons to doubt a run that its inputs or its results give."""

from difflib import get_close_matches
from typing import Any

import numpy as np

from shanel.catchment.resampling import percent
from shanel.chemistry.air_exchange import ASSUMED_MOLAR_MASS_G_MOL
from shanel.chemistry.caveats import doubts, methods
from shanel.chemistry.sorption import has_koc
from shanel.chemistry.volatility import henry_constant
from shanel.emissions.inventory import Inventory, Spill
from shanel.emissions.places import ALOFT, DRY, SURFACES, WET
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project.library import is_listed
from shanel.project.schema import Project, Run, parents_first
from shanel.project.substance import Substance
from shanel.units import KG_M3_PER_MG_L, KG_M3_PER_UG_L

_MAYBE_VOLATILE_PA = 1.0
_NOTABLE_SPILL_SHARE = 0.01
_TRICKLE_M3_S = 1e-3


def about_substance(name: str, substance: Substance, journal: Journal) -> None:
    if not has_koc(substance):
        listed = f' Or take the library\'s values, with library = "{name}".' * is_listed(name)
        raise InputError(f"substances.{name}: {' '.join(doubts(substance))}{listed}")
    for sentence in methods(substance):
        journal.note(f"{name}: {sentence}")
    for sentence in doubts(substance):
        journal.warn(f"{name}: {sentence}")
    lives = substance.half_life_days
    if lasting := [medium for medium in ("water", "sediment") if getattr(lives, medium) is None]:
        journal.note(f"{name} has no half-life in {' or '.join(lasting)}, so no decay there.")
    henry = henry_constant(substance)
    if henry is None and (substance.vapour_pressure_pa or 0.0) > _MAYBE_VOLATILE_PA:
        journal.warn(
            f"{name} may be volatile, but with no Henry's constant it stays in the water. Give "
            "henry_pa_m3_mol, or solubility_mg_l and molar_mass_g_mol."
        )
    if henry and not substance.molar_mass_g_mol:
        journal.note(f"{name} volatilises as if its molar mass were {ASSUMED_MOLAR_MASS_G_MOL:g}.")


def about_start(run: Run, journal: Journal) -> None:
    if not (run.spinup_years or run.steady_start):
        journal.note("With no spin-up, the first months depend on assumed stores and a clean bed.")


def about_settings(project: Project, inventory: Inventory, journal: Journal) -> None:
    _about_origins(project, inventory, journal)
    _about_sewers(project, inventory, journal)
    if "population" not in project.layers:
        for name in project.layers:
            if get_close_matches(
                name.lower(), ["population", "pop", "people", "人口"], cutoff=0.75
            ):
                journal.warn(f'layers.{name} is not taken for people; only "population" is.')
    if project.hydrology.deep_loss_share and not project.weather:
        journal.warn("With no [weather], hydrology.deep_loss_share has no effect.")
    if project.river.dispersion_m2_s:
        journal.note(
            "river.dispersion_m2_s acts only where it exceeds the scheme's own dispersion."
        )


def _about_origins(project: Project, inventory: Inventory, journal: Journal) -> None:
    on_land = set()
    changes = [*project.scenarios.values(), *project.measures.values()]
    to_come = {one.by for change in changes for one in change.substitute}
    to_come |= {one.substance for change in project.scenarios.values() for one in change.sources}
    for name in parents_first(project.substances):
        substance = project.substances[name]
        has_origin = (
            substance.background_ug_l
            or any(source.substance == name for source in project.sources)
            or any(name in one.products for one in project.substances.values())
            or any(name in inflow.concentration_ug_l for inflow in project.inflows)
        )
        if not has_origin:
            if name not in to_come:
                journal.warn(f"{name} has no source, so it is zero everywhere.")
        elif not substance.background_ug_l:
            for inflow in project.inflows:
                if name not in inflow.concentration_ug_l:
                    journal.note(
                        f'Inflow "{inflow.name}" has no concentration of {name}, and is clean.'
                    )
        sources = inventory.releases[name].sources
        if name in on_land or any(
            one.allocation.loads.total(*SURFACES, ALOFT, DRY, WET) for one in sources
        ):
            on_land |= set(substance.products)
            if substance.half_life_days.soil is None:
                journal.note(f"{name} has no half-life in soil, so no decay on land.")


def _about_sewers(project: Project, inventory: Inventory, journal: Journal) -> None:
    sewers = inventory.territory.sewers
    if sewers.combined_share.any() and not project.weather:
        journal.warn("With no [weather], the combined sewers never overflow.")
    if not sewers.combined_share.any() and (
        idle := project.sewage.model_fields_set & {"storm_hours", "overflow_threshold_mm"}
    ):
        journal.warn(f"sewage.{min(idle)} has no effect without combined_share.")
    if sewers.septic_share.any() and (sewers.coverage == 1).all():
        journal.warn(
            "sewage.septic_share has no effect, as sewage.coverage leaves nobody unsewered."
        )
    if project.hydrology.discharge and sewers.wastewater_m3_s.any():
        journal.note("The given flows are taken to hold the wastewater already.")
    works = [one.name for one in (*project.withdrawals, *project.dams)]
    works += [one.name for one in project.inflows if one.m3_s]
    if project.hydrology.discharge and works:
        journal.note(
            f"The given flows are changed by {some_of(works)}, and must not show that already."
        )


def about_dry_reaches(
    inventory: Inventory, dry: np.ndarray, days: np.ndarray, journal: Journal
) -> None:
    network = inventory.territory.catchment.network
    for name, releases in inventory.releases.items():
        for release in releases.sources:
            maps = inventory.yearly_kg(name, release, days)
            passing = network.accumulate(maps["local_release"] + maps["plant_release"])
            if passing[dry].any():
                journal.warn(
                    f'Source "{release.allocation.name}" releases into or above a reach that has '
                    "no given flow at times. Its load then stays in that bed until water comes. If "
                    "the reach is never dry, move the source or correct the flows."
                )


def about_spills(
    spills: list[Spill], days: np.ndarray, in_state: set[str], journal: Journal
) -> None:
    for spill in spills:
        if spill.day not in days and spill.name not in in_state:
            journal.warn(
                f"The spill {spill.name} on {spill.day} lies outside the run, and is left out."
            )


def about_results(project: Project, summary: dict[str, Any], journal: Journal) -> None:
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
    for name, budget in summary["budgets"]["substances"].items():
        parents = [one for one, parent in project.substances.items() if name in parent.products]
        if parents and not budget["inputs"].get("formed"):
            journal.warn(
                f"No {name} was formed from {some_of(parents)}. A yield needs the half-life of the "
                "same name, and the parent must reach that place."
            )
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
    for name, results in summary["substances"].items():
        solubility = project.substances[name].solubility_mg_l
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
    for name, gauge in summary["gauges"].items():
        error = gauge["volume_error"]
        if error is not None and not 1 / 3 < 1 + error < 3:
            journal.warn(
                f'Gauge "{name}": the simulated flow is {1 + error:.2g} times the observed. Check '
                "its unit and position, and the unit of the rain."
            )
