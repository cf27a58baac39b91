"""The rivers above the gauges, as a few long reaches with the same waterworks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shanel.catchment import tree
from shanel.catchment.network import Network, sorted_network
from shanel.hydrology.waterworks import Return, Waterworks, cells_of, renumbered_order


class Reaches(NamedTuple):
    network: Network
    last_cell: np.ndarray  # of each reach
    of_cell: np.ndarray  # each cell's reach, or -1 if it bears on no gauge
    works: Waterworks  # with reaches for cells
    lakes: np.ndarray  # the place of each among the catchment's


def join_reaches(network: Network, works: Waterworks, gauges: np.ndarray, count: int) -> Reaches:
    """About `count` of them, besides those that gauges and waterworks end."""
    is_end = _ends(network, works, gauges, count)
    end, _ = tree.next_marked(network.downstream, is_end, network.length_m)
    ends = np.flatnonzero(is_end)
    below = network.downstream[ends]
    next_end = np.where(below < 0, -1, end[below])
    downstream = np.where(next_end < 0, -1, np.searchsorted(ends, next_end))
    joined, order = sorted_network(downstream, *np.ones((2, len(ends))))
    of_cell = np.where(end < 0, -1, np.argsort(order)[np.searchsorted(ends, end)])

    def moved(placed: list) -> list:
        kept = (placed[at] for at in renumbered_order(placed, of_cell))
        return [replace(one, cell=int(of_cell[one.cell])) for one in kept]

    returns = [
        Return(int(of_cell[one.cell]), one.share) if of_cell[one.cell] >= 0 else Return(0, 0.0)
        for one in (works.returns[at] for at in renumbered_order(works.withdrawals, of_cell))
    ]
    own = Waterworks(moved(works.inflows), moved(works.withdrawals), returns, moved(works.lakes))
    return Reaches(joined, ends[order], of_cell, own, renumbered_order(works.lakes, of_cell))


def _ends(network: Network, works: Waterworks, gauges: np.ndarray, count: int) -> np.ndarray:
    """Whether a reach ends at each cell. A lake is a reach by itself."""
    is_end = np.zeros(network.size, bool)
    is_end[gauges] = is_end[cells_of(works.withdrawals)] = True
    matters = tree.next_marked(network.downstream, is_end, network.length_m)[0] >= 0
    lakes = cells_of(works.lakes)
    is_end[lakes] = True
    is_end |= np.isin(network.downstream, lakes)
    gathered = network.area_m2 * matters
    enough = gathered.sum() / count
    for cell in np.flatnonzero(matters):
        is_end[cell] |= gathered[cell] >= enough
        if not is_end[cell]:
            gathered[network.downstream[cell]] += gathered[cell]
    return is_end & matters
