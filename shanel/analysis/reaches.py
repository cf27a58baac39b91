"""Choosing reaches: those large enough to count, and those on a path down the river."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import PlacedSite
from shanel.analysis.statistics import checked_number
from shanel.catchment import tree
from shanel.catchment.network import Network
from shanel.catchment.snapping import LEAST_RIVER_KM2
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.units import M2_PER_KM2, M_PER_KM

_LEAST_TRIBUTARY = 0.03  # of the area at the path's end


def counted_cells(run: SavedRun, min_area_km2: float, journal: Journal) -> np.ndarray:
    return large_reaches(run.network, _inflow_cells(run), run.rivers_only, min_area_km2, journal)


def is_river(run: SavedRun) -> np.ndarray:
    """As against the smallest streams."""
    return run.network.is_large(LEAST_RIVER_KM2, _inflow_cells(run)) | run.rivers_only


def _inflow_cells(run: SavedRun) -> list[int]:
    return [run.cell_in(place) for place in run.summary["waterworks"]["inflows"].values()]


def large_reaches(
    network: Network, inflows: list[int], rivers_only: bool, min_area_km2: float, journal: Journal
) -> np.ndarray:
    """Those that the user's least area leaves, which is checked and reported."""
    if not 0 <= checked_number(min_area_km2, "min_area_km2", 20) < math.inf:
        raise InputError(f"The least upstream area is {min_area_km2:g} km². Give 0 or more.")
    area_km2 = network.upstream_area_m2 / M2_PER_KM2
    cells = np.flatnonzero(network.is_large(min_area_km2, inflows))
    if not len(cells):
        raise InputError(
            f"No reach drains {min_area_km2:,g} km²; the largest drains {area_km2.max():,.1f}. "
            "Give a smaller area."
        )
    if min_area_km2:
        inflow = ", or carry an inflow" * bool(inflows)
        journal.note(f"Only reaches that drain {min_area_km2:,g} km² or more{inflow} are counted.")
    if min_area_km2 and rivers_only:
        journal.warn(
            "This network has river cells only, so the least upstream area is compared with the "
            "area of those cells, not of the land that drains to them."
        )
    return cells


def only_in(cells: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Cells are the last axis, and the others become NaN."""
    return np.where(np.isin(np.arange(values.shape[-1]), cells), values, np.nan)


def cell_columns(run: SavedRun, cells: np.ndarray) -> dict[str, np.ndarray]:
    """Where the cells are, for a table."""
    row, column = np.divmod(run.index[cells], run.grid.columns)
    return {
        "lon": run.lon_lat[0][cells],
        "lat": run.lon_lat[1][cells],
        "row": row,
        "column": column,
        "upstream_area_km2": run.network.upstream_area_m2[cells] / M2_PER_KM2,
    }


def as_site(run: SavedRun, cell: int) -> str:
    """Its position, as --site takes it. On river cells only, the area would mean nothing."""
    position = f"{run.lon_lat[0][cell]:.5f},{run.lon_lat[1][cell]:.5f}"
    if run.rivers_only:
        return f"{position} (LON,LAT for --site)"
    area_km2 = run.network.upstream_area_m2[cell] / M2_PER_KM2
    return f"{position},{area_km2:.6g} (LON,LAT,AREA_KM2 for --site)"


class Joining(NamedTuple):
    """A plant whose effluent enters a path."""

    step: int
    plant: dict[str, Any]
    away_km: float  # up a tributary


@dataclass(frozen=True)
class RiverPath:
    cells: np.ndarray  # from upstream
    river_km: np.ndarray  # to the outlet's cell
    tributary_km2: np.ndarray  # of the larger tributaries that join in each cell, or NaN
    plants: list[Joining]
    sites: dict[str, int]  # the step of each


def river_path(run: SavedRun, first: PlacedSite | None, last: PlacedSite | None) -> RiverPath:
    """With no first site it starts at the source, and with no last one it ends at the outlet."""
    network = run.network
    if first:
        cells = _down_from(network, first.cell)
    else:
        cells = _down_from(network, _source_of(network, last.cell if last else network.outlets[0]))
    river_km = np.append(np.cumsum(network.length_m[cells[-2::-1]])[::-1], 0) / M_PER_KM
    if last:
        if first and last.cell not in cells:
            is_swapped = first.cell in _down_from(network, last.cell)
            raise InputError(
                f'"{last.name}" is not downstream of "{first.name}". '
                + ("Swap them." if is_swapped else "Choose two places on one course of water.")
            )
        cells = cells[: cells.tolist().index(last.cell) + 1]
    step_of = np.full(run.size, -1)
    step_of[cells] = np.arange(len(cells))
    named = run.site_cells | dict(site for site in (first, last) if site)
    return RiverPath(
        cells,
        river_km[: len(cells)],
        _tributaries(network, cells, step_of),
        _plants(run, step_of),
        {name: int(step_of[cell]) for name, cell in named.items() if step_of[cell] >= 0},
    )


def _down_from(network: Network, cell: int) -> np.ndarray:
    cells = [cell]
    while network.downstream[cells[-1]] >= 0:
        cells.append(network.downstream[cells[-1]])
    return np.array(cells)


def _source_of(network: Network, cell: int) -> int:
    """Up the branch with the larger area at each confluence."""
    above = np.full(network.size, -1)
    above[network.downstream[network.is_main_branch]] = np.flatnonzero(network.is_main_branch)
    while above[cell] >= 0:
        cell = above[cell]
    return cell


def _tributaries(network: Network, cells: np.ndarray, step_of: np.ndarray) -> np.ndarray:
    area, below = network.upstream_area_m2, network.downstream
    joins = (step_of < 0) & (below >= 0) & (step_of[below] > 0)
    joins &= area >= _LEAST_TRIBUTARY * area[cells[-1]]
    total = np.bincount(step_of[below[joins]], area[joins], len(cells)) / M2_PER_KM2
    return np.where(total > 0, total, np.nan)


def _plants(run: SavedRun, step_of: np.ndarray) -> list[Joining]:
    """Those upstream of the path's first cell are in its water from the start, and left out."""
    meets, away_m = tree.next_marked(run.network.downstream, step_of >= 0, run.network.length_m)
    placed = ((run.cell_in(plant), plant) for plant in run.summary["plants"])
    return [
        Joining(int(step_of[meets[cell]]), plant, away_m[cell] / M_PER_KM)
        for cell, plant in placed
        if meets[cell] >= 0 and (step_of[meets[cell]] > 0 or meets[cell] == cell)
    ]
