"""A model restricted to a group of basins. It can be simulated, but has no maps to read or write.

Whatever a model holds for each cell must be cut here; tests/simulation/test_basins.py sees to that.
"""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.elevation import Relief
from shanel.catchment.footprint import Footprint
from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.inventory import Inventory
from shanel.emissions.places import PLANTS, SEWERS, Loads
from shanel.emissions.releases import Release, Releases
from shanel.emissions.sewers import Sewers
from shanel.hydrology.given_flows import GivenFlows
from shanel.hydrology.waterworks import Placed, Waterworks
from shanel.simulation.basins import Group, positions
from shanel.simulation.model import Model
from shanel.weather.field import Field, Neighbours
from shanel.weather.forcing import Weather

Key = TypeVar("Key")


class Restriction:
    """Of a model, and of others that have the same water."""

    def __init__(self, water: Model, group: Group) -> None:
        self._group, self._cells = group, group.cells
        self._position = positions(group.cells, water.catchment.network.size)
        self._shared: dict[str, Any] = {
            "catchment": self._catchment(water.catchment),
            "weather": self._weather(water.weather) if water.weather else None,
            "given_flows": water.given_flows and _FlowsOfCells(water.given_flows, group.cells),
            "ph": water.ph[group.cells],
        }

    def of(self, model: Model) -> Model:
        sites = {name: int(self._position[cell]) for name, cell in model.sites.items()}
        return replace(
            model,
            inventory=self._inventory(model.inventory),
            works=self._works(model.works),
            gauges=[],
            sites={name: cell for name, cell in sites.items() if cell >= 0},
            **self._shared,
        )

    def _maps(self, maps: dict[Key, np.ndarray]) -> dict[Key, np.ndarray]:
        return {name: values[self._cells] for name, values in maps.items()}

    def _catchment(self, whole: Catchment) -> Catchment:
        cells = self._cells
        return Catchment(
            whole.grid,
            whole.index[cells],
            self._group.network,
            Footprint(whole.grid.window(0, 0, 0, 0), np.empty((0, 0), np.int32), len(cells)),
            Relief._make(
                one[cells] if isinstance(one, np.ndarray) else one for one in whole.relief
            ),
            self._maps(whole.land_use),
            {},
            whole.fallback_crs,
        )

    def _weather(self, whole: Weather) -> Weather:
        fields = {quantity: self._field(one) for quantity, one in whole.fields.items()}
        return replace(whole, fields=fields, latitude=whole.latitude[self._cells])

    def _field(self, whole: Field) -> Field:
        """It keeps all places, since any of them may stand in for one that has no value."""
        cells = self._cells
        return replace(
            whole,
            cells=whole.cells[cells],
            neighbours=Neighbours._make(one[cells] for one in whole.neighbours),
            cell_offset=whole.cell_offset[cells],
        )

    def _works(self, whole: Waterworks) -> Waterworks:
        def moved(placed: Placed) -> Placed:
            return replace(placed, cell=int(self._position[placed.cell]))

        returns = [whole.returns[number] for number in self._group.withdrawals]
        return Waterworks(
            [one for one in map(moved, whole.inflows) if one.cell >= 0],
            [moved(whole.withdrawals[number]) for number in self._group.withdrawals],
            [one._replace(cell=int(self._position[one.cell])) for one in returns],
            [moved(whole.lakes[number]) for number in self._group.lakes],
        )

    def _inventory(self, whole: Inventory) -> Inventory:
        sewers = whole.territory.sewers
        territory = Territory(
            self._shared["catchment"], self._sewers(sewers), self._maps(whole.territory.surfaces)
        )
        is_own_plant = np.where(sewers.inside, territory.sewers.inside, self._group.is_first)
        releases = {
            name: Releases(
                [
                    Release(self._allocation(allocation, territory, is_own_plant), timing)
                    for allocation, timing in own.sources
                ]
            )
            for name, own in whole.releases.items()
        }
        spills = [one._replace(cell=int(self._position[one.cell])) for one in whole.spills]
        return Inventory(
            territory,
            replace(whole.atmosphere, weather=self._shared["weather"]),
            releases,
            whole.removal,
            [one for one in spills if one.cell >= 0],
        )

    def _sewers(self, whole: Sewers) -> Sewers:
        """The plants of other groups are kept, as plants outside the catchment."""
        by_cell = ("population", "coverage", "septic_share", "wastewater_m3_s")
        cut: dict[str, Any] = self._maps({name: getattr(whole, name) for name in by_cell})
        return replace(whole, cell=self._position[whole.cell], **cut)

    def _allocation(
        self, whole: Allocation, territory: Territory, is_own_plant: np.ndarray
    ) -> Allocation:
        """Its totals are the whole catchment's, so only the first group enters them."""
        loads = {
            place: amounts * is_own_plant if place in (SEWERS, PLANTS) else amounts[self._cells]
            for place, amounts in whole.loads.items()
        }
        totals: dict[str, Any] = {
            name: getattr(whole, name) * self._group.is_first
            for name in ("emitted", "imported", "exported", "blown_out")
        }
        to_air = None if whole.to_air is None else whole.to_air[self._cells]
        return Allocation(whole.name, territory, Loads(loads), to_air, **totals)


class _FlowsOfCells:
    """Stands in for `GivenFlows`. Holes are filled on the whole network, so all of it is read."""

    def __init__(self, whole: GivenFlows, cells: np.ndarray) -> None:
        self._whole, self._cells = whole, cells
        self.mean_m3_s = whole.mean_m3_s[cells]

    def on(self, dates: np.ndarray) -> np.ndarray:
        return self._whole.on(dates).take(self._cells, axis=1)
