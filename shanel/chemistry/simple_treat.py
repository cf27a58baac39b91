"""A substance's fate in an activated-sludge plant: a steady balance of SimpleTreat's nine boxes.

Each box passes on its content at first-order rates. docs/sewage.md lists the constants' sources.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shanel.chemistry.partitioning import kd_m3_kg
from shanel.chemistry.rates import decay_rate
from shanel.chemistry.sorption import has_koc, koc_in_water
from shanel.chemistry.volatility import air_water_ratio
from shanel.project.sewage import WASTEWATER_M3_PERSON_DAY, Treatment
from shanel.project.substance import Substance
from shanel.units import M3_PER_L, SECONDS_PER_DAY, SECONDS_PER_HOUR

PH = 7.0
IONIC_STRENGTH_MOL_L = 0.0  # SimpleTreat has no activity coefficients
PEOPLE_SERVED = 10_000  # the plant's size matters to the air box only
SEWAGE_M3_S = PEOPLE_SERVED * WASTEWATER_M3_PERSON_DAY / SECONDS_PER_DAY
RAW_SOLIDS_KG_M3 = 0.45
SETTLED_SHARE = 2 / 3  # of the raw solids
PRIMARY_ORGANIC_CARBON = 0.30
ACTIVATED_ORGANIC_CARBON = 0.37
SLUDGE_GROWTH_KG_M3 = 0.1363  # leaves as surplus sludge, or as the effluent's solids

AIR_FILM_M_S = 2.78e-3
WATER_FILM_M_S = 2.78e-5
WIND_M_S = 3.0
MIXING_HEIGHT_M = 10.0
OXYGEN_DEMAND_KG_M3 = 0.192  # of settled sewage
OXYGEN_DEFICIT_KG_M3 = 0.007  # in the aerator
STRIPPING_OVER_OXYGEN = 0.6  # a volatile substance's transfer rate over that of oxygen
AERATOR_FILM_RATIO = 40.0  # the air side's transfer coefficient over the water side's


class PlantFate(NamedTuple):
    """Shares of the load that enters a plant."""

    effluent: float
    sludge: float
    air: float
    degraded: float


class Tank(NamedTuple):
    name: str
    depth_m: float
    retention_s: float
    solids_kg_m3: float  # in suspension
    sorption_half_time_s: float

    @property
    def area_m2(self) -> float:
        return SEWAGE_M3_S * self.retention_s / self.depth_m

    @property
    def water(self) -> str:
        return f"{self.name} water"

    @property
    def solids(self) -> str:
        return f"{self.name} solids"


SETTLER = Tank(
    "settler", 4.0, 2 * SECONDS_PER_HOUR, RAW_SOLIDS_KG_M3 * (1 - SETTLED_SHARE), SECONDS_PER_HOUR
)
AERATOR = Tank("aerator", 3.0, 11.5 * SECONDS_PER_HOUR, 4.0, 0.1 * SECONDS_PER_HOUR)
CLARIFIER = Tank("clarifier", 3.0, 6 * SECONDS_PER_HOUR, 0.0075, SECONDS_PER_HOUR)

# Nothing reacts in settled sludge, so the time that it stays has no bearing on any share.
_SETTLED_SLUDGE_PER_S = 1 / SECONDS_PER_DAY
_OVERHEAD = "air over the tanks"


class _Transfer(NamedTuple):
    source: str
    target: str  # a box, or a field of PlantFate
    per_s: float


def knows_sorption(substance: Substance) -> bool:
    """If not, `fate_in_plant` raises InputError."""
    return substance.sludge_kd_l_kg is not None or has_koc(substance)


def fate_in_plant(substance: Substance, treatment: Treatment = "secondary") -> PlantFate:
    """Primary treatment is the settler alone, and advanced treatment is taken as secondary."""
    if treatment == "none":
        return PlantFate(effluent=1.0, sludge=0.0, air=0.0, degraded=0.0)
    primary_kd, activated_kd = _sludge_kd_m3_kg(substance)
    air_water = float(air_water_ratio(substance, PH, IONIC_STRENGTH_MOL_L))
    if treatment == "primary":
        tanks = {SETTLER: primary_kd}
        transfers = [*_settler("effluent", "effluent")]
    else:
        tanks = {SETTLER: primary_kd, AERATOR: activated_kd, CLARIFIER: activated_kd}
        transfers = [
            *_settler(AERATOR.water, AERATOR.solids),
            *_aerator(decay_rate(substance.half_life_days.plant)),
            *_clarifier(),
        ]
    for tank, kd in tanks.items():
        transfers += _sorption(tank, kd)
    transfers += _air_exchange(list(tanks), air_water)
    sorbed = primary_kd * RAW_SOLIDS_KG_M3  # over dissolved: the sewer leaves them in equilibrium
    inflow = {SETTLER.water: 1 / (1 + sorbed), SETTLER.solids: sorbed / (1 + sorbed)}
    return _steady_outflows(transfers, inflow)


def _sludge_kd_m3_kg(substance: Substance) -> tuple[float, float]:
    """Of primary and of activated sludge."""
    if (given := substance.sludge_kd_l_kg) is not None:
        return given.primary * M3_PER_L, given.activated * M3_PER_L
    koc = koc_in_water(substance, PH, IONIC_STRENGTH_MOL_L)
    return (
        float(kd_m3_kg(koc, PRIMARY_ORGANIC_CARBON)),
        float(kd_m3_kg(koc, ACTIVATED_ORGANIC_CARBON)),
    )


def _carrying(tank: Tank, solids_kg_m3: float) -> float:
    """The rate at which a stream of so many solids per m³ of sewage empties a tank's solids."""
    return solids_kg_m3 / (tank.solids_kg_m3 * tank.retention_s)


def _settler(water_to: str, solids_to: str) -> Iterator[_Transfer]:
    settling = _carrying(SETTLER, RAW_SOLIDS_KG_M3 * SETTLED_SHARE)
    yield _Transfer(SETTLER.water, water_to, 1 / SETTLER.retention_s)
    yield _Transfer(SETTLER.solids, solids_to, 1 / SETTLER.retention_s)
    yield _Transfer(SETTLER.solids, "primary sludge", settling)
    yield _Transfer("primary sludge", "sludge", _SETTLED_SLUDGE_PER_S)


def _aerator(decay_per_s: float) -> Iterator[_Transfer]:
    yield _Transfer(AERATOR.water, CLARIFIER.water, 1 / AERATOR.retention_s)
    yield _Transfer(AERATOR.solids, CLARIFIER.solids, 1 / AERATOR.retention_s)
    yield _Transfer(AERATOR.water, "degraded", decay_per_s)


def _clarifier() -> Iterator[_Transfer]:
    settled = AERATOR.solids_kg_m3 - CLARIFIER.solids_kg_m3
    surplus = (SLUDGE_GROWTH_KG_M3 - CLARIFIER.solids_kg_m3) / settled
    yield _Transfer(CLARIFIER.water, "effluent", 1 / CLARIFIER.retention_s)
    yield _Transfer(CLARIFIER.solids, "effluent", 1 / CLARIFIER.retention_s)
    yield _Transfer(CLARIFIER.solids, "secondary sludge", _carrying(CLARIFIER, settled))
    yield _Transfer("secondary sludge", "sludge", surplus * _SETTLED_SLUDGE_PER_S)
    yield _Transfer("secondary sludge", AERATOR.solids, (1 - surplus) * _SETTLED_SLUDGE_PER_S)


def _sorption(tank: Tank, kd: float) -> Iterator[_Transfer]:
    rate = math.log(2) / tank.sorption_half_time_s
    return _exchange(tank.water, tank.solids, rate, kd * tank.solids_kg_m3)


def _exchange(first: str, second: str, per_s: float, ratio: float) -> Iterator[_Transfer]:
    """Two boxes approach the state in which the second holds `ratio` times the first's mass."""
    yield _Transfer(first, second, per_s * ratio / (1 + ratio))
    yield _Transfer(second, first, per_s / (1 + ratio))


def _air_exchange(tanks: list[Tank], air_water: float) -> Iterator[_Transfer]:
    area_m2 = sum(tank.area_m2 for tank in tanks)
    yield _Transfer(_OVERHEAD, "air", WIND_M_S / math.sqrt(area_m2))
    for tank in tanks:
        velocity = _air_side_velocity_m_s(tank, air_water)
        yield _Transfer(tank.water, _OVERHEAD, velocity * air_water / tank.depth_m)
        yield _Transfer(_OVERHEAD, tank.water, velocity * tank.area_m2 / area_m2 / MIXING_HEIGHT_M)


def _air_side_velocity_m_s(tank: Tank, air_water: float) -> float:
    """Two films in series at the surface, and stripping in the aerator."""
    velocity = 1 / (1 / AIR_FILM_M_S + air_water / WATER_FILM_M_S)
    if tank is AERATOR:
        # The rate is that at which the tank and the air column over it approach equilibrium.
        in_air = air_water * MIXING_HEIGHT_M / tank.depth_m
        velocity += _stripping_per_s(air_water) * MIXING_HEIGHT_M / (1 + in_air)
    return velocity


def _stripping_per_s(air_water: float) -> float:
    """Surface aerators strip as they supply oxygen."""
    oxygen_per_s = OXYGEN_DEMAND_KG_M3 / (AERATOR.retention_s * OXYGEN_DEFICIT_KG_M3)
    water_side_share = air_water / (air_water + 1 / AERATOR_FILM_RATIO)  # of the resistance
    return STRIPPING_OVER_OXYGEN * oxygen_per_s * water_side_share


def _steady_outflows(transfers: list[_Transfer], inflow: dict[str, float]) -> PlantFate:
    boxes = list(dict.fromkeys(transfer.source for transfer in transfers))
    index = {name: number for number, name in enumerate([*boxes, *PlantFate._fields])}
    rates = np.zeros((len(index), len(boxes)))
    for source, target, per_s in transfers:
        rates[index[target], index[source]] += per_s
    between, leaving = rates[: len(boxes)], rates[len(boxes) :]
    balance = np.diag(rates.sum(axis=0)) - between
    held = np.linalg.solve(balance, [inflow.get(box, 0.0) for box in boxes])
    return PlantFate(*np.clip(leaving @ held, 0, 1).tolist())
