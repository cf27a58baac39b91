"""One substance on all its ways, from its sources to the outlet.

    sewers → plants ─────────────────────────┐
    septic tanks → drains ───────────────────┤
    air ┬ paved ground ─────────────────────┼→ river ⇄ bed
        └ topsoil → subsoil, aquifer ────────┤
    background, inflows ─────────────────────┘

Each stage takes its loads out of a `Loads`, and puts in what it passes on. It may only add
loads and multiply them by rates, for the adjoint traces those steps (see `tracing`).
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shanel.catchment.network import in_cells
from shanel.catchment.surfaces import PAVED, SOILS
from shanel.emissions.inventory import Inventory
from shanel.emissions.places import RIVER, Loads
from shanel.fate.deposition import absorb, deposit
from shanel.fate.environment import Conditions, Environment
from shanel.fate.ground import Ground, LandWeather
from shanel.fate.ledger import Ledger
from shanel.fate.on_land import OnLand
from shanel.fate.river import InRiver, River
from shanel.fate.soil import AQUIFER, SUBSOIL
from shanel.fate.stores import Stores
from shanel.fate.treatment import treat
from shanel.fate.wash_off import DRAIN_DEPOSIT, Drains
from shanel.hydrology.rivers import Flows
from shanel.hydrology.waterworks import Waterworks, by_day, cells_of, concentration_key
from shanel.project.substance import Substance
from shanel.units import KG_M3_PER_UG_L

# The budget's name for each store on land.
STORES = dict.fromkeys(SOILS, "soil") | {
    PAVED: "paved",
    DRAIN_DEPOSIT: "drains",
    SUBSOIL: "subsoil",
    AQUIFER: "aquifer",
}
_BACKGROUND = "background_"


class Setting(NamedTuple):
    """What all substances share."""

    inventory: Inventory
    works: Waterworks
    environment: Environment
    ground: Ground
    losses_keep_load: bool  # given flows that fall do not take substance with them


class Days(NamedTuple):
    """What all substances share in a block of days."""

    flows: Flows
    river: Conditions
    land: LandWeather | None
    overflow: np.ndarray | None  # the share of the sewage, as (day, plant)
    seepage_m3: np.ndarray | None  # that takes its load with it


class Daily(NamedTuple):
    river: InRiver
    soil_kg_kg: np.ndarray | None  # None if the soil is clean


class Pathways:
    CHANGING = ("stores", "rivers", "ledger")

    def __init__(
        self,
        name: str,
        substance: Substance,
        setting: Setting,
        ledger: Ledger,
        stores: Stores | None = None,
        river: River | None = None,
    ) -> None:
        self.name, self.substance, self.setting, self.ledger = name, substance, setting, ledger
        self.stores = stores or Stores(setting.environment.network.size)
        self.drains = Drains(substance, setting.ground, ledger)
        self.on_land = OnLand(substance, setting.ground, setting.environment, self.stores, ledger)
        self.river = river or River(substance, setting.environment, ledger)
        self.rivers = {"": self.river}  # by their prefixes in the state
        if substance.background_ug_l and setting.losses_keep_load:
            # Water that is lost must take its background along, or each dip in the flow adds to it.
            self.rivers[_BACKGROUND] = River(substance, setting.environment, ledger)

    @property
    def state(self) -> dict[str, np.ndarray]:
        state = {f"{place}_kg": mass for place, mass in self.stores.mass_kg.items()}
        for prefix, river in self.rivers.items():
            state |= {prefix + name: mass for name, mass in river.state._asdict().items()}
        return state

    @property
    def slow_stores(self) -> dict[str, tuple[str, np.ndarray]]:
        """What each is called, and its rates of loss summed, by the names of the state."""
        slow = {f"{place}_kg": (STORES[place], x) for place, x in self.stores.turnover.items()}
        for prefix, river in self.rivers.items():
            slow[f"{prefix}bed_kg"] = "bed", river.bed_turnover
            if len(river.environment.lakes):
                slow[f"{prefix}water_kg"] = "water", river.water_turnover
        return slow

    def fill_with_background(self, volume_m3: np.ndarray) -> None:
        level = (self.substance.background_ug_l or 0.0) * KG_M3_PER_UG_L
        self.rivers.get(_BACKGROUND, self.river).state.water_kg[:] = level * volume_m3

    def restore(self, saved: dict[str, np.ndarray]) -> None:
        for place in STORES:
            if f"{place}_kg" in saved:
                self.stores.open(place)
        state = self.state
        for mass in state.values():
            mass[:] = 0.0
        for name, values in saved.items():
            state[name if name in state else name.removeprefix(_BACKGROUND)] += values

    def stored_kg(self) -> dict[str, float]:
        stored: defaultdict[str, float] = defaultdict(float)
        for river in self.rivers.values():
            for name, amount in river.stored_kg().items():
                stored[name] += amount
        for place, mass in self.stores.mass_kg.items():
            stored[STORES[place]] += float(mass.sum())
        return dict(stored)

    def advance(self, days: Days, formed: Loads) -> Daily:
        inventory, ground, ledger = self.setting.inventory, self.setting.ground, self.ledger
        loads = self._released(days.river.days)
        loads.add_all(formed)
        sewers, removal = inventory.territory.sewers, inventory.removal[self.name]
        treat(loads, sewers, removal, days.overflow, ledger)
        self.drains.advance(loads, days.river.rate_factor)
        in_soil = None
        if days.land:
            absorb(loads, self.substance, ground, days.river, ledger)
            deposit(loads, self.substance, ground, days.land, ledger)
            in_soil = self.on_land.advance(loads, days.land, days.river)
        return Daily(self._in_river(loads, days), in_soil)

    def _in_river(self, loads: Loads, days: Days) -> InRiver:
        apart = self.rivers.get(_BACKGROUND)
        background = Loads() if apart else loads
        self._add_what_the_water_brings(loads, background, days)
        results = self.river.advance(days.river, loads, days.seepage_m3)
        if apart:
            of_background = apart.advance(days.river, background, days.flows.lost_m3)
            for whole, part in zip(results, of_background, strict=True):
                whole += part
        return results

    def _released(self, days: np.ndarray) -> Loads:
        releases = self.setting.inventory.releases[self.name]
        gains, losses = releases.crossings(days)
        for term, amount in gains.items():
            self.ledger.gain(term, amount)
        for term, amount in losses.items():
            self.ledger.lose(term, amount)
        loads = releases.on(days)
        if RIVER in loads:
            self.ledger.move("outfalls_to_river", loads.pop(RIVER), loads, RIVER)
        return loads

    def _add_what_the_water_brings(self, loads: Loads, background: Loads, days: Days) -> None:
        """An inflow has the background concentration unless it has one of its own."""
        flows, level = days.flows, self.substance.background_ug_l or 0.0
        if level:
            carried = flows.local_m3 * (level * KG_M3_PER_UG_L)
            self.ledger.gain("background", carried)
            background.add(RIVER, carried)
        key, inflows = concentration_key(self.name), self.setting.works.inflows
        for is_own, target in ((True, loads), (False, background)):
            numbers = [n for n, one in enumerate(inflows) if (key in one.timelines) == is_own]
            if numbers:
                chosen = [inflows[number] for number in numbers]
                levels = by_day(chosen, key, days.river.days, level)
                carried = flows.inflow_m3[:, numbers] * levels * KG_M3_PER_UG_L
                self.ledger.gain("inflow", carried)
                target.add(RIVER, in_cells(cells_of(chosen), carried, flows.local_m3.shape[1]))
