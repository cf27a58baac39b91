"""A map of directions that holds the rivers and none of the land between them."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from shanel.catchment import tree
from shanel.catchment.drainage import Drainage
from shanel.formats.raster import Raster
from shanel.journal import Journal

_MOST_IN_PAIRS = 0.25  # of the pixels in blocks of 2 by 2: below it, they are plain lines
_MOST_IN_BLOCKS = 0.5  # of the pixels in blocks of 3 by 3, for a dense net of rivers
_MOST_SPRINGS = 0.25  # of such a net's pixels; on land, more have nothing upstream
_GAP_PIXELS = 2


def as_rivers(drainage: Drainage, raster: Raster, journal: Journal) -> Drainage | None:
    """The drainage marked as one of rivers only, or None if it covers the land."""
    linked = drainage.downstream >= 0
    linked[drainage.downstream[linked]] = True
    if linked.any() and linked.mean() < 0.5:  # the land bears the code of an outlet, such as 0
        drainage = drainage.only(linked)
    if not _is_thin(drainage):
        return None
    journal.note(
        f"{raster.path.name} holds river cells only ({len(drainage.pixel):,} pixels). Plants, "
        "sources and layers go to the nearest cell within 3 km, and upstream areas are those of "
        "the river cells, not of the land that drains to them."
    )
    return replace(drainage, rivers_only=True)


def _is_thin(drainage: Drainage) -> bool:
    present = drainage.on_grid()
    in_pairs, in_blocks = (
        ndimage.binary_opening(present, np.ones((side, side), bool)).sum() / present.sum()
        for side in (2, 3)
    )
    is_dense_net = in_blocks < _MOST_IN_BLOCKS and _springs(drainage).mean() < _MOST_SPRINGS
    return bool(in_pairs < _MOST_IN_PAIRS or is_dense_net)


def _springs(drainage: Drainage) -> np.ndarray:
    springs = np.ones(len(drainage.pixel), bool)
    springs[drainage.downstream[drainage.downstream >= 0]] = False
    return springs


def warn_of_breaks(drainage: Drainage, raster: Raster, journal: Journal) -> None:
    """A river that ends just short of where another begins has probably lost a pixel."""
    ends, springs = np.flatnonzero(drainage.downstream < 0), np.flatnonzero(_springs(drainage))
    if len(ends) == 1:
        return
    from scipy.spatial import KDTree

    position = np.column_stack(np.divmod(drainage.pixel, drainage.grid.columns))
    near = KDTree(position[springs]).query_ball_point(position[ends], _GAP_PIXELS, p=np.inf)
    basin = tree.outlet_of(drainage.downstream)[0][springs]
    breaks = [end for end, found in zip(ends, near, strict=True) if (basin[found] != end).any()]
    if breaks:
        journal.warn(
            f"{raster.path.name}: {len(breaks):,} rivers end beside the start of another, the "
            f"first at {raster.place_of(drainage.pixel[breaks[0]])}. Their load leaves the model "
            "there. If a pixel is missing, give it a direction."
        )
