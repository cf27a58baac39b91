"""Signs that given flows do not suit the network."""

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.formats.flow_file import KEY
from shanel.grid import place
from shanel.hydrology.given_holes import Holes
from shanel.journal import Journal
from shanel.units import M_PER_MM, SECONDS_PER_YEAR

_FALL = 0.1  # of the inflow
_MISFIT_SHARE, _MISFIT_CELLS = 0.15, 5  # real rivers lose water in fewer of their cells
_LEAST_RUNOFF_MM, _MOST_RUNOFF_MM = 5.0, 6000.0  # in a year
LARGE_RIVER_M3_S = 1000.0  # more than the mean of any river in Japan
_MOST_UNKNOWN = 0.5


def report_holes(holes: Holes, catchment: Catchment, name: str, journal: Journal) -> None:
    missing, unknown = ~holes.known, holes.in_unknown_basin
    if unknown.mean() > _MOST_UNKNOWN:
        raise InputError(
            f"{name} has no flow anywhere in the basins of {unknown.mean():.0%} of the cells, as "
            f"at {_largest(unknown, catchment)}. Check its extent, or set catchment.outlet."
        )
    if missing.any():
        journal.warn(
            f"{name} has no flow for {missing.sum():,} of {len(missing):,} cells, as at "
            f"{_largest(missing, catchment)}. They are filled by upstream area from the known "
            "cells up- and downstream."
        )
    if unknown.any():
        journal.warn(
            f"{name}: {unknown.sum():,} cells are in basins with no flow at all, as at "
            f"{_largest(unknown, catchment)}. They get the runoff of the other basins."
        )


def warn_of_falls(
    mean: np.ndarray,
    holes: Holes,
    losses_carry_load: bool,
    catchment: Catchment,
    name: str,
    journal: Journal,
) -> None:
    inflow = holes.inflow(mean)
    falls = mean < (1 - _FALL) * inflow
    if not falls.any():
        return
    worst = int(np.argmax(np.where(falls, inflow - mean, 0)))
    load = (
        "The water that is lost takes its load with it."
        if losses_carry_load
        else f"The load stays in the river unless losses_carry_load = true in {KEY}."
    )
    journal.warn(
        f"{name}: in {falls.sum():,} cells the mean flow is more than a tenth below the sum of the "
        f"cells upstream, worst at {_place(worst, catchment)}, from {inflow[worst]:.4g} to "
        f"{mean[worst]:.4g} m³/s. {load}"
    )
    share = falls.sum() / np.count_nonzero(inflow)
    if share > _MISFIT_SHARE and falls.sum() >= _MISFIT_CELLS:
        journal.warn(
            f"{name} does not fit the network: the flow falls in {share:.0%} of the cells that "
            "have an inflow, so the concentrations cannot be trusted. Give the flow directions "
            "that belong to it, check their coding, and check that it is not each pixel's runoff."
        )


def warn_of_runoff(mean: np.ndarray, catchment: Catchment, name: str, journal: Journal) -> None:
    network = catchment.network
    runoff_mm = mean.sum() / network.upstream_area_m2.sum() * SECONDS_PER_YEAR / M_PER_MM
    if catchment.rivers_only:  # the land is at most the whole map, and a small map says nothing
        if mean.max() < LARGE_RIVER_M3_S:
            return
        whole_m2 = catchment.grid.ground_sizes().area_m2.sum()
        runoff_mm = max(mean.max() / whole_m2 * SECONDS_PER_YEAR / M_PER_MM, _LEAST_RUNOFF_MM)
    if not _LEAST_RUNOFF_MM <= runoff_mm <= _MOST_RUNOFF_MM:
        unless = (
            "a river enters from beyond the map" if runoff_mm > _MOST_RUNOFF_MM else "it is arid"
        )
        amount = f"{runoff_mm:,.0f}" if runoff_mm >= 1 else f"{runoff_mm:.2g}"
        journal.warn(
            f"{name} means a runoff of {amount} mm a year from the catchment. Unless {unless}, "
            f"the unit is wrong: set {KEY}.unit."
        )


def report_dry_cells(
    mean: np.ndarray, ever_dry: np.ndarray, catchment: Catchment, name: str, journal: Journal
) -> None:
    dry = mean == 0
    if dry.all():
        raise InputError(f"{name} is zero in every cell. Check that it is the file meant.")
    if dry.any():
        journal.warn(
            f"{name}: {dry.sum():,} cells are always dry, as at {_largest(dry, catchment)}. If 0 "
            "means no data, declare it in the file, and they will be filled."
        )
    if (at_times := ever_dry & ~dry).any():
        journal.note(
            f"{name}: {at_times.sum():,} cells are dry at times, as at "
            f"{_largest(at_times, catchment)}."
        )


def _largest(cells: np.ndarray, catchment: Catchment) -> str:
    return _place(int(np.argmax(cells * catchment.network.upstream_area_m2)), catchment)


def _place(cell: int, catchment: Catchment) -> str:
    lon, lat = catchment.lon_lat
    return place(lon[cell], lat[cell])
