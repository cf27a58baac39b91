"""What a substance meets in a reach during one period: its rates in the water and in the bed."""

from typing import Any, NamedTuple

import numpy as np

from shanel.chemistry.air_exchange import through_two_films
from shanel.chemistry.partitioning import dissolved_share
from shanel.compiling import kernel, scalar
from shanel.fate.advection import Terms
from shanel.fate.bed import Bed, bed_losses, deposition_m_s
from shanel.fate.rows import in_rows
from shanel.vectors import each, load, moved

scalar(dissolved_share)
scalar(through_two_films)


class Chemical(NamedTuple):
    """Its arrays go with the pH. If that is the same everywhere, they are one span long."""

    varies: int  # 1 if they are by cell, else 0
    kd_suspended_m3_kg: np.ndarray
    kd_bed_m3_kg: np.ndarray
    hydrolysis_s: np.ndarray
    leaving_ratio: np.ndarray
    decay_s: float
    photolysis_s: float
    bed_decay_s: float
    air_film_m_s: float
    film_over_oxygen: float
    air_water_ratio: float


class Water(NamedTuple):
    """As (period, cell). What the substance has no use for has no rows."""

    solids_kg_m3: np.ndarray
    rate_factor: np.ndarray
    light: np.ndarray
    oxygen_film_m_s: np.ndarray
    depth_m: np.ndarray
    seepage_m3: np.ndarray  # that leaves the reach with its load


class Rates(NamedTuple):
    dissolved_share: float
    decay_s: float  # this and the next three act on the total in the water
    hydrolysis_s: float
    photolysis_s: float
    to_air_s: float
    to_bed_m3: float  # the water that is cleared in the period
    seepage_m3: float
    bed_decay: float  # this and the next two are rates × the period
    returning: float
    buried: float


_RATES = len(Rates._fields)


@scalar
def rates_at(
    at: int, cell: int, period: int, chemical: Chemical, water: Water, bed: Bed, period_s: float
) -> Rates:
    """`cell` is the first of those at that place."""
    own = moved(at, cell * chemical.varies)
    solids, warmth = load(water.solids_kg_m3[period], at), load(water.rate_factor[period], at)
    dissolved: Any = dissolved_share(load(chemical.kd_suspended_m3_kg, own), solids)
    to_air: Any = each(0.0, at)
    if len(water.oxygen_film_m_s):
        film = load(water.oxygen_film_m_s[period], at) * chemical.film_over_oxygen
        entering = through_two_films(chemical.air_film_m_s, film, chemical.air_water_ratio)
        leaving = load(chemical.leaving_ratio, own) * dissolved
        to_air = entering * (leaving / load(water.depth_m[period], at))
    returning, buried = bed_losses(bed, load(chemical.kd_bed_m3_kg, own), solids, period_s)
    down = deposition_m_s(bed.settling_m_s * period_s, bed.exchange_m_s * period_s, dissolved)
    return Rates(
        dissolved,
        chemical.decay_s * warmth,
        load(chemical.hydrolysis_s, own) * warmth * dissolved,
        chemical.photolysis_s * in_rows(water.light, period, at) * dissolved,
        to_air,
        down * load(bed.area_m2, at),
        in_rows(water.seepage_m3, period, at),
        (chemical.bed_decay_s * period_s) * warmth,
        returning,
        buried,
    )


@scalar
def bed_exponent(rates: Rates) -> float:
    return rates.returning + rates.buried + rates.bed_decay


@scalar
def terms_of(rates: Rates, load_kg: float, period_s: float, substeps: int) -> Terms:
    share = 1 / substeps
    in_water_s = (rates.decay_s + rates.hydrolysis_s) + (rates.photolysis_s + rates.to_air_s)
    cleared_m3 = rates.to_bed_m3 + rates.seepage_m3
    return Terms(load_kg * share, in_water_s * (period_s * share), cleared_m3 * share)


def all_rates(
    cells: np.ndarray, chemical: Chemical, water: Water, bed: Bed, period_s: float
) -> Rates:
    """Of these cells, each as (period, cell)."""
    return Rates(*_all_rates(cells, chemical, water, bed, period_s))


@kernel
def _all_rates(
    cells: np.ndarray, chemical: Chemical, water: Water, bed: Bed, period_s: float
) -> np.ndarray:
    table = np.empty((_RATES, len(water.solids_kg_m3), len(cells)))
    for period in range(table.shape[1]):
        for number, cell in enumerate(cells):
            rates = rates_at(cell, cell, period, chemical, water, bed, period_s)
            for row in range(_RATES):
                table[row, period, number] = rates[row]
    return table
