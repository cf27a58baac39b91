"""Every format gives the cube's values at the right place, to GDAL's tools and to Python."""

import csv
import json
import re
from functools import cache

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from exports import (
    CELLS,
    GRIDS,
    LATTICES,
    OUTLET,
    P95,
    PLANT,
    SITE,
    SITE_CELL,
    cube,
    features_by_gdal,
    features_by_pyogrio,
    needs_gdal,
    tool,
)

READERS = [features_by_pyogrio, pytest.param(features_by_gdal, marks=needs_gdal)]
VECTORS = [".gpkg", ".geojson", ".shp"]


def p95(results):
    return np.percentile(cube(results), 95, axis=0)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("grid", GRIDS)
def test_a_geotiff_has_named_bands_at_the_right_place(results_on, grid, tmp_path):
    results, lattice = results_on(grid), LATTICES[grid]
    results.export(tmp_path / "map.tif")
    assert [path.name for path in tmp_path.iterdir()] == ["map.tif"]
    with rasterio.open(tmp_path / "map.tif") as raster:
        assert raster.crs.to_epsg() == lattice.epsg
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert raster.units[:6] == ("km2", "m3 s-1", "ug L-1", "ug L-1", "ug L-1", "days")
        assert np.isnan(raster.nodata)
        band = raster.descriptions.index(P95) + 1
        cells = list(np.ndindex(raster.shape))
        found = list(raster.sample([lattice.xy(*cell) for cell in cells], band))
    np.testing.assert_allclose(np.ravel(found), p95(results).ravel(), rtol=1e-6)


@needs_gdal
@pytest.mark.parametrize("grid", GRIDS)
def test_gdal_reads_a_geotiff(results_on, grid, tmp_path):
    results, lattice, path = results_on(grid), LATTICES[grid], tmp_path / "map.tif"
    results.export(path)
    info = json.loads(tool("gdalinfo", "-json", path))
    assert info["metadata"]["IMAGE_STRUCTURE"]["LAYOUT"] == "COG"
    assert info["coordinateSystem"]["wkt"].endswith(f'ID["EPSG",{lattice.epsg}]]')
    band = info["bands"][3]
    assert (band["description"], band["unit"], band["noDataValue"]) == (P95, "ug L-1", "NaN")
    assert info["bands"][6]["description"] == "洗剤,b_water_concentration_mean_ug_l"
    for cell in (SITE_CELL, OUTLET, (0, 0), (2, 3)):
        value = tool(
            "gdallocationinfo", "-valonly", "-b", 4, "-wgs84", path, *lattice.lon_lat(*cell)
        )
        assert float(value) == pytest.approx(p95(results)[cell], rel=1e-6, nan_ok=True)


@pytest.fixture(scope="module")
def exported(results_on, tmp_path_factory):
    @cache
    def export(grid, suffix, layer):
        path = tmp_path_factory.mktemp("exported") / f"{layer or 'all'}{suffix}"
        results_on(grid).export(path, layer=layer)
        return path

    return export


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("suffix", VECTORS)
@pytest.mark.parametrize("grid", GRIDS)
def test_each_layer_lies_at_the_right_place(results_on, exported, grid, suffix, read):
    lattice, expected = LATTICES[grid], p95(results_on(grid))
    value = "x_p95" if suffix == ".shp" else P95

    def features(layer):
        return read(exported(grid, suffix, None if suffix == ".gpkg" else layer), layer)

    def assert_at(shape, *cells):
        places = [lattice.lon_lat(*cell) for cell in cells]
        np.testing.assert_allclose(shapely.get_coordinates(shape), places, rtol=0, atol=1e-6)

    rivers, cells = features("rivers"), features("cells")
    assert len(rivers) == len(cells) == CELLS
    for reach, square in zip(rivers, cells, strict=True):
        cell = reach["row"], reach["column"]
        below = (1, cell[1] + (0.5 if cell == OUTLET else cell[0] == 1))
        assert_at(reach["geometry"], cell, below)
        assert_at(square["geometry"].centroid, cell)
        assert reach["is_outlet"] == (cell == OUTLET)
        assert reach[value] == square[value] == pytest.approx(expected[cell], rel=1e-8)

    (site,), (plant,), (outline,) = features("sites"), features("plants"), features("outline")
    assert (site["name"], plant["name"]) == (SITE, PLANT)
    assert site[value] == pytest.approx(expected[SITE_CELL], rel=1e-8)
    assert plant["x_rem" if suffix == ".shp" else "x_removal"] == pytest.approx(0.25)
    assert_at(site["geometry"], SITE_CELL)
    assert_at(plant["geometry"], (1.2, 2.3))
    whole = shapely.union_all([square["geometry"] for square in cells])
    assert (outline["geometry"] ^ whole).area < 1e-6 * whole.area


@needs_gdal
@pytest.mark.parametrize("suffix", [*VECTORS, ".csv"])
@pytest.mark.parametrize("grid", GRIDS)
def test_ogrinfo_finds_the_cell_at_a_position(results_on, exported, grid, suffix):
    results, lattice, path = results_on(grid), LATTICES[grid], exported(grid, suffix, "cells")
    in_degrees = suffix in (".geojson", ".csv")
    place = lattice.lon_lat if in_degrees else lattice.xy
    row, column = SITE_CELL
    window = *place(row + 0.1, column - 0.1), *place(row - 0.1, column + 0.1)
    points = ["-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat"] * (suffix == ".csv")
    text = tool("ogrinfo", "-ro", *points, "-spat", *window, path, "cells")
    (value,) = re.findall(r"^  x_\w*p95\w* \(\w+\) = (.*)", text, re.MULTILINE)
    assert float(value) == pytest.approx(p95(results)[SITE_CELL], rel=1e-8)
    if suffix != ".csv":
        assert f'ID["EPSG",{4326 if in_degrees else lattice.epsg}]]' in text


def test_geojson_keeps_to_rfc_7946(results_on, tmp_path):
    results_on("projected").export(tmp_path / "cells.geojson", layer="cells")
    collection = json.loads((tmp_path / "cells.geojson").read_text(encoding="utf-8"))
    assert "crs" not in collection
    ring = shapely.geometry.shape(collection["features"][0]["geometry"]).exterior
    assert ring.is_ccw
    assert shapely.box(139, 35, 140, 36).contains(ring)


@pytest.mark.parametrize(
    ("grid", "south_west", "next_east", "next_north"),
    [
        ("jis", "53394611", "53394612", "53394621"),
        ("jis-500m", "533946111", "533946112", "533946113"),
        ("jis-250m", "5339461111", "5339461112", "5339461113"),
    ],
)
def test_csv_is_keyed_by_mesh_code(results_on, grid, south_west, next_east, next_north, tmp_path):
    path = tmp_path / "cells.csv"
    assert results_on(grid).export(path).notes == [
        "The run itself gave 1 warning: see summary.json."
    ]
    assert path.read_bytes().startswith(b"\xef\xbb\xbfmesh_code,")
    rows = {row["mesh_code"]: row for row in rows_of(path)}
    assert len(rows) == CELLS
    for code, cell in {south_west: (2, 0), next_east: (2, 1), next_north: (1, 0)}.items():
        position = float(rows[code]["lon"]), float(rows[code]["lat"])
        assert position == pytest.approx(LATTICES[grid].lon_lat(*cell), abs=1e-6)
        flow = cube(results_on(grid), "discharge").mean(axis=0)[cell]
        assert float(rows[code]["discharge_mean_m3_s"]) == pytest.approx(flow, rel=1e-8)


@pytest.mark.parametrize("grid", ["projected", "degrees"])
def test_csv_on_another_grid_has_no_codes_and_says_so(results_on, grid, tmp_path):
    answer = results_on(grid).export(tmp_path / "cells.csv")
    assert "not a JIS mesh" in answer.notes[1]
    for row in rows_of(tmp_path / "cells.csv"):
        assert list(row)[:4] == ["row", "column", "lon", "lat"]
        cell, position = (int(row["row"]), int(row["column"])), (row["lon"], row["lat"])
        assert np.array(position, float) == pytest.approx(LATTICES[grid].lon_lat(*cell), abs=1e-6)
        assert float(row[P95]) == pytest.approx(p95(results_on(grid))[cell], rel=1e-8)


@pytest.mark.parametrize(("layer", "name"), [("sites", SITE), ("plants", PLANT)])
def test_a_name_in_csv_is_no_formula(results, layer, name, tmp_path):
    results.export(tmp_path / "places.csv", layer=layer)
    assert rows_of(tmp_path / "places.csv")[0]["name"] == f"'{name}"


def test_a_fall_in_csv_stays_a_number(results, tmp_path):
    results.scenarios["half"].export(tmp_path / "site.csv", layer="sites", difference=True)
    change = rows_of(tmp_path / "site.csv")[0]["x_water_concentration_p95_change_ug_l"]
    assert float(change) == pytest.approx(-p95(results)[SITE_CELL] / 2, rel=1e-6)


def test_a_shapefile_comes_with_its_files_and_the_meaning_of_its_fields(results, tmp_path):
    answer = results.export(tmp_path / "川.shp")
    endings = {path.name.removeprefix("川.") for path in tmp_path.iterdir()}
    assert endings == {"shp", "shx", "dbf", "prj", "cpg", "fields.csv"}
    assert (tmp_path / "川.cpg").read_text() == "UTF-8"
    key = {row["field"]: row["full_name"] for row in rows_of(tmp_path / "川.fields.csv")}
    assert list(key) == list(pyogrio.read_info(tmp_path / "川.shp")["fields"])
    assert list(key) == list(answer.table["name"])
    assert (key["x_p95"], key["洗剤_p95"]) == (P95, "洗剤,b_water_concentration_p95_ug_l")
