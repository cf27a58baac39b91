"""Turbo-SHANEL's inputs, from a project's catchment and sources. Nothing is simulated."""

from typing import NamedTuple

import numpy as np

from shanel.api.feedback import feedback
from shanel.api.projects import Location, loaded
from shanel.emissions.places import SEWERS
from shanel.errors import InputError
from shanel.hydrology.waterworks import concentration_key
from shanel.journal import Journal, some_of
from shanel.report.layout import count
from shanel.screening.turbo import Load, Parameters, River
from shanel.screening.turbo_flow import Flow, m3_s_per_mm_year
from shanel.simulation.model import Model, build_model, channel_runoff_mm_year
from shanel.units import M2_PER_KM2

_OF_RIVER = ("suspended_solids_mg_l", "organic_carbon_share", "ionic_strength_mol_l")


class ProjectInputs(NamedTuple):
    area_km2: float
    loads: dict[str, Load]
    defaults: Parameters


def inputs_of(file: Location, area_km2: float | None, journal: Journal) -> ProjectInputs:
    """Of the largest basin, at its outlet."""
    project = loaded(file)
    with feedback(project, quiet=True) as (own, _):
        model = build_model(project, project.run, own)
        runoff = channel_runoff_mm_year(model, own)
    if own.warnings:
        journal.warn(f"The project has {count(len(own.warnings), 'warning')}: see shanel check.")
    network = model.catchment.network
    outlet, area_km2 = network.outlets[0], _area_km2(model, area_km2)
    if len(network.outlets) > 1:
        journal.warn(f"The project has {len(network.outlets):,} basins. This is the largest alone.")
    if model.given_flows:
        runoff = float(model.given_flows.mean_m3_s[outlet]) / m3_s_per_mm_year(area_km2)
    if not runoff:
        raise InputError(f"{file}: the given flow at the outlet is 0. Check hydrology.discharge.")
    journal.note(
        "From the project: the basin's releases, the river's solids and pH, and a rough runoff of "
        f"{runoff:,.0f} mm a year. Waterworks, lakes and the water of effluents are left out."
    )
    river = project.river.model_dump(include=set(_OF_RIVER), exclude_none=True)
    defaults = Parameters(
        flow=Flow(runoff_mm_year=runoff), river=River(ph=float(model.ph[outlet]), **river)
    )
    loads = {name: _load(model, name, journal) for name in project.substances}
    return ProjectInputs(area_km2, loads, defaults)


def _area_km2(model: Model, given: float | None) -> float:
    network = model.catchment.network
    if model.catchment.rivers_only and given is None:
        raise InputError("This project has river cells only, and so no basin's area. Give --area.")
    if given is not None and not model.catchment.rivers_only:
        raise InputError("--from-project takes the area from the project. Leave out --area.")
    return given or float(network.upstream_area_m2[network.outlets[0]] / M2_PER_KM2)


def _load(model: Model, name: str, journal: Journal) -> Load:
    network, zero = model.catchment.network, np.zeros(model.catchment.network.size)
    totals: dict[str, np.ndarray] = {}
    for release in model.inventory.releases[name].sources:
        sewered = release.allocation.loads.get(SEWERS, np.zeros(len(model.sewers.plants)))
        maps = model.inventory.yearly_kg(name, release, model.days)
        maps[SEWERS] = model.sewers.in_cells(sewered * release.timing.mean(model.days))
        totals = {key: totals.get(key, zero) + amounts for key, amounts in maps.items()}

    def kg_year(key: str) -> float:
        return float(network.accumulate(totals.get(key, zero))[network.outlets[0]])

    if left_out := _left_out(model, name, kg_year("soil_release") + kg_year("air_release")):
        journal.warn(f"{name}: this model has no place for {some_of(left_out)}, so it may be low.")
    received, released = kg_year(SEWERS), kg_year("plant_release")
    is_known = released < received * (1 - 1e-12)  # a run takes an unknown removal for none
    return Load(kg_year("local_release"), received, 1 - released / received if is_known else None)


def _left_out(model: Model, name: str, to_land_kg_year: float) -> list[str]:
    substances = model.project.substances
    kinds = {source.kind for source in model.project.sources if source.substance == name}
    inflows = (one.on(concentration_key(name), model.days, 0.0) for one in model.works.inflows)
    present = {
        "what reaches soil or air": to_land_kg_year or "deposition" in kinds,
        "spills": "spill" in kinds,
        "the background": substances[name].background_ug_l,
        "what inflows bring": any(one.any() for one in inflows),
        "what forms from a parent": any(name in one.products for one in substances.values()),
    }
    return [what for what, is_there in present.items() if is_there]
