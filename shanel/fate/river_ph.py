"""The river's pH: one value, or a map."""

from pathlib import Path

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.holes import fill_holes
from shanel.catchment.resampling import resample_surface
from shanel.chemistry.media import FRESHWATER
from shanel.errors import InputError
from shanel.formats.raster import read_raster
from shanel.journal import Journal


def river_ph(given: float | Path | None, catchment: Catchment, journal: Journal) -> np.ndarray:
    """In each cell."""
    if not isinstance(given, Path):
        return np.full(catchment.network.size, FRESHWATER.ph if given is None else given)
    footprint = catchment.footprint
    raster = read_raster(given, catchment.fallback_crs, journal, footprint.grid)
    if len(wrong := np.flatnonzero((raster.values <= 0) | (raster.values > 14))):
        raise InputError(
            f"{given}: {raster.values.flat[wrong[0]]:g} at {raster.place_of(wrong[0])} "
            "is no pH. Scale the map to pH units, and declare its no-data value."
        )
    surface = resample_surface(raster, footprint.grid)
    return footprint.mean(fill_holes(surface, footprint.inside, str(given), journal))
