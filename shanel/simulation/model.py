"""Everything that a run needs, read and checked before the first day is simulated."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shanel.catchment.building import build_catchment
from shanel.catchment.cells import Catchment
from shanel.catchment.surfaces import surface_shares
from shanel.chemistry.media import REFERENCE_TEMPERATURE_C
from shanel.days import days_between, year_from
from shanel.emissions.allocation import Territory
from shanel.emissions.atmosphere import Atmosphere
from shanel.emissions.inventory import Inventory
from shanel.emissions.sewers import Sewers
from shanel.fate.river_ph import river_ph
from shanel.hydrology.given_flows import GivenFlows, load_given_flows
from shanel.hydrology.mean_runoff import mean_runoff_mm_year
from shanel.hydrology.waterworks import Waterworks
from shanel.journal import Journal
from shanel.limits import require_run
from shanel.project.findings import Findings
from shanel.project.parameters import WATER_TEMPERATURE_RANGE_C
from shanel.project.schema import Project, Run
from shanel.simulation import cautions, sound_parts
from shanel.simulation.alone import read_all_alone
from shanel.simulation.gauges import PlacedGauge, place_gauge
from shanel.simulation.needed_days import DatedInput, NeededDays, needed_days, require_days
from shanel.timelines import Timeline, load_timeline
from shanel.weather.forcing import Weather, load_weather


@dataclass(frozen=True)
class Model:
    project: Project
    run: Run  # the project's, or with another start or end
    days: np.ndarray
    catchment: Catchment
    weather: Weather | None
    given_flows: GivenFlows | None
    works: Waterworks
    inventory: Inventory
    ph: np.ndarray
    water_temperature_c: Timeline | None  # None if it follows the air's
    gauges: list[PlacedGauge]
    sites: dict[str, int]  # the cells of the sites, gauges and withdrawals
    scenario: str = ""  # its name, if it is one
    only_sources: tuple[str, ...] = ()  # their names, if it is a part of the project
    has_own_water: bool = False  # from its state, whatever the scenario changes now

    @property
    def sewers(self) -> Sewers:
        return self.inventory.territory.sewers


def catchment_of(project: Project, journal: Journal) -> Catchment:
    with Findings() as findings:
        return sound_catchment(project, journal, findings)


def sound_catchment(project: Project, journal: Journal, findings: Findings) -> Catchment:
    """Without the layers and the land use that are at fault."""
    given = project.hydrology.discharge is not None or findings.lacks("hydrology", "discharge")
    return build_catchment(
        project.catchment, project.layers, journal, given_flows=given, findings=findings
    )


def build_model(
    project: Project, run: Run, journal: Journal, catchment: Catchment | None = None
) -> Model:
    findings = Findings()
    model = sound_model(project, run, journal, findings, catchment).model
    if findings or not model:
        raise findings.error(project._files)
    return model


class Built(NamedTuple):
    catchment: Catchment | None
    model: Model | None


def sound_model(
    project: Project,
    run: Run | None,
    journal: Journal,
    findings: Findings,
    catchment: Catchment | None = None,
) -> Built:
    """As much as can be built. It leaves out what is at fault, and what depends on that."""
    cautions.about_parameter_file(project, journal)
    project = sound_parts.with_sound_substances(project, journal, findings)
    if not catchment and not findings.lacks("catchment"):
        catchment = findings.attempt(sound_catchment, project, journal, findings)
    needed = needed_days(run) if run else {}
    temperature = findings.attempt(_water_temperature, project, needed, journal)
    if not (catchment and run):
        read_all_alone(project, catchment, needed, journal, findings)
        return Built(catchment, None)
    with findings.gap_if_faulty("run"):
        require_run(catchment.network.size, run.substeps, len(project.substances))
    if findings.lacks("run"):  # a refusal for size must be quick
        return Built(catchment, None)
    model = _on_catchment(project, run, catchment, temperature, journal, findings)
    return Built(model.catchment, model)


def _on_catchment(
    project: Project,
    run: Run,
    catchment: Catchment,
    temperature: Timeline | None,
    journal: Journal,
    findings: Findings,
) -> Model:
    days, needed = days_between(run.start, run.end), needed_days(run)
    given_flows = weather = None
    if discharge := project.hydrology.discharge:
        with findings.gap_if_faulty("hydrology", "discharge"):
            given_flows = load_given_flows(discharge, catchment, journal)
            catchment = catchment.with_flows(given_flows.mean_m3_s)
    if project.weather:
        with findings.gap_if_faulty("weather"):
            weather = _corrected(
                load_weather(project.weather, catchment, days, journal), project, journal
            )
    for record in (weather, given_flows):
        findings.attempt(require_records, run, record)
    project, works = sound_parts.waterworks(project, catchment, needed, journal, findings)
    cautions.about_given_levels(project, works, days, journal)

    surfaces = surface_shares(catchment.land_use, project.hydrology.land_use)
    territory = Territory(
        catchment, sound_parts.sewers(project, catchment, journal, findings), surfaces
    )
    atmosphere = Atmosphere(project, weather, year_from(project.run.start))
    inventory = sound_parts.inventory(territory, atmosphere, needed, journal, findings)
    project = inventory.atmosphere.project
    if not findings.gaps:
        cautions.about_settings(project, inventory, journal)
    if given_flows:
        cautions.about_dry_reaches(inventory, given_flows.mean_m3_s == 0, days, journal)
    ph = findings.attempt(river_ph, project.river.ph, catchment, journal)
    placed = (
        findings.attempt(place_gauge, one, catchment, days, journal) for one in project.gauges
    )
    gauges = [one for one in placed if one]
    return Model(
        project,
        run,
        days,
        catchment,
        weather,
        given_flows,
        works,
        inventory,
        river_ph(None, catchment, journal) if ph is None else ph,
        temperature,
        gauges,
        _site_cells(project, catchment, gauges, works, journal, findings),
    )


def channel_runoff_mm_year(model: Model, journal: Journal) -> float | None:
    """From the project's own start, so that the channels are the same whatever --start says."""
    if not model.weather:
        return None
    year = year_from(model.project.run.start)
    # Given flows size the channels themselves, and the runoff only fills the land at the start.
    journal = Journal() if model.given_flows else journal
    return mean_runoff_mm_year(model.project.hydrology, model.weather, year, journal)


def require_records(run: Run, *records: DatedInput | None) -> None:
    require_days(needed_days(run), *records)


def _site_cells(
    project: Project,
    catchment: Catchment,
    gauges: list[PlacedGauge],
    works: Waterworks,
    journal: Journal,
    findings: Findings,
) -> dict[str, int]:
    cells = {}
    for site in project.sites:
        what = f'Site "{site.name}"'
        with findings.caught():
            cells[site.name] = catchment.snap((site.lon, site.lat), site.area_km2, what, journal)
    cells |= {gauge.name: gauge.cell for gauge in gauges}
    return cells | {one.settings.name: one.cell for one in works.withdrawals}


def _corrected(weather: Weather, project: Project, journal: Journal) -> Weather:
    if (factor := project.hydrology.precipitation_factor) != 1:
        journal.note(f"Precipitation is multiplied by {factor:g} (hydrology.precipitation_factor).")
    return replace(weather, precipitation_factor=factor)


def _water_temperature(project: Project, needed: NeededDays, journal: Journal) -> Timeline | None:
    given = project.river.water_temperature_c
    if given is None and project.weather:
        return None
    if given is None and project.substances:
        journal.note(
            f"With no weather or river.water_temperature_c, the water is at "
            f"{REFERENCE_TEMPERATURE_C:g} °C, as the half-lives are. A colder river decays less."
        )
    lowest, highest = WATER_TEMPERATURE_RANGE_C
    given = REFERENCE_TEMPERATURE_C if given is None else given
    timeline = load_timeline(
        given, "river.water_temperature_c", journal, lowest=lowest, highest=highest
    )
    require_days(needed, timeline)
    return timeline
