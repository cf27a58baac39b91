"""Land and channels together, with the water's account."""

from collections import defaultdict

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.hydrology import channel
from shanel.hydrology.land import Land
from shanel.project.parameters import HydrologyParameters
from shanel.units import DAYS_PER_YEAR, M_PER_MM, SECONDS_PER_DAY
from shanel.weather.forcing import Forcing


class WaterCycle:
    def __init__(
        self,
        catchment: Catchment,
        parameters: HydrologyParameters,
        mean_runoff_mm_year: float,
        wastewater_m3_s: np.ndarray,
        substeps: int,
    ) -> None:
        self.network = network = catchment.network
        self.substeps = substeps
        self.wastewater_m3_day = wastewater_m3_s * SECONDS_PER_DAY
        runoff_m_day = mean_runoff_mm_year * M_PER_MM / DAYS_PER_YEAR
        self.land = Land(catchment, parameters, runoff_m_day)

        def flow_m3_s(runoff_m3_day: np.ndarray) -> np.ndarray:
            return network.accumulate(runoff_m3_day + self.wastewater_m3_day) / SECONDS_PER_DAY

        self.geometry = channel.geometry(
            flow_m3_s(runoff_m_day * network.area_m2),
            catchment.relief.channel_slope,
            network.length_m,
            parameters.channel_roughness,
        )
        initial_flow = flow_m3_s(self.land.initial_runoff_m_day * self.land.soil_m2)
        self.channel_m3 = channel.steady_volume(self.geometry.storage, initial_flow)
        self.gained_m3: defaultdict[str, float] = defaultdict(float)
        self.lost_m3: defaultdict[str, float] = defaultdict(float)

    @property
    def state(self) -> dict[str, np.ndarray]:
        return self.land.state._asdict() | {"channel_m3": self.channel_m3}

    def advance(self, forcing: Forcing) -> channel.Routing:
        network = self.network
        inflow_m3, evaporated_m3 = self.land.advance(forcing)
        inflow_m3 += self.wastewater_m3_day
        routing = channel.route(
            network, self.geometry.storage, self.channel_m3, inflow_m3, self.substeps
        )
        fallen_m3 = forcing.precipitation_m.sum(axis=0) * network.area_m2
        self.gained_m3["precipitation"] += fallen_m3.sum()
        self.gained_m3["wastewater"] += self.wastewater_m3_day.sum() * len(inflow_m3)
        self.lost_m3["evaporation"] += evaporated_m3
        self.lost_m3["river_outflow"] += routing.outflow_m3[:, network.outlets].sum()
        return routing

    def stored_m3(self) -> dict[str, float]:
        return self.land.stored_m3() | {"channels": float(self.channel_m3.sum())}
