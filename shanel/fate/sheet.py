"""What cells carry through a period in `transport`: an array with one cell to a column."""

import numpy as np

from shanel.compiling import scalar
from shanel.fate.advection import Sums, Terms
from shanel.vectors import load, store

# Rows of the partial sums of what is lost, in kg.
LOSS_COUNT = 7
DECAYED, HYDROLYSED, PHOTOLYSED, VOLATILISED, SEEPED, DECAYED_IN_BED, BURIED = range(LOSS_COUNT)
# Rows of a sheet.
_LOAD, _DECAY, _CLEARED, _LEFT, _LEAVING, _HELD, _MIXED = range(7)  # `Terms` and `Sums`
DISSOLVED, TO_BED, LOSSES = 7, 8, 9  # then the first five of the losses above
ROWS = LOSSES + SEEPED + 1


@scalar
def put_terms(sheet: np.ndarray, here: int, terms: Terms) -> None:
    store(sheet[_LOAD], here, terms.load_kg)
    store(sheet[_DECAY], here, terms.decay)
    store(sheet[_CLEARED], here, terms.cleared_m3)


@scalar
def terms_in(sheet: np.ndarray, here: int) -> Terms:
    return Terms(load(sheet[_LOAD], here), load(sheet[_DECAY], here), load(sheet[_CLEARED], here))


@scalar
def sums_in(sheet: np.ndarray, here: int) -> Sums:
    left, leaving = load(sheet[_LEFT], here), load(sheet[_LEAVING], here)
    return Sums(left, leaving, load(sheet[_HELD], here), load(sheet[_MIXED], here))


@scalar
def put_sums(sheet: np.ndarray, here: int, sums: Sums) -> None:
    store(sheet[_LEFT], here, sums.left_kg)
    store(sheet[_LEAVING], here, sums.leaving_kg_m3)
    store(sheet[_HELD], here, sums.held_kg)
    store(sheet[_MIXED], here, sums.mixed_kg_m3)


@scalar
def set_aside(sheet: np.ndarray, column: int, waiting: np.ndarray, place: int) -> None:
    """With no sums, its column on the sheet closes to nothing."""
    put_sums(sheet, column, Sums(0.0, 0.0, 0.0, 0.0))
    for row in range(ROWS):
        waiting[row, place] = sheet[row, column]
