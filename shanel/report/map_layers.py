"""Maps of a catchment as the layers of a GIS: rivers, cells, plants, sites and the outline."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from shanel.formats.cell_shapes import cell_squares, outline_of_cells, reach_lines
from shanel.formats.map_layer import Field, Layer
from shanel.formats.mesh_grid import mesh_codes_of
from shanel.grid import LON_LAT, Grid, reproject_points

LAYERS = ("rivers", "cells", "plants", "sites", "outline")
_DEGREE_DECIMALS = 6  # a tenth of a metre


@dataclass(frozen=True)
class CatchmentMaps:
    """Arrays run along `index`. Only the `counted` cells become rivers, cells or pixels."""

    grid: Grid
    index: np.ndarray
    counted: np.ndarray
    downstream: np.ndarray
    upstream_area: Field
    reach_length: Field
    maps: list[Field]
    summary: dict[str, Any]

    @cached_property
    def mesh_codes(self) -> np.ndarray | None:
        return mesh_codes_of(self.grid, self.index)

    @property
    def bands(self) -> tuple[np.ndarray, list[Field]]:
        return self.index[self.counted], _at(self.maps, self.counted)

    def layer(self, name: str) -> Layer:
        description, geometry_type, build = {
            "rivers": ("A reach from each cell to its downstream cell", "LineString", self._rivers),
            "cells": ("The model's cells", "Polygon", self._cells),
            "plants": ("Sewage plants", "Point", self._plants),
            "sites": ("Named sites, at the centres of their cells", "Point", self._sites),
            "outline": ("The outline of the model's cells", "MultiPolygon", self._outline),
        }[name]
        shapes, fields = build()
        unique = {field.name: field for field in fields}
        return Layer(name, description, geometry_type, self.grid.crs, shapes, [*unique.values()])

    def _rivers(self) -> tuple[np.ndarray, list[Field]]:
        lines = reach_lines(self.grid, self.index, self.downstream, self.upstream_area.values)
        ends = (self.downstream < 0).astype(np.int32)
        outlet = Field("is_outlet", "", "1 if the reach leaves the catchment", ends)
        fields = [*self._keys, outlet, self.reach_length, self.upstream_area, *self.maps]
        return self._in_reading_order(lines, fields)

    def _cells(self) -> tuple[np.ndarray, list[Field]]:
        centres = _position(*self.grid.centres(self.index), "the cell's centre")
        fields = [*self._keys, *centres, self.upstream_area, *self.maps]
        return self._in_reading_order(cell_squares(self.grid, self.index), fields)

    def _plants(self) -> tuple[np.ndarray, list[Field]]:
        plants = self.summary["plants"]
        points, fields = self._places(plants, "the plant", [self.upstream_area])
        people = _column(plants, "people_served")
        fields.append(Field("people_served", "", "people served", people, "people"))
        for name in self.summary["substances"]:
            shares = _column([plant["removal"] for plant in plants], name)
            meaning = f"share of {name} that the plant removes"
            fields.append(Field(f"{name}_removal", "", meaning, shares, f"{name}_rem"))
        return points, fields

    def _sites(self) -> tuple[np.ndarray, list[Field]]:
        sites = [site | {"name": name} for name, site in self.summary["sites"].items()]
        return self._places(sites, "the site's cell", [self.upstream_area, *self.maps])

    def _outline(self) -> tuple[np.ndarray, list[Field]]:
        area = np.array([self.upstream_area.values[self.downstream < 0].sum()])
        return np.array([outline_of_cells(self.grid, self.index)]), [
            Field("cells", "", "number of cells", np.array([len(self.index)], np.int32)),
            Field("area_km2", "km2", "area of the catchment that the cells stand for", area),
        ]

    @cached_property
    def _keys(self) -> list[Field]:
        row, column = np.divmod(self.index.astype(np.int32), self.grid.columns)
        keys = [
            Field("row", "", "row of the cell, counted from 0 in the north", row),
            Field("column", "", "column of the cell, counted from 0 in the west", column),
        ]
        if self.mesh_codes is None:
            return keys
        # As text, like the codes in the government's own maps, so that they can be joined.
        codes = self.mesh_codes.astype(str).astype(object)
        return [Field("mesh_code", "", "JIS X 0410 code of the cell", codes), *keys]

    def _in_reading_order(
        self, shapes: np.ndarray, fields: list[Field]
    ) -> tuple[np.ndarray, list[Field]]:
        cells = self.counted[np.argsort(self.index[self.counted])]
        return shapes[cells], _at(fields, cells)

    def _places(
        self, places: list[dict[str, Any]], what: str, of_cells: list[Field]
    ) -> tuple[np.ndarray, list[Field]]:
        index = _column(places, "row") * self.grid.columns + _column(places, "column")
        order = np.argsort(self.index)
        cells = order[np.searchsorted(self.index, index, sorter=order)]
        lon, lat = _column(places, "lon"), _column(places, "lat")
        points = shapely.points(*reproject_points(lon, lat, LON_LAT, self.grid.crs))
        name = Field("name", "", "name", _column(places, "name", object))
        position = _position(lon, lat, what)
        return points, [name, *_at(self._keys, cells), *position, *_at(of_cells, cells)]


def _position(lon: np.ndarray, lat: np.ndarray, what: str) -> list[Field]:
    return [
        Field("lon", "degrees_east", f"longitude of {what}", lon.round(_DEGREE_DECIMALS)),
        Field("lat", "degrees_north", f"latitude of {what}", lat.round(_DEGREE_DECIMALS)),
    ]


def _column(rows: list[dict[str, Any]], key: str, kind: type = float) -> np.ndarray:
    return np.array([row[key] for row in rows], kind)


def _at(fields: list[Field], cells: np.ndarray) -> list[Field]:
    return [field._replace(values=field.values[cells]) for field in fields]
