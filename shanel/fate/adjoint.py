"""A substance's pathways with traced loads. Their stores hold sensitivities in place of mass."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from shanel.chemistry.partitioning import dissolved_share
from shanel.compiling import writable
from shanel.emissions.places import RIVER, Loads
from shanel.emissions.sewers import Sewers
from shanel.fate.environment import Conditions
from shanel.fate.ledger import Ledger
from shanel.fate.pathways import Days, Pathways, Setting
from shanel.fate.reach import Water
from shanel.fate.river import BED, River
from shanel.fate.stores import Stores, advance_back
from shanel.fate.tracing import Tape
from shanel.fate.transport import InRiver
from shanel.fate.transport_adjoint import Means, transport_back
from shanel.project.substance import Substance
from shanel.units import DAYS_PER_YEAR


class TracedLedger(Ledger):
    """It passes on loads and products, and counts nothing."""

    @property
    def needs_fluxes(self) -> bool:
        return True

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

    def _transport(
        self, conditions: Conditions, water: Water, loads: Loads
    ) -> tuple[InRiver, np.ndarray]:
        environment, routing, bed = self.environment, conditions.routing, self.environment.bed
        entering: list[Any] = [loads.pop(RIVER, None), loads.pop(BED, None)]

        def step() -> None:
            shape = routing.discharge_m3_s.shape
            of_means = Means(*(writable(one.received(shape)) for one in means))
            channels = environment.network.receivers, routing, environment.intakes, conditions.knots
            of_loads = transport_back(*channels, bed, self._chemical, water, self.state, of_means)
            for load, sensitivity in zip(entering, of_loads, strict=True):
                if load is not None:
                    load.receive(sensitivity)

        self.tape.add(step)
        total, left_kg, held_kg, bed_kg = means = [self.tape.value() for _ in Means._fields]
        dissolved = total * dissolved_share(self._kd_suspended_m3_kg, water.solids_kg_m3)
        return InRiver(
            total, dissolved, bed_kg / (bed.solids_kg_m2 * bed.area_m2), left_kg
        ), held_kg

    @property
    def _kd_suspended_m3_kg(self) -> np.ndarray:
        chemical = self._chemical
        return chemical.kd_suspended_m3_kg[: None if chemical.varies else 1]


@dataclass(frozen=True)
class _TracedSewers(Sewers):
    tape: Tape

    def in_cells(self, per_plant: Any) -> np.ndarray:
        return self.tape.value(
            lambda sensitivity: per_plant.receive(sensitivity[:, self.cell] * self.inside)
        )
