"""Bringing a raster onto another grid."""

import numpy as np
from rasterio.warp import Resampling, reproject

from shanel.formats.raster import Raster
from shanel.grid import LON_LAT, Grid
from shanel.offline import warping_offline


def resample(values: np.ndarray, source: Grid, target: Grid, how: Resampling) -> np.ndarray:
    """NaN stands for no data, on both sides."""
    if source == target:
        return values.astype(np.float64)
    result = np.full(target.shape, np.nan)
    if not values.size:
        return result
    source_crs, target_crs = source.crs, target.crs
    if source_crs == target_crs and source_crs.is_geographic:
        source_crs = target_crs = LON_LAT  # outside a system's area, GDAL finds no way to itself
    with warping_offline():
        reproject(
            values.astype(np.float64, copy=False),
            result,
            src_transform=source.transform,
            src_crs=source_crs.to_wkt(),
            src_nodata=np.nan,
            dst_transform=target.transform,
            dst_crs=target_crs.to_wkt(),
            dst_nodata=np.nan,
            resampling=how,
        )
    return result


def spanned(source: Grid, target: Grid) -> np.ndarray:
    """Which of the target's pixels lie on the source."""
    if source == target:
        return np.ones(target.shape, bool)
    return resample(np.ones(source.shape), source, target, Resampling.nearest) > 0


def resample_surface(raster: Raster, target: Grid) -> np.ndarray:
    """A smooth quantity: averaged where the raster is the finer, else interpolated."""
    finer = raster.values.size and raster.grid.typical_size_m() < 0.7 * target.typical_size_m()
    how = Resampling.average if finer else Resampling.bilinear
    return resample(raster.values, raster.grid, target, how)
