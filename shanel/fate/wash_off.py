"""Build-up in dry weather and wash-off in rain, on paved ground and in drains."""

import math
import operator
from dataclasses import replace

import numpy as np

from shanel.catchment.surfaces import PAVED
from shanel.chemistry.air_exchange import from_soil
from shanel.chemistry.media import FRESHWATER, SOIL
from shanel.chemistry.partitioning import bulk_water_ratio, sorbed_fraction
from shanel.chemistry.rates import decay_rate
from shanel.chemistry.sorption import koc_in_bed
from shanel.emissions.places import DRAINS, RIVER, Loads, alike, times
from shanel.fate.ground import Ground
from shanel.fate.ledger import Ledger
from shanel.fate.routes import Route, Routes
from shanel.powers import powers_of_two
from shanel.project.substance import Substance
from shanel.units import M_PER_MM, SECONDS_PER_DAY, SECONDS_PER_HOUR

DRAIN_DEPOSIT = "drain_deposit"
_WASHOFF_PER_M = {1e3: 30.0, 1e5: 300.0, 1e6: 1000.0}  # by Koc, as in AIST-SHANEL


def washoff_per_m(substance: Substance) -> float:
    """Of runoff. Given, or between AIST-SHANEL's values on logarithmic scales."""
    if substance.washoff_per_m:
        return substance.washoff_per_m
    koc = max(float(koc_in_bed(substance, SOIL.ph, SOIL.ionic_strength_mol_l)), 1.0)
    return math.exp(np.interp(math.log(koc), *np.log(list(_WASHOFF_PER_M.items())).T))


def wash_off_routes(substance: Substance, ground: Ground) -> Routes:
    lives, per_m = substance.half_life_days, washoff_per_m(substance)
    film_m = ground.parameters.paved_film_mm * M_PER_MM * bulk_water_ratio(substance, ground.soil)
    to_air = from_soil(substance, ground.soil, ground.air.wind_m_s) * SECONDS_PER_DAY / film_m
    in_drains, on_paved = (
        decay_rate(one) * SECONDS_PER_DAY for one in (lives.sediment, lives.soil)
    )
    return {
        DRAIN_DEPOSIT: [
            Route("decay_in_drains", in_drains, "water_warmth", process="sediment"),
            Route("drain_deposit_to_river", per_m, "paved_m", RIVER),
        ],
        PAVED: [
            Route("decay_on_paved", on_paved, "ground_warmth", process="soil"),
            Route("volatilised_from_land", to_air),
            Route("paved_to_river", per_m, "paved_m", RIVER),
        ],
    }


class Drains:
    def __init__(self, substance: Substance, ground: Ground, ledger: Ledger) -> None:
        parameters, self.ledger = ground.parameters, ledger
        in_drain = replace(FRESHWATER, suspended_solids_mg_l=parameters.drain_solids_mg_l)
        settling = sorbed_fraction(substance, in_drain) * parameters.drain_settling_share
        # Without weather nothing would flush a deposit, so nothing settles.
        self._settling = settling if ground.land else 0.0
        seconds = parameters.drain_hours * SECONDS_PER_HOUR
        self._decay = decay_rate(substance.half_life_days.water) * seconds

    def advance(self, loads: Loads, rate_factor: np.ndarray) -> None:
        if DRAINS not in loads:
            return
        flowing = loads.pop(DRAINS)
        if self._settling:
            loads.add(DRAIN_DEPOSIT, times(flowing, self._settling))
            flowing = times(flowing, 1 - self._settling)
        passed = flowing
        if self._decay:
            passed = flowing * powers_of_two(rate_factor, -self._decay / math.log(2), 0.0)
        decayed = alike(operator.sub, flowing, passed)
        self.ledger.break_down("decay_in_drains", decayed, "water", RIVER)
        self.ledger.move("drains_to_river", passed, loads, RIVER)
