"""The inventory of a scenario: sources are added, then substituted, then scaled."""

from dataclasses import replace

import numpy as np

from shanel.catchment.value_maps import cell_values
from shanel.emissions.allocation import Territory
from shanel.emissions.inventory import Inventory, Spill, removals_of, spills_among
from shanel.emissions.naming import called, facilities_in, not_in_catchment, require_works
from shanel.emissions.register import Register
from shanel.emissions.releases import Release, Releases, releases_of
from shanel.emissions.removal import Removal, with_removal
from shanel.emissions.sewers import Sewers, extend_sewers
from shanel.journal import Journal
from shanel.project.scenarios import Changes, Scenario, Substitution, factor_for


def changed_inventory(
    base: Inventory, scenario: Scenario, where: str, journal: Journal
) -> Inventory:
    """A `Release` that the scenario leaves alone is the base's own object."""
    project, atmosphere = base.atmosphere.project, base.atmosphere
    territory = _territory(base, scenario, where, journal)
    releases = {}
    for name, own in base.releases.items():
        if territory is base.territory:
            sources, placed = scenario.sources, own.sources
        else:
            sources, placed = [*project.sources, *scenario.sources], []
        releases[name] = releases_of(name, sources, placed, territory, atmosphere, journal)
    for substitution in scenario.substitute:
        releases |= _substituted(releases, substitution, journal)
    _check_names(scenario, releases, where, journal)
    releases = {
        name: Releases([_scaled(one, name, scenario, base) for one in own.sources])
        for name, own in releases.items()
    }
    removal = removals_of(project, territory, releases, journal)
    for name, given in scenario.plant_removal.items():
        shares = removal_at_plants(given, removal[name], territory.sewers, where, journal)
        removal[name] = with_removal(removal[name], project.substances[name], shares)
    spills = _scaled_spills(
        base.spills + spills_among(scenario.sources, territory, journal), scenario
    )
    return Inventory(territory, atmosphere, releases, removal, spills)


def facility_factors(register: Register, substance_id: str, changes: Changes) -> np.ndarray:
    factors = np.ones(len(register.facilities))
    industries = np.array([one.industry for one in register.facilities], object)
    for name, factor in changes.scale_industries.items():
        factors[industries == name] *= factor_for(factor, substance_id)
    for name, factor in changes.scale_facilities.items():
        factors[called(name, register.facilities)] *= factor_for(factor, substance_id)
    return factors


def removal_at_plants(
    given: float | dict[str, float], before: Removal, sewers: Sewers, where: str, journal: Journal
) -> np.ndarray:
    shares = before.removed.copy()
    if isinstance(given, dict):
        inside = [sewers.plants[one] for one in np.flatnonzero(sewers.inside)]
        for name, share in given.items():
            require_works(name, inside, "plant", f"{where}.plant_removal", journal)
            shares[called(name, sewers.plants) & sewers.inside] = share
    else:
        shares[sewers.inside] = given
    if lowered := np.count_nonzero(shares < before.removed):
        journal.note(f"plant_removal is lower than before at {lowered:,} of the plants.")
    return shares


def _territory(base: Inventory, scenario: Scenario, where: str, journal: Journal) -> Territory:
    territory = base.territory
    if scenario.coverage is None:
        return territory
    catchment, people = territory.catchment, territory.sewers.population
    least = cell_values(
        scenario.coverage, f"{where}.coverage", catchment, journal, highest=1.0, weights=people
    )
    per_person = base.atmosphere.project.sewage.wastewater_m3_person_day
    sewers = extend_sewers(territory.sewers, least, per_person, catchment, journal)
    return replace(territory, sewers=sewers)


def _substituted(
    releases: dict[str, Releases], substitution: Substitution, journal: Journal
) -> dict[str, Releases]:
    """The substitute is released where and when the replaced substance was."""
    kept, added = [], []
    for release in releases[substitution.replace].sources:
        if substitution.takes(release.timing.source):
            added.append(release.times(substitution.share * substitution.kg_per_kg))
            release = release.times(1 - substitution.share)
        kept.append(release)
    if not added:
        journal.warn(f"{substitution.replace} has no use to substitute: no source releases it.")
    return {
        substitution.replace: Releases(kept),
        substitution.by: Releases(releases[substitution.by].sources + added),
    }


def _check_names(
    changes: Changes, releases: dict[str, Releases], where: str, journal: Journal
) -> None:
    facilities = facilities_in(releases)
    industries = {one.industry for one in facilities}
    for name in changes.scale_industries:
        if name not in industries:
            raise not_in_catchment(name, industries, "PRTR industry", f"{where}.scale_industries")
    for name in changes.scale_facilities:
        require_works(name, facilities, "PRTR facility", f"{where}.scale_facilities", journal)


def _scaled(release: Release, substance_id: str, changes: Changes, base: Inventory) -> Release:
    if register := release.allocation.register:
        factors = facility_factors(register, substance_id, changes)
        if (factors != 1).any():
            release = release.of_facilities(register.times(factors), base.atmosphere)
    return release.times(factor_for(changes.scale.get(release.allocation.name, 1.0), substance_id))


def _scaled_spills(spills: list[Spill], changes: Changes) -> list[Spill]:
    scaled = []
    for source, cell in spills:
        assert source.kg  # the schema sees to that
        if kg := source.kg * factor_for(changes.scale.get(source.name, 1.0), source.substance):
            scaled.append(Spill(source.model_copy(update={"kg": kg}), cell))
    return scaled
