"""River flow as a kinematic wave, A = α·Q^0.6, in a wide rectangular channel.

With u = Q^0.2, a reach holds α·Δx·u³ and lets Δt·u⁵ out in a step. The outflow is taken from the
reach's balance, so water is conserved exactly.
"""

from typing import NamedTuple

import numpy as np

from shanel.catchment.network import Network
from shanel.compiling import kernel, scalar
from shanel.hydrology.intakes import (
    Intakes,
    Orders,
    first_from,
    give_back,
    returns_upwards,
    send_returns,
    withdrawn,
)
from shanel.hydrology.kinematic_wave import remaining, swiftness
from shanel.hydrology.lakes import Lakes, lake_remaining
from shanel.recycling import fresh
from shanel.units import SECONDS_PER_DAY

# Width = 7.3607 · (mean flow)^0.52425: a fit to European rivers, used by ePiE.
_WIDTH_FACTOR, _WIDTH_EXPONENT = 7.3607, 0.52425
_LEAST_WIDTH_M = 0.2
_BAND = 512  # cells, which stay in the processor's cache through a day's steps


class Geometry(NamedTuple):
    mean_flow_m3_s: np.ndarray
    width_m: np.ndarray
    slope: np.ndarray
    storage: np.ndarray  # α·Δx: the volume of the reach at 1 m³/s


class Routing(NamedTuple):
    """As (step, cell) or (period, cell). A period is a day, except along a spill."""

    volume_m3: np.ndarray  # at the start of each step, and at the end of the last
    outflow_m3: np.ndarray  # in each step, before withdrawals
    taken_m3: np.ndarray  # as (step, intake)
    discharge_m3_s: np.ndarray  # each period's mean, after withdrawals
    period_s: float

    @property
    def substeps(self) -> int:
        return len(self.outflow_m3) // len(self.discharge_m3_s)


class Works(NamedTuple):
    lakes: Lakes
    intakes: Intakes
    orders: Orders


class ChannelState(NamedTuple):
    channel_m3: np.ndarray
    returning_m3: np.ndarray  # withdrawn, and on its way to the cell


def geometry(
    mean_flow_m3_s: np.ndarray, slope: np.ndarray, length_m: np.ndarray, roughness: float
) -> Geometry:
    """By Manning's formula, α = (n · width^(2/3) / √slope)^0.6."""
    width = np.maximum(_WIDTH_FACTOR * mean_flow_m3_s**_WIDTH_EXPONENT, _LEAST_WIDTH_M)
    alpha = (roughness * width ** (2 / 3) / np.sqrt(slope)) ** 0.6
    return Geometry(mean_flow_m3_s, width, slope, alpha * length_m)


def storage_ratio(roughness_ratio: float, mean_flow_ratio: float) -> float:
    """How `Geometry.storage` changes with these."""
    return (roughness_ratio * mean_flow_ratio ** (_WIDTH_EXPONENT * 2 / 3)) ** 0.6


@scalar
def steady_volume(storage: np.ndarray, flow_m3_s: np.ndarray) -> np.ndarray:
    return storage * flow_m3_s**0.6


def empty_routing(volume_m3: np.ndarray, days: int, substeps: int, intakes: int) -> Routing:
    steps, cells = days * substeps, len(volume_m3)
    routing = Routing(
        fresh((steps + 1, cells)),
        fresh((steps, cells)),
        np.empty((steps, intakes)),
        fresh((days, cells)),
        SECONDS_PER_DAY,
    )
    routing.volume_m3[0] = volume_m3
    return routing


def route(
    network: Network,
    storage: np.ndarray,
    state: ChannelState,
    inflow_m3: np.ndarray,
    substeps: int,
    works: Works,
) -> Routing:
    """Advances the state. `inflow_m3` is each day's, and enters evenly over the day."""
    routing = empty_routing(state.channel_m3, len(inflow_m3), substeps, len(works.intakes.cell))
    band = network.size if returns_upwards(works.intakes) else _BAND
    room = fresh(storage.shape), network.room_for_arrivals(substeps)
    _route(network.receivers, storage, inflow_m3, works, band, state, room, routing)
    state.channel_m3[:] = routing.volume_m3[-1]
    return routing


@kernel
def _route(
    receivers: np.ndarray,
    storage: np.ndarray,
    inflow_m3: np.ndarray,
    works: Works,
    band: int,
    state: ChannelState,
    room: tuple[np.ndarray, np.ndarray],
    routing: Routing,
) -> None:
    """A band of cells goes through all its steps of a day before the next one starts."""
    (days, cells), (swift, arriving_m3) = inflow_m3.shape, room
    substeps = len(arriving_m3)
    for cell in range(cells):
        swift[cell] = swiftness(SECONDS_PER_DAY / substeps, storage[cell])
    for day in range(days):
        send_returns(state.returning_m3, arriving_m3[0])
        for first in range(0, cells, band):
            last = min(first + band, cells)
            routing.discharge_m3_s[day, first:last] = 0.0
            for step in range(substeps):
                reaches = receivers, swift, inflow_m3[day], arriving_m3
                _step(first, last, day, step, reaches, works, state.returning_m3, routing)


@scalar
def _cell_or(cells: np.ndarray, number: int, otherwise: int) -> int:
    return cells[number] if number < len(cells) else otherwise


@scalar
def _step(
    first: int,
    last: int,
    day: int,
    step: int,
    reaches: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    works: Works,
    returning_m3: np.ndarray,
    routing: Routing,
) -> None:
    """Down from one lake or intake to the next."""
    receivers, swift, inflow_m3, arriving_m3 = reaches
    lakes, intakes, orders = works
    substeps = len(arriving_m3)
    row, step_s, share = day * substeps + step, SECONDS_PER_DAY / substeps, 1 / substeps
    before, after = routing.volume_m3[row], routing.volume_m3[row + 1]
    outflow, discharge = routing.outflow_m3[row], routing.discharge_m3_s[day]
    arriving = arriving_m3[step]
    lake, intake = first_from(lakes.cell, first), first_from(intakes.cell, first)
    while first < last:
        at_lake, at_intake = _cell_or(lakes.cell, lake, last), _cell_or(intakes.cell, intake, last)
        stop = min(at_lake, at_intake, last)
        # Unsigned indices spare the test for negative ones.
        for cell in range(np.uint64(first), np.uint64(stop)):
            known = before[cell] + inflow_m3[cell] * share + arriving[cell]
            kept = remaining(swift[cell], known)
            arriving[cell], after[cell], outflow[cell] = 0.0, kept, known - kept
            arriving[receivers[cell]] += known - kept
            discharge[cell] += (known - kept) * (1 / SECONDS_PER_DAY)
        if stop == last:
            break
        known = before[stop] + inflow_m3[stop] * share + arriving[stop]
        kept = remaining(swift[stop], known)
        if stop == at_lake:
            factor, drawn = orders.release_factor[day, lake], orders.drawn_m3_s[day, lake]
            kept = lake_remaining(lakes, lake, known, step_s, factor, drawn)
            lake += 1
        flowing = known - kept
        arriving[stop], after[stop], outflow[stop] = 0.0, kept, flowing
        while _cell_or(intakes.cell, intake, last) == stop:
            taken = withdrawn(orders, day, intake, flowing, step_s)
            routing.taken_m3[row, intake] = taken
            give_back(intakes, intake, taken, step, arriving_m3, returning_m3)
            flowing -= taken
            intake += 1
        arriving[receivers[stop]] += flowing
        discharge[stop] += flowing * (1 / SECONDS_PER_DAY)
        first = stop + 1
