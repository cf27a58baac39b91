"""Concentrations above a substance's solubility, which mostly mean a slip of unit."""

import numpy as np

from shanel.chemistry.neutral_form import neutral_solubility_mg_l
from shanel.emissions.inventory import Inventory
from shanel.emissions.places import SEWERS
from shanel.emissions.releases import Release
from shanel.grid import place
from shanel.hydrology.waterworks import Waterworks, concentration_key
from shanel.journal import Journal, some_of
from shanel.project.schema import Project
from shanel.units import DAYS_PER_YEAR, KG_M3_PER_MG_L, MG_PER_UG, SECONDS_PER_DAY


def about_given_levels(
    project: Project, works: Waterworks, days: np.ndarray, journal: Journal
) -> None:
    for name, solubility in _solubilities_mg_l(project).items():
        levels = {f"substances.{name}.background_ug_l": project.substances[name].background_ug_l}
        for inflow in works.inflows:
            what = f'Inflow "{inflow.settings.name}", {concentration_key(name)}'
            levels[what] = inflow.on(concentration_key(name), days, 0.0).max()
        for what, ug_l in levels.items():
            if ug_l and ug_l * MG_PER_UG > solubility:
                journal.warn(
                    f"{what} reaches {ug_l:,.6g} µg/L, above the solubility of {solubility:g} "
                    "mg/L. Check the units of both."
                )


def about_mean_levels(
    inventory: Inventory, mean_m3_s: np.ndarray, days: np.ndarray, journal: Journal
) -> None:
    """From the mean load over the mean flow, as if nothing were lost on the way."""
    catchment = inventory.territory.catchment
    for name, solubility in _solubilities_mg_l(inventory.atmosphere.project).items():
        _about_effluents(name, solubility, inventory, days, journal)
        passing = {
            release.allocation.name: passing_kg_year(inventory, name, release, days)
            for release in inventory.releases[name].sources
        }
        mg_l = _mg_l(sum(passing.values(), np.zeros_like(mean_m3_s)), mean_m3_s * SECONDS_PER_DAY)
        if mg_l[worst := int(np.argmax(mg_l))] > solubility:
            source = max(passing, key=lambda one: passing[one][worst])
            journal.warn(
                f"{name} would be at about {mg_l[worst]:,.3g} mg/L in the mean flow at "
                f"{place(*(one[worst] for one in catchment.lon_lat))}, above its solubility of "
                f'{solubility:g} mg/L. Most is from "{source}". Check its amount and unit, and '
                "that it lies on its river."
            )


def passing_kg_year(
    inventory: Inventory, name: str, release: Release, days: np.ndarray
) -> np.ndarray:
    """What a source and the plants that treat it release into each reach, or above it."""
    maps, network = inventory.yearly_kg(name, release, days), inventory.territory.catchment.network
    return network.accumulate(maps["local_release"] + maps["plant_release"])


def _about_effluents(
    name: str, solubility: float, inventory: Inventory, days: np.ndarray, journal: Journal
) -> None:
    sewers = inventory.territory.sewers
    received = np.zeros(len(sewers.plants))
    for allocation, timing in inventory.releases[name].sources:
        received += allocation.loads.get(SEWERS, 0.0) * timing.mean(days)
    usual = sewers.served * inventory.atmosphere.project.sewage.wastewater_m3_person_day
    given = np.array([plant.effluent_m3_day for plant in sewers.plants], float)
    released = received * (1 - inventory.removal[name].removed)
    mg_l = _mg_l(released, np.where(np.isnan(given), usual, given))
    if above := [one for one in np.argsort(-mg_l) if mg_l[one] > solubility]:
        plants = some_of((f"{sewers.plants[one].name} ({mg_l[one]:,.3g} mg/L)" for one in above), 3)
        journal.warn(
            f"{name} would be above its solubility of {solubility:g} mg/L in the effluent of "
            f"{plants}. Check the amounts that go to wastewater, and their units."
        )


def _solubilities_mg_l(project: Project) -> dict[str, float]:
    known = {name: neutral_solubility_mg_l(one) for name, one in project.substances.items()}
    return {name: solubility for name, solubility in known.items() if solubility}


def _mg_l(kg_year: np.ndarray, m3_day: np.ndarray) -> np.ndarray:
    """Zero where there is no water, of which other warnings tell."""
    return kg_year / DAYS_PER_YEAR / np.where(m3_day > 0, m3_day, np.inf) / KG_M3_PER_MG_L
