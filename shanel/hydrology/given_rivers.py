"""Rivers whose flows are given. With weather, the land still runs, to carry substances."""

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.hydrology.given_flows import GivenFlows
from shanel.hydrology.given_routing import follow
from shanel.hydrology.land import Drained, Land
from shanel.hydrology.rivers import Flows, Rivers
from shanel.hydrology.waterworks import Waterworks
from shanel.project.parameters import HydrologyParameters


class GivenRivers(Rivers):
    CHANGING = (*Rivers.CHANGING, "ever_dry")

    def __init__(
        self,
        catchment: Catchment,
        parameters: HydrologyParameters,
        land: Land | None,
        given: GivenFlows,
        works: Waterworks,
        substeps: int,
    ) -> None:
        self.land, self.given = land, given
        super().__init__(catchment, parameters.channel_roughness, given.mean_m3_s, works, substeps)
        self._fill(self._mean_flow(given.mean_m3_s))
        self.ever_dry = np.zeros(self.network.size, bool)

    def route(self, days: np.ndarray, drained: Drained | None) -> Flows:
        given_m3_s = self.given.on(days)
        self.ever_dry |= (given_m3_s == 0).any(axis=0)
        added_m3, inflow_m3 = self._with_inflows(days, np.zeros(given_m3_s.shape))
        works = self._works_on(days)
        routing, gain_m3 = follow(
            self.network,
            self.geometry.storage,
            self.channels,
            given_m3_s,
            added_m3,
            self.substeps,
            works,
        )
        self._account(routing, works)
        local_m3, lost_m3 = np.maximum(gain_m3, 0.0), np.maximum(-gain_m3, 0.0)
        self.gained_m3["gained_along_rivers"] += local_m3.sum()
        self.lost_m3["lost_along_rivers"] += lost_m3.sum()
        for number, inflow in enumerate(self.works.inflows):
            if inflow.settings.m3_s is None:  # it is the water that the given flows gain there
                inflow_m3[:, number] = local_m3[:, inflow.cell]
                local_m3[:, inflow.cell] = 0.0
        return Flows(routing, local_m3, inflow_m3, lost_m3, drained.runoff if drained else None)
