"""The catchment's outline."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from pyproj import CRS
from rasterio.features import rasterize

from shanel.grid import EQUAL_AREA, Bounds, Grid
from shanel.journal import Journal

if TYPE_CHECKING:
    from geopandas import GeoSeries

_SLIVER = 1e-3  # of the whole: a smaller detached part is no basin of its own


@dataclass(frozen=True)
class Outline:
    """Polygons that touch are one part. Parts that lie apart are separate basins."""

    path: Path
    parts: "GeoSeries"

    @property
    def crs(self) -> CRS:
        return self.parts.crs

    @property
    def bounds(self) -> Bounds:
        west, south, east, north = self.parts.total_bounds.tolist()
        return west, south, east, north

    def area_m2(self) -> float:
        return float(self.parts.to_crs(EQUAL_AREA).area.sum())

    def parts_on(self, grid: Grid) -> np.ndarray:
        """For each pixel, the number of the part that holds its centre, or 0."""
        area = self.parts.to_crs(EQUAL_AREA).area.to_numpy()
        numbers = np.where(area < _SLIVER * area.sum(), np.argmax(area), np.arange(len(area))) + 1
        shapes = zip(self.parts.to_crs(grid.crs), numbers.tolist(), strict=True)
        return rasterize(shapes, grid.shape, transform=grid.transform, dtype="int32")


def read_outline(path: Path, fallback_crs: CRS | None, journal: Journal) -> Outline:
    from shanel.formats.vector import POLYGONS, read_features

    features = read_features(path, POLYGONS, fallback_crs, journal)
    parts = features[[features.geometry.name]].dissolve().geometry.explode(ignore_index=True)
    parts = parts[parts.geom_type == "Polygon"]
    # A long straight edge bends in another projection.
    return Outline(path, parts.segmentize(float(np.ptp(parts.total_bounds[::2])) / 200))
