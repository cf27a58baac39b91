"""Everything that a run needs, read and checked before the first day is simulated."""

from dataclasses import dataclass

import numpy as np

from shanel.catchment.building import build_catchment
from shanel.catchment.cells import Catchment
from shanel.chemistry.description import assumptions
from shanel.chemistry.media import FRESHWATER
from shanel.chemistry.sorption import has_koc
from shanel.chemistry.volatility import air_water_ratio
from shanel.emissions.releases import Releases, releases_of
from shanel.emissions.sewers import Sewers, build_sewers
from shanel.errors import InputError
from shanel.fate.environment import river_ph
from shanel.journal import Journal
from shanel.project.schema import Project, Run
from shanel.project.substance import Substance
from shanel.simulation.days import days_between, year_from
from shanel.simulation.gauges import PlacedGauge, place_gauge
from shanel.weather.forcing import Weather, load_weather

_VOLATILE = 4e-4  # air over water; a Henry's constant of about 1 Pa·m³/mol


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
        _report_substance(name, substance, journal)
    days = days_between(run.start, run.end)
    catchment = build_catchment(project.catchment, project.layers, journal)
    weather = load_weather(project.weather, catchment, days, journal)
    if run.spinup_years:
        weather.require(year_from(run.start), "the spin-up (run.spinup_years)")
    sewers = build_sewers(project.sewage, catchment, journal)
    releases = {
        name: releases_of(name, substance, project.sources, catchment, sewers, journal)
        for name, substance in project.substances.items()
    }
    ph = river_ph(project.river.ph, catchment, journal)
    gauges = [place_gauge(gauge, catchment, days, journal) for gauge in project.gauges]
    return Model(project, run, days, catchment, weather, sewers, releases, ph, gauges)


def _report_substance(name: str, substance: Substance, journal: Journal) -> None:
    if not has_koc(substance):
        raise InputError(f"substances.{name}: {' '.join(assumptions(substance))}")
    for sentence in assumptions(substance):
        journal.note(f"{name}: {sentence}")
    lives = substance.half_life_days
    if lasting := [medium for medium in ("water", "sediment") if getattr(lives, medium) is None]:
        journal.note(
            f"{name} has no half-life in {' or '.join(lasting)}, and does not decay there."
        )
    ratio = air_water_ratio(substance, FRESHWATER.ph, FRESHWATER.ionic_strength_mol_l)
    if ratio > _VOLATILE:
        journal.warn(
            f"{name} is volatile, and loss to air is not modelled: its results are too high."
        )
