"""Reading a project's tables by themselves, for their faults, where no model can take them in."""

from pathlib import Path

from shanel.catchment.cells import Catchment
from shanel.catchment.elevation_map import ElevationMap
from shanel.catchment.outline import read_outline
from shanel.emissions.amounts import cell_of_point
from shanel.emissions.timing import timing_of
from shanel.errors import Faults, for_each
from shanel.formats.coordinate_system import parse_crs
from shanel.formats.kinds import kind_of_map
from shanel.formats.mesh_table import read_mesh_table
from shanel.formats.plants import read_plants
from shanel.formats.prtr import read_prtr
from shanel.formats.raster import raster_grid
from shanel.hydrology.waterworks import timelines_of
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings, Layer
from shanel.project.findings import Findings
from shanel.project.schema import Project
from shanel.project.sources import Source
from shanel.project.waterworks import Inflow, Lake, Withdrawal
from shanel.simulation.gauges import read_gauge
from shanel.simulation.needed_days import NeededDays, require_days
from shanel.weather.from_tables import read_weather_tables

WORKS = ("inflows", "withdrawals", "lakes", "dams")


def read_all_alone(
    project: Project,
    catchment: Catchment | None,
    needed: NeededDays,
    journal: Journal,
    findings: Findings,
) -> None:
    """With no catchment, or no period."""
    journal = journal.muted()
    if not catchment:
        findings.skip("the other maps, and all positions and loads, which need the catchment")
        if not findings.lacks("catchment"):
            findings.attempt(_read_maps, project.catchment, journal)
        for name, layer in project.layers.items():
            findings.attempt(_read_layer, name, layer)
    if not needed:
        findings.skip("whether the records cover the run, and most positions, which need [run]")
    if project.weather:
        findings.attempt(read_weather_tables, project.weather, needed, journal)
    for one in (one for key in WORKS for one in getattr(project, key)):
        findings.attempt(read_schedules, one, needed)
    for path in project.sewage.plants or []:
        findings.attempt(read_plants, path, journal)
    added = [source for scenario in project.scenarios.values() for source in scenario.sources]
    for source in (*project.sources, *added):
        findings.attempt(read_source, source, catchment, needed, journal)
    for gauge in project.gauges:
        findings.attempt(read_gauge, gauge, journal)


def read_source(
    source: Source, catchment: Catchment | None, needed: NeededDays, journal: Journal
) -> None:
    journal = journal.muted()
    with Faults() as faults:
        if catchment and source.lon is not None:
            faults.attempt(cell_of_point, source, catchment, journal)
        if source.prtr:
            with faults.caught():
                read_prtr(
                    source.prtr, journal, columns=source.columns, substance=source.prtr_substance
                )
        require_days(needed, timing_of(source, journal))


def read_schedules(works: Inflow | Withdrawal | Lake, needed: NeededDays) -> None:
    require_days(needed, *timelines_of(works, Journal()).values())


def _read_maps(settings: CatchmentSettings, journal: Journal) -> None:
    """Building the catchment stops at the first that is at fault. Rasters are only opened."""
    from shanel.formats.vector import LINES, read_features

    crs = parse_crs(settings.crs, "catchment.crs")
    with Faults() as faults:
        if settings.boundary:
            faults.attempt(read_outline, settings.boundary, crs, journal)
        if settings.elevation:
            faults.attempt(ElevationMap, settings.elevation, crs, journal)
        if settings.flow_direction:
            faults.attempt(raster_grid, settings.flow_direction.file, crs)
        for path in settings.rivers:
            faults.attempt(read_features, path, LINES, crs, journal)


def _read_layer(name: str, layer: Layer) -> None:
    def read(path: Path) -> None:
        key = f"layers.{name}"
        if kind_of_map(path) == "table":
            read_mesh_table(path, Journal(), mesh_code=layer.mesh_code, value=layer.value, key=key)

    for_each(read, layer.file)
