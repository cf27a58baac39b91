"""Work that leaves out the sea gives what the same work on the whole grid does."""

from types import SimpleNamespace

import numpy as np
import pytest
from pyproj import CRS
from scipy import ndimage

from shanel.catchment import masks, overlay
from shanel.catchment.footprint import Footprint
from shanel.emissions import atmosphere
from shanel.grid import Grid

GRID = Grid(CRS.from_epsg(6668), 140.0, 40.0, 1 / 80, 1 / 120, 600, 300)


@pytest.fixture
def land():
    """Ragged islands along a diagonal, which touch the edges and leave some rows empty."""
    row, column = np.indices(GRID.shape)
    land = (np.abs(row / 2 - column) < 25) & (np.random.default_rng(1).random(GRID.shape) < 0.8)
    land[120:270] = False
    return land


def test_the_sizes_of_some_cells(land):
    some = GRID.ground_sizes_at(np.flatnonzero(land))
    np.testing.assert_allclose(some, [one[land] for one in GRID.ground_sizes()], rtol=1e-14)


def test_rims_and_holes_are_those_of_scipy(land):
    around = np.ones((3, 3), bool)
    assert np.array_equal(masks.beside(land), ndimage.binary_dilation(land, around))
    assert np.array_equal(masks.rim(land), land & ~ndimage.binary_erosion(land, around))
    assert np.array_equal(masks.with_enclosed(land), ndimage.binary_fill_holes(land, around))


def test_a_finer_raster_that_is_offset_and_cut_short_is_shared_out(land):
    amounts = np.random.default_rng(2).random((3 * GRID.rows, 3 * GRID.columns))
    given = amounts[4:, 5:-200].copy()
    amounts[:4] = amounts[:, :5] = amounts[:, -200:] = 0.0
    cell = np.where(land, np.cumsum(land).reshape(land.shape) - 1, -1)
    found = overlay.from_raster(
        given, GRID.refined(3).window(4, 5, *given.shape), Footprint(GRID, cell, land.sum())
    )
    wanted = amounts.reshape(GRID.rows, 3, GRID.columns, 3).sum(axis=(1, 3))
    np.testing.assert_allclose(found, wanted[land], rtol=1e-12)


def test_a_release_to_air_is_spread_alike_in_strips(land, monkeypatch):
    catchment = SimpleNamespace(grid=GRID, index=np.flatnonzero(land)[::-1])
    released = np.random.default_rng(3).random(land.sum())
    aloft, elsewhere = atmosphere._around(released, catchment, 10_000)
    monkeypatch.setattr(atmosphere, "_STRIP_ROWS", GRID.rows)
    np.testing.assert_allclose(aloft, atmosphere._around(released, catchment, 10_000)[0], 1e-12)
    assert aloft.sum() + elsewhere == pytest.approx(released.sum(), rel=1e-12)
