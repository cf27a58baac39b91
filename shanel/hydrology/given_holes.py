"""Flows for cells that have none, from the known cells up- and downstream."""

import numpy as np

from shanel.catchment import tree
from shanel.catchment.network import Network

_LEAST_SIDE_RUNOFF = 0.1  # of the river's, for a side stream of a reach that gains nothing


class Holes:
    """A reach is a known cell with all that drains to it below the next known cells upstream."""

    def __init__(self, network: Network, known: np.ndarray) -> None:
        self.known = known
        self._area_m2 = network.upstream_area_m2
        downstream = network.downstream
        self._below = tree.next_marked(downstream, known, network.length_m)[0]
        self._within_holes = np.where(known[downstream], -1, downstream)
        self._feeders = np.flatnonzero(known & (downstream >= 0) & (self._below[downstream] >= 0))
        self._fed = self._below[downstream[self._feeders]]
        self._has_above = self._from_above(np.ones(network.size)) > 0
        self._share = self._share_of_reach()

    @property
    def in_unknown_basin(self) -> np.ndarray:
        return (self._below < 0) & ~self._has_above

    def inflow(self, flows: np.ndarray) -> np.ndarray:
        """For each known cell, the sum of the next known cells upstream."""
        return np.bincount(self._fed, flows[self._feeders], len(flows))

    def filled_by_area(self, flows: np.ndarray) -> np.ndarray:
        """A reach's gain is shared out by area."""
        gain = flows - self.inflow(flows)
        least = _LEAST_SIDE_RUNOFF * flows[self._below] * self._area_m2 / self._area_m2[self._below]
        return self._filled(
            flows, np.maximum(gain[self._below] * self._share, least), self._area_m2
        )

    def filled_like(self, flows: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """Side streams rise and fall with their river: a passing wave says nothing of the gain."""
        return self._filled(flows, mean * _ratio(flows, mean)[self._below], mean)

    def _filled(self, flows: np.ndarray, side_streams: np.ndarray, size: np.ndarray) -> np.ndarray:
        """`size` is what flow is in proportion to, where there is no known cell below."""
        above, inflow, end = self._from_above(flows), self.inflow(flows), self._below
        gain = flows[end] - inflow[end]
        between = above + self._share * gain * np.where(gain < 0, _ratio(above, inflow[end]), 1.0)
        beyond = size * _ratio(above, self._from_above(size))
        elsewhere = size * _ratio(flows[self.known].sum(), size[self.known].sum())
        cases = self.known, (end >= 0) & self._has_above, end >= 0, self._has_above
        return np.maximum(np.select(cases, (flows, between, side_streams, beyond), elsewhere), 0.0)

    def _from_above(self, values: np.ndarray) -> np.ndarray:
        """For each hole, the sum of the next known cells upstream."""
        return tree.accumulate(self._within_holes, np.where(self.known, values, 0.0))

    def _share_of_reach(self) -> np.ndarray:
        """How much of the area that its reach adds drains through each hole."""
        area = self._area_m2
        return _ratio(area - self._from_above(area), (area - self.inflow(area))[self._below])


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.zeros(np.shape(part)), where=whole > 0)
