"""Result files: CF-1.8 NetCDF, written a block of time at a time."""

import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from shanel.formats.chunk_file import ChunkFile, Frame
from shanel.formats.chunks import Chunk, Chunker, Layout
from shanel.grid import Grid
from shanel.snapshots import put_back, snapshot
from shanel.variables import MAPS, SERIES, Variable, kept_statistic

FORMAT_VERSION = 1
FILE_ATTRIBUTES = {"Conventions": "CF-1.8", "format_version": np.int32(FORMAT_VERSION)}

_WEB_MERCATOR = {  # CF has no name for it; this is the same projection, on its sphere
    "grid_mapping_name": "mercator",
    "longitude_of_projection_origin": 0.0,
    "standard_parallel": 0.0,
    "false_easting": 0.0,
    "false_northing": 0.0,
    "earth_radius": 6_378_137.0,
}


def axes(grid: Grid) -> dict[str, tuple[np.ndarray, dict[str, str]]]:
    """The map's two dimensions, north to south and west to east, with their attributes."""
    if grid.crs.is_geographic:
        names, standard = ("lat", "lon"), ("latitude", "longitude")
        units = "degrees_north", "degrees_east"
    else:
        names, standard = ("y", "x"), ("projection_y_coordinate", "projection_x_coordinate")
        metres = grid.crs.axis_info[0].unit_conversion_factor
        units = ("m", "m") if metres == 1 else (f"{metres} m", f"{metres} m")
    return {
        name: (values, {"standard_name": meaning, "units": unit, "axis": axis})
        for name, values, meaning, unit, axis in zip(
            names, (grid.y, grid.x), standard, units, "YX", strict=True
        )
    }


def grid_mapping(grid: Grid) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of what CF cannot say; crs_wkt says it
        attributes = grid.crs.to_cf()
    if "azimuth_of_central_line" in attributes:  # compliance-checker knows it by this name
        attributes["azimuth"] = attributes["azimuth_of_central_line"]
    if "grid_mapping_name" not in attributes and grid.crs.to_epsg() == 3857:
        attributes |= _WEB_MERCATOR
    # GDAL needs this where an axis has one cell, and so no spacing.
    return attributes | {"GeoTransform": " ".join(map(repr, map(float, grid.transform.to_gdal())))}


def attributes_of(variable: Variable) -> dict[str, str]:
    named = {"standard_name": variable.standard_name} if variable.standard_name else {}
    return {
        "units": variable.unit,
        "long_name": variable.description,
        "grid_mapping": "crs",
    } | named


def on_grid(values: np.ndarray, grid: Grid, index: np.ndarray, dtype: type) -> np.ndarray:
    """Values of cells along the last axis, as maps that are NaN outside the catchment."""
    maps: np.ndarray = np.full((*values.shape[:-1], grid.size), np.nan, dtype)
    maps[..., index] = values
    return maps.reshape(*values.shape[:-1], *grid.shape)


class CubeWriter:
    """Create the file, or put back the snapshot of a writer that was stopped."""

    CHANGING = ("progress",)

    def __init__(self, path: Path, grid: Grid, index: np.ndarray, edges: np.ndarray) -> None:
        """`edges` are the first day of each period, and the day after the last."""
        self._grid, self._index, self._edges = grid, index, edges
        self._plane = tuple(axes(grid))
        self._layout = Layout(len(edges) - 1, grid.shape, index)
        self._series: dict[str, Chunker] = {}
        self._waiting: dict[str, list[Chunk]] = {}
        self._file = ChunkFile(path)
        self._is_begun = False

    def create(self, about: dict[str, Any]) -> None:
        self._file.create()
        self._is_begun = True
        with self._file.defining() as dataset:
            dataset.setncatts(FILE_ATTRIBUTES | about)
            _add_time(dataset, self._edges)
            add_plane(dataset, self._grid)

    @property
    def progress(self) -> dict[str, Any] | None:
        if not self._is_begun:
            return None
        self._store_waiting()
        return {"frame": self._file.frame(), "series": snapshot(self._series)}

    @progress.setter
    def progress(self, saved: dict[str, Any]) -> None:
        self._file.rewind(Frame(*saved["frame"]))
        self._is_begun = True
        series = {name: Chunker(self._layout) for name in saved["series"]}
        self._series = put_back(series, saved["series"])

    def add_map(self, name: str, values: np.ndarray) -> None:
        self._add_map(name, np.asarray(values, np.float64), attributes_of(MAPS[name]))

    def add_statistic(
        self, series: str, statistic: str, values: np.ndarray, threshold: float | None
    ) -> None:
        """A map of a statistic of a series' days."""
        about: dict[str, Any] = {**attributes_of(kept_statistic(series, statistic))}
        if statistic == "days_above":
            about["threshold"] = float(threshold or 0)
        self._add_map(f"{series}_{statistic}", values.astype(np.float32), about)

    def append(self, name: str, values: np.ndarray, factor: float = 1.0) -> None:
        """The next periods of a series, as (period, cell). `factor` changes their unit."""
        if name in self._series:
            self._store_waiting()
            self._file.store(name, self._series[name].add(values, factor))
        else:
            # Its first chunks wait for the other series to be defined, so the file reopens once.
            about = attributes_of(SERIES[name]) | {"cell_methods": "time: mean"}
            self._define(name, np.dtype(np.float32), ("time", *self._plane), about)
            self._series[name] = Chunker(self._layout)
            self._waiting[name] = self._series[name].add(values, factor)

    def close(self) -> None:
        unfinished, self._series = self._series, {}
        with closing(self._file):
            self._store_waiting()
            for name, series in unfinished.items():
                self._file.store(name, series.finish())

    def _store_waiting(self) -> None:
        waiting, self._waiting = self._waiting, {}
        for name, chunks in waiting.items():
            self._file.store(name, chunks)

    def _add_map(self, name: str, values: np.ndarray, about: dict[str, Any]) -> None:
        self._define(name, values.dtype, self._plane, about)
        self._waiting[name] = self._layout.map_chunks(values)

    def _define(
        self, name: str, dtype: np.dtype, dimensions: tuple[str, ...], about: dict[str, Any]
    ) -> None:
        with self._file.defining() as dataset:
            variable = dataset.createVariable(
                name,
                dtype,
                dimensions,
                zlib=True,
                complevel=1,
                shuffle=True,
                chunksizes=self._layout.chunk_shape[-len(dimensions) :],
                fill_value=np.nan,
            )
            variable.setncatts(about)


def _add_time(dataset: netCDF4.Dataset, edges: np.ndarray) -> None:
    dataset.createDimension("time", len(edges) - 1)
    dataset.createDimension("bounds", 2)
    days = (edges - edges[0]).astype(float)
    dataset.createVariable("time", "f8", ("time",)).setncatts(
        {
            "standard_name": "time",
            "long_name": "time",
            "comment": "the start of the period that a value is the mean of",
            "units": f"days since {edges[0]} 00:00:00",
            "calendar": "proleptic_gregorian",
            "axis": "T",
            "bounds": "time_bounds",
        }
    )
    dataset["time"][:] = days[:-1]
    bounds = dataset.createVariable("time_bounds", "f8", ("time", "bounds"))
    bounds[:] = np.column_stack([days[:-1], days[1:]])


def add_plane(dataset: netCDF4.Dataset, grid: Grid) -> None:
    for name, (values, attributes) in axes(grid).items():
        dataset.createDimension(name, len(values))
        dataset.createVariable(name, "f8", (name,)).setncatts(attributes)
        dataset[name][:] = values
    dataset.createVariable("crs", "i4").setncatts(grid_mapping(grid))
    dataset["crs"].assignValue(0)
