"""What the GIS writers take: named values, and shapes that carry them."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio.raw
import shapely
from pyogrio.util import vsi_path
from pyproj import CRS

FIGURES = 9  # in formats of text: all that single precision holds


class Field(NamedTuple):
    """A column of a layer, or a band of a raster. Text is an array of objects."""

    name: str
    unit: str
    meaning: str
    values: np.ndarray
    short_name: str = ""  # for formats that cut names short

    @property
    def description(self) -> str:
        return f"{self.meaning} ({self.unit})" if self.unit else self.meaning


@dataclass(frozen=True)
class Layer:
    name: str
    description: str
    geometry_type: str  # as GDAL names it; a layer with no features has one too
    crs: CRS
    shapes: np.ndarray
    fields: list[Field]


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """A place to write the file, since pyogrio misreads a path with ! or ; as a URL."""
    if vsi_path(str(path)) == str(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, f"plain{path.suffix}")
        for written in Path(folder).iterdir():
            shutil.move(written, path.with_suffix("".join(written.suffixes)))


def write_layer(path: Path, layer: Layer, driver: str, **options: Any) -> None:
    """NaN becomes null."""
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(layer.shapes),
        [field.values for field in layer.fields],
        [field.name for field in layer.fields],
        layer=layer.name,
        driver=driver,
        geometry_type=layer.geometry_type,
        crs=layer.crs.to_wkt(),
        promote_to_multi=layer.geometry_type.startswith("Multi"),
        **options,
    )
