"""The drainage of a raster's pixels, before it is brought to the model's cells."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from shanel.catchment import tree
from shanel.grid import Grid, distance_m, nearest_point


@dataclass(frozen=True)
class Drainage:
    """One node for each pixel that has a direction."""

    grid: Grid
    pixel: np.ndarray  # ascending
    downstream: np.ndarray  # a node, or -1 at an outlet
    area_m2: np.ndarray
    length_m: np.ndarray  # to the downstream node
    rivers_only: bool = False  # the land between the rivers has no nodes

    @classmethod
    def from_steps(cls, grid: Grid, valid: np.ndarray, down: np.ndarray, east: np.ndarray) -> Self:
        """From each valid pixel's step down and east. None, or one to no data, is an outlet."""
        pixel = np.flatnonzero(valid)
        row, column = pixel // grid.columns + down, pixel % grid.columns + east
        node = np.full((grid.rows + 2, grid.columns + 2), -1, np.int32)
        node[1:-1, 1:-1][valid] = np.arange(len(pixel))
        downstream = np.where((down != 0) | (east != 0), node[row + 1, column + 1], np.int64(-1))
        width, height, area = grid.ground_sizes_at(pixel)
        length = np.where(downstream < 0, np.sqrt(area), np.hypot(east * width, down * height))
        return cls(grid, pixel, downstream, area, length)

    @cached_property
    def upstream_area_m2(self) -> np.ndarray:
        return tree.accumulate(self.downstream, self.area_m2)

    def on_grid(self) -> np.ndarray:
        """Whether each pixel has a node."""
        present = np.zeros(self.grid.shape, bool)
        present.flat[self.pixel] = True
        return present

    def node_at(self, pixel: np.ndarray) -> np.ndarray:
        """The node of each pixel, or -1."""
        node = np.minimum(np.searchsorted(self.pixel, pixel), len(self.pixel) - 1)
        return np.where(self.pixel[node] == pixel, node, -1)

    def only(self, kept: np.ndarray) -> Self:
        """The kept nodes. A path that leaves them goes on where it comes back, if it does."""
        below, distance = tree.next_marked(self.downstream, kept, self.length_m)
        downstream = np.where(self.downstream >= 0, below[self.downstream], -1)
        length = self.length_m + np.where(downstream >= 0, distance[self.downstream], 0.0)
        renumbered = np.where(downstream >= 0, (np.cumsum(kept) - 1)[downstream], -1)
        return replace(
            self,
            pixel=self.pixel[kept],
            downstream=renumbered[kept],
            area_m2=self.area_m2[kept],
            length_m=length[kept],
        )

    def drains_to(self, outlets: np.ndarray) -> np.ndarray:
        """Whether each node's water passes one of these nodes."""
        marked = np.zeros(len(self.pixel), bool)
        marked[outlets] = True
        return tree.next_marked(self.downstream, marked, self.length_m)[0] >= 0

    def all_led_to(self, outlets: np.ndarray) -> tuple[Self, float]:
        """Every node made to drain to one of the outlets, and the area that had to be led there.

        A stray stream keeps its own network, and joins at the node nearest to its end.
        """
        reached = self.drains_to(outlets)
        if reached.all():
            return self, 0.0
        stray = self.only(~reached)
        ends = np.flatnonzero(~reached)[stray.downstream < 0]
        targets = np.flatnonzero(reached)
        lon, lat = self.grid.centres(self.pixel)
        joins = targets[nearest_point(lon[ends], lat[ends], lon[targets], lat[targets])]
        downstream, length = self.downstream.copy(), self.length_m.copy()
        downstream[reached & ~reached[downstream]] = -1
        downstream[ends] = joins
        length[ends] = distance_m(lon[ends], lat[ends], lon[joins], lat[joins])
        return replace(self, downstream=downstream, length_m=length), float(stray.area_m2.sum())
