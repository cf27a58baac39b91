"""The river from a spill to its outlet, cut into pieces that the water passes in equal times.

A step of that time then moves the water on by one piece, which is when the advection scheme does
not disperse. Volumes and flows are those of the whole network, spread evenly over its steps.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shanel.catchment.network import Network
from shanel.fate.advection import TRACE_M3
from shanel.fate.environment import Environment
from shanel.hydrology.channel import Geometry, Routing, steady_volume
from shanel.hydrology.intakes import ELSEWHERE, Intakes

_PIECES = 1000  # aimed at
_STEP_RANGE_S = (30.0, 900.0)
_MOST_IN_A_REACH = 200


@dataclass(frozen=True)
class SpillPath:
    whole: Environment
    cells: np.ndarray  # from the spill down

    @cached_property
    def is_lake(self) -> np.ndarray:
        return np.isin(self.cells, self.whole.lakes)

    @property
    def mean_travel_s(self) -> float:
        """To the outlet at mean flow, lakes aside."""
        return float(self._mean_reach_s.sum())

    @cached_property
    def _mean_reach_s(self) -> np.ndarray:
        geometry = self.whole.geometry
        flow = geometry.mean_flow_m3_s[self.cells]
        return steady_volume(geometry.storage[self.cells], flow) / flow * ~self.is_lake

    @cached_property
    def counts(self) -> np.ndarray:
        """Of the pieces in each cell. A lake is one mixed piece."""
        step_s = np.clip(self.mean_travel_s / _PIECES, 2 * _STEP_RANGE_S[0], _STEP_RANGE_S[1])
        return np.clip(np.rint(self._mean_reach_s / step_s), 1, _MOST_IN_A_REACH).astype(np.int64)

    @cached_property
    def first(self) -> np.ndarray:
        """Each cell's first piece."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def last(self) -> np.ndarray:
        return np.cumsum(self.counts) - 1

    @cached_property
    def cell_of_piece(self) -> np.ndarray:
        return np.repeat(self.cells, self.counts)

    @cached_property
    def intakes_passed(self) -> np.ndarray:
        return np.flatnonzero(np.isin(self.whole.intakes.cell, self.cells))

    @cached_property
    def environment(self) -> Environment:
        whole, cell = self.whole, self.cell_of_piece
        count, share = len(cell), np.repeat(1 / self.counts, self.counts)
        network = Network(
            np.append(np.arange(1, count), -1),
            whole.network.area_m2[cell] * share,
            whole.network.length_m[cell] * share,
            np.arange(count + 1, dtype=np.uint64),
        )
        flow, width, slope, storage = (one[cell] for one in whole.geometry)
        return replace(
            whole,
            network=network,
            geometry=Geometry(flow, width, slope, storage * share),
            ph=whole.ph[cell],
            latitude=whole.latitude[cell],
            lakes=self.first[self.is_lake],
            intakes=self._intakes(),
            uses=tuple(whole.uses[one] for one in self.intakes_passed),
        )

    def position_of(self, cell: int) -> int | None:
        found = np.flatnonzero(self.cells == cell)
        return int(found[0]) if len(found) else None

    def travel_s(self, routing: Routing) -> np.ndarray:
        """Through each reach, in each step; none through a lake."""
        step_s = routing.period_s / routing.substeps
        volume, outflow = routing.volume_m3[1:, self.cells], routing.outflow_m3[:, self.cells]
        return step_s * volume / (outflow + TRACE_M3) * ~self.is_lake

    def periods_in(self, routing: Routing, step: int) -> int:
        """How many times the water passes a piece in one step of the whole network."""
        step_s = routing.period_s / routing.substeps
        through_piece = (self.travel_s(routing)[step] / self.counts)[~self.is_lake]
        wanted_s = np.clip(
            np.median(through_piece) if len(through_piece) else np.inf, *_STEP_RANGE_S
        )
        return max(round(step_s / wanted_s), 1)

    def routing(self, routing: Routing, step: int, periods: int) -> Routing:
        """One step of the whole network, as periods on the pieces."""
        step_s = routing.period_s / routing.substeps
        cell, share = self.cell_of_piece, np.repeat(1 / self.counts, self.counts)
        before, after = routing.volume_m3[step, cell], routing.volume_m3[step + 1, cell]
        volume = (before + np.linspace(0, 1, periods + 1)[:, None] * (after - before)) * share
        # All water enters a reach at its top, so a piece also passes what those below it store.
        below = (np.repeat(self.last, self.counts) - np.arange(len(cell))) * share
        outflow = (
            np.maximum(routing.outflow_m3[step, cell] + below * (after - before), 0.0) / periods
        )
        taken = routing.taken_m3[step, self.intakes_passed] / periods
        passing = np.maximum(
            outflow - np.bincount(self.environment.intakes.cell, taken, len(cell)), 0
        )
        return Routing(
            volume,
            np.tile(outflow, (periods, 1)),
            np.tile(taken, (periods, 1)),
            np.tile(passing * (periods / step_s), (periods, 1)),
            step_s / periods,
        )

    def _intakes(self) -> Intakes:
        cell, back, share = (one[self.intakes_passed] for one in self.whole.intakes)
        on_path = [self.position_of(one) for one in back]
        return Intakes(
            self.last[np.searchsorted(self.cells, cell)],
            np.array([ELSEWHERE if one is None else self.first[one] for one in on_path], np.int64),
            share,
        )


def path_from(cell: int, whole: Environment) -> SpillPath:
    cells = [cell]
    while (below := int(whole.network.downstream[cells[-1]])) >= 0:
        cells.append(below)
    return SpillPath(whole, np.array(cells))
