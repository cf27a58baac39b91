"""The map that QGIS shows when it opens an export."""

import numpy as np

from shanel.analysis.named_maps import NamedMap
from shanel.formats import qgis_style
from shanel.report.colour_classes import around_threshold, around_zero, by_size
from shanel.report.map_layers import CatchmentMaps

_LEGIBLE = {
    "ug L-1": "µg/L",
    "ug kg-1": "µg/kg",
    "m3 s-1": "m³/s",
    "kg day-1": "kg/day",
    "kg year-1": "kg/year",
    "km2": "km²",
    "1": "",
}


def leading_map(maps: list[NamedMap]) -> NamedMap:
    """The first substance's 95th percentile, or what comes nearest to it."""

    def rank(one: NamedMap) -> tuple[bool, bool, bool]:
        is_p95 = one.statistic is not None and one.statistic.name == "p95"
        return one.subject.substance is not None, one.statistic is not None, is_p95

    return max(maps, key=rank)


def threshold_on(shown: NamedMap) -> float | None:
    """The threshold, if the map's values can be held against it."""
    counts_days = shown.statistic is not None and shown.statistic.needs_threshold
    return None if shown.is_change or counts_days else shown.subject.threshold


def legible_unit(unit: str) -> str:
    return _LEGIBLE.get(unit, unit)


def layer_styles(catchment: CatchmentMaps, maps: list[NamedMap]) -> dict[str, str]:
    """QML by the name of the layer."""
    flows = (one.field for one in maps if one.field.name == "discharge_mean_m3_s")
    size = next(flows, catchment.upstream_area)
    people = [plant["people_served"] for plant in catchment.summary.get("plants", [])]
    colouring = _colouring(leading_map(maps))
    return {
        "rivers": qgis_style.river_style(colouring, size.name, float(np.max(size.values))),
        "cells": qgis_style.cell_style(catchment.grid.typical_size_m()),
        "plants": qgis_style.plant_style(max(people, default=0.0), len(people)),
        "sites": qgis_style.site_style(),
        "outline": qgis_style.outline_style(),
    }


def _colouring(shown: NamedMap) -> qgis_style.Colouring:
    field, unit = shown.field, legible_unit(shown.field.unit)
    if threshold := threshold_on(shown):
        return qgis_style.Colouring(field.name, around_threshold(threshold, unit))
    classes = around_zero if shown.is_change else by_size
    return qgis_style.Colouring(field.name, classes(field.values, unit))
