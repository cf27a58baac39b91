"""Filling the pixels for which a map has no value, and saying so."""

import numpy as np

from shanel.errors import InputError
from shanel.journal import Journal, percent

MOST_MISSING = 0.5  # of the catchment; a map that lacks more is refused


def fill_holes(values: np.ndarray, wanted: np.ndarray, name: str, journal: Journal) -> np.ndarray:
    """Gives the wanted pixels that have no value the nearest one, and reports it."""
    if holes := np.count_nonzero(np.isnan(values) & wanted):
        report_holes(holes / wanted.sum(), name, "the nearest value", journal)
    return with_nearest(values, wanted)


def with_nearest(values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    missing = np.isnan(values)
    if not (missing & wanted).any():
        return values
    from scipy.ndimage import distance_transform_edt

    nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
    return np.where(missing & wanted, values[tuple(nearest)], values)


def report_holes(share: float, name: str, filling: str, journal: Journal) -> None:
    if share > MOST_MISSING:
        raise InputError(
            f"{name} has no value for {share:.0%} of the catchment. "
            "Check its extent and its coordinate system."
        )
    journal.warn(f"{name} has no value for {percent(share)} of the catchment; {filling} is used.")
