"""A substance's pathways with traced loads. Their stores hold sensitivities in place of mass."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from shanel.emissions.places import RIVER, Loads
from shanel.emissions.sewers import Sewers
from shanel.fate.environment import Conditions
from shanel.fate.ledger import Ledger
from shanel.fate.pathways import Days, Pathways, Setting
from shanel.fate.river import BED, River
from shanel.fate.stores import Stores, advance_back, writable
from shanel.fate.tracing import Tape
from shanel.fate.transport import Drivers, Means
from shanel.fate.transport_adjoint import transport_back
from shanel.project.substance import Substance
from shanel.units import DAYS_PER_YEAR


class TracedLedger(Ledger):
    """It passes on loads and products, and counts nothing."""

    def gain(self, term: str, amounts: Any) -> None:
        pass

    def lose(self, term: str, amounts: Any) -> None:
        pass

    def move(self, term: str, amounts: Any, loads: Loads, place: str) -> None:
        loads.add(place, amounts)


class TracedPathways(Pathways):
    """Of its sources alone: it must have no background."""

    def __init__(
        self, name: str, substance: Substance, setting: Setting, ledger: Ledger, tape: Tape
    ) -> None:
        inventory, environment = setting.inventory, setting.environment
        given = {one.name: getattr(inventory.territory.sewers, one.name) for one in fields(Sewers)}
        sewers = _TracedSewers(**given, tape=tape)
        inventory = replace(inventory, territory=replace(inventory.territory, sewers=sewers))
        setting = setting._replace(inventory=inventory)
        stores = _TracedStores(environment.network.size, tape)
        river = _TracedRiver(substance, environment, ledger)
        self._tape = river.tape = tape
        super().__init__(name, substance, setting, ledger, stores, river)
        self._sources = inventory.releases[name].sources
        # For each source, to a kg a year in each place, released with that source's timing.
        self.sensitivities = [Loads() for _ in self._sources]

    def _released(self, days: np.ndarray) -> Loads:
        loads = Loads()
        for (allocation, timing), gathered in zip(self._sources, self.sensitivities, strict=True):
            years = timing.on(days) / DAYS_PER_YEAR
            for place in allocation.loads:
                loads.add(place, self._gathering(years, gathered, place))
        return loads

    def _gathering(self, years: np.ndarray, gathered: Loads, place: str) -> Any:
        return self._tape.value(lambda sensitivity: gathered.add(place, years @ sensitivity))

    def _add_what_the_water_brings(self, loads: Loads, background: Loads, days: Days) -> None:
        pass


class _TracedStores(Stores):
    def __init__(self, cells: int, tape: Tape) -> None:
        super().__init__(cells)
        self._tape = tape

    def advance(self, place: str, loads: Loads, rate_per_day: np.ndarray) -> np.ndarray:
        gain: Any = loads.pop(place, None)
        of_mass = self.open(place)

        def step() -> None:
            of_mean = writable(mean.received(rate_per_day.shape))
            of_gain = advance_back(of_mass, of_mean, rate_per_day)
            if gain is not None:
                gain.receive(of_gain)

        self._tape.add(step)
        mean = self._tape.value()
        return mean


class _TracedRiver(River):
    tape: Tape

    def _transport(self, conditions: Conditions, drivers: Drivers, loads: Loads) -> Means:
        environment, routing = self.environment, conditions.routing
        entering: list[Any] = [loads.pop(RIVER, None), loads.pop(BED, None)]

        def step() -> None:
            shape = routing.discharge_m3_s.shape
            of_means = Means(*(writable(one.received(shape)) for one in results))
            channels = environment.network.receivers, routing, environment.intakes
            of_loads = transport_back(
                *channels, environment.bed, self._kd_bed, drivers, self.state, of_means
            )
            for load, sensitivity in zip(entering, of_loads, strict=True):
                if load is not None:
                    load.receive(sensitivity)

        self.tape.add(step)
        results = [self.tape.value() for _ in Means._fields]
        return Means(*results)


@dataclass(frozen=True)
class _TracedSewers(Sewers):
    tape: Tape

    def in_cells(self, per_plant: Any) -> np.ndarray:
        return self.tape.value(
            lambda sensitivity: per_plant.receive(sensitivity[:, self.cell] * self.inside)
        )
