"""A layer's attributes as CSV, a row for each feature."""

from collections.abc import Iterable
from pathlib import Path

from shanel.formats.csv_table import Number, write_rows
from shanel.formats.map_layer import FIGURES, Field, Layer
from shanel.journal import Journal

_EXCEL_ROWS = 2**20


def write_layer_table(path: Path, layer: Layer, journal: Journal) -> None:
    """Mesh codes are bare digits: none starts with 0, and Excel keeps 11 digits as they are."""
    if len(layer.shapes) >= _EXCEL_ROWS:
        journal.warn(
            f"{path.name} has {len(layer.shapes):,} rows, and Excel opens only the first "
            f"{_EXCEL_ROWS - 1:,}. Use a GeoPackage, or read it with another program."
        )
    rows = zip(*map(_column, layer.fields), strict=True)
    write_rows(path, [field.name for field in layer.fields], rows)


def _column(field: Field) -> Iterable[object]:
    if field.values.dtype.kind != "f":
        return field.values
    return (Number(f"{one:.{FIGURES}g}") if one == one else None for one in field.values)
