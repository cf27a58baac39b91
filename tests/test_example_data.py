"""The shipped example is what its script makes, and agrees with its project file."""

import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from pyproj import Geod

DATA = Path(__file__).parents[1] / "data"
EXAMPLE = DATA / "example"
PROJECT = tomllib.loads((EXAMPLE / "shanel.toml").read_text(encoding="utf-8"))


def names(folder, *patterns):
    paths = (path for pattern in patterns for path in folder.glob(pattern))
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def read_shapes(path):
    return shapely.from_geojson(path.read_text(encoding="utf-8"))


def read_points(name):
    table = pd.read_csv(EXAMPLE / name)
    return shapely.points(table.lon, table.lat)


@pytest.fixture(scope="module")
def remade(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    subprocess.run([sys.executable, "-B", DATA / "make_example", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def basin():
    return read_shapes(EXAMPLE / "boundary.geojson").geoms[0]


@pytest.fixture(scope="module")
def residents(basin):
    table = pd.read_csv(EXAMPLE / "population.csv")
    digits = np.array([list(str(code)) for code in table.mesh_code], int)
    lat = (digits @ (800, 80, 0, 0, 10, 0, 1, 0) + 0.5) / 120
    lon = (digits @ (0, 0, 800, 80, 0, 10, 0, 1) + 0.5) / 80 + 100
    return table.population[shapely.contains_xy(basin, lon, lat)].sum()


def test_the_script_makes_every_data_file(remade):
    patterns = ("*.csv", "weather/*.csv", "*.tif", "*.geojson")
    assert names(remade, *patterns) == names(EXAMPLE, *patterns)


@pytest.mark.parametrize("name", names(EXAMPLE, "*.csv", "weather/*.csv"))
def test_tables_are_reproduced(remade, name):
    # Amounts may round the other way on another platform; positions are pixel centres.
    tolerance = {"population.csv": 1, "shipments.csv": 1}.get(name, 1e-4)
    if name.startswith("weather/"):
        tolerance = 0.5
    made, shipped = (pd.read_csv(f / name, dtype={"mesh_code": str}) for f in (remade, EXAMPLE))
    pd.testing.assert_frame_equal(made, shipped, check_exact=False, rtol=0, atol=tolerance)


@pytest.mark.parametrize("name", names(EXAMPLE, "*.tif"))
def test_rasters_are_reproduced(remade, name):
    with rasterio.open(remade / name) as made, rasterio.open(EXAMPLE / name) as shipped:
        assert made.crs == shipped.crs
        assert made.bounds == pytest.approx(shipped.bounds)
        assert np.mean(made.read(1) != shipped.read(1)) < 0.001


@pytest.mark.parametrize("name", names(EXAMPLE, "*.geojson"))
def test_shapes_are_reproduced_to_a_pixel(remade, name):
    made, shipped = read_shapes(remade / name), read_shapes(EXAMPLE / name)
    assert shapely.hausdorff_distance(made, shipped) < 0.004


def test_the_catchment_has_the_intended_size(basin, residents):
    area_m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(basin)
    west, south, east, north = basin.bounds
    assert basin.is_valid
    assert abs(area_m2) / 1e6 == pytest.approx(1270, rel=0.01)
    assert basin.area * 80 * 120 == pytest.approx(1200, rel=0.03)
    assert (east - west) * 80 * (north - south) * 120 < 2400
    assert residents == pytest.approx(3.4e6, rel=0.02)


def test_the_main_stem_ends_at_the_outlet():
    outlet = PROJECT["catchment"]["outlet"]
    main_stem = read_shapes(EXAMPLE / "rivers.geojson").geoms[0]
    assert main_stem.coords[-1] == pytest.approx((outlet["lon"], outlet["lat"]), abs=1e-4)


def test_plants_lie_on_rivers_and_serve_most_sewered_people(residents):
    rivers = read_shapes(EXAMPLE / "rivers.geojson")
    served = pd.read_csv(EXAMPLE / "plants.csv").population_served.sum()
    assert shapely.distance(read_points("plants.csv"), rivers).max() < 1e-5
    assert served / (residents * PROJECT["sewage"]["coverage"]) == pytest.approx(0.85, abs=0.02)


def test_every_place_is_inside_the_outline(basin):
    points = [shapely.Point(s["lon"], s["lat"]) for s in PROJECT["sources"] if "lon" in s]
    for name in ("plants.csv", "prtr.csv", "stations.csv"):
        points.extend(read_points(name))
    assert shapely.contains(basin, points).all()


@pytest.mark.parametrize("name", names(EXAMPLE, "weather/*.csv"))
def test_the_weather_covers_the_run(name):
    record = pd.read_csv(EXAMPLE / name, parse_dates=["date"])
    assert list(record.date) == list(pd.date_range(PROJECT["run"]["start"], PROJECT["run"]["end"]))
    assert 1300 < record.precipitation.mean() * 365 < 2000
