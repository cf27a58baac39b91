"""One substance in the river and its bed, over a block of days."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shanel.chemistry.partitioning import kd_m3_kg
from shanel.chemistry.rates import decay_rate
from shanel.chemistry.sorption import koc_in_bed, koc_in_water
from shanel.compiling import kernel
from shanel.fate.advection import (
    CONCENTRATION,
    DECAY,
    DECAYED,
    DEPOSITED,
    LEFT,
    LOAD,
    TO_BED,
    advect,
)
from shanel.fate.bed import Bed, deposition_m_s, dissolved_share, mean_share
from shanel.fate.dispersion import disperse
from shanel.fate.environment import Conditions, Environment
from shanel.hydrology.channel import Routing
from shanel.project.substance import Substance
from shanel.units import SECONDS_PER_DAY


class Traits(NamedTuple):
    """Of the substance, at the river's pH. Rates hold at 20 °C."""

    kd_suspended_m3_kg: np.ndarray
    kd_bed_m3_kg: np.ndarray
    water_decay_s: float
    bed_decay_s: float


class Daily(NamedTuple):
    """Each day's means, as (day, cell)."""

    total_kg_m3: np.ndarray
    dissolved_kg_m3: np.ndarray
    bed_kg_kg: np.ndarray
    load_kg_day: np.ndarray


class RiverState(NamedTuple):
    water_kg: np.ndarray
    bed_kg: np.ndarray


_LOSSES = ("decay_in_water", "decay_in_bed", "burial")  # the rows of `lost_kg` in the kernels


class River:
    def __init__(self, substance: Substance, environment: Environment) -> None:
        self.environment = environment
        water = environment.ph, environment.ionic_strength_mol_l
        carbon = environment.organic_carbon_share
        self.traits = Traits(
            np.asarray(kd_m3_kg(koc_in_water(substance, *water), carbon)),
            np.asarray(kd_m3_kg(koc_in_bed(substance, *water), carbon)),
            decay_rate(substance.half_life_days.water),
            decay_rate(substance.half_life_days.sediment),
        )
        self.state = RiverState(*np.zeros((2, environment.network.size)))
        self.lost_kg: defaultdict[str, float] = defaultdict(float)

    def advance(self, routing: Routing, conditions: Conditions, load_kg_s: np.ndarray) -> Daily:
        """`load_kg_s` enters the reaches: a row for each day, or one row for all."""
        network = self.environment.network
        daily = Daily(*np.empty((4, *routing.discharge_m3_s.shape)))
        lost = np.zeros((len(_LOSSES), network.size))
        bed = self.environment.bed
        _advance(
            network.receivers,
            routing,
            conditions,
            bed,
            self.traits,
            load_kg_s,
            self.state,
            daily,
            lost,
        )
        self.lost_kg["river_outflow"] += daily.load_kg_day[:, network.outlets].sum()
        for name, amounts in zip(_LOSSES, lost, strict=True):
            self.lost_kg[name] += amounts.sum()
        return daily

    def stored_kg(self) -> dict[str, float]:
        return {"water": float(self.state.water_kg.sum()), "bed": float(self.state.bed_kg.sum())}


@kernel
def _advance(
    receivers: np.ndarray,
    routing: Routing,
    conditions: Conditions,
    bed: Bed,
    traits: Traits,
    load_kg_s: np.ndarray,
    state: RiverState,
    daily: Daily,
    lost_kg: np.ndarray,
) -> None:
    days, cells = routing.discharge_m3_s.shape
    substeps = len(routing.outflow_m3) // days
    step_s = SECONDS_PER_DAY / substeps
    terms, sums = np.empty((3, cells)), np.zeros((4, cells))
    arriving, scratch = np.zeros(cells + 1), np.empty(cells)
    linked = np.empty(cells, np.uint32)
    for day in range(days):
        solids, warmth = conditions.solids_kg_m3[day], conditions.rate_factor[day]
        exchange = conditions.exchange_m3[day]
        links = linked[: _find_links(exchange, linked)]
        _empty_bed(
            bed, traits, solids, warmth, state.bed_kg, scratch, daily.bed_kg_kg[day], lost_kg
        )
        load = load_kg_s[min(day, len(load_kg_s) - 1)]
        _set_terms(
            bed, traits, solids, warmth, load, scratch, step_s, terms, daily.dissolved_kg_m3[day]
        )
        for step in range(day * substeps, (day + 1) * substeps):
            before, after = routing.volume_m3[step], routing.volume_m3[step + 1]
            outflow = routing.outflow_m3[step]
            advect(receivers, before, after, outflow, terms, state.water_kg, arriving, sums)
            disperse(links, receivers, exchange, after, state.water_kg, scratch)
        _close_day(sums, substeps, day, daily, state.bed_kg, lost_kg)


@kernel
def _find_links(exchange_m3: np.ndarray, links: np.ndarray) -> int:
    count = 0
    for cell in range(len(exchange_m3)):
        if exchange_m3[cell] > 0:
            links[count] = cell
            count += 1
    return count


@kernel
def _empty_bed(
    bed: Bed,
    traits: Traits,
    solids_kg_m3: np.ndarray,
    rate_factor: np.ndarray,
    bed_kg: np.ndarray,
    returned_kg_s: np.ndarray,
    mean_kg_kg: np.ndarray,
    lost_kg: np.ndarray,
) -> None:
    """What the bed loses in the day, of what it held at the start."""
    for cell in range(len(bed_kg)):
        kd = traits.kd_bed_m3_kg[cell]
        settling = bed.settling_m_s * solids_kg_m3[cell]
        burying = min(settling, bed.burial_kg_m2_s)
        per_depth = 1 / (bed.pore_water_m + bed.solids_kg_m2 * kd)
        returning = ((settling - burying) * kd + bed.exchange_m_s) * per_depth
        buried = burying * kd * per_depth
        decay = traits.bed_decay_s * rate_factor[cell]
        exponent = (returning + buried + decay) * SECONDS_PER_DAY
        share = mean_share(exponent)
        mean = bed_kg[cell] * share
        bed_kg[cell] *= max(1 - exponent * share, 0.0)
        returned_kg_s[cell] = returning * mean
        mean_kg_kg[cell] = mean / (bed.solids_kg_m2 * bed.area_m2[cell])
        lost_kg[1, cell] += decay * mean * SECONDS_PER_DAY
        lost_kg[2, cell] += buried * mean * SECONDS_PER_DAY


@kernel
def _set_terms(
    bed: Bed,
    traits: Traits,
    solids_kg_m3: np.ndarray,
    rate_factor: np.ndarray,
    load_kg_s: np.ndarray,
    returned_kg_s: np.ndarray,
    step_s: float,
    terms: np.ndarray,
    dissolved: np.ndarray,
) -> None:
    for cell in range(len(dissolved)):
        share = dissolved_share(traits.kd_suspended_m3_kg[cell], solids_kg_m3[cell])
        velocity = deposition_m_s(bed.settling_m_s, bed.exchange_m_s, share)
        dissolved[cell] = share
        terms[LOAD, cell] = (load_kg_s[cell] + returned_kg_s[cell]) * step_s
        terms[DECAY, cell] = traits.water_decay_s * rate_factor[cell] * step_s
        terms[TO_BED, cell] = velocity * bed.area_m2[cell] * step_s


@kernel
def _close_day(
    sums: np.ndarray, substeps: int, day: int, daily: Daily, bed_kg: np.ndarray, lost_kg: np.ndarray
) -> None:
    """Until now, the day's `dissolved_kg_m3` has held the dissolved share."""
    for cell in range(len(bed_kg)):
        total = sums[CONCENTRATION, cell] * (1 / substeps)
        daily.total_kg_m3[day, cell] = total
        daily.dissolved_kg_m3[day, cell] *= total
        daily.load_kg_day[day, cell] = sums[LEFT, cell]
        bed_kg[cell] += sums[DEPOSITED, cell]
        lost_kg[0, cell] += sums[DECAYED, cell]
        for row in range(4):
            sums[row, cell] = 0.0
