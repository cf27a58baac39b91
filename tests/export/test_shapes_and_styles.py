"""The parts that the writers share."""

import sqlite3
from contextlib import closing
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import shapely
from exports import P95
from pyproj import CRS

from shanel.formats.cell_shapes import cell_squares, outline_of_cells, reach_lines
from shanel.formats.geojson import write_geojson
from shanel.formats.layer_table import write_layer_table
from shanel.formats.map_layer import Field, Layer
from shanel.formats.mesh_grid import mesh_codes_of
from shanel.formats.shapefile import short_names, write_shapefile
from shanel.grid import LON_LAT, Grid
from shanel.journal import Journal
from shanel.report.colour_classes import around_zero, by_size

SQUARES = Grid(CRS.from_epsg(3035), 0, 4, 1, 1, 4, 4)


def point_with(field, lon=139.0):
    return Layer("places", "", "Point", LON_LAT, shapely.points([[lon, 35.0]]), [field])


def test_an_outlets_reach_goes_on_from_its_largest_tributary():
    index, downstream = np.array([0, 1, 5, 15]), np.array([2, 2, -1, -1])
    lines = reach_lines(SQUARES, index, downstream, np.array([9, 1, 11, 1]))
    assert list(lines[2].coords) == [(1.5, 2.5), (2, 2)]
    assert list(lines[3].coords) == [(3.5, 0.5), (3.5, 0)]  # a basin of one cell


def test_the_outline_is_valid_with_holes_and_cells_that_touch_at_a_corner():
    random = np.random.default_rng(1)
    for _ in range(200):
        index = random.choice(16, random.integers(1, 17), replace=False)
        outline = outline_of_cells(SQUARES, index)
        assert outline.is_valid
        assert outline.equals(shapely.union_all(cell_squares(SQUARES, index)))


@pytest.mark.parametrize(
    ("epsg", "west", "code"),
    [(4326, 139.7625, 53394611), (4301, 139.7625, None), (6668, 139.765, None), (4326, 9.5, None)],
    ids=["WGS 84", "Tokyo datum", "shifted", "far from Japan"],
)
def test_only_true_squares_get_mesh_codes(epsg, west, code):
    grid = Grid(CRS.from_epsg(epsg), west, 35.675 + 1 / 120, 1 / 80, 1 / 120, 1, 1)
    codes = mesh_codes_of(grid, np.array([0]))
    assert (None if codes is None else codes[0]) == code


def test_short_names_fit_and_differ():
    given = [f"perfluoro{n}_p95" for n in range(120)]
    given += ["Name", "name", "直鎖アルキル_mean", "直鎖アルコール_mean", "x_p99999999999D"] * 2
    names = short_names([Field(name, "", "", np.zeros(1)) for name in given])
    assert len({name.casefold() for name in names}) == len(given)
    assert max(len(name.encode()) for name in names) == 10
    assert names[:2] == ["perflu_p95", "perfl2_p95"]


def test_a_long_text_in_a_shapefile_is_cut_between_characters(tmp_path):
    journal, name = Journal(), Field("name", "", "", np.array(["川" * 100], object))
    write_shapefile(tmp_path / "a.shp", point_with(name), {}, journal)
    assert pyogrio.read_dataframe(tmp_path / "a.shp")["name"][0] == "川" * 84
    assert "cut short" in journal.warnings[0]


def test_a_heading_in_csv_is_no_formula(tmp_path):
    layer = point_with(Field("=x_mean", "", "", np.array([-1.5])))
    write_layer_table(tmp_path / "a.csv", layer, Journal())
    assert (tmp_path / "a.csv").read_text("utf-8-sig").split() == ["'=x_mean", "-1.5"]


def test_geojson_has_no_longitude_beyond_180(tmp_path):
    write_geojson(tmp_path / "a.geojson", point_with(Field("a", "", "", np.ones(1)), 250.0), {})
    assert pyogrio.read_dataframe(tmp_path / "a.geojson").geometry[0].x == -110


@pytest.mark.parametrize("classes", [by_size, around_zero])
@pytest.mark.parametrize("values", [[0.0], [1e-12, 3e-9], [-4e6, 0.0, 2.0]])
def test_colour_classes_leave_no_gap(classes, values):
    found = classes(np.array(values), "")
    assert found[0].lower < min(values) <= max(values) < found[-1].upper
    assert all(one.lower < one.upper == after.lower for one, after in pairwise(found))


def test_each_layer_has_the_default_style_that_qgis_asks_for(results, tmp_path):
    results.export(tmp_path / "map.gpkg")
    with closing(sqlite3.connect(tmp_path / "map.gpkg")) as database:
        found = database.execute(
            "SELECT table_name, styleQML FROM gpkg_geometry_columns JOIN layer_styles ON "
            "f_table_schema = '' AND f_table_name = table_name AND f_geometry_column = column_name "
            "WHERE useAsDefault"
        )
        styles = {name: ElementTree.fromstring(qml) for name, qml in found}
    assert set(styles) == {"rivers", "cells", "plants", "sites", "outline"}
    rivers = styles["rivers"]
    assert rivers.find("renderer-v2").get("attr") == P95
    above = [one for one in rivers.iter("range") if "above the threshold" in one.get("label")]
    assert [float(one.get("lower")) for one in above] == [20, 60, 200]
    assert '"discharge_mean_m3_s"' in rivers.find(".//*[@name='expression']").get("value")
    assert styles["cells"].find(".//*[@name='style']").get("value") == "no"
    assert styles["sites"].find(".//text-style").get("fieldName") == "name"
