"""Japan's mesh maps come in one download for each primary mesh, 80 km across."""

from collections.abc import Collection

import numpy as np

from shanel.catchment.holes import MOST_MISSING
from shanel.errors import InputError
from shanel.formats.mesh_codes import encode
from shanel.grid import Grid
from shanel.journal import Journal, percent, some_of

_SAMPLED_PIXELS = 200_000


def absent_meshes(
    grid: Grid, inside: np.ndarray, given: Collection[int]
) -> tuple[list[int], float]:
    """The other primary meshes that the pixels lie in, and the share of the pixels in those."""
    pixels = np.flatnonzero(inside)
    needed = encode(*grid.centres(pixels[:: 1 + len(pixels) // _SAMPLED_PIXELS]), 4)
    absent = (needed >= 0) & ~np.isin(needed, list(given))
    return np.unique(needed[absent]).tolist(), float(absent.mean())


def report_absent(
    key: str, grid: Grid, inside: np.ndarray, given: Collection[int], journal: Journal
) -> None:
    absent, share = absent_meshes(grid, inside, given)
    message = f"{key} has nothing in the primary mesh {some_of(absent)}"
    remedy = "Download that too, and list it."
    if share > MOST_MISSING:
        raise InputError(f"{message}, where {percent(share)} of the catchment lies. {remedy}")
    if absent:
        journal.warn(f"{message}, which the catchment reaches. {remedy}")
