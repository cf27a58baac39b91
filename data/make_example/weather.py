"""Three years of daily weather like that of the Kanto region, at six stations."""

from dataclasses import dataclass

import numpy as np
from frame import Field, nearest, position
from scipy.signal import lfilter
from scipy.special import ndtr
from terrain import Terrain

DAYS = np.arange("2021-01-01", "2024-01-01", dtype="datetime64[D]")
MONTH = DAYS.astype("datetime64[M]").astype(int) % 12
DAY_OF_YEAR = (DAYS - DAYS.astype("datetime64[Y]")).astype(int)

# Name, km east, km south.
SITES = (
    ("mountain", 6.5, 17),
    ("valley", 22, 14.6),
    ("ridge", 22, 29),
    ("foothills", 42, 24),
    ("suburb", 58, 25),
    ("city", 74, 30),
)
RAIN_ONLY = "ridge"
GAP = ("valley", "2022-02-07", "2022-02-13")

# On the plain, from January to December, typhoons left out.
MONTHLY_RAIN_MM = np.array([40, 45, 95, 105, 115, 195, 145, 115, 105, 90, 75, 40])
WET_DAY_SHARE = np.array([0.17, 0.22, 0.33, 0.35, 0.37, 0.55, 0.45, 0.33, 0.42, 0.35, 0.27, 0.17])
MORE_RAIN_PER_KM = 0.22
# The day of landfall and the whole storm's rain on the plain, in mm.
TYPHOONS = (
    ("2021-09-17", 105),
    ("2021-10-09", 75),
    ("2022-09-23", 150),
    ("2023-09-06", 70),
    ("2023-10-14", 185),
)
LAPSE_RATE_K_PER_KM = 6.5


@dataclass(frozen=True)
class Station:
    name: str
    lon: float
    lat: float
    elevation_m: int
    precipitation: Field  # mm; NaN where the record has a gap
    temperature: Field | None  # °C


def make_stations(terrain: Terrain, random: np.random.Generator) -> list[Station]:
    pixels = [nearest(terrain.basin, east, south) for _, east, south in SITES]
    heights_m = np.round([terrain.elevation_m[pixel] for pixel in pixels])
    storminess = _persistent(random, 0.35)
    rain = _rain(storminess, heights_m / 1000, random)
    temperature = _temperature(storminess, heights_m / 1000, random)
    gap_name, first, last = GAP
    gap = (np.datetime64(first) <= DAYS) & (np.datetime64(last) >= DAYS)
    stations = []
    for index, (name, _, _) in enumerate(SITES):
        if name == gap_name:
            rain[index, gap] = temperature[index, gap] = np.nan
        measured = None if name == RAIN_ONLY else temperature[index]
        lon, lat = position(pixels[index])
        stations.append(Station(name, lon, lat, int(heights_m[index]), rain[index], measured))
    return stations


def _persistent(random: np.random.Generator, memory: float) -> Field:
    """A daily series of unit variance, in which each day resembles the one before."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(DAYS.size))


def _local(random: np.random.Generator) -> Field:
    """A series of unit variance for each station. Near neighbours resemble each other."""
    places = np.array([(east, south) for _, east, south in SITES])
    apart_km = np.linalg.norm(places[:, None] - places, axis=2)
    mixing = np.linalg.cholesky(np.exp(-apart_km / 40))
    return mixing @ random.standard_normal((len(SITES), DAYS.size))


def _rain(storminess: Field, heights_km: Field, random: np.random.Generator) -> Field:
    """The stormiest days of each season are wet, with many light falls and a few heavy ones."""
    rarity = ndtr(-(0.95 * storminess + 0.31 * _local(random)))
    rain = np.maximum(-np.log(rarity / WET_DAY_SHARE[MONTH]), 0) ** 1.2
    for month, normal_mm in enumerate(MONTHLY_RAIN_MM):
        days = month == MONTH
        rain[:, days] *= normal_mm / (30.4 * rain[:, days].mean())
    rain += _typhoons() * np.exp(0.15 * _local(random))
    rain *= 1 + MORE_RAIN_PER_KM * heights_km[:, None]
    return np.round(2 * rain) / 2  # a tipping bucket counts half millimetres


def _typhoons() -> Field:
    rain = np.zeros(DAYS.size)
    for landfall, total_mm in TYPHOONS:
        day = np.searchsorted(DAYS, np.datetime64(landfall))
        rain[day - 1 : day + 2] = total_mm * np.array([0.2, 0.72, 0.08])
    return rain


def _temperature(storminess: Field, heights_km: Field, random: np.random.Generator) -> Field:
    angle = 2 * np.pi * (DAY_OF_YEAR - 212) / 365.25
    at_sea_level = 15.7 + 10.6 * np.cos(angle) + 0.7 * np.cos(2 * angle)
    spells = 1.9 * _persistent(random, 0.7) - 0.6 * storminess
    cooling = LAPSE_RATE_K_PER_KM * heights_km[:, None]
    return np.round(at_sea_level + spells + 0.5 * _local(random) - cooling, 1)
