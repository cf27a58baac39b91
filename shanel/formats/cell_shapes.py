"""The model's cells as points, lines and polygons, in the grid's coordinate system."""

import numpy as np
import rasterio.features
import shapely

from shanel.grid import Grid

_SOUTH = (1, 0)


def cell_squares(grid: Grid, index: np.ndarray) -> np.ndarray:
    row, column = np.divmod(index, grid.columns)
    west, north = _position(grid, row, column)
    east, south = _position(grid, row + 1, column + 1)
    return shapely.box(west, south, east, north)


def reach_lines(
    grid: Grid, index: np.ndarray, downstream: np.ndarray, upstream_area: np.ndarray
) -> np.ndarray:
    """From each cell's centre to its downstream cell's. `downstream` counts along `index`.

    An outlet has no downstream cell. Its line goes on to the edge of its own cell, in the
    direction of its largest tributary.
    """
    start = np.column_stack(np.divmod(index, grid.columns)) + 0.5
    end = start[downstream]
    is_outlet = downstream < 0
    heading = np.tile(np.array(_SOUTH, float), (len(index), 1))
    tributaries = np.flatnonzero(~is_outlet & is_outlet[downstream])
    for cell in tributaries[np.argsort(upstream_area[tributaries])]:  # the largest comes last
        heading[downstream[cell]] = end[cell] - start[cell]
    end[is_outlet] = (start + 0.5 * heading / np.abs(heading).max(1, keepdims=True))[is_outlet]
    ends = np.stack([start, end], axis=1)
    return shapely.linestrings(*_position(grid, ends[..., 0], ends[..., 1]))


def outline_of_cells(grid: Grid, index: np.ndarray) -> shapely.MultiPolygon:
    inside = np.zeros(grid.shape, np.uint8)
    inside.flat[index] = 1
    traced = rasterio.features.shapes(inside, inside > 0)
    parts = shapely.MultiPolygon([shapely.geometry.shape(part) for part, _ in traced])
    # With a corner at every cell, so that it still fits the cells in another projection.
    return shapely.transform(
        shapely.segmentize(parts, 1),
        lambda column, row: _position(grid, row, column),
        interleaved=False,
    )


def _position(grid: Grid, row: np.ndarray, column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return grid.west + column * grid.step_x, grid.north - row * grid.step_y
