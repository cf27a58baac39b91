"""What is kept of the simulated days: result files, statistics and gauge series."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np

from shanel.analysis.period_means import PeriodMeans
from shanel.analysis.running_percentiles import RunningPercentiles
from shanel.analysis.running_statistics import RunningStatistics
from shanel.days import period_edges
from shanel.fate.pathways import Daily
from shanel.formats.cube import CubeWriter
from shanel.formats.result_folder import FLOW, path_of
from shanel.simulation.maps import catchment_maps, release_maps
from shanel.simulation.model import Model
from shanel.simulation.stepping import Block
from shanel.units import KG_M3_PER_UG_L, KG_PER_UG
from shanel.variables import KEPT_PERCENTILES, MEDIA, PERCENTILE_ERROR, SUBSTANCE_SERIES
from shanel.version import __version__

ABOUT = {"source": f"shanel {__version__}", "history": "simulated by shanel; see summary.json"}
MOST_COUNTS_IN_MEMORY = 400e6  # bytes: the flow and one substance on all of Japan

_WATER = "water_concentration"


@dataclass
class Destination:
    folder: Path
    open_files: ExitStack  # they stay open until this is closed
    is_begun: bool  # the files are there, and a snapshot will be put back
    bytes_of_counts: int = 0  # that the percentiles have asked for

    def percentiles(self, cells: int, days: int, threshold: float | None) -> RunningPercentiles:
        """However many substances and scenarios there are, their counts take bounded memory."""
        self.bytes_of_counts += RunningPercentiles.bytes_of_counts(cells)
        file = None
        if self.bytes_of_counts > MOST_COUNTS_IN_MEMORY:
            # Not among the results, where Windows would list it.
            file = self.open_files.enter_context(TemporaryFile(dir=self.folder.parent))  # noqa: SIM115
        return RunningPercentiles(cells, days, threshold, file)


class _Cube:
    CHANGING = ("_means", "_writer")

    def __init__(self, model: Model, name: str, destination: Destination) -> None:
        project, catchment, output = model.project, model.catchment, model.project.output
        edges, self._cells = period_edges(model.days, output.every), catchment.network.size
        own = [one for one in output.variables if (one in SUBSTANCE_SERIES) != (name == FLOW)]
        self.variables = frozenset(own)
        self._means = {one: PeriodMeans(edges, self._cells) for one in own if output.every != "day"}
        path = destination.folder / path_of(f"{name}.nc", model.scenario)
        writer = CubeWriter(path, catchment.grid, catchment.index, edges)
        self._writer = destination.open_files.enter_context(closing(writer))
        if not destination.is_begun:
            subject = "river flow" if name == FLOW else project.substances[name].name or name
            writer.create({"title": f"shanel results: {subject}"} | ABOUT)
            maps = catchment_maps(model) if name == FLOW else release_maps(model, name)
            for variable, values in maps.items():
                writer.add_map(variable, values)

    def add(self, name: str, days: int, values: np.ndarray | None, factor: float = 1.0) -> None:
        """`values` are None if all are zero, and `factor` gives them the unit of the results."""
        if name in self._means:
            for means in self._means[name].add(days, values, factor):
                self._writer.append(name, means[None])
        elif name in self.variables:
            values = np.zeros((days, self._cells)) if values is None else values
            self._writer.append(name, values, factor)

    def add_statistics(self, name: str, days: RunningPercentiles) -> dict[str, np.ndarray]:
        maps = {"min": days.lowest, "max": days.highest}
        percentiles = days.percentiles(KEPT_PERCENTILES)
        maps |= {f"p{level}": one for level, one in zip(KEPT_PERCENTILES, percentiles, strict=True)}
        maps[PERCENTILE_ERROR] = days.error
        if days.threshold is not None:
            maps["days_above"] = days.days_above
        for statistic, values in maps.items():
            self._writer.add_statistic(name, statistic, values, days.threshold)
        return maps


def _statistics_of(
    model: Model, variable: str, threshold: float | None, destination: Destination | None
) -> RunningStatistics:
    """With percentiles where the results will hold the variable, but not its days."""
    output, cells = model.project.output, model.catchment.network.size
    if destination and output.every != "day" and variable in output.variables:
        return destination.percentiles(cells, len(model.days), threshold)
    return RunningStatistics(cells, threshold)


class FlowRecorder:
    CHANGING = ("_cube", "statistics", "site_discharge_m3_s")

    def __init__(self, model: Model, destination: Destination | None) -> None:
        """With no destination, the flow is that of another file."""
        network, self._days = model.catchment.network, len(model.days)
        self._cube = _Cube(model, FLOW, destination) if destination else None
        self.statistics = _statistics_of(model, "discharge", None, destination)
        self._sites = [network.outlets[0], *(gauge.cell for gauge in model.gauges)]
        # The largest basin's outlet, then the gauges.
        self.site_discharge_m3_s = np.zeros((len(self._sites), len(model.days)))

    def add(self, block: Block) -> None:
        statistics, discharge = self.statistics, block.discharge_m3_s
        days = slice(statistics.days, statistics.days + len(block.days))
        self.site_discharge_m3_s[:, days] = discharge[:, self._sites].T
        statistics.add(discharge)
        if self._cube:
            self._cube.add("discharge", len(block.days), discharge)
            if isinstance(statistics, RunningPercentiles) and statistics.days == self._days:
                self._cube.add_statistics("discharge", statistics)


class SubstanceRecorder:
    CHANGING = ("_cubes", "concentrations", "estimates")

    def __init__(self, model: Model, destination: Destination) -> None:
        substances, self._days = model.project.substances, len(model.days)
        self._cubes = {name: _Cube(model, name, destination) for name in substances}
        self.concentrations = {
            name: _statistics_of(model, _WATER, substance.threshold_ug_l, destination)
            for name, substance in substances.items()
        }
        self.estimates: dict[str, dict[str, np.ndarray]] = {}  # for the summary

    def add(self, block: Block) -> None:
        for name, daily in block.substances.items():
            cube, statistics = self._cubes[name], self.concentrations[name]
            statistics.add(daily.river.total_kg_m3, 1 / KG_M3_PER_UG_L)
            for variable in SUBSTANCE_SERIES:
                if variable in cube.variables:
                    cube.add(variable, len(block.days), *_with_factor(daily, variable))
            if isinstance(statistics, RunningPercentiles) and statistics.days == self._days:
                maps = cube.add_statistics(_WATER, statistics)
                self.estimates[name] = {
                    "p95_ug_l": maps["p95"],
                    "p95_error": maps[PERCENTILE_ERROR],
                }


class PartRecorder:
    """Of one substance in one lane: its mean in each medium, and its days at the sites."""

    CHANGING = ("_days", "_sums", "means", "at_sites")

    def __init__(self, model: Model, cells: list[int]) -> None:
        edges, size = period_edges(model.days, "run"), model.catchment.network.size
        media = [one for one in MEDIA if one == _WATER or one in model.project.output.variables]
        self._cells, self._days = cells, 0
        self._sums = {one: PeriodMeans(edges, size) for one in media}
        self.means: dict[str, np.ndarray] = {}
        self.at_sites = np.zeros((len(cells), len(model.days)))

    def add(self, days: int, daily: Daily) -> None:
        water = daily.river.total_kg_m3[:, self._cells] / KG_M3_PER_UG_L
        self.at_sites[:, self._days : self._days + days] = water.T
        self._days += days
        for variable, sums in self._sums.items():
            for mean in sums.add(days, *_with_factor(daily, variable)):
                self.means[variable] = mean


def series_of(daily: Daily, variable: str) -> np.ndarray:
    """In the unit of the results."""
    values, factor = _with_factor(daily, variable)
    return daily.river.load_kg * 0.0 if values is None else values * factor


def _with_factor(daily: Daily, variable: str) -> tuple[np.ndarray | None, float]:
    river, soil = daily
    values, unit = {
        _WATER: (river.total_kg_m3, KG_M3_PER_UG_L),
        "dissolved_concentration": (river.dissolved_kg_m3, KG_M3_PER_UG_L),
        "sediment_concentration": (river.bed_kg_kg, KG_PER_UG),
        "soil_concentration": (soil, KG_PER_UG),
        "load": (river.load_kg, 1.0),
    }[variable]
    return values, 1 / unit
