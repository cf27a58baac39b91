"""One substance in all its stores on land."""

from functools import cached_property, partial

import numpy as np

from shanel.catchment.surfaces import SOILS
from shanel.chemistry.air_exchange import from_still_water
from shanel.chemistry.rates import hydrolysis_rate
from shanel.emissions.places import Loads
from shanel.fate.environment import Conditions, Environment
from shanel.fate.ground import Ground, LandWeather
from shanel.fate.ledger import Ledger
from shanel.fate.routes import Routes, follow_routes
from shanel.fate.routes_at_once import RoutesAtOnce
from shanel.fate.soil import soil_routes
from shanel.fate.stores import Stores
from shanel.fate.wash_off import wash_off_routes
from shanel.project.substance import Substance


class OnLand:
    def __init__(
        self,
        substance: Substance,
        ground: Ground,
        environment: Environment,
        stores: Stores,
        ledger: Ledger,
    ) -> None:
        self.substance, self.ground, self.environment = substance, ground, environment
        self.stores, self.ledger = stores, ledger
        self._at_once: RoutesAtOnce | None = None

    def advance(self, loads: Loads, weather: LandWeather, river: Conditions) -> np.ndarray | None:
        """The mean concentration in each cell's topsoil, in kg/kg; None if it is clean."""
        if not (routes := self._in_use(loads)):
            return None
        drivers, per_kg = partial(self._driver, weather, river), self.ground.per_kg_of_topsoil
        flooded = self.ground.is_flooded[weather.month]
        if self.ledger.needs_fluxes:
            means = follow_routes(routes, drivers, flooded, loads, self.stores, self.ledger)
            held = [means[use] for use in SOILS if use in means]
            return sum(held[1:], held[0]) * per_kg if held else None
        if not self._at_once or self._at_once.places != list(routes):
            self._at_once = RoutesAtOnce(routes)
        return self._at_once.follow(drivers, flooded, loads, self.stores, self.ledger, per_kg)

    @cached_property
    def _routes(self) -> Routes:
        given = self.substance, self.ground
        return wash_off_routes(*given) | soil_routes(*given, self.environment)

    def _in_use(self, loads: Loads) -> Routes:
        fed, used = {*loads, *self.stores.mass_kg}, {}
        for place, routes in self._routes.items():
            if place in fed:
                used[place] = routes
                fed.update(one.to for one in routes if one.to)
        return used

    def _driver(self, weather: LandWeather, river: Conditions, name: str) -> np.ndarray:
        match name:
            case "ground_warmth":
                return weather.rate_factor
            case "water_warmth":
                return river.rate_factor
            case "season":
                return river.season
            case "hydrolysis_s":
                return self._hydrolysis_s * river.rate_factor
            case "from_still_water_m_s":
                return self._from_still_water_m_s
        return getattr(weather.runoff, name)

    @cached_property
    def _hydrolysis_s(self) -> np.ndarray:
        return hydrolysis_rate(self.substance.half_life_days.hydrolysis, self.environment.ph)

    @cached_property
    def _from_still_water_m_s(self) -> np.ndarray:
        wind_m_s = self.ground.air.wind_m_s
        return np.asarray(from_still_water(self.substance, wind_m_s, self.environment.ph))
