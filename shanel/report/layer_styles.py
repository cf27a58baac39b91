"""The map that QGIS shows when it opens an export."""

import numpy as np

from shanel.analysis.named_maps import NamedMap, unit_of
from shanel.formats import qgis_style
from shanel.report.colour_classes import around_threshold, around_zero, by_size
from shanel.report.map_layers import CatchmentMaps


def leading_map(maps: list[NamedMap]) -> NamedMap:
    """The mixture's or the first substance's 95th percentile, or what comes nearest to it."""

    def rank(one: NamedMap) -> tuple[bool, bool, bool]:
        is_p95 = one.statistic is not None and one.statistic.name == "p95"
        return one.subject.is_chemical, one.statistic is not None, is_p95

    return max(maps, key=rank)


def layer_styles(catchment: CatchmentMaps, maps: list[NamedMap]) -> dict[str, str]:
    """QML by the name of the layer."""
    flows = (one.field for one in maps if one.field.name == "discharge_mean_m3_s")
    size = next(flows, catchment.upstream_area)
    people = [plant["people_served"] for plant in catchment.summary["plants"]]
    colouring = _colouring(leading_map(maps), catchment.counted)
    return {
        "rivers": qgis_style.river_style(colouring, size.name, float(np.max(size.values))),
        "cells": qgis_style.cell_style(catchment.grid.typical_size_m()),
        "plants": qgis_style.plant_style(max(people, default=0.0), len(people)),
        "sites": qgis_style.site_style(),
        "outline": qgis_style.outline_style(),
    }


def _colouring(shown: NamedMap, cells: np.ndarray) -> qgis_style.Colouring:
    field, unit = shown.field, unit_of(shown.field.unit).shown
    if threshold := shown.threshold:
        return qgis_style.Colouring(field.name, around_threshold(threshold, unit))
    classes = around_zero if shown.is_change else by_size
    return qgis_style.Colouring(field.name, classes(field.values[cells], unit))
