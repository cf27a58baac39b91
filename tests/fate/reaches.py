"""A substance in a made-up river, driven straight through the kernels."""

import tomllib

import numpy as np
from builders import chain

from shanel.fate.environment import Environment
from shanel.fate.river import River
from shanel.hydrology import channel
from shanel.project.parameters import RiverParameters
from shanel.project.substance import Substance
from shanel.resources import DEFAULT_PARAMETERS

DAY = 86_400.0
NO_BED = {"settling_m_day": 0, "pore_water_exchange_m_day": 0}


class Reaches:
    def __init__(self, network, geometry, flow_m3_s, substance, **river):
        defaults = tomllib.loads(DEFAULT_PARAMETERS.read_text(encoding="utf-8"))["river"]
        parameters = RiverParameters(**defaults | {"water_temperature_c": 20} | river)
        ph = np.full(network.size, parameters.ph or 7.6)
        self.network, self.geometry = network, geometry
        self.environment = Environment(network, geometry, parameters, ph)
        self.river = River(Substance(**substance), self.environment)
        self.volume_m3 = channel.steady_volume(geometry.storage, flow_m3_s)

    def advance(self, inflow_m3_s, load_kg_s, substeps, air_c=10.0):
        """Both as (day, cell)."""
        storage = self.geometry.storage
        routing = channel.route(self.network, storage, self.volume_m3, inflow_m3_s * DAY, substeps)
        conditions = self.environment.conditions(routing, np.full(inflow_m3_s.shape, air_c))
        return self.river.advance(routing, conditions, load_kg_s)


class Canal(Reaches):
    """Steady, uniform flow that enters at the top."""

    FLOW, WIDTH = 10.0, 20.0

    def __init__(self, cells, length_m, velocity, substance=None, **river):
        self.reach_m, self.section_m2 = length_m / cells, self.FLOW / velocity
        storage = self.section_m2 * self.reach_m / self.FLOW**0.6
        flow, width, slope, storage = np.outer(
            [self.FLOW, self.WIDTH, 1e-3, storage], np.ones(cells)
        )
        geometry = channel.Geometry(flow, width, slope, storage)
        substance = {"koc_l_kg": 0} | (substance or {})
        super().__init__(chain(cells, self.reach_m), geometry, flow, substance, **river)

    def run(self, days, substeps, load_kg_s=0.0, at=0, flow=FLOW, air_c=10.0):
        inflow, load = np.zeros((2, days, self.network.size))
        inflow[:, 0], load[:, at] = flow, load_kg_s
        return self.advance(inflow, load, substeps, air_c)
