"""Channels that follow given flows.

Over a day a reach comes to the steady volume of its flow, and gains or loses what that takes.
What inflows, withdrawals and lakes change is handed downstream as a difference.
"""

import numpy as np

from shanel.catchment.network import Network
from shanel.compiling import kernel
from shanel.hydrology.channel import ChannelState, Routing, Works, empty_routing, steady_volume
from shanel.hydrology.intakes import send_returns, withdrawn
from shanel.hydrology.lakes import lake_remaining
from shanel.units import SECONDS_PER_DAY


def follow(
    network: Network,
    storage: np.ndarray,
    state: ChannelState,
    given_m3_s: np.ndarray,
    added_m3: np.ndarray,
    substeps: int,
    works: Works,
) -> tuple[Routing, np.ndarray]:
    """Advances the state. Also returns each reach's gain of water in m³, as (day, cell)."""
    routing = empty_routing(state.channel_m3, len(given_m3_s), substeps, len(works.intakes.cell))
    gain_m3 = np.zeros(given_m3_s.shape)
    routing.discharge_m3_s[:] = 0.0
    flows = given_m3_s, added_m3, gain_m3
    _follow(network.receivers, storage, *flows, works, state.returning_m3, routing)
    state.channel_m3[:] = routing.volume_m3[-1]
    return routing, gain_m3


@kernel
def _follow(
    receivers: np.ndarray,
    storage: np.ndarray,
    given_m3_s: np.ndarray,
    added_m3: np.ndarray,
    gain_m3: np.ndarray,
    works: Works,
    returning_m3: np.ndarray,
    routing: Routing,
) -> None:
    lakes, intakes, orders = works
    days, cells = given_m3_s.shape
    substeps = len(routing.outflow_m3) // days
    step_s = SECONDS_PER_DAY / substeps
    change, arriving = np.zeros(cells + 1), np.zeros(cells + 1)
    steady = np.empty(cells)
    for step in range(days * substeps):
        day = step // substeps
        still_to_go = 1 - 1 / ((day + 1) * substeps - step)
        before, after = routing.volume_m3[step], routing.volume_m3[step + 1]
        for cell in range(cells):
            change[cell] = added_m3[day, cell] * (1 / substeps)
        send_returns(returning_m3, change)
        for cell in range(cells):
            arriving[cell] = change[cell]
        lake = intake = 0
        for cell in range(cells):
            given = given_m3_s[day, cell] * step_s
            outflow = max(given + change[cell], 0.0)
            if lake < len(lakes.cell) and lakes.cell[lake] == cell:
                known = before[cell] + outflow
                factor, drawn = orders.release_factor[day, lake], orders.drawn_m3_s[day, lake]
                after[cell] = lake_remaining(lakes, lake, known, step_s, factor, drawn)
                outflow = known - after[cell]
                lake += 1
            else:
                if not step or outflow != routing.outflow_m3[step - 1, cell]:  # spares the power
                    steady[cell] = steady_volume(storage[cell], outflow / step_s)
                after[cell] = steady[cell] + (before[cell] - steady[cell]) * still_to_go
            routing.outflow_m3[step, cell] = outflow
            gain_m3[day, cell] += (after[cell] - before[cell]) + (outflow - arriving[cell])
            while intake < len(intakes.cell) and intakes.cell[intake] == cell:
                taken = withdrawn(orders, day, intake, outflow, step_s)
                outflow -= taken
                routing.taken_m3[step, intake] = taken
                returning_m3[intakes.return_cell[intake]] += taken * intakes.return_share[intake]
                intake += 1
            routing.discharge_m3_s[day, cell] += outflow * (1 / SECONDS_PER_DAY)
            change[receivers[cell]] += outflow - given
            arriving[receivers[cell]] += outflow
