"""The kernel that takes one substance through the river and its bed, over a block of periods.

A reach needs only what comes from above, so it goes through all the steps of a period at once, and
several reaches of a level do so side by side. The exceptions are the `Knots`, which dispersion or a
withdrawal ties together. They wait for the last of their kind, and then go step by step.
"""

from typing import NamedTuple

import numpy as np

from shanel.compiling import kernel, scalar
from shanel.fate.advection import TRACE_M3, Sums, Terms, added, advect
from shanel.fate.bed import Bed
from shanel.fate.dispersion import disperse
from shanel.fate.knots import Knots
from shanel.fate.reach import Chemical, Water, bed_exponent, rates_at, terms_of
from shanel.fate.rows import in_rows
from shanel.fate.sheet import (
    BURIED,
    DECAYED,
    DECAYED_IN_BED,
    DISSOLVED,
    HYDROLYSED,
    LOSSES,
    PHOTOLYSED,
    ROWS,
    SEEPED,
    TO_BED,
    VOLATILISED,
    put_sums,
    put_terms,
    set_aside,
    sums_in,
    terms_in,
)
from shanel.fate.stores import over_the_period
from shanel.hydrology.channel import Routing
from shanel.hydrology.intakes import Intakes, first_from, give_back, send_returns
from shanel.vectors import WIDTH, add_up, each, hand_on, load, moved, span, store

_BAND = 512  # cells, whose sheet stays in the processor's cache
_NARROW = 4  # a span within a level


class RiverState(NamedTuple):
    water_kg: np.ndarray
    bed_kg: np.ndarray
    returning_kg: np.ndarray  # withdrawn, and on its way to the cell


class InRiver(NamedTuple):
    """As (period, cell): means, and what left the cell after withdrawals."""

    total_kg_m3: np.ndarray
    dissolved_kg_m3: np.ndarray
    bed_kg_kg: np.ndarray
    load_kg: np.ndarray


class Passage(NamedTuple):
    """All that the kernel reads and writes."""

    level_starts: np.ndarray
    receivers: np.ndarray
    routing: Routing
    intakes: Intakes
    knots: Knots
    bed: Bed
    chemical: Chemical
    water: Water
    load_kg: np.ndarray  # this and the next as `rows_of` gives them
    bed_load_kg: np.ndarray
    state: RiverState
    arriving_kg: np.ndarray  # as (step, receiver)
    results: InRiver
    held_kg: np.ndarray  # the mean in the water, as (period, cell), unless it has no rows
    lost_kg: np.ndarray
    taken_kg: np.ndarray  # by each intake
    bed_turnover: np.ndarray  # each period's rate of loss, summed


@kernel
def transport(passage: Passage, scratch: np.ndarray) -> None:
    """`scratch` is room for a number in each cell."""
    knots, sheet = passage.knots, np.empty((ROWS, _BAND + WIDTH))
    for period in range(len(passage.routing.discharge_m3_s)):
        send_returns(passage.state.returning_kg, passage.arriving_kg[0])
        waiting = np.empty((ROWS, knots.first[period + 1] - knots.first[period]))
        _period(passage, period, sheet, waiting, scratch)


@scalar
def _period(
    passage: Passage, period: int, sheet: np.ndarray, waiting: np.ndarray, scratch: np.ndarray
) -> None:
    knots, level_starts, cells = passage.knots, passage.level_starts, len(passage.receivers)
    level, number, offset = 0, knots.first[period], knots.first[period]
    for first in range(0, cells, _BAND):
        last = min(first + _BAND, cells)
        whole, begun, cell = last - (last - first) % WIDTH, number, first
        for one in range(first, whole, WIDTH):
            _open(passage, period, span(one, WIDTH), one, sheet, one - first)
        for one in range(whole, last):
            _open(passage, period, one, one, sheet, one - first)
        while cell < last:
            level += cell == level_starts[level]
            tied = knots.cell[number] if number < knots.first[period + 1] else cells
            if cell == tied:
                set_aside(sheet, cell - first, waiting, knots.place[number] - offset)
                start, end = knots.start[number], knots.start[number + 1]
                _step_by_step(passage, period, start, end, waiting, offset, scratch)
                cell, number = cell + 1, number + 1
            else:
                stop = min(level_starts[level], tied, last)
                _side_by_side(passage, period, cell, stop, sheet, first)
                cell = stop
        for one in range(first, whole, WIDTH):
            _close(passage, period, span(one, WIDTH), sheet, one - first)
        for one in range(whole, last):
            _close(passage, period, one, sheet, one - first)
        for place in range(knots.start[begun], knots.start[number]):
            _close(passage, period, knots.members[place], waiting, place - offset)


@scalar
def _open(
    passage: Passage, period: int, at: int, cell: int, sheet: np.ndarray, column: int
) -> None:
    """The bed has its losses. It takes up the period's deposit at the end."""
    period_s, bed, bed_kg = passage.routing.period_s, passage.bed, passage.state.bed_kg
    rates = rates_at(at, cell, period, passage.chemical, passage.water, bed, period_s)
    exponent, here = bed_exponent(rates), moved(at, column)
    mean, end = over_the_period(
        load(bed_kg, at), in_rows(passage.bed_load_kg, period, at), exponent
    )
    store(bed_kg, at, end)
    store(passage.bed_turnover, at, load(passage.bed_turnover, at) + exponent)
    store(passage.results.bed_kg_kg[period], at, mean / (bed.solids_kg_m2 * load(bed.area_m2, at)))
    add_up(passage.lost_kg[DECAYED_IN_BED], rates.bed_decay * mean)
    add_up(passage.lost_kg[BURIED], rates.buried * mean)
    load_kg = in_rows(passage.load_kg, period, at) + rates.returning * mean
    put_terms(sheet, here, terms_of(rates, load_kg, period_s, len(passage.arriving_kg)))
    store(sheet[DISSOLVED], here, rates.dissolved_share)
    store(sheet[TO_BED], here, rates.to_bed_m3)
    store(sheet[LOSSES + DECAYED], here, rates.decay_s)
    store(sheet[LOSSES + HYDROLYSED], here, rates.hydrolysis_s)
    store(sheet[LOSSES + PHOTOLYSED], here, rates.photolysis_s)
    store(sheet[LOSSES + VOLATILISED], here, rates.to_air_s)
    store(sheet[LOSSES + SEEPED], here, rates.seepage_m3)


@scalar
def _side_by_side(
    passage: Passage, period: int, first: int, last: int, sheet: np.ndarray, offset: int
) -> None:
    """Cells of one level."""
    whole = last - (last - first) % _NARROW
    for cell in range(first, whole, _NARROW):
        _all_steps(passage, period, span(cell, _NARROW), sheet, cell - offset)
    for cell in range(whole, last):
        _all_steps(passage, period, cell, sheet, cell - offset)


@scalar
def _all_steps(passage: Passage, period: int, at: int, sheet: np.ndarray, column: int) -> None:
    routing, arriving, water_kg = passage.routing, passage.arriving_kg, passage.state.water_kg
    row, none, here = period * len(arriving), each(0.0, at), moved(at, column)
    volume, terms = load(routing.volume_m3[row], at) + TRACE_M3, terms_in(sheet, here)
    concentration, sums = load(water_kg, at) / volume, Sums(none, none, none, none)
    for step in range(len(arriving)):
        before, volume = volume, load(routing.volume_m3[row + step + 1], at) + TRACE_M3
        outflow = load(routing.outflow_m3[row + step], at)
        one = advect(concentration, load(arriving[step], at), before, volume, outflow, terms)
        store(arriving[step], at, 0.0)
        hand_on(arriving[step], passage.receivers, at, one.left_kg)
        concentration, sums = one.mixed_kg_m3, added(sums, one)
    store(water_kg, at, volume * concentration)
    put_sums(sheet, here, sums)


@scalar
def _step_by_step(
    passage: Passage,
    period: int,
    start: int,
    end: int,
    waiting: np.ndarray,
    offset: int,
    scratch: np.ndarray,
) -> None:
    """The knot of these places among the members."""
    members, substeps = passage.knots.members[start:end], len(passage.arriving_kg)
    for step in range(substeps if len(members) else 0):
        row, intake = period * substeps + step, first_from(passage.intakes.cell, members[0])
        for column, cell in enumerate(members, start - offset):
            one, intake = _one_step(passage, row, step, cell, intake, terms_in(waiting, column))
            put_sums(waiting, column, added(sums_in(waiting, column), one))
        volume, exchange = passage.routing.volume_m3[row + 1], passage.knots.exchange_m3[period]
        disperse(members, passage.receivers, exchange, volume, passage.state.water_kg, scratch)


@scalar
def _one_step(
    passage: Passage, row: int, step: int, cell: int, intake: int, terms: Terms
) -> tuple[Sums, int]:
    """Each intake at the cell takes its share of what leaves. Also returns the next one."""
    routing, intakes, state = passage.routing, passage.intakes, passage.state
    arriving, outflow = passage.arriving_kg[step], routing.outflow_m3[row, cell]
    before = routing.volume_m3[row, cell] + TRACE_M3
    after = routing.volume_m3[row + 1, cell] + TRACE_M3
    one = advect(state.water_kg[cell] / before, arriving[cell], before, after, outflow, terms)
    passing = one.left_kg
    while intake < len(intakes.cell) and intakes.cell[intake] <= cell:
        if intakes.cell[intake] == cell:
            share = routing.taken_m3[row, intake] / (outflow + TRACE_M3)
            taken = min(one.left_kg * share, passing)
            passing -= taken
            passage.taken_kg[intake] += taken
            give_back(intakes, intake, taken, step, passage.arriving_kg, state.returning_kg)
        intake += 1
    arriving[cell], state.water_kg[cell] = 0.0, one.held_kg
    arriving[passage.receivers[cell]] += passing
    return Sums(passing, one.leaving_kg_m3, one.held_kg, one.mixed_kg_m3), intake


@scalar
def _close(passage: Passage, period: int, at: int, sheet: np.ndarray, column: int) -> None:
    results, lost, bed_kg = passage.results, passage.lost_kg, passage.state.bed_kg
    share, here = 1 / len(passage.arriving_kg), moved(at, column)
    sums = sums_in(sheet, here)
    total, held, mixed = sums.leaving_kg_m3 * share, sums.held_kg * share, sums.mixed_kg_m3 * share
    store(bed_kg, at, load(bed_kg, at) + load(sheet[TO_BED], here) * mixed)
    store(results.total_kg_m3[period], at, total)
    store(results.dissolved_kg_m3[period], at, total * load(sheet[DISSOLVED], here))
    store(results.load_kg[period], at, sums.left_kg)
    if len(passage.held_kg):
        store(passage.held_kg[period], at, held)
    exposure_kg_s = held * passage.routing.period_s
    for loss in range(SEEPED):
        add_up(lost[loss], load(sheet[LOSSES + loss], here) * exposure_kg_s)
    add_up(lost[SEEPED], load(sheet[LOSSES + SEEPED], here) * mixed)
