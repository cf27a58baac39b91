"""The example's files."""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import rasterio
import shapely
from frame import PIXELS_PER_CELL, TRANSFORM, Field, Mask, mesh_code, sum_by_cell
from numpy.typing import NDArray
from rasterio.transform import Affine
from shapely.geometry import mapping
from weather import DAYS, Station

LABEL = "Made up for the shanel example. This place does not exist."
MARGIN_PIXELS = 2 * PIXELS_PER_CELL


def write_table(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headings, *rows])


def write_mesh_table(path: Path, heading: str, field: Field, basin: Mask) -> None:
    """Whole cells, as a census gives them: those that touch the basin and are not empty."""
    totals = np.round(sum_by_cell(field)).astype(int)
    cells = np.argwhere((totals > 0) & (sum_by_cell(basin.astype(float)) > 0))
    rows = sorted((mesh_code(row, column), totals[row, column]) for row, column in cells)
    write_table(path, ("mesh_code", heading), rows)


def write_raster(path: Path, values: NDArray[np.integer], basin: Mask) -> None:
    """The part of the frame that holds the basin, with a margin."""
    pixels = np.argwhere(basin)
    top, left = (pixels.min(axis=0) - MARGIN_PIXELS).tolist()
    bottom, right = (pixels.max(axis=0) + MARGIN_PIXELS + 1).tolist()
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=bottom - top,
        width=right - left,
        count=1,
        dtype=values.dtype,
        crs="EPSG:4326",
        transform=TRANSFORM * Affine.translation(left, top),
        compress="deflate",
        predictor=2,
    ) as raster:
        raster.write(values[top:bottom, left:right], 1)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=LABEL)


def write_shapes(path: Path, geometries: Iterable[shapely.Geometry]) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"note": LABEL},
            "geometry": mapping(shapely.transform(geometry, lambda points: points.round(5))),
        }
        for geometry in geometries
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    text = f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n'
    path.write_text(text, encoding="utf-8", newline="\n")


def write_stations(folder: Path, stations: Iterable[Station]) -> None:
    (folder / "weather").mkdir(exist_ok=True)
    rows = []
    for station in stations:
        name, file = f"{station.name.capitalize()} (made up)", f"weather/{station.name}.csv"
        _write_record(folder / file, station)
        rows.append((name, station.lon, station.lat, station.elevation_m, file))
    write_table(folder / "stations.csv", ("name", "lon", "lat", "elevation_m", "file"), rows)


def _write_record(path: Path, station: Station) -> None:
    series = {"precipitation": station.precipitation}
    if station.temperature is not None:
        series["temperature"] = station.temperature
    columns = [
        ["" if np.isnan(value) else f"{value:z.1f}" for value in values]
        for values in series.values()
    ]
    write_table(path, ("date", *series), zip(DAYS, *columns, strict=True))
