"""Rasters in the formats that `local_gdal` lets through."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import CRSError, RasterioError
from rasterio.windows import Window

from shanel import limits
from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.formats.ascii_grid import check_ascii_grid
from shanel.formats.coordinate_system import crs_of_file, require_in_its_area
from shanel.formats.ksj import refuse_code_list
from shanel.formats.local_gdal import open_raster, raster_files
from shanel.formats.map_files import RASTERS, is_archive, opened
from shanel.grid import Grid, reproject_bounds
from shanel.journal import Journal, some_of

_MARGIN = 2  # pixels read beyond the area wanted, for resampling

Part = tuple[int, int, int, int]  # of a grid: row, column, rows, columns


@dataclass(frozen=True)
class Raster:
    path: Path
    grid: Grid
    values: np.ndarray  # float64, north up, NaN where there is no data
    whole: Grid  # of the file, of which `grid` may be a part

    def place_of(self, index: int) -> str:
        """One of the values as messages give it, with its row and column in the whole map."""
        centre = self.grid.centres(np.array([index]), self.grid.crs)
        return self.whole.place_of(int(self.whole.index_at(*centre, self.grid.crs)[0]))


@dataclass(frozen=True)
class Bands:
    """What a raster of one or more bands says of itself. Texts are empty where it is silent."""

    grid: Grid
    names: list[str]
    unit: str


def raster_grid(path: Path, fallback_crs: CRS | None) -> Grid:
    with _open(path) as source:
        _refuse_bands(source, path)
        return _grid_of(source, path, fallback_crs)


def read_raster(
    path: Path, fallback_crs: CRS | None, journal: Journal, within: Grid | None = None
) -> Raster:
    """The raster, or the part of it that covers `within`, which may be empty."""
    with _open(path) as source:
        _refuse_bands(source, path)
        grid = _checked_grid(source, path, fallback_crs, journal)
        part = part_covering(grid, within)
        return Raster(path, grid.window(*part), _read_band(source, path, 0, part), grid)


def describe_bands(path: Path, fallback_crs: CRS | None, journal: Journal) -> Bands:
    with _open(path) as source:
        grid = _checked_grid(source, path, fallback_crs, journal)
        tags = {key.lower(): text for key, text in (source.tags() | source.tags(1)).items()}
        unit = source.units[0] or tags.get("units") or tags.get("unit") or ""
        return Bands(grid, [name or "" for name in source.descriptions], unit)


def read_bands(path: Path, bands: np.ndarray, part: Part) -> np.ndarray:
    """As (band, row, column), like `Raster.values`. Bands count from 0."""
    with _open(path) as source:
        return np.stack([_read_band(source, path, band, part) for band in bands.tolist()])


def _read_band(source: rasterio.DatasetReader, path: Path, band: int, part: Part) -> np.ndarray:
    row, column, rows, columns = part
    limits.require_pixels(
        rows * columns,
        limits.READ_PIXEL_BYTES,
        f"{path} has {rows * columns:,} pixels around the catchment",
        "Resample it to larger pixels in a GIS, or give a boundary.",
    )
    south_up = source.transform.e > 0
    window = Window(column, source.height - row - rows if south_up else row, columns, rows)
    try:
        stored = source.read(band + 1, window=window, masked=True)
    except RasterioError:
        raise InputError(f"{path} is damaged or cut short. Get or export it again.") from None
    values = np.asarray(stored.data, np.float64)
    np.copyto(values, np.nan, where=stored.mask)
    values *= source.scales[band]
    values += source.offsets[band]
    values[np.isinf(values)] = np.nan
    return np.ascontiguousarray(values[::-1] if south_up else values)


def _checked_grid(
    source: rasterio.DatasetReader, path: Path, fallback_crs: CRS | None, journal: Journal
) -> Grid:
    for file in [split_name(path).file] if is_archive(path) else raster_files(path):
        journal.read(file)
    grid = _grid_of(source, path, fallback_crs)
    if source.driver == "AAIGrid":
        check_ascii_grid(path, Path(source.name).read_bytes(), *grid.shape)
    return grid


def _refuse_bands(source: rasterio.DatasetReader, path: Path) -> None:
    if source.count != 1:
        raise InputError(f"{path} has {source.count} bands. Save the one that is meant by itself.")


@contextmanager
def _open(path: Path) -> Iterator[rasterio.DatasetReader]:
    try:
        # Left to choose, GDAL reads "nan" among an ASCII grid's whole numbers as 0.
        with _unzipped(path) as local, open_raster(local, AAIGRID_DATATYPE="Float64") as source:
            limits.require_axis(path, max(source.shape), "pixels along a side")
            yield source
    except CRSError:
        raise InputError(
            f"{path} has a damaged coordinate system. Assign the right one in a GIS."
        ) from None
    except RasterioError:
        refuse_code_list(path)
        raise InputError(
            f"{path} cannot be read as a raster. Save it as a GeoTIFF or, if it is an ASCII grid, "
            "as plain text with no byte-order mark."
        ) from None


@contextmanager
def _unzipped(path: Path) -> Iterator[Path]:
    if not is_archive(path):
        yield path
        return
    with opened(path, Journal(), RASTERS) as files:
        if not files:
            raise InputError(f"{path} holds no raster. Check that it is the file meant.")
        if len(files) > 1:
            raise InputError(
                f"{path} holds several rasters ({some_of(file.name for file in files)}). Name "
                f'each one that is meant: "{path.name}#{files[0].name}".'
            )
        yield files[0].local


def _no_position(path: Path) -> InputError:
    return InputError(
        f"{path} has no position on the earth, or holds several maps. Georeference it in a GIS, "
        "and save the one map as a GeoTIFF."
    )


def _grid_of(source: rasterio.DatasetReader, path: Path, fallback_crs: CRS | None) -> Grid:
    transform = source.transform
    if transform.is_identity:
        raise _no_position(path)
    if transform.b or transform.d or transform.a < 0:
        raise InputError(f"{path} is rotated or mirrored. Export it with north up.")
    west, bottom, east, top = source.bounds
    bounds = west, min(bottom, top), east, max(bottom, top)
    crs = crs_of_file(source.crs and source.crs.to_wkt(), fallback_crs, path, bounds)
    require_in_its_area(crs, path, bounds)
    if crs.is_geographic and west + transform.a > 180:
        west -= 360
    return Grid(crs, west, bounds[3], transform.a, abs(transform.e), source.height, source.width)


def part_covering(grid: Grid, within: Grid | None) -> Part:
    if within is None:
        return 0, 0, grid.rows, grid.columns
    bounds = reproject_bounds(within.bounds, within.crs, grid.crs)
    if not np.isfinite(bounds).all():
        return 0, 0, 0, 0
    row, column, rows, columns = grid.span(bounds)
    top, bottom = np.clip([row - _MARGIN, row + rows + _MARGIN], 0, grid.rows).tolist()
    left, right = np.clip([column - _MARGIN, column + columns + _MARGIN], 0, grid.columns).tolist()
    return top, left, bottom - top, right - left
