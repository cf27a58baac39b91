"""Small runs to export, on each kind of grid, and two independent ways to read the files."""

import json
import shutil
import subprocess
from functools import cache
from typing import NamedTuple

import numpy as np
import pyogrio
import pytest
import rasterio
import saved_runs
import shapely
from affine import Affine
from builders import transformer, write_weather

import shanel

SITE, PLANT = "=1+1 多摩川<橋>", "=SUM(A1) 髙﨑処理場"
ROWS, COLUMNS = 3, 6
CELLS = ROWS * COLUMNS - 1  # the north-west corner lies outside
SOURCE, SITE_CELL, OUTLET = (1, 1), (1, 3), (1, 5)
P95 = "x_water_concentration_p95_ug_l"

needs_gdal = pytest.mark.skipif(
    not all(map(shutil.which, ("gdalinfo", "gdallocationinfo", "ogrinfo", "ogr2ogr"))),
    reason="GDAL's tools are not installed",
)


class Lattice(NamedTuple):
    epsg: int
    west: float
    north: float
    width: float
    height: float

    def xy(self, row, column):
        return self.west + (column + 0.5) * self.width, self.north - (row + 0.5) * self.height

    def lon_lat(self, row, column):
        return transformer(self.epsg, 4326).transform(*self.xy(row, column))


# On the JIS grids, the first column of the last row is the south-west corner of square 5339-46-11.
LATTICES = {
    "jis": Lattice(6668, 139.7625, 35.675 + 3 / 120, 1 / 80, 1 / 120),
    "jis-500m": Lattice(6668, 139.7625, 35.675 + 3 / 240, 1 / 160, 1 / 240),
    "jis-250m": Lattice(6668, 139.7625, 35.675 + 3 / 480, 1 / 320, 1 / 480),
    "projected": Lattice(6677, -30_000, -35_000, 1000, 1000),  # whose first axis points north
    "degrees": Lattice(4326, 139.5, 35.7, 0.01, 0.01),
}
GRIDS = ["jis", "projected", "degrees"]

PROJECT = """
[run]
start = 2020-01-01
end = 2020-03-31
[catchment]
grid = "native"
flow_direction = {{ file = "directions.tif", coding = "esri" }}
[weather]
table = "weather.csv"
[sewage]
plants = "plants.csv"
[[sites]]
name = "{name}"
lon = {site[0]}
lat = {site[1]}
"""
SUBSTANCES = """
[substances.x]
molar_mass_g_mol = 300
koc_l_kg = 10
plant_removal = 0.25
threshold_ug_l = 20
[substances."洗剤,b"]
molar_mass_g_mol = 300
koc_l_kg = 10
[[sources]]
name = "works"
substance = "x"
to = "water"
kg_per_year = 100
lon = {0}
lat = {1}
[scenarios.half]
scale = {{ works = 0.5 }}
"""


def run_on(lattice, folder, substances=True, more=""):
    """The middle row is a river that flows east."""
    directions = np.repeat([[4], [1], [64]], COLUMNS, 1).astype("uint8")
    directions[0, 0] = 255
    transform = Affine(lattice.width, 0, lattice.west, 0, -lattice.height, lattice.north)
    shape = "w", "GTiff", COLUMNS, ROWS, 1, f"EPSG:{lattice.epsg}", transform, "uint8", 255
    with rasterio.open(folder / "directions.tif", *shape) as target:
        target.write(directions, 1)
    write_weather(folder / "weather.csv")
    plant = "{},{},{},500".format(PLANT, *lattice.lon_lat(1.2, 2.3))
    (folder / "plants.csv").write_text(f"name,lon,lat,population_served\n{plant}\n", "utf-8")
    keys = PROJECT.format(name=SITE, site=lattice.lon_lat(*SITE_CELL))
    keys += SUBSTANCES.format(*lattice.lon_lat(*SOURCE)) if substances else ""
    (folder / "shanel.toml").write_text(keys + more, "utf-8")
    return shanel.run(folder, folder / "out", quiet=True)


@cache
def cube(results, variable="water_concentration"):
    """Read once, and with no file left open."""
    with results:
        values = saved_runs.cube(results, variable)
    values.flags.writeable = False
    return values


def bands(path):
    with rasterio.open(path) as raster:
        return dict(zip(raster.descriptions, raster.read(), strict=True))


def tool(*arguments):
    """What a tool prints. It must not complain."""
    done = subprocess.run(list(map(str, arguments)), capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def features_by_pyogrio(path, layer):
    """In longitude and latitude."""
    frame = pyogrio.read_dataframe(path, layer if path.suffix == ".gpkg" else None)
    return frame.to_crs(4326).to_dict("records")


def features_by_gdal(path, layer):
    chosen = [layer] if path.suffix == ".gpkg" else []
    text = tool("ogr2ogr", "-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/", path, *chosen)
    return [
        one["properties"] | {"geometry": shapely.geometry.shape(one["geometry"])}
        for one in json.loads(text)["features"]
    ]
