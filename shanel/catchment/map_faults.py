"""Signs that a map gives only part of a basin, or more than the land."""

from pathlib import Path

import numpy as np

from shanel.catchment import masks
from shanel.catchment.directions import has_direction
from shanel.catchment.drainage import Drainage
from shanel.formats.raster import Raster
from shanel.grid import place
from shanel.journal import Journal, percent
from shanel.units import M_PER_KM

HIGHEST_COAST_M = 100.0  # no data beside higher ground is not the sea
_CLIPPED_SHARE = 0.8  # of a map's data in one basin, if it was clipped to that basin
_SEA_SHARE = 0.02


def warn_of_cut_basins(
    whole: Drainage,
    kept: np.ndarray,
    extent: np.ndarray,
    inland: np.ndarray | bool,
    path: Path,
    journal: Journal,
) -> None:
    """Where water runs inwards from the map's edge, more may come from beyond it.

    `kept` marks nodes. `extent` marks the pixels that the file spans, and `inland` those beside
    which no data is an edge too.
    """
    rim, border = masks.rim(masks.with_enclosed(whole.on_grid())), masks.rim(extent)
    is_one_basin = whole.upstream_area_m2.max() > _CLIPPED_SHARE * whole.area_m2.sum()
    if is_one_basin and border[rim].mean() < 0.5:
        return
    inwards = (whole.downstream >= 0) & ~rim.flat[whole.pixel[whole.downstream]]
    cut = np.flatnonzero(kept & inwards & (rim & (border | inland)).flat[whole.pixel])
    if len(cut):
        length_km = np.sqrt(whole.area_m2[cut]).sum() / M_PER_KM
        lon, lat = whole.grid.centres(whole.pixel[cut[[len(cut) // 2]]])
        journal.warn(
            f"The catchment reaches the edge of {path.name} along {length_km:,.1f} km, as at "
            f"{place(lon[0], lat[0])}. Water from beyond it is missing: give a larger map."
        )


def warn_of_sea(surface: np.ndarray, path: Path, journal: Journal) -> None:
    share = np.count_nonzero(surface <= 0) / np.count_nonzero(~np.isnan(surface))
    if share > _SEA_SHARE:
        journal.warn(
            f"{percent(share)} of {path.name} is at or below 0 m, and is taken for land. If it is "
            "sea, set it to no data, or give an outlet or a boundary."
        )


def warn_of_gaps(
    drainage: Drainage, raster: Raster, nodata: float | None, journal: Journal
) -> None:
    """A pixel with no direction in the middle of a basin cuts off all that lies above it."""
    ends = np.zeros(raster.grid.shape, bool)
    ends.flat[drainage.pixel[drainage.downstream < 0]] = True
    missing = ~has_direction(raster, nodata)
    gaps = np.flatnonzero(masks.with_enclosed(~missing) & missing & masks.beside(ends))
    if len(gaps):
        journal.warn(
            f"{raster.path.name}: {len(gaps):,} pixels amid the catchment have no direction, the "
            f"first at {raster.place_of(gaps[0])}. Streams end there; give them one."
        )
