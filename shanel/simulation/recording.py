"""What is kept of the simulated days: result files, statistics and gauge series."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np

from shanel.analysis.running_statistics import RunningStatistics
from shanel.days import period_edges
from shanel.fate.pathways import Daily
from shanel.formats.cube import CubeWriter
from shanel.formats.result_folder import FLOW, path_of
from shanel.simulation.maps import catchment_maps, release_maps
from shanel.simulation.model import Model
from shanel.simulation.stepping import Block
from shanel.units import KG_M3_PER_UG_L, KG_PER_UG, ONE_DAY
from shanel.variables import SUBSTANCE_SERIES


class PeriodMeans:
    """Turns blocks of days into the means of the periods that they complete."""

    def __init__(self, edges: np.ndarray) -> None:
        self._edges = edges
        self._period = 0
        self._total: np.ndarray | float = 0.0

    def add(self, days: np.ndarray, values: np.ndarray) -> np.ndarray:
        means = []
        for day, row in zip(days, values, strict=True):
            self._total = self._total + row
            first, after = self._edges[self._period : self._period + 2]
            if day + ONE_DAY == after:
                means.append(self._total / (after - first).astype(int))
                self._period, self._total = self._period + 1, 0.0
        return np.array(means)


class _Cube:
    """One result file, which stays open until `files` is closed."""

    def __init__(
        self, model: Model, name: str, folder: Path, about: dict[str, Any], files: ExitStack
    ) -> None:
        project, catchment = model.project, model.catchment
        self._output = project.output
        self._edges = period_edges(model.days, project.output.every)
        self._means: dict[str, PeriodMeans] = {}
        subject = "river flow" if name == FLOW else project.substances[name].name or name
        attributes = {"title": f"shanel results: {subject}"} | about
        path = folder / path_of(f"{name}.nc", model.scenario)
        writer = CubeWriter(path, catchment.grid, catchment.index, self._edges, attributes)
        self._writer = files.enter_context(closing(writer))
        maps = catchment_maps(model) if name == FLOW else release_maps(model, name)
        for variable, values in maps.items():
            writer.add_map(variable, values)

    def add(self, name: str, values: np.ndarray, days: np.ndarray) -> None:
        if name not in self._output.variables:
            return
        if self._output.every != "day":
            values = self._means.setdefault(name, PeriodMeans(self._edges)).add(days, values)
        if len(values):
            self._writer.append(name, values)


class FlowRecorder:
    def __init__(
        self, model: Model, folder: Path | None, about: dict[str, Any], files: ExitStack
    ) -> None:
        """With no folder, the flow is that of another file."""
        network = model.catchment.network
        self._cube = _Cube(model, FLOW, folder, about, files) if folder else None
        self.statistics = RunningStatistics(network.size)
        self._sites = [network.outlets[0], *(gauge.cell for gauge in model.gauges)]
        self._at_sites: list[np.ndarray] = []

    @property
    def site_discharge_m3_s(self) -> np.ndarray:
        """As (site, day): the largest basin's outlet, then the gauges."""
        return np.concatenate(self._at_sites).T

    def add(self, block: Block) -> None:
        self.statistics.add(block.discharge_m3_s)
        self._at_sites.append(block.discharge_m3_s[:, self._sites])
        if self._cube:
            self._cube.add("discharge", block.discharge_m3_s, block.days)


class SubstanceRecorder:
    def __init__(self, model: Model, folder: Path, about: dict[str, Any], files: ExitStack) -> None:
        substances = model.project.substances
        self._cubes = {name: _Cube(model, name, folder, about, files) for name in substances}
        self.concentrations = {
            name: RunningStatistics(model.catchment.network.size, substance.threshold_ug_l)
            for name, substance in substances.items()
        }

    def add(self, block: Block) -> None:
        for name, daily in block.substances.items():
            for variable in SUBSTANCE_SERIES:
                values = series_of(daily, variable)
                self._cubes[name].add(variable, values, block.days)
                if variable == "water_concentration":
                    self.concentrations[name].add(values)


def series_of(daily: Daily, variable: str) -> np.ndarray:
    """In the unit of the results."""
    river, soil = daily
    values, unit = {
        "water_concentration": (river.total_kg_m3, KG_M3_PER_UG_L),
        "dissolved_concentration": (river.dissolved_kg_m3, KG_M3_PER_UG_L),
        "sediment_concentration": (river.bed_kg_kg, KG_PER_UG),
        "soil_concentration": (soil, KG_PER_UG),
        "load": (river.load_kg, 1.0),
    }[variable]
    return river.load_kg * 0.0 if values is None else values * (1 / unit)
