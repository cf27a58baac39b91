"""The Rhine case cut down to a sub-basin, with made-up substances, sources and scenarios."""

from pathlib import Path

import numpy as np

from shanel.api.projects import loaded
from shanel.catchment.cells import Catchment
from shanel.journal import Journal
from shanel.project.catchment import Outlet
from shanel.project.scenarios import Scenario
from shanel.project.schema import Project
from shanel.project.sources import Source
from shanel.project.substance import HalfLives
from shanel.simulation.model import catchment_of
from shanel.units import M2_PER_KM2

_AMOUNTS = {
    "wastewater": {"g_per_person_year": 0.1},
    "soil": {"kg_per_year": 1000, "spread_by": "area"},
}


def sub_basin(path: Path, cells: int) -> tuple[Project, Catchment]:
    """The one whose number of cells is nearest."""
    project = loaded(path)
    whole = catchment_of(project, Journal())
    network = whole.network
    misfit = np.abs(network.accumulate(np.ones(network.size)) - cells)
    cell = np.lexsort((whole.index, misfit))[0]
    if network.downstream[cell] < 0:
        return project, whole
    lon, lat = (float(one[cell]) for one in whole.lon_lat)
    outlet = Outlet(lon=lon, lat=lat, area_km2=network.upstream_area_m2[cell] / M2_PER_KM2)
    settings = project.catchment.model_copy(update={"outlet": [outlet]})
    project = project.model_copy(update={"catchment": settings})
    return project, catchment_of(project, Journal())


def with_substances(project: Project, count: int, media: tuple[str, ...]) -> Project:
    """The first is the project's own. Each further one sorbs more, and decays faster."""
    first, substances = next(iter(project.substances.values())), {}
    for number in range(count):
        lives = {key: days / (1 + number) for key, days in first.half_life_days if days}
        changes = {"log_kow": first.log_kow + number / 3, "half_life_days": HalfLives(**lives)}
        substances[f"s{number}"] = first.model_copy(update=changes)
    sources = [
        Source(name=medium, substance=name, to=medium, **_AMOUNTS[medium])
        for name in substances
        for medium in media
    ]
    return project.model_copy(update={"substances": substances, "sources": sources})


def scenarios(project: Project, count: int) -> list[Scenario]:
    """Each scales the sources and sets the plants' removal, so none is a multiple of another."""
    return [
        Scenario(
            scale={source.name: 0.2 + number / 20 for source in project.sources},
            plant_removal=dict.fromkeys(project.substances, 0.5 + number / 20),
        )
        for number in range(count)
    ]
