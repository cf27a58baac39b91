"""The air around the source, and what it deposits: X-50 to X-62."""

import math
from typing import NamedTuple

from shanel.chemistry.air_exchange import leaving_ratio, through_two_films
from shanel.chemistry.atmosphere import AirShares, air_shares
from shanel.project.substance import Substance
from shanel.screening.boxes import mean_remaining
from shanel.screening.local.scenario import DAYS, Air, Scenario
from shanel.units import M_PER_KM, M_PER_MM, MG_PER_KG

_KG_PER_T = 1e3


class Weather(NamedTuple):
    """A dry or a rainy day. Deposition is in mg/m²/d, and all is after the plume's depletion."""

    time_share: float
    shares: AirShares
    remaining: float  # Kdep, X-59 and X-60
    air_mg_m3: float
    dry_gas: float
    dry_particles: float
    wet_gas: float
    wet_particles: float

    @property
    def deposition(self) -> float:
        return self.dry_gas + self.dry_particles + self.wet_gas + self.wet_particles

    @property
    def gas_mg_m3(self) -> float:
        return self.air_mg_m3 * self.shares.gas


class Year(NamedTuple):
    dry: Weather
    rainy: Weather

    def mean(self, quantity: str) -> float:
        """V-40, V-49, V-52, V-108 and V-113 all weigh the days so."""
        return sum(weather.time_share * getattr(weather, quantity) for weather in self)


def year_of(substance: Substance, kg_year: float, scenario: Scenario) -> Year:
    return Year(*(_weather(substance, kg_year, scenario, raining) for raining in (False, True)))


def gas_velocity_m_day(substance: Substance, scenario: Scenario) -> float:
    """Rag, X-61: the air's film, then the soil's air and water side by side."""
    soil = scenario.soil
    ratio = float(leaving_ratio(substance, soil.ph))
    below = soil.air_film_m_day * ratio + soil.water_film_m_day
    return float(through_two_films(scenario.air.film_m_day, below, ratio))


def area_m2(air: Air) -> float:
    """V-53."""
    return math.pi * ((air.radius_km * M_PER_KM) ** 2 - air.fence_m**2)


def _weather(substance: Substance, kg_year: float, scenario: Scenario, raining: bool) -> Weather:
    air = scenario.air
    rain_m_day = air.rain_mm_year * M_PER_MM / air.rainy_days if raining else 0.0  # V-48
    shares, rainy = air_shares(substance, air.medium(), rain_m_day > 0), air.rainy_days / DAYS
    through_column = rain_m_day / air.ground_over_column  # V-69
    velocities_m_day = (
        shares.gas * gas_velocity_m_day(substance, scenario),  # V-57, V-59
        shares.particles * air.settling_m_day,  # V-58, V-60
        through_column * shares.cloud / air.cloud_share,  # V-61, X-62
        through_column * shares.particles * air.washout_ratio,  # V-62, V-68
    )
    mg_m3_per_kg_year = air.mg_m3_per_t_year / _KG_PER_T  # X-50, V-39
    deposited = sum(velocities_m_day) * mg_m3_per_kg_year * area_m2(air)
    remaining = mean_remaining(deposited / (MG_PER_KG / DAYS))  # over the release, V-54
    mg_m3 = mg_m3_per_kg_year * kg_year * remaining
    fluxes = (mg_m3 * velocity for velocity in velocities_m_day)
    return Weather(rainy if raining else 1 - rainy, shares, remaining, mg_m3, *fluxes)
