"""The catchment as the rest of the model sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyproj import CRS

from shanel.catchment.elevation import Relief
from shanel.catchment.footprint import Footprint
from shanel.catchment.network import Network
from shanel.grid import Grid


@dataclass(frozen=True)
class Catchment:
    grid: Grid
    index: np.ndarray  # of each cell in the grid
    network: Network
    footprint: Footprint
    relief: Relief
    land_use: dict[str, np.ndarray]  # each class's share of each cell
    layers: dict[str, np.ndarray]  # each layer's amount in each cell
    fallback_crs: CRS | None  # of files that do not name their own

    @cached_property
    def lon_lat(self) -> tuple[np.ndarray, np.ndarray]:
        return self.grid.centres(self.index)

    def cell_at(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """The cell whose square or footprint holds each point, or -1."""
        cell_of_square = np.full(self.grid.size + 1, -1)  # the spare place answers for square -1
        cell_of_square[self.index] = np.arange(len(self.index))
        cell = cell_of_square[self.grid.index_at(lon, lat)]
        pixel = self.footprint.grid.index_at(lon, lat)
        return np.where((cell < 0) & (pixel >= 0), self.footprint.cell.flat[pixel], cell)
