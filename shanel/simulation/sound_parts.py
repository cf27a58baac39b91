"""The parts of a model, each without what is at fault in it, so that checking can go on.

A sound project takes each step once. Only after a fault is a step tried item by item.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from shanel.catchment.cells import Catchment
from shanel.chemistry.sorption import has_koc
from shanel.emissions.allocation import Territory
from shanel.emissions.atmosphere import Atmosphere
from shanel.emissions.inventory import Inventory, take_inventory
from shanel.emissions.sewers import Sewers, build_sewers
from shanel.errors import Faults
from shanel.hydrology.waterworks import Waterworks, place_waterworks
from shanel.journal import Journal
from shanel.project.catchment import LAND_USES
from shanel.project.findings import Findings
from shanel.project.schema import Project
from shanel.project.sewage import Sewage
from shanel.project.sources import Source
from shanel.simulation import cautions
from shanel.simulation.alone import WORKS, read_schedules, read_source
from shanel.simulation.needed_days import NeededDays, require_days

Item = TypeVar("Item")
Result = TypeVar("Result")


def with_sound_items(
    step: Callable[[list[Item], Journal], Result],
    items: list[Item],
    on_fault: Callable[[Item], object],
    journal: Journal,
    findings: Findings,
) -> Result:
    """The step's result for those of the items that it accepts."""
    if (result := Faults().attempt(step, items, journal)) is not None:
        return result
    sound = []
    for item in items:
        if findings.attempt(step, [item], journal.muted()) is None:
            findings.attempt(on_fault, item)
        else:
            sound.append(item)
    result = findings.attempt(step, sound, journal.muted())
    return step([], journal.muted()) if result is None else result


def with_sound_substances(project: Project, journal: Journal, findings: Findings) -> Project:
    """One with no Koc goes on as if it did not sorb."""
    changed = {}
    for name, substance in project.substances.items():
        if not findings.lacks_part_of("substances", name):
            with findings.gap_if_faulty("substances", name):
                cautions.about_substance(name, substance, journal)
        if not has_koc(substance):
            changed[name] = substance.model_copy(update={"koc_l_kg": 0.0})
    substances = project.substances | changed
    return project.model_copy(update={"substances": substances}) if changed else project


def waterworks(
    project: Project, catchment: Catchment, needed: NeededDays, journal: Journal, findings: Findings
) -> tuple[Project, Waterworks]:
    def place(chosen: list[tuple[str, Any]], journal: Journal) -> tuple[Project, Waterworks]:
        lists = {key: [one for kind, one in chosen if kind == key] for key in WORKS}
        sound = project if chosen is every else project.model_copy(update=lists)
        works = place_waterworks(sound, catchment, journal)
        require_days(needed, works)
        return sound, works

    every = [(key, one) for key in WORKS for one in getattr(project, key)]
    return with_sound_items(
        place, every, lambda item: read_schedules(item[1], needed), journal, findings
    )


def sewers(project: Project, catchment: Catchment, journal: Journal, findings: Findings) -> Sewers:
    if findings.lacks_part_of("sewage") or findings.lacks("layers", "population"):
        journal = journal.muted()
    if whole := Faults().attempt(build_sewers, project.sewage, catchment, journal):
        return whole
    sound, journal = {}, journal.muted()
    for key, value in project.sewage:
        if key in project.sewage.model_fields_set:
            with findings.gap_if_faulty("sewage", key):
                build_sewers(Sewage().model_copy(update={key: value}), catchment, journal)
                sound[key] = value
    together = findings.attempt(build_sewers, Sewage().model_copy(update=sound), catchment, journal)
    return together or build_sewers(Sewage(), catchment, journal)


def inventory(
    territory: Territory,
    atmosphere: Atmosphere,
    needed: NeededDays,
    journal: Journal,
    findings: Findings,
) -> Inventory:
    """Its atmosphere's project has the sound sources alone."""
    project, catchment = atmosphere.project, territory.catchment

    def take(sources: list[Source], journal: Journal) -> Inventory:
        sound = project.model_copy(update={"sources": sources})
        return take_inventory(territory, replace(atmosphere, project=sound), needed, journal)

    def leave_out(source: Source) -> None:
        findings.gaps.add(("sources", source.name))
        read_source(source, catchment, needed, journal)

    sources = allocatable(project.sources, project, catchment, leave_out, findings)
    heard = journal.muted() if findings.gaps else journal
    return with_sound_items(take, sources, leave_out, heard, findings)


def allocatable(
    sources: list[Source],
    project: Project,
    catchment: Catchment,
    leave_out: Callable[[Source], object],
    findings: Findings,
) -> list[Source]:
    """Without those that need something which is at fault."""
    kept = []
    for source in sources:
        if source.prtr and findings.lacks("weather") and (rest := set(source.media) - {"soil"}):
            source = source.model_copy(update={"to": sorted(rest)})
        if need := _unmet_need(source, project, catchment, findings):
            findings.skip(f'the load of source "{source.name}", which needs {need}')
            findings.attempt(leave_out, source)
        else:
            kept.append(source)
    return kept


def _unmet_need(source: Source, project: Project, catchment: Catchment, findings: Findings) -> str:
    no_plants = findings.lacks("sewage", "plants")
    if source.substance not in project.substances:
        return "its substance"
    if findings.lacks("weather") and (source.kind == "deposition" or "soil" in source.media):
        return "the weather"
    for spread in source.layers:
        if spread in LAND_USES and findings.lacks("catchment", "land_use"):
            return "the land use"
        by_plants = spread == "population" and project.sewage.plants and not no_plants
        is_known = by_plants or spread in (*LAND_USES, "area", *catchment.layers)
        if findings.lacks("layers", spread) or not is_known:
            return f'"{spread}"'
    return "the plants" if no_plants and source.plant else ""
