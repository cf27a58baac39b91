"""The kernel that takes one substance through the river and its bed, over a block of periods."""

from typing import NamedTuple

import numpy as np

from shanel.compiling import kernel
from shanel.fate.advection import (
    CONCENTRATION,
    DECAY,
    HELD,
    LEFT,
    LOAD,
    MIXED,
    SEEPAGE,
    TO_BED,
    TRACE_M3,
    advect,
)
from shanel.fate.bed import Bed, bed_losses, deposition_m_s
from shanel.fate.dispersion import disperse
from shanel.fate.stores import over_the_period
from shanel.hydrology.channel import Routing
from shanel.hydrology.intakes import ELSEWHERE, Intakes, give_back


class Drivers(NamedTuple):
    """As (period, cell)."""

    load_kg: np.ndarray  # this and the next two may be one row for all
    bed_load_kg: np.ndarray
    seepage_m3: np.ndarray  # that leaves the reach with its load
    water_rate_s: np.ndarray  # of all losses but those to the bed
    bed_decay_s: np.ndarray
    dissolved_share: np.ndarray
    solids_kg_m3: np.ndarray
    exchange_m3: np.ndarray


class RiverState(NamedTuple):
    water_kg: np.ndarray
    bed_kg: np.ndarray
    returning_kg: np.ndarray  # withdrawn, and on its way to the cell


class Means(NamedTuple):
    """Of each period, as (period, cell)."""

    total_kg_m3: np.ndarray
    left_kg: np.ndarray  # after withdrawals
    water_kg: np.ndarray
    bed_kg: np.ndarray


class Totals(NamedTuple):
    buried_kg: np.ndarray
    seeped_kg: np.ndarray
    bed_turnover: np.ndarray  # each period's rate of loss, summed
    taken_kg: np.ndarray  # by each intake


class Workspace(NamedTuple):
    """Kept between blocks, since fresh memory is slow on a large network."""

    terms: np.ndarray
    sums: np.ndarray  # zero between periods
    arriving_kg: np.ndarray  # zero between steps, but for its spare place
    scratch: np.ndarray
    links: np.ndarray


def workspace(cells: int) -> Workspace:
    terms, sums = np.zeros((2, 4, cells))
    return Workspace(terms, sums, np.zeros(cells + 1), np.empty(cells), np.empty(cells, np.uint32))


@kernel
def transport(
    receivers: np.ndarray,
    routing: Routing,
    intakes: Intakes,
    bed: Bed,
    kd_bed_m3_kg: np.ndarray,
    drivers: Drivers,
    state: RiverState,
    means: Means,
    totals: Totals,
    room: Workspace,
) -> None:
    periods, cells = routing.discharge_m3_s.shape
    substeps = len(routing.outflow_m3) // periods
    terms, sums, arriving, scratch, linked = room
    arriving[cells] = 0.0
    # All cells, for a saved state may hold returns of withdrawals that have since been dropped.
    for cell in range(cells):
        arriving[cell], state.returning_kg[cell] = state.returning_kg[cell], 0.0
    for period in range(periods):
        exchange = drivers.exchange_m3[period]
        links = linked[: find_links(exchange, linked)]
        mean_bed = means.bed_kg[period]
        _empty_bed(
            bed,
            kd_bed_m3_kg,
            drivers,
            period,
            routing.period_s,
            state.bed_kg,
            mean_bed,
            scratch,
            totals,
        )
        set_terms(bed, drivers, period, scratch, routing.period_s / substeps, 1 / substeps, terms)
        for step in range(period * substeps, (period + 1) * substeps):
            give_back(state.returning_kg, intakes.return_cell, arriving)
            _flow(receivers, routing, step, intakes, terms, state, arriving, sums, totals.taken_kg)
            disperse(
                links, receivers, exchange, routing.volume_m3[step + 1], state.water_kg, scratch
            )
        _close_period(sums, terms, 1 / substeps, period, means, state.bed_kg, totals.seeped_kg)


@kernel
def _flow(
    receivers: np.ndarray,
    routing: Routing,
    step: int,
    intakes: Intakes,
    terms: np.ndarray,
    state: RiverState,
    arriving_kg: np.ndarray,
    sums: np.ndarray,
    taken_kg: np.ndarray,
) -> None:
    """Advects from one intake to the next. Each takes its share of what leaves its cell."""
    volumes = routing.volume_m3[step], routing.volume_m3[step + 1], routing.outflow_m3[step]
    first, left = np.uint64(0), 0.0
    for intake in range(len(intakes.cell)):
        cell, back = intakes.cell[intake], intakes.return_cell[intake]
        last = np.uint64(cell + 1)
        if last > first:
            left = advect(first, last, receivers, volumes, terms, state.water_kg, arriving_kg, sums)
            first = last
        share = routing.taken_m3[step, intake] / (routing.outflow_m3[step, cell] + TRACE_M3)
        taken = min(left * share, arriving_kg[receivers[cell]], sums[LEFT, cell])
        arriving_kg[receivers[cell]] -= taken
        sums[LEFT, cell] -= taken
        taken_kg[intake] += taken
        if back != ELSEWHERE:
            state.returning_kg[back] += taken * intakes.return_share[intake]
    last = np.uint64(len(receivers))
    advect(first, last, receivers, volumes, terms, state.water_kg, arriving_kg, sums)


@kernel
def find_links(exchange_m3: np.ndarray, links: np.ndarray) -> int:
    count = 0
    for cell in range(len(exchange_m3)):
        if exchange_m3[cell] > 0:
            links[count] = cell
            count += 1
    return count


@kernel
def _empty_bed(
    bed: Bed,
    kd_m3_kg: np.ndarray,
    drivers: Drivers,
    period: int,
    period_s: float,
    bed_kg: np.ndarray,
    mean_kg: np.ndarray,
    returned_kg: np.ndarray,
    totals: Totals,
) -> None:
    """What the bed loses in the period. It takes up the period's deposit at its end."""
    solids, decay = drivers.solids_kg_m3[period], drivers.bed_decay_s[period]
    formed = drivers.bed_load_kg[min(period, len(drivers.bed_load_kg) - 1)]
    for cell in range(len(bed_kg)):
        returning, buried = bed_losses(bed, kd_m3_kg[cell], solids[cell], period_s)
        exponent = returning + buried + decay[cell] * period_s
        mean, bed_kg[cell] = over_the_period(bed_kg[cell], formed[cell], exponent)
        mean_kg[cell] = mean
        returned_kg[cell] = returning * mean
        totals.buried_kg[cell] += buried * mean
        totals.bed_turnover[cell] += exponent


@kernel
def set_terms(
    bed: Bed,
    drivers: Drivers,
    period: int,
    returned_kg: np.ndarray,
    step_s: float,
    step_share: float,
    terms: np.ndarray,
) -> None:
    load = drivers.load_kg[min(period, len(drivers.load_kg) - 1)]
    rate, dissolved = drivers.water_rate_s[period], drivers.dissolved_share[period]
    seepage = drivers.seepage_m3[min(period, len(drivers.seepage_m3) - 1)]
    for cell in range(len(load)):
        velocity = deposition_m_s(bed.settling_m_s, bed.exchange_m_s, dissolved[cell])
        terms[LOAD, cell] = (load[cell] + returned_kg[cell]) * step_share
        terms[DECAY, cell] = rate[cell] * step_s
        terms[TO_BED, cell] = velocity * bed.area_m2[cell] * step_s
        terms[SEEPAGE, cell] = seepage[cell] * step_share


@kernel
def _close_period(
    sums: np.ndarray,
    terms: np.ndarray,
    step_share: float,
    period: int,
    means: Means,
    bed_kg: np.ndarray,
    seeped_kg: np.ndarray,
) -> None:
    for cell in range(len(bed_kg)):
        means.total_kg_m3[period, cell] = sums[CONCENTRATION, cell] * step_share
        means.left_kg[period, cell] = sums[LEFT, cell]
        means.water_kg[period, cell] = sums[HELD, cell] * step_share
        bed_kg[cell] += terms[TO_BED, cell] * sums[MIXED, cell]
        seeped_kg[cell] += terms[SEEPAGE, cell] * sums[MIXED, cell]
        for row in range(4):
            sums[row, cell] = 0.0
