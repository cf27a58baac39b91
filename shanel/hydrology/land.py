"""The land's stores, from weather to the water that enters each reach.

    precipitation → snow ┬ paved ground ───────────────────┐
                         ├ open water ─────────────────────┤
                         └ soil → delay ┬ overland flow ───┼→ channel
                                        ├ interflow ───────┤
                                        └ groundwater ┬────┘
                                                      └→ out of the catchment

Each store is a depth over its own part of the cell.
"""

from typing import NamedTuple

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.surfaces import OPEN_WATER, PAVED, surface_shares
from shanel.hydrology import delay, linear_reservoir, overland
from shanel.hydrology.land_days import LandState, Runoff, Traits, advance_land
from shanel.project.parameters import HydrologyParameters
from shanel.recycling import fresh
from shanel.units import DAYS_PER_YEAR, M_PER_MM
from shanel.weather.forcing import Forcing

# All assumed.
_OPEN_WATER_RANGE_M = 0.1  # how far lakes and ponds fall in a drought
_REFERENCE_SLOPE = 0.05
_FLATTEST, _STEEPEST = 0.02, 0.6  # beyond these, slope changes nothing more
_INITIAL_WETNESS = 0.7
_INITIAL_BASEFLOW_SHARE = 0.6  # of the mean runoff


class Hillsides(NamedTuple):
    """Of each cell."""

    area_m2: np.ndarray
    land_use: dict[str, np.ndarray]
    slope: np.ndarray


def hillsides_of(catchment: Catchment) -> Hillsides:
    return Hillsides(catchment.network.area_m2, catchment.land_use, catchment.relief.land_slope)


def effective_slope(slope: np.ndarray) -> np.ndarray:
    return np.clip(slope, _FLATTEST, _STEEPEST)


class Drained(NamedTuple):
    """A block of days. The sums are of all its days and cells."""

    inflow_m3: np.ndarray  # what reaches the river, as (day, cell)
    runoff: Runoff
    fallen_m3: float
    evaporated_m3: float
    deep_loss_m3: float


class Land:
    CHANGING = ("state", "due_m")

    def __init__(
        self, hillsides: Hillsides, parameters: HydrologyParameters, mean_runoff_mm_year: float
    ) -> None:
        self.parameters = parameters
        self.area_m2 = hillsides.area_m2
        shares = surface_shares(hillsides.land_use, parameters.land_use)
        unsealed = [shares[name] for name, _ in parameters.land_use]
        self.soil_m2 = self.area_m2 * sum(unsealed)
        self.water_m2 = self.area_m2 * shares[OPEN_WATER]
        self.paved_m2 = self.area_m2 * shares[PAVED]

        slope = effective_slope(hillsides.slope)
        flatness = _REFERENCE_SLOPE / slope
        self.interflow_days = parameters.interflow_days * flatness  # by Darcy's law
        slower = flatness**parameters.groundwater_slope_exponent
        self.groundwater_days = parameters.groundwater_days * slower
        self._traits = self._traits_of(slope, unsealed)

        self.mean_runoff_m_day = mean_runoff_mm_year * M_PER_MM / DAYS_PER_YEAR
        outflow_m_day = _INITIAL_BASEFLOW_SHARE * self.mean_runoff_m_day
        self.initial_runoff_m_day = (1 - parameters.deep_loss_share) * outflow_m_day
        self.state = LandState(*np.zeros((len(LandState._fields), len(slope))))
        self.state.open_water_m[:] = _OPEN_WATER_RANGE_M
        self.state.soil_m[:] = _INITIAL_WETNESS * self._traits.capacity_m
        self.state.groundwater_m[:] = outflow_m_day * self.groundwater_days
        self.due_m = np.zeros((delay.MOST_DAYS, len(slope)))

    @property
    def stores(self) -> dict[str, np.ndarray]:
        """By name, each over the cells."""
        due = {f"due_on_day_{day}_m": depth for day, depth in enumerate(self.due_m, 1)}
        return self.state._asdict() | due

    def advance(self, forcing: Forcing) -> Drained:
        inflow_m3, *paths = (fresh(forcing.pet_m.shape) for _ in range(1 + len(Runoff._fields)))
        runoff, forcing = Runoff(*paths), Forcing(*map(np.ascontiguousarray, forcing))
        sums = advance_land(self._traits, self.state, self.due_m, forcing, runoff, inflow_m3)
        fallen, evaporated, deep = sums.sum(axis=1).tolist()
        return Drained(inflow_m3, runoff, fallen, evaporated, self._traits.deep_loss_share * deep)

    def _traits_of(self, slope: np.ndarray, unsealed: list[np.ndarray]) -> Traits:
        """`unsealed` is each land use's share of the cells, without its paved ground."""
        parameters, flatness = self.parameters, _REFERENCE_SLOPE / slope
        weights = np.array(unsealed) + 1e-12  # a cell may have no soil at all

        def by_land_use(factor: str) -> np.ndarray:
            values = np.array([[getattr(one, factor)] for _, one in parameters.land_use])
            return (weights * values).sum(axis=0) / weights.sum(axis=0)

        capacity_m = parameters.soil_capacity_mm * M_PER_MM * by_land_use("soil_factor")
        roughness = parameters.overland_roughness * by_land_use("roughness_factor")
        delay_days = parameters.runoff_delay_days * np.sqrt(flatness)  # by Manning's formula
        return Traits(
            area_m2=self.area_m2,
            paved_m2=self.paved_m2,
            water_m2=self.water_m2,
            soil_m2=self.soil_m2,
            capacity_m=capacity_m * np.minimum(flatness, 1.0) ** parameters.soil_slope_exponent,
            pet_factor=by_land_use("evaporation_factor"),
            delay=delay.shares_by_lag(delay_days),
            overland=overland.swiftness_of(overland.daily_conveyance(slope, roughness)),
            interflow=linear_reservoir.retention(self.interflow_days),
            groundwater=linear_reservoir.retention(self.groundwater_days),
            evaporation_factor=float(parameters.evaporation_factor),
            snow_temperature_c=float(parameters.snow_temperature_c),
            melt_m_k=parameters.melt_mm_c_day * M_PER_MM,
            paved_storage_m=parameters.paved_storage_mm * M_PER_MM,
            open_water_range_m=_OPEN_WATER_RANGE_M,
            interception_m=parameters.interception_mm * M_PER_MM,
            overland_threshold_m=parameters.overland_threshold_mm * M_PER_MM,
            recharge_m=parameters.recharge_mm_day * M_PER_MM,
            deep_loss_share=float(parameters.deep_loss_share),
        )

    def stored_m3(self) -> dict[str, float]:
        state = self.state
        on_surface = (
            state.paved_m * self.paved_m2
            + state.open_water_m * self.water_m2
            + state.overland_m * self.soil_m2
        )
        stores = {
            "snow": state.snow_m * self.area_m2,
            "surface": on_surface,
            "soil": (state.soil_m + self.due_m.sum(axis=0) + state.interflow_m) * self.soil_m2,
            "groundwater": state.groundwater_m * self.soil_m2,
        }
        return {name: float(volume.sum()) for name, volume in stores.items()}
