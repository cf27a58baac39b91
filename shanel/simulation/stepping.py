"""The water of a run with the lanes on it, and their advance by blocks of days."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from shanel import recycling
from shanel.days import in_blocks
from shanel.fate.environment import Conditions, Environment, water_temperature_c
from shanel.fate.ground import Ground, LandWeather
from shanel.fate.pathways import Daily, Days, Setting
from shanel.fate.treatment import overflow_share
from shanel.hydrology.given_rivers import GivenRivers
from shanel.hydrology.land import Drained, Land, hillsides_of
from shanel.hydrology.rivers import Flows, Rivers
from shanel.hydrology.water_cycle import WaterCycle
from shanel.journal import Journal
from shanel.limits import has_room_to_overlap
from shanel.simulation import threads
from shanel.simulation.budget import Budget
from shanel.simulation.lane import Lane
from shanel.simulation.model import Model
from shanel.simulation.pipeline import Stage, overlapping
from shanel.weather.forcing import Forcing

_BLOCK_VALUES = 2**19  # cells × steps: enough to outweigh a block's Python, and still in the cache
_LEAST_TO_OVERLAP = 200_000  # cells × days
_LONGEST_BLOCK_DAYS = 366


OnProgress = Callable[[str, int, int], None]  # the stage, the days done, the days in all


class Block(NamedTuple):
    """Some days of one lane, or of a part of its substances."""

    lane: int
    days: np.ndarray
    discharge_m3_s: np.ndarray
    substances: dict[str, Daily]
    is_first_part: bool = True


Record = Callable[[Block], None]


class _Part(NamedTuple):
    lane: int
    substances: list[str]
    is_first: bool


class _OnLand(NamedTuple):
    days: np.ndarray
    forcing: Forcing | None
    drained: Drained | None


class Leg(NamedTuple):
    """A year of spin-up or the run itself, with the water that it started from."""

    days: np.ndarray
    water: dict[str, np.ndarray]


class Simulation:
    """One pass of the hydrology, which all lanes and their substances share."""

    CHANGING = ("water", "lanes", "years_spun_up", "_water_before")

    def __init__(self, model: Model, mean_runoff_mm_year: float | None) -> None:
        self.model, self._pool = model, recycling.pool()
        self.mean_runoff_mm_year = mean_runoff_mm_year
        self.water = _rivers(model, mean_runoff_mm_year)
        self.lanes: list[Lane] = []
        self.years_spun_up = 0
        self.legs: list[Leg] | None = None  # a list is filled, so that the run can be retraced
        self._setting = _setting(model, self.water)
        steps = model.catchment.network.size * model.run.substeps
        self.block_days = min(max(_BLOCK_VALUES // steps, 1), _LONGEST_BLOCK_DAYS)
        self.open_accounts()

    @property
    def cases(self) -> list[Lane]:
        """The first lanes: the project and its scenarios, without the sources' parts."""
        return [lane for lane in self.lanes if not lane.model.only_sources]

    def setting_for(self, model: Model) -> Setting:
        return self._setting._replace(inventory=model.inventory, works=model.works)

    def add_lane(self, model: Model, journal: Journal) -> Lane:
        """Its model must have the same water."""
        volume_m3 = self.water.channels.channel_m3
        self.lanes.append(Lane(model, self.setting_for(model), volume_m3, journal))
        return self.lanes[-1]

    def open_accounts(self) -> None:
        """Budgets count from here."""
        self._water_before = self.water.stored_m3()
        self.water.open_accounts()
        for lane in self.lanes:
            lane.open_accounts()

    def run(self, record: Record, on_progress: OnProgress) -> None:
        days = self.model.days
        for done in self.advance(days, record):
            on_progress("Simulating", done, len(days))

    def advance(
        self,
        days: np.ndarray,
        record: Record | None = None,
        *,
        with_spills: bool = True,
        in_parts: bool = False,
    ) -> Iterator[int]:
        """Yields the number of days done, whenever the water and all lanes stand at the same day.

        The land, the channels, each lane and the recording overlap on several threads. So do the
        substances of a lane, if `record` can take them `in_parts`. A spill sets the length of the
        next block, so with one only the lanes go side by side.
        """
        if self.legs is not None:
            self.legs.append(Leg(days, self.copy_of_water()))

        has_spills = with_spills and any(lane.spills.are_any for lane in self.lanes)
        parts = self._parts((in_parts or not record) and not has_spills)
        if not has_spills and self._gains_by_overlap(len(days)):
            blocks = in_blocks(days, self.block_days)
            for done in overlapping(self._stages(parts, record), blocks, threads.thread_count()):
                yield min(done * self.block_days, len(days))
            return
        done = 0
        with threads.side_by_side(len(parts)) as for_each:
            while done < len(days):
                block = days[done : done + self.block_days]
                for lane in self.lanes if has_spills else []:
                    block = block[: lane.spills.block_length(block)]
                shared = self.advance_water(block)
                for_each(partial(self._advance_part, parts, record, has_spills, shared))
                done += len(block)
                yield done

    def advance_water(self, days: np.ndarray) -> Days:
        return self._route(self._drain(days))

    def _gains_by_overlap(self, days: int) -> bool:
        cells = self.model.catchment.network.size
        is_worth = threads.thread_count() > 1 and days * cells >= _LEAST_TO_OVERLAP
        return is_worth and has_room_to_overlap(cells, self.model.run.substeps)

    def _parts(self, by_family: bool) -> list[_Part]:
        return [
            _Part(number, names, not place)
            for number, lane in enumerate(self.lanes)
            for place, names in enumerate((by_family and lane.families) or [list(lane.substances)])
        ]

    def _stages(self, parts: list[_Part], record: Record | None) -> list[Stage]:
        """A lone part is recorded in a stage of its own. Many would hold too much that way."""
        stages = [Stage(self._drain, None), Stage(self._route, 0)]
        if record and len(parts) == 1:
            return [*stages, Stage(partial(self._block, parts[0], False), 1), Stage(record, 2)]
        advance = partial(self._advance_part, parts, record, False)
        return stages + [Stage(partial(advance, number=one), 1) for one in range(len(parts))]

    def _drain(self, days: np.ndarray) -> _OnLand:
        forcing = self.model.weather.on(days) if self.model.weather else None
        return _OnLand(days, forcing, self.water.drain(forcing))

    def _route(self, land: _OnLand) -> Days:
        shared = self._shared(land.days, land.forcing, self.water.route(land.days, land.drained))
        if any(lane.substances for lane in self.lanes):
            shared.river.prepare()
        return shared

    def _block(self, part: _Part, with_spills: bool, shared: Days) -> Block:
        results = self.lanes[part.lane].advance(shared, part.substances, with_spills)
        discharge_m3_s = shared.flows.routing.discharge_m3_s
        return Block(part.lane, shared.river.days, discharge_m3_s, results, part.is_first)

    def _advance_part(
        self,
        parts: list[_Part],
        record: Record | None,
        with_spills: bool,
        shared: Days,
        number: int,
    ) -> None:
        block = self._block(parts[number], with_spills, shared)
        if record:
            record(block)

    def copy_of_water(self) -> dict[str, np.ndarray]:
        return {name: values.copy() for name, values in self.water.state.items()}

    def restore_water(self, copy: dict[str, np.ndarray]) -> None:
        for name, values in self.water.state.items():
            values[:] = copy[name]

    def water_budget(self) -> Budget:
        water = self.water
        return Budget("m3", water.gained_m3, water.lost_m3, self._water_before, water.stored_m3())

    def require_closed_budgets(self) -> None:
        self.water_budget().require_closed("water")
        for lane in self.lanes:
            lane.require_closed_budgets()

    def _shared(self, days: np.ndarray, forcing: Forcing | None, flows: Flows) -> Days:
        model, sewers = self.model, self.model.sewers
        if model.water_temperature_c:
            temperature = model.water_temperature_c.on(days)[:, None]
        else:
            assert forcing
            temperature = water_temperature_c(forcing.temperature_c)
        river = Conditions(self._setting.environment, flows.routing, days, temperature)
        seepage = None if self._setting.losses_keep_load else flows.lost_m3
        if not (forcing and flows.runoff):
            return Days(flows, river, None, None, seepage)
        overflow = None
        if sewers.combined_share.any():
            overflow = overflow_share(sewers, model.project.sewage, flows.runoff.paved_m)
        return Days(flows, river, LandWeather(days, forcing, flows.runoff), overflow, seepage)


def _rivers(model: Model, mean_runoff_mm_year: float | None) -> Rivers:
    catchment, parameters = model.catchment, model.project.hydrology
    land = None
    if model.weather and mean_runoff_mm_year:
        land = Land(hillsides_of(catchment), parameters, mean_runoff_mm_year)
    shared = model.works, model.run.substeps
    if model.given_flows:
        return GivenRivers(catchment, parameters, land, model.given_flows, *shared)
    assert land  # the schema sees to that
    return WaterCycle(catchment, parameters, land, model.sewers.wastewater_m3_s, *shared)


def _setting(model: Model, water: Rivers) -> Setting:
    project, works = model.project, model.works
    environment = Environment(
        water.network,
        water.geometry,
        project.river,
        model.ph,
        model.catchment.lon_lat[1],
        project.air.wind_m_s,
        water.lakes.cell,
        works.intakes,
        tuple(one.settings.use for one in works.withdrawals),
    )
    ground = Ground(project.land, project.air, model.inventory.territory.surfaces, water.land)
    given = project.hydrology.discharge
    keep_load = given is not None and not given.losses_carry_load
    return Setting(model.inventory, works, environment, ground, keep_load)
