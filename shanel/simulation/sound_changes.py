"""Checking scenarios and measures key by key, on a model that may lack parts."""

from typing import Any

from shanel.errors import Faults
from shanel.journal import Journal
from shanel.project.findings import Findings
from shanel.project.scenarios import Scenario
from shanel.project.sources import Source
from shanel.simulation.alone import read_source
from shanel.simulation.model import Model
from shanel.simulation.needed_days import needed_days
from shanel.simulation.scenarios import changed_model
from shanel.simulation.sound_parts import allocatable

_OF_FACILITIES = ("scale_industries", "scale_facilities")


def find_faults(
    base: Model, scenario: Scenario, where: str, journal: Journal, findings: Findings
) -> None:
    """Each added source is tried alone, and then each entry of each key with the sound ones."""
    if set(scenario.substances_named) - base.project.substances.keys():
        findings.skip(f"{where}, which needs its substances")
        return
    own, sources = Faults(), []

    def is_sound(added: list[Source], **keys: Any) -> bool:
        part = Scenario.model_construct(sources=added, **keys)
        return own.attempt(changed_model, base, part, where, Journal()) is not None

    def leave_out(source: Source) -> None:
        own.attempt(read_source, source, base.catchment, needed_days(base.run), journal)

    for source in allocatable(scenario.sources, base.project, base.catchment, leave_out, findings):
        if is_sound([source]):
            sources.append(source)
        else:
            leave_out(source)
    lacks_sources = findings.lacks_part_of("sources") or len(sources) < len(scenario.sources)
    for key, value in scenario:
        if not value or key == "sources":
            continue
        if key in _OF_FACILITIES and lacks_sources:
            findings.skip(f"{where}.{key}, which needs all the sources")
        elif key == "plant_removal" and findings.lacks("sewage", "plants"):
            findings.skip(f"{where}.{key}, which needs the plants")
        else:
            for entry in _entries(value):
                is_sound(sources, **{key: entry})
    findings.add(*(fault if where in fault else f"{where}: {fault}" for fault in own))


def _entries(value: Any) -> list[Any]:
    """A table as tables of one entry each, at every depth."""
    if not (isinstance(value, dict) and value):
        return [value]
    return [{key: entry} for key, one in value.items() for entry in _entries(one)]
