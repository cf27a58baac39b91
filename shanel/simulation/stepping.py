"""The state of a run, and its advance by a block of days."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shanel.fate.environment import Environment
from shanel.fate.river import Daily, River
from shanel.hydrology.water_cycle import WaterCycle
from shanel.simulation.budget import Budget
from shanel.simulation.days import in_blocks
from shanel.simulation.model import Model
from shanel.units import DAYS_PER_YEAR, SECONDS_PER_YEAR

_BLOCK_VALUES = 2**18  # cells × steps: a block's arrays stay in the processor's cache
_LONGEST_BLOCK_DAYS = 366


class Block(NamedTuple):
    days: np.ndarray
    discharge_m3_s: np.ndarray
    substances: dict[str, Daily]


class Simulation:
    """All substances share one pass of the hydrology."""

    def __init__(self, model: Model, mean_runoff_mm_year: float) -> None:
        self.model = model
        self.mean_runoff_mm_year = mean_runoff_mm_year
        project, catchment = model.project, model.catchment
        self.water = WaterCycle(
            catchment,
            project.hydrology,
            mean_runoff_mm_year,
            model.sewers.wastewater_m3_s,
            model.run.substeps,
        )
        self.environment = Environment(
            catchment.network, self.water.geometry, project.river, model.ph
        )
        self.rivers = {
            name: River(substance, self.environment)
            for name, substance in project.substances.items()
        }
        self._loads_kg_s = {
            name: (releases.local + releases.from_plants)[None] / SECONDS_PER_YEAR
            for name, releases in model.releases.items()
        }
        self.open_accounts()

    def parameters(self) -> dict[str, Any]:
        """The [hydrology] and [river] tables in force."""
        project = self.model.project
        tables = project.model_dump(mode="json", include={"hydrology", "river"})
        tables["hydrology"]["mean_runoff_mm_year"] = self.mean_runoff_mm_year
        if isinstance(project.river.ph, Path):
            tables["river"]["ph"] = project.river.ph.name
        return tables

    def open_accounts(self) -> None:
        """Budgets count from here."""
        self._days = 0
        self._water_before = self.water.stored_m3()
        self._substances_before = {name: river.stored_kg() for name, river in self.rivers.items()}
        self.water.gained_m3.clear()
        self.water.lost_m3.clear()
        for river in self.rivers.values():
            river.lost_kg.clear()

    def advance(self, days: np.ndarray) -> Iterator[Block]:
        steps = self.model.catchment.network.size * self.model.run.substeps
        for block in in_blocks(days, min(max(_BLOCK_VALUES // steps, 1), _LONGEST_BLOCK_DAYS)):
            forcing = self.model.weather.on(block)
            routing = self.water.advance(forcing)
            substances = {}
            if self.rivers:
                conditions = self.environment.conditions(routing, forcing.temperature_c)
                for name, river in self.rivers.items():
                    substances[name] = river.advance(routing, conditions, self._loads_kg_s[name])
            self._days += len(block)
            yield Block(block, routing.discharge_m3_s, substances)

    def water_budget(self) -> Budget:
        water = self.water
        return Budget(
            "m3", dict(water.gained_m3), dict(water.lost_m3), self._water_before, water.stored_m3()
        )

    def substance_budget(self, name: str) -> Budget:
        releases, river = self.model.releases[name], self.rivers[name]
        years = self._days / DAYS_PER_YEAR
        gains = {term: rate * years for term, rate in releases.gains().items()}
        losses = {term: rate * years for term, rate in releases.losses().items()} | river.lost_kg
        return Budget("kg", gains, losses, self._substances_before[name], river.stored_kg())

    def require_closed_budgets(self) -> None:
        self.water_budget().require_closed("water")
        for name in self.rivers:
            self.substance_budget(name).require_closed(name)
