"""The river as every substance finds it: its pH, bed, solids, warmth, light and mixing."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shanel.catchment.network import Network
from shanel.chemistry.air_exchange import oxygen_film
from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT
from shanel.chemistry.rates import light_share
from shanel.compiling import writable
from shanel.fate.bed import Bed
from shanel.fate.knots import Knots, knots_of
from shanel.fate.surroundings import (
    Channels,
    Hydraulics,
    fill_with_films,
    fill_with_solids,
    hydraulics_of,
    rate_factors,
)
from shanel.hydrology.channel import Geometry, Routing
from shanel.hydrology.intakes import NO_INTAKES, Intakes
from shanel.project.parameters import RiverParameters
from shanel.recycling import fresh
from shanel.units import KG_M3_PER_MG_L, M3_PER_L, M_PER_MM, SECONDS_PER_DAY, SECONDS_PER_YEAR
from shanel.weather.evaporation import daily_radiation, mean_radiation


def water_temperature_c(air_c: np.ndarray) -> np.ndarray:
    """Stefan and Preud'homme's (1993) regression for daily means, and never below freezing."""
    water_c = np.multiply(air_c, 0.75, out=fresh(np.shape(air_c)))
    water_c += 5.0
    return np.maximum(water_c, 0.0, out=water_c)


@dataclass(frozen=True)
class Environment:
    network: Network
    geometry: Geometry
    parameters: RiverParameters
    ph: np.ndarray
    latitude: np.ndarray
    wind_m_s: float
    lakes: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))  # their cells
    intakes: Intakes = NO_INTAKES
    uses: tuple[str, ...] = ()  # of the water of each intake

    @property
    def ionic_strength_mol_l(self) -> float:
        given = self.parameters.ionic_strength_mol_l
        return FRESHWATER.ionic_strength_mol_l if given is None else given

    @property
    def organic_carbon_share(self) -> float:
        """Of suspended solids, and so of the bed that is made of them."""
        given = self.parameters.organic_carbon_share
        return FRESHWATER.organic_carbon_share if given is None else given

    @cached_property
    def bed(self) -> Bed:
        parameters, sediment = self.parameters, FRESHWATER_SEDIMENT
        solids_kg_m3 = sediment.solid_share * sediment.solid_density_kg_l / M3_PER_L
        return Bed(
            area_m2=self.geometry.width_m * self.network.length_m,
            solids_kg_m2=solids_kg_m3 * parameters.bed_depth_m,
            pore_water_m=sediment.water_share * parameters.bed_depth_m,
            settling_m_s=parameters.settling_m_day / SECONDS_PER_DAY,
            burial_kg_m2_s=solids_kg_m3 * parameters.burial_mm_year * M_PER_MM / SECONDS_PER_YEAR,
            exchange_m_s=parameters.pore_water_exchange_m_day / SECONDS_PER_DAY,
        )

    @cached_property
    def mixes_downstream(self) -> np.ndarray:
        """Nothing disperses up a side stream, past an intake, or into or out of a lake."""
        mixes = self.network.is_main_branch & ~np.isin(self.network.downstream, self.lakes)
        mixes[self.lakes] = mixes[self.intakes.cell] = False
        return mixes

    @cached_property
    def has_one_ph(self) -> bool:
        return bool((self.ph == self.ph[0]).all())

    @cached_property
    def channels(self) -> Channels:
        geometry, given = self.geometry, self.parameters.dispersion_m2_s
        return Channels(
            self.network.length_m,
            geometry.width_m,
            geometry.slope,
            self.mixes_downstream.astype(float),
            -1.0 if given is None else float(given),
        )

    @cached_property
    def mean_radiation(self) -> np.ndarray:
        return mean_radiation(self.latitude)


@dataclass(frozen=True)
class Conditions:
    """In a block of periods, as (period, cell). Each is worked out if a substance needs it."""

    environment: Environment
    routing: Routing
    days: np.ndarray  # of each period
    temperature_c: np.ndarray  # of the water; it may be one row or one column for all

    def prepare(self) -> None:
        """Works out now what every substance will need."""
        _ = self.rate_factor, self.solids_kg_m3, self.knots

    @cached_property
    def rate_factor(self) -> np.ndarray:
        """Over the rates at 20 °C."""
        factor = rate_factors(self.temperature_c)
        shape = self.routing.discharge_m3_s.shape
        return factor if factor.shape == shape else writable(np.broadcast_to(factor, shape))

    @cached_property
    def _hydraulics(self) -> Hydraulics:
        routing, channels = self.routing, self.environment.channels
        step_s = routing.period_s / routing.substeps
        return hydraulics_of(routing.volume_m3, self.flow_m3_s, channels, step_s)

    @property
    def volume_m3(self) -> np.ndarray:
        return self._hydraulics.volume_m3

    @property
    def depth_m(self) -> np.ndarray:
        return self._hydraulics.depth_m

    @property
    def exchange_m3(self) -> np.ndarray:
        """By dispersion, in each step."""
        return self._hydraulics.exchange_m3

    @cached_property
    def knots(self) -> Knots:
        return knots_of(self.environment.network, self.exchange_m3, self.environment.intakes)

    @cached_property
    def flow_m3_s(self) -> np.ndarray:
        """Through the reach, before any withdrawal at its end."""
        routing, cells = self.routing, self.environment.intakes.cell
        if not len(cells):
            return routing.discharge_m3_s
        flow = routing.discharge_m3_s.copy()
        outflow = routing.outflow_m3[:, cells].reshape(len(flow), routing.substeps, -1)
        flow[:, cells] = outflow.sum(axis=1) / routing.period_s
        return flow

    @cached_property
    def solids_kg_m3(self) -> np.ndarray:
        environment, parameters = self.environment, self.environment.parameters
        solids = fresh(self.flow_m3_s.shape)
        fill_with_solids(
            solids,
            self.flow_m3_s,
            environment.geometry.mean_flow_m3_s,
            float(parameters.solids_exponent),
            parameters.suspended_solids_mg_l * KG_M3_PER_MG_L,
        )
        solids[:, environment.lakes] = parameters.lake_solids_mg_l * KG_M3_PER_MG_L
        return solids

    @cached_property
    def oxygen_film_m_s(self) -> np.ndarray:
        environment, wind_m_s = self.environment, float(self.environment.wind_m_s)
        films = fresh(self.flow_m3_s.shape)
        fill_with_films(films, self.flow_m3_s, self.depth_m, environment.geometry.width_m, wind_m_s)
        films[:, environment.lakes] = oxygen_film(wind_m_s, 0.0, 1.0)
        return films

    @cached_property
    def season(self) -> np.ndarray:
        """The day's sunlight over the year's mean."""
        return (
            daily_radiation(self.days, self.environment.latitude) / self.environment.mean_radiation
        )

    @cached_property
    def light(self) -> np.ndarray:
        """The mean in the water, over the year's mean at its surface."""
        attenuation = self.environment.parameters.light_attenuation_per_cm
        return self.season * light_share(attenuation, self.depth_m)
