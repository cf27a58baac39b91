"""Reading result files back, a part at a time. No file stays open, so a rerun can replace it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import numpy as np
from pyproj import CRS

from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.formats.chunks import CHUNK_SIDE
from shanel.formats.cube import FORMAT_VERSION
from shanel.formats.netcdf_file import netcdf_file
from shanel.grid import Grid

_BLOCK_VALUES = 2**22  # read at once


def read_grid(path: Path) -> Grid:
    with _opened(path) as dataset:
        mapping = dataset["crs"]
        west, step_x, _, north, _, step_y = map(float, mapping.GeoTransform.split())
        rows, columns = dataset["upstream_area"].shape
        return Grid(CRS.from_wkt(mapping.crs_wkt), west, north, step_x, -step_y, rows, columns)


def read_edges(path: Path) -> np.ndarray:
    """The first day of each period, and the day after the last."""
    with _opened(path) as dataset:
        bounds = dataset["time_bounds"][:]
        first = np.datetime64(dataset["time"].units.split()[2], "D")
    return first + np.append(bounds[:, 0], bounds[-1, 1]).astype(int).astype("timedelta64[D]")


def variables_in(path: Path) -> list[str]:
    with _opened(path) as dataset:
        return list(dataset.variables)


def read_map(path: Path, name: str) -> np.ndarray:
    """Row by row, and NaN outside the catchment."""
    with _opened(path) as dataset:
        return dataset[name][:].ravel()


def read_cells(path: Path, name: str, grid: Grid, index: np.ndarray) -> np.ndarray:
    """Of a map, in float64. Tiles that hold none of the cells are not read."""
    values = np.empty(len(index))
    with _opened(path) as dataset:
        for members, window, row, column in _windows(grid, index):
            values[members] = dataset[name][window][row, column]
    return values


def read_series(path: Path, name: str, periods: slice, grid: Grid, index: np.ndarray) -> np.ndarray:
    """As (period, cell), in the precision of the file."""
    values = np.empty((periods.stop - periods.start, len(index)), np.float32)
    with _opened(path) as dataset:
        for members, window, row, column in _windows(grid, index):
            step = max(_BLOCK_VALUES // int((row.max() + 1) * (column.max() + 1)), 1)
            for first in range(0, len(values), step):
                times = slice(
                    periods.start + first, min(periods.start + first + step, periods.stop)
                )
                block = dataset[name][times, *window]
                values[first : first + step, members] = block[:, row, column]
    return values


def by_chunk(grid: Grid, index: np.ndarray) -> list[np.ndarray]:
    """Positions in `index`, row by row, in groups that are compressed together in a file."""
    row, column = np.divmod(index, grid.columns)
    chunk = row // CHUNK_SIDE * grid.columns + column // CHUNK_SIDE
    order = np.argsort(chunk * grid.size + index, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(chunk[order])) + 1) if len(index) else []


def _windows(
    grid: Grid, index: np.ndarray
) -> Iterator[tuple[np.ndarray, tuple[slice, slice], np.ndarray, np.ndarray]]:
    """For each chunk: positions in `index`, the box round them, and their places in the box."""
    for members in by_chunk(grid, index):
        row, column = np.divmod(index[members], grid.columns)
        window = slice(row.min(), row.max() + 1), slice(column.min(), column.max() + 1)
        yield members, window, row - row.min(), column - column.min()


@contextmanager
def _opened(path: Path) -> Iterator[netCDF4.Dataset]:
    try:
        with netcdf_file(path) as dataset:
            require_format(path, getattr(dataset, "format_version", FORMAT_VERSION), FORMAT_VERSION)
            dataset.set_auto_maskandscale(False)
            yield dataset
    except (OSError, RuntimeError):
        fault = "is damaged" if path.exists() else "is missing"
        raise InputError(f"{path} {fault}. Run the project again.") from None
