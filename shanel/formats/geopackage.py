"""GeoPackage, with the styles that QGIS applies when it opens a layer."""

from pathlib import Path

import numpy as np
import pyogrio.raw

from shanel.formats.map_layer import Layer, write_layer

_GEOMETRY = "geom"
_VERSION = "1.2"  # of which no GDAL or ArcGIS in use warns


def write_geopackage(
    path: Path, layers: list[Layer], styles: dict[str, str], about: dict[str, str]
) -> None:
    """`styles` holds QML by the name of the layer."""
    for layer in layers:
        write_layer(
            path,
            layer,
            "GPKG",
            dataset_options={"VERSION": _VERSION},
            layer_options={"GEOMETRY_NAME": _GEOMETRY, "DESCRIPTION": layer.description},
            layer_metadata=about | {field.name: field.description for field in layer.fields},
        )
    _write_styles(path, {layer.name: styles[layer.name] for layer in layers})


def _write_styles(path: Path, styles: dict[str, str]) -> None:
    """The table as QGIS makes it. QGIS looks a style up by schema, table and geometry column."""

    def texts(value: str | list[str]) -> np.ndarray:
        return np.full(len(styles), value, object)

    columns = {
        "f_table_catalog": texts(""),
        "f_table_schema": texts(""),
        "f_table_name": texts(list(styles)),
        "f_geometry_column": texts(_GEOMETRY),
        "styleName": texts(list(styles)),
        "styleQML": texts(list(styles.values())),
        "styleSLD": texts(""),
        "useAsDefault": np.ones(len(styles), bool),
        "description": texts("Written by shanel"),
        "owner": texts(""),
        "ui": texts(""),
        "update_time": np.full(len(styles), np.datetime64("now", "ms")),
    }
    pyogrio.raw.write(
        str(path),
        None,
        list(columns.values()),
        list(columns),
        layer="layer_styles",
        driver="GPKG",
        layer_options={"FID": "id"},
        gdal_tz_offsets={"update_time": np.full(len(styles), 100)},  # GDAL's code for UTC
    )
