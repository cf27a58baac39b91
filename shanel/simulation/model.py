"""Everything that a run needs, read and checked before the first day is simulated."""

from dataclasses import dataclass

import numpy as np

from shanel.catchment.building import build_catchment
from shanel.catchment.cells import Catchment
from shanel.emissions.releases import Releases, releases_of
from shanel.emissions.sewers import Sewers, build_sewers
from shanel.fate.environment import river_ph
from shanel.hydrology.mean_runoff import mean_runoff_mm_year
from shanel.journal import Journal
from shanel.project.schema import Project, Run
from shanel.simulation import cautions
from shanel.simulation.days import days_between, year_from
from shanel.simulation.gauges import PlacedGauge, place_gauge
from shanel.weather.forcing import Weather, load_weather


@dataclass(frozen=True)
class Model:
    project: Project
    run: Run  # the project's, or with another start or end
    days: np.ndarray
    catchment: Catchment
    weather: Weather
    sewers: Sewers
    releases: dict[str, Releases]
    ph: np.ndarray
    gauges: list[PlacedGauge]


def build_model(project: Project, run: Run, journal: Journal) -> Model:
    for name, substance in project.substances.items():
        cautions.about_substance(name, substance, journal)
    days = days_between(run.start, run.end)
    catchment = build_catchment(project.catchment, project.layers, journal)
    weather = load_weather(project.weather, catchment, days, journal)
    if run.spinup_years:
        weather.require(year_from(run.start), "the spin-up (run.spinup_years)")
    sewers = build_sewers(project.sewage, catchment, journal)
    cautions.about_settings(project, sewers, journal)
    releases = {
        name: releases_of(name, substance, project.sources, catchment, sewers, journal)
        for name, substance in project.substances.items()
    }
    ph = river_ph(project.river.ph, catchment, journal)
    gauges = [place_gauge(gauge, catchment, days, journal) for gauge in project.gauges]
    return Model(project, run, days, catchment, weather, sewers, releases, ph, gauges)


def channel_runoff_mm_year(model: Model, journal: Journal) -> float:
    """From the project's own start, so that the channels are the same whatever --start says."""
    year = year_from(model.project.run.start)
    return mean_runoff_mm_year(model.project.hydrology, model.weather, year, journal)
