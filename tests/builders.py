"""Small made-up projects."""

from functools import cache
from pathlib import Path

import numba
import numpy as np
import rasterio
from affine import Affine
from pyproj import Transformer

from shanel.catchment.network import sorted_network
from shanel.hydrology import channel
from shanel.hydrology.lakes import lakes_of
from shanel.hydrology.waterworks import Waterworks

CRS = "EPSG:3035"  # equal-area, so that a cell of 1,000 m is 1 km² exactly
WEST, NORTH = 4_321_000.0, 3_210_000.0  # the projection's centre, where lengths are true too


def write_raster(path, values, step=1000.0, west=WEST, north=NORTH, crs=CRS, nodata=None):
    values = np.asarray(values)
    rows, columns = values.shape
    transform = Affine(step, 0, west, 0, -step, north)
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, crs, transform, values.dtype, nodata
    ) as target:
        target.write(values, 1)
    return path


@cache
def transformer(source, target):
    return Transformer.from_crs(source, target, always_xy=True)


def lon_lat(row, column, step=1000.0):
    """Of a cell's centre on the default grid."""
    x, y = WEST + (column + 0.5) * step, NORTH - (row + 0.5) * step
    return transformer(CRS, "EPSG:4326").transform(x, y)


def position(row, column):
    """As keys of a project file."""
    return "lon = {}\nlat = {}\n".format(*lon_lat(row, column))


def write_weather(path, days=730, start="2020-01-01", rain=None, seed=1):
    dates = np.datetime64(start) + np.arange(days).astype("timedelta64[D]")
    random = np.random.default_rng(seed)
    showers = random.gamma(0.7, 12, days) * (random.random(days) < 0.4)
    rain = showers if rain is None else np.broadcast_to(rain, days)
    temperature = 10 - 11 * np.cos(2 * np.pi * np.arange(days) / 365)
    lines = [f"{d},{p:.2f},{t:.2f},1.5" for d, p, t in zip(dates, rain, temperature, strict=True)]
    Path(path).write_text("\n".join(["date,precipitation,temperature,pet", *lines]) + "\n")
    return path


VALLEY = """
[run]
start = 2020-01-01
end = {end}
{run}
[catchment]
grid = "native"
flow_direction = {{ file = "directions.tif", coding = "esri" }}

[weather]
table = "weather.csv"
"""


def valley(folder, more="", run="", end="2020-12-31", rain=None):
    """3 by 10 cells of 1 km. The middle row is a river flowing east. Returns the project file."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_raster(folder / "directions.tif", np.repeat([[4], [1], [64]], 10, 1).astype("uint8"))
    write_weather(folder / "weather.csv", rain=rain)
    path = folder / "shanel.toml"
    path.write_text(VALLEY.format(end=end, run=run) + more, encoding="utf-8")
    return path


def compiled(equation):
    """As a kernel has it."""
    return numba.njit(error_model="numpy")(equation)


def chain(count, length_m):
    """A single river of equal reaches."""
    downstream = np.append(np.arange(1, count), -1)
    return sorted_network(downstream, np.full(count, 1e6), np.full(count, float(length_m)))[0]


def random_network(random, count):
    """Several basins, of reaches from 30 m to 3 km."""
    downstream = np.array([random.integers(max(0, i - 6), i) if i else -1 for i in range(count)])
    downstream[random.random(count) < 0.04] = -1
    lengths = 10 ** random.uniform(1.5, 3.5, count)
    return sorted_network(downstream, random.uniform(1e5, 2e6, count), lengths)[0]


def route(network, storage, volume_m3, inflow_m3, substeps):
    """Through channels with no lakes or withdrawals."""
    none = Waterworks([], [], [], [])
    lakes = lakes_of([], np.empty(0, int), np.empty(0), np.empty(0))
    works = channel.Works(
        lakes, none.intakes, none.orders(np.zeros(len(inflow_m3), "datetime64[D]"))
    )
    state = channel.ChannelState(volume_m3, np.zeros(network.size))
    return channel.route(network, storage, state, inflow_m3, substeps, works)
