"""A result folder, as arrays over the catchment's cells."""

import math
from functools import cache, cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from shanel.analysis.kept_statistics import KeptStatistics
from shanel.analysis.periods import Day, Periods
from shanel.analysis.series import Series
from shanel.analysis.sites import PlacedSite, RiverMap, Site, Sites, place_site
from shanel.analysis.source_parts import source_parts
from shanel.catchment.network import Network, sorted_network
from shanel.errors import InputError
from shanel.formats import cube_reader
from shanel.formats.gauge_series import GaugeSeries, read_gauge_series
from shanel.formats.result_folder import FLOW, GAUGES, SPILL_FRAMES, path_of
from shanel.formats.scenario_results import file_of, summary_of
from shanel.formats.source_parts import SourceParts
from shanel.formats.spill_frames import Frames, read_frames
from shanel.grid import Grid
from shanel.journal import Journal, no_such, some_of
from shanel.units import M2_PER_KM2, M_PER_KM
from shanel.variables import PERCENTILE_ERROR, RELEASE_MAPS, SUBSTANCE_SERIES


class SavedRun:
    """Cells are numbered as in `network`, and `index` gives their places in the grid."""

    def __init__(self, folder: Path, summary: dict[str, Any], scenario: str | None = None) -> None:
        """`summary` is the whole of summary.json, also for a scenario."""
        self.folder, self.scenario, self._whole = folder, scenario, summary
        self.summary = summary_of(summary, scenario)
        self._variables_in = cache(cube_reader.variables_in)  # a file is slow to open

    @property
    def scenario_names(self) -> list[str]:
        return list(self._whole.get("scenarios", {}))

    def of_scenario(self, name: str | None) -> "SavedRun":
        """None gives the project itself. Cells have the same numbers in all."""
        other = SavedRun(self.folder, self._whole, name)
        vars(other).update(grid=self.grid, _drainage=self._drainage)
        return other

    def path(self, substance: str | None = None) -> Path:
        """The substance's file, or that of the flow."""
        return self.folder / file_of(self._whole, substance or FLOW, self.scenario)

    def checksum(self, substance: str | None = None) -> str:
        """Of that file."""
        return self._whole["file_crc32"][file_of(self._whole, substance or FLOW, self.scenario)]

    @cached_property
    def grid(self) -> Grid:
        return cube_reader.read_grid(self.path())

    @property
    def index(self) -> np.ndarray:
        return self._drainage[1]

    @property
    def network(self) -> Network:
        return self._drainage[0]

    @property
    def size(self) -> int:
        return self.network.size

    @cached_property
    def lon_lat(self) -> tuple[np.ndarray, np.ndarray]:
        return self.grid.centres(self.index)

    @property
    def rivers_only(self) -> bool:
        """Whether the land between the rivers is missing, so that upstream areas are not true."""
        return self.summary["catchment"]["rivers_only"]

    def substance(self, name: str | None = None) -> str:
        """The id, checked. It may be left out where there is only one."""
        known = list(self.summary["substances"])
        if not known:
            raise InputError(f"{self.folder} holds flows alone. Add a substance to the project.")
        return chosen_substance(name, known)

    def threshold(self, substance: str, given: float | None = None) -> float | None:
        """In µg/L: the one given, or else the project's, if it has one."""
        if given is None:
            return self.summary["substances"][substance]["threshold_ug_l"]
        return checked_threshold(given)

    def has(self, variable: str, substance: str | None = None) -> bool:
        return variable in self._variables_in(self._holder(variable, substance))

    def static(self, name: str, substance: str | None = None) -> np.ndarray:
        """One of `variables.MAPS`, in its unit."""
        if not self.has(name, substance):
            raise InputError(f"{self.folder} holds no map of {name}, as its project gave none.")
        return cube_reader.read_cells(self._holder(name, substance), name, self.grid, self.index)

    def periods(self, start: Day | None = None, end: Day | None = None) -> Periods:
        return self._all_periods.between(start, end)

    def series(
        self, variable: str, substance: str | None = None, periods: Periods | None = None
    ) -> Series:
        """One of `variables.SERIES`, in its unit. By default over the whole run."""
        path, periods = self._holder(variable, substance), periods or self.periods()
        if not self.has(variable, substance):
            raise InputError(
                f'{path} holds no {variable}. Add "{variable}" to [output] variables, and run '
                "the project again."
            )

        def read(cells: np.ndarray, part: Periods) -> np.ndarray:
            index = self.index[cells]
            return cube_reader.read_series(path, variable, part.in_file, self.grid, index)

        kept = None if periods.is_daily else self._kept(variable, substance)
        return Series(self, periods, read, kept)

    def gauge_series(self) -> dict[str, GaugeSeries]:
        """By name, and daily whatever the output's periods are."""
        return read_gauge_series(self.path().with_name(GAUGES)) if self.summary["gauges"] else {}

    def spill_frames(self) -> list[Frames]:
        path = self.folder / path_of(SPILL_FRAMES, self.scenario or "")
        return read_frames(path) if self.summary["spills"] else []

    def source_parts(self, substance: str) -> SourceParts | None:
        return source_parts(self, substance)

    def cell_in(self, place: dict[str, Any]) -> int:
        """The cell of anything in the summary that has a row and a column."""
        return int(np.argmax(self.index == place["row"] * self.grid.columns + place["column"]))

    @cached_property
    def site_cells(self) -> dict[str, int]:
        return {name: self.cell_in(place) for name, place in self.summary["sites"].items()}

    @cached_property
    def rivers(self) -> RiverMap:
        return RiverMap(self.grid, self.index, self.network, self.rivers_only, self.site_cells)

    def place(self, site: Site, journal: Journal) -> PlacedSite:
        return place_site(site, self.site_cells, self.rivers, journal)

    def places(self, sites: Sites, journal: Journal) -> dict[str, int]:
        return self.rivers.places(sites, journal)

    def snap(
        self, point: tuple[float, float], area_km2: float | None, what: str, journal: Journal
    ) -> int:
        return self.rivers.snap(point, area_km2, what, journal)

    def _kept(self, variable: str, substance: str | None) -> KeptStatistics | None:
        path = self._holder(variable, substance)
        if f"{variable}_{PERCENTILE_ERROR}" not in self._variables_in(path):
            return None

        @cache
        def read(statistic: str) -> np.ndarray:
            return cube_reader.read_cells(path, f"{variable}_{statistic}", self.grid, self.index)

        is_chemical = variable in SUBSTANCE_SERIES
        threshold = self.threshold(self.substance(substance)) if is_chemical else None
        return KeptStatistics(read, self.periods(), threshold)

    def _holder(self, variable: str, substance: str | None) -> Path:
        is_chemical = variable in SUBSTANCE_SERIES or variable in RELEASE_MAPS
        return self.path(self.substance(substance) if is_chemical else None)

    @cached_property
    def _all_periods(self) -> Periods:
        return Periods(cube_reader.read_edges(self.path()))

    @cached_property
    def _drainage(self) -> tuple[Network, np.ndarray]:
        below = cube_reader.read_map(self.path(), "downstream_cell")
        index = np.flatnonzero(~np.isnan(below))
        downstream = np.where(below[index] < 0, -1, np.searchsorted(index, below[index]))
        area, length = (
            cube_reader.read_cells(self.path(), name, self.grid, index)
            for name in ("cell_area", "reach_length")
        )
        network, order = sorted_network(downstream, area * M2_PER_KM2, length * M_PER_KM)
        return network, index[order]


def chosen_substance(name: str | None, known: list[str]) -> str:
    if name is None and len(known) > 1:
        raise InputError(f"Say which substance is meant: {some_of(known, 20)}.")
    if name is not None and name not in known:
        raise InputError(no_such("substance", name, known))
    return name or known[0]


def checked_threshold(threshold: float) -> float:
    if not (isinstance(threshold, Real) and 0 < threshold < math.inf):
        raise InputError(f"The threshold is {threshold!r}. Give a number above 0.")
    return float(threshold)
