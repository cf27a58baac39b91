"""GeoJSON as RFC 7946 has it: one layer, in WGS 84 longitude and latitude."""

from dataclasses import replace
from pathlib import Path

import shapely

from shanel.formats.map_layer import FIGURES, Layer, write_layer
from shanel.grid import LON_LAT, reproject_points


def write_geojson(path: Path, layer: Layer, about: dict[str, str]) -> None:
    shapes = shapely.transform(
        layer.shapes, lambda x, y: reproject_points(x, y, layer.crs, LON_LAT), interleaved=False
    )
    description = "; ".join([layer.description, *(f"{key}: {one}" for key, one in about.items())])
    write_layer(
        path,
        replace(layer, crs=LON_LAT, shapes=shapes),
        "GeoJSON",
        layer_options={
            "RFC7946": "YES",
            "SIGNIFICANT_FIGURES": FIGURES,
            "DESCRIPTION": description,
        },
    )
