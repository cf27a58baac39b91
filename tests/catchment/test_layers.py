import geopandas
import numpy as np
import pytest
from builders import NORTH, WEST, write_raster
from catchment.landscape import (
    JAPAN,
    VALLEY,
    as_map,
    build,
    cell_at,
    outlet,
    said,
    to_crs,
    write_comb,
    write_map,
    write_shapes,
)
from shapely import MultiPoint, Point, box

from shanel.errors import InputError
from shanel.formats import mesh_codes

pytestmark = pytest.mark.filterwarnings("error")

CONSERVED = 1e-9


@pytest.fixture
def amounts_from(tmp_path):
    """On 9 by 20 cells of 1 km."""
    directions = write_comb(tmp_path / "d8.tif")

    def read(file, **more):
        catchment, journal = build({"people": {"file": file, **more}}, flow_direction=directions)
        return as_map(catchment, catchment.layers["people"]), journal

    return read


@pytest.fixture
def in_japan(tmp_path):
    outline = write_shapes(tmp_path / "outline.gpkg", [VALLEY], "EPSG:4326", JAPAN)

    def read(grid, file):
        mouth = outlet(20, 4.5, JAPAN)
        return build({"people": {"file": file}}, grid=grid, boundary=outline, outlet=mouth)

    return read


def write_mesh(path, amounts):
    path.write_text("mesh,people\n" + "".join(f"{c},{n}\n" for c, n in amounts.items()))
    return path


def mesh_at(east, south, digits):
    return int(mesh_codes.encode(*to_crs(east, south, frame=JAPAN), digits))


def test_a_finer_raster_is_summed(tmp_path, amounts_from):
    values = np.random.default_rng(0).random((36, 80))
    amounts, journal = amounts_from(write_raster(tmp_path / "p.tif", values, 250.0))
    np.testing.assert_allclose(amounts, values.reshape(9, 4, 20, 4).sum(axis=(1, 3)), CONSERVED)
    assert said(journal.notes, "per pixel") and not journal.warnings


def test_a_coarser_raster_is_shared_out_and_its_outer_part_left_out(tmp_path, amounts_from):
    file = write_raster(tmp_path / "p.tif", [[400.0, 800.0]], 20_000.0, WEST - 9500, NORTH + 3000)
    expected = [[1] * 10 + [1.5] + [2] * 9] * 9
    np.testing.assert_allclose(amounts_from(file)[0], expected, CONSERVED)


SYSTEMS = [
    ("EPSG:3035", 330),
    ("EPSG:4326", 1 / 1200),
    ("EPSG:4326", 1 / 60),
    ("EPSG:3857", 400),
    ("EPSG:32634", 100),
    ("EPSG:32634", 1500),
]


@pytest.mark.parametrize(("crs", "step"), SYSTEMS)
def test_a_raster_keeps_its_total_in_any_system(tmp_path, amounts_from, crs, step):
    totals = []

    def town(east, south):
        values = np.random.default_rng(0).random(east.shape) * (np.hypot(east - 6, south - 4) < 2)
        totals.append(values.sum())
        return values

    amounts, _ = amounts_from(write_map(tmp_path / "p.tif", town, step=step, crs=crs))
    assert amounts.sum() == pytest.approx(totals[0], rel=CONSERVED)
    assert amounts[:8, 2:10].sum() == pytest.approx(totals[0], rel=CONSERVED)


@pytest.mark.parametrize(("crs", "step"), [*SYSTEMS, ("EPSG:4326", 0.25)])
def test_an_even_density_stays_even_up_to_the_edge(tmp_path, amounts_from, crs, step):
    file = write_map(tmp_path / "p.tif", lambda east, _: 0 * east + 50, step=step, crs=crs)
    np.testing.assert_allclose(amounts_from(file, per_km2=True)[0], 50, rtol=3e-3)


def test_tiles_add_up_and_overlapping_ones_are_reported(tmp_path, amounts_from):
    def tile(name, west, east):
        return write_map(tmp_path / name, lambda east, _: 0 * east + 1, (west, 0, east, 9))

    amounts, journal = amounts_from([tile("a.tif", 0, 7.25), tile("b.tif", 7.25, 20)])
    np.testing.assert_allclose(amounts, 16, CONSERVED)
    assert not journal.warnings
    _, journal = amounts_from([tile("a.tif", 0, 12), tile("b.tif", 7, 20)])
    assert said(journal.warnings, "layers.people", "overlap in 25 %")


def test_no_data_is_zero_and_reported(tmp_path, amounts_from):
    file = write_map(tmp_path / "p.tif", lambda e, _: np.where(e < 5, -1, 1), nodata=-1)
    amounts, journal = amounts_from(file)
    assert amounts.sum() == pytest.approx(15 * 9 * 16, rel=CONSERVED)
    assert said(journal.warnings, "layers.people has no value", "25 %")


def test_a_negative_amount_is_named_with_its_place_in_the_file(tmp_path, amounts_from):
    values = np.ones((40, 40))
    values[12, 14] = -99
    file = write_raster(tmp_path / "p.tif", values, 1000.0, WEST - 10_000, NORTH + 10_000)
    with pytest.raises(InputError, match=r"p.tif.* -99.* row 13, column 15 \(x 4325500"):
        amounts_from(file)


def test_data_elsewhere_is_reported(tmp_path, amounts_from):
    raster = write_raster(tmp_path / "p.tif", [[1.0]], crs=JAPAN)
    polygons = write_shapes(tmp_path / "p.gpkg", [VALLEY], JAPAN, JAPAN, people=[5])
    for file in raster, polygons, write_mesh(tmp_path / "p.csv", {53394611: 5}):
        amounts, journal = amounts_from(file)
        assert not amounts.any() and said(journal.warnings, "zero in the whole catchment")
        assert not said(journal.warnings, "mesh -1")


@pytest.mark.parametrize(("crs", "tolerance"), [("EPSG:3035", CONSERVED), ("EPSG:4326", 1e-5)])
def test_polygons_are_shared_out_by_area(tmp_path, amounts_from, crs, tolerance):
    shapes = [box(1.5, 1, 3, 2), box(18, 8, 22, 9), box(5, 4, 8, 7) - box(6, 5, 7, 6)]
    file = write_shapes(tmp_path / "p.gpkg", shapes, crs, people=[30, 400, 8])
    expected = np.zeros((9, 20))
    expected[1, 1:3], expected[8, 18:], expected[4:7, 5:8], expected[5, 6] = (10, 20), 100, 1, 0
    amounts, journal = amounts_from(file)
    np.testing.assert_allclose(amounts, expected, atol=400 * tolerance)
    assert said(journal.notes, "p.gpkg", '"people"')


def test_polygons_of_density(tmp_path, amounts_from):
    file = write_shapes(tmp_path / "p.gpkg", [box(-9, -9, 2.5, 30)], "EPSG:3857", density=[40])
    amounts, _ = amounts_from(file, per_km2=True)
    np.testing.assert_allclose(amounts, [[40, 40, 20] + [0] * 17] * 9, atol=1e-3)


def test_features_that_the_grid_cannot_project_are_passed_over(tmp_path, in_japan):
    shapes = [box(139.35, 35.65, 139.4, 35.68), box(-130, -1, -128, 1), box(45, -1, 55, 1)]
    file = tmp_path / "p.gpkg"
    geopandas.GeoDataFrame({"people": [9, 5, 5]}, geometry=shapes, crs=4326).to_file(file)
    assert in_japan(1000, file)[0].layers["people"].sum() == pytest.approx(9, rel=CONSERVED)


def test_points_land_in_their_cells(tmp_path, amounts_from):
    shapes = [Point(2.1, 3.9), MultiPoint([(7.5, 0.5), (-1, 0.5)]), Point(2.9, 3.1), Point(30, 3)]
    file = write_shapes(tmp_path / "p.geojson", shapes, "EPSG:4326", people=[1, 20, 300, 4000])
    amounts, _ = amounts_from(file)
    assert (amounts[3, 2], amounts[0, 7], amounts.sum()) == (301, 10, 311)


@pytest.mark.parametrize("wrong", ["many", "-1", "1,200", "inf"])
def test_an_attribute_that_is_no_amount_is_named(tmp_path, amounts_from, wrong):
    file = write_shapes(tmp_path / "p.gpkg", [VALLEY, VALLEY], people=["5", wrong])
    with pytest.raises(InputError, match=f'p.gpkg: "people" of feature 2 is "{wrong}"'):
        amounts_from(file)


def test_an_empty_attribute_is_zero_and_reported(tmp_path, amounts_from):
    file = write_shapes(tmp_path / "p.gpkg", [VALLEY, VALLEY], people=[5, None])
    amounts, journal = amounts_from(file)
    assert amounts.sum() == pytest.approx(5) and said(journal.warnings, 'have no "people"')


@pytest.mark.parametrize("grid", ["jis-1km", "jis-250m", 1000])
@pytest.mark.parametrize("digits", [8, 9, 11])
def test_a_mesh_table_keeps_its_total(tmp_path, in_japan, grid, digits):
    table = {mesh_at(5, 4, digits): 700, mesh_at(15, 6, digits): 50, mesh_at(25, 4, digits): 9}
    catchment, _ = in_japan(grid, write_mesh(tmp_path / "p.csv", table))
    people = catchment.layers["people"]
    assert people.sum() == pytest.approx(750, rel=CONSERVED)
    if grid != 1000:
        cells = 1 if grid == "jis-1km" else {8: 16, 9: 4, 11: 1}[digits]
        assert people[cell_at(catchment, 5, 4, JAPAN)] == pytest.approx(700 / cells, rel=1e-7)


def test_a_coarse_mesh_is_cut_at_the_outline(tmp_path, in_japan):
    catchment, _ = in_japan("jis-1km", write_mesh(tmp_path / "p.csv", {mesh_at(10, 6, 6): 1000}))
    assert catchment.layers["people"].max() < 16
    assert catchment.layers["people"][cell_at(catchment, 10, 6, JAPAN)] == pytest.approx(10)
    # The square reaches south to 35° 35′, and the outline to 5.3 km of its 9.25 km.
    assert catchment.layers["people"].sum() == pytest.approx(1000 * 5.3 / 9.25, rel=0.03)


def test_a_missing_primary_mesh_is_reported(tmp_path, in_japan):
    _, journal = in_japan("jis-1km", write_mesh(tmp_path / "p.csv", {53384611: 5}))
    assert said(journal.warnings, "no row in the primary mesh 5339")


@pytest.mark.parametrize("key", ["value", "mesh_code"])
def test_a_column_cannot_be_chosen_from_a_raster(tmp_path, amounts_from, key):
    with pytest.raises(InputError, match=r"layers\.people: a raster has no columns"):
        amounts_from(write_raster(tmp_path / "p.tif", [[1.0]]), **{key: "children"})


def test_files_that_cannot_be_tiles_are_refused(tmp_path, amounts_from):
    raster, table = write_raster(tmp_path / "p.tif", [[1.0]]), write_mesh(tmp_path / "p.csv", {})
    for files in [raster, raster], [raster, table]:
        with pytest.raises(InputError, match="different tiles of one kind"):
            amounts_from(files)
