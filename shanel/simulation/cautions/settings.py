"""Settings that have no effect, or not the one that was meant."""

from difflib import get_close_matches
from itertools import product

import numpy as np

from shanel.emissions.inventory import Inventory, Spill
from shanel.emissions.places import ALOFT, DRY, SURFACES, WET
from shanel.journal import Journal, some_of
from shanel.project.loading import changed_parameters
from shanel.project.scenarios import SCALES
from shanel.project.schema import Project, Run, parents_first
from shanel.simulation.cautions.solubility import passing_kg_year

_PERCENTAGES = (20.0, 100.0)  # as factors, these are more often meant as per cent
# The keys of [land] that act in drains, which flow without rain.
_DRAIN_KEYS = {"drain_hours", "drain_solids_mg_l", "drain_settling_share"}


def about_start(run: Run, journal: Journal) -> None:
    if not (run.spinup_years or run.steady_start):
        journal.note("With no spin-up, the first months depend on assumed stores and a clean bed.")


def about_settings(project: Project, inventory: Inventory, journal: Journal) -> None:
    _about_origins(project, inventory, journal)
    _about_sewers(project, inventory, journal)
    _about_factors(project, journal)
    if "population" not in project.layers:
        for name in project.layers:
            if get_close_matches(
                name.lower(), ["population", "pop", "people", "人口"], cutoff=0.75
            ):
                journal.warn(f'layers.{name} is not taken for people; only "population" is.')
    if project.hydrology.deep_loss_share and not project.weather:
        journal.warn("With no [weather], hydrology.deep_loss_share has no effect.")
    if not project.weather and (idle := sorted(changed_parameters(project.land) - _DRAIN_KEYS)):
        keys = some_of(f"land.{key}" for key in idle)
        journal.warn(f"With no [weather], no land is simulated, so this has no effect: {keys}.")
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


def _about_factors(project: Project, journal: Journal) -> None:
    for kind in ("scenarios", "measures"):
        for (name, changes), key in product(getattr(project, kind).items(), SCALES):
            for scaled, given in getattr(changes, key).items():
                factor = max(given.values(), default=0) if isinstance(given, dict) else given
                if _PERCENTAGES[0] <= factor <= _PERCENTAGES[1]:
                    journal.warn(
                        f'{kind}.{name}.{key} makes "{scaled}" {factor:g} times as large. For '
                        f"{factor:g} % of it, write {factor / 100:g}."
                    )


def about_dry_reaches(
    inventory: Inventory, dry: np.ndarray, days: np.ndarray, journal: Journal
) -> None:
    for name, releases in inventory.releases.items():
        for release in releases.sources:
            if passing_kg_year(inventory, name, release, days)[dry].any():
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
