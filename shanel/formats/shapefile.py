"""Shapefile: one layer, in UTF-8, with field names of at most 10 bytes."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from shanel.errors import InputError
from shanel.formats.csv_table import write_rows
from shanel.formats.map_layer import Field, Layer, write_layer
from shanel.journal import Journal, some_of

KEY = ".fields.csv"
COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", KEY)

_MOST_FIELDS = 255
_NAME_BYTES = 10
_TEXT_BYTES = 254


def write_shapefile(path: Path, layer: Layer, about: dict[str, str], journal: Journal) -> None:
    """With a table beside it that says what each short name stands for."""
    if len(layer.fields) > _MOST_FIELDS:
        raise InputError(
            f"A Shapefile holds {_MOST_FIELDS} fields, and this one would have "
            f"{len(layer.fields)}. Choose fewer substances or statistics, or write a .gpkg."
        )
    fields = [
        field._replace(name=name, values=_fitting_values(field, journal))
        for field, name in zip(layer.fields, short_names(layer.fields), strict=True)
    ]
    write_layer(path, replace(layer, fields=fields), "ESRI Shapefile", encoding="UTF-8")
    key = (
        [short.name, full.name, full.unit, full.meaning, *about.values()]
        for short, full in zip(fields, layer.fields, strict=True)
    )
    write_rows(path.with_suffix(KEY), ["field", "full_name", "unit", "meaning", *about], key)


def short_names(fields: list[Field]) -> list[str]:
    """Names that fit and differ, whatever their case. A short name loses its head's end first."""
    names: dict[str, str] = {}
    for field in fields:
        head, bar, tail = (field.short_name or field.name).rpartition("_")
        head, tail = re.sub(r"\W", "_", head), re.sub(r"\W", "_", bar + tail)
        name, number = _joined(head, "", tail), 1
        while name.casefold() in names:
            number += 1
            name = _joined(head, str(number), tail)
        names[name.casefold()] = name
    return list(names.values())


def _joined(head: str, number: str, tail: str) -> str:
    tail = _cut(tail, _NAME_BYTES - len(number) - bool(head))
    room = _NAME_BYTES - len(number) - len(tail.encode())
    return _cut(head, room) + number + tail if head else tail + number


def _fitting_values(field: Field, journal: Journal) -> np.ndarray:
    if field.values.dtype != object:
        return field.values
    if long := [text[:20] for text in field.values if len(text.encode()) > _TEXT_BYTES]:
        journal.warn(
            f"A Shapefile holds {_TEXT_BYTES} bytes of text, so the {field.name} that begins "
            f"{some_of(long)} is cut short. A GeoPackage keeps it whole."
        )
        return np.array([_cut(text, _TEXT_BYTES) for text in field.values], object)
    return field.values


def _cut(text: str, size: int) -> str:
    """To so many bytes, between characters."""
    return text.encode()[:size].decode(errors="ignore")
