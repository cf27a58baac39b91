"""Sewage plants and the factories that report to the PRTR."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from frame import (
    EAST_KM,
    PIXEL_HEIGHT_KM,
    PIXEL_WIDTH_KM,
    SHAPE,
    SOUTH_KM,
    Field,
    Mask,
    distance_km,
    nearest,
    position,
)
from scipy.ndimage import distance_transform_edt
from settlement import Settlement
from terrain import Terrain

COVERAGE = 0.95  # as in shanel.toml
SHARE_TREATED_INSIDE = 0.85

# Name, km east and km south. Each plant moves from there to the nearest sizeable river.
PLANT_SITES = (
    ("Gorge", 36, 18),
    ("Foothills", 47, 20.5),
    ("South Fork", 49.5, 24),
    ("North Fork", 60, 18),
    ("Midtown", 56.5, 27.5),
    ("Eastside", 65, 26),
    ("South Bend", 64, 32),
    ("Downtown", 74, 30),
)

# Industry, a word for its sites, their number, and a typical kg a year of each substance.
INDUSTRIES = (
    ("chemicals", "chemical works", 6, {"detergent": 250.0}),
    ("textiles", "dye works", 5, {"detergent": 200.0}),
    ("laundries", "laundry", 6, {"detergent": 100.0}),
    ("paper", "paper mill", 3, {"detergent": 150.0}),
    ("pharmaceuticals", "drug factory", 5, {"detergent": 30.0, "painkiller": 0.8}),
)


class Plant(NamedTuple):
    name: str
    lon: float
    lat: float
    population_served: int
    effluent_m3_day: int


class Release(NamedTuple):
    facility: str
    industry: str
    substance: str
    lon: float
    lat: float
    water: float
    sewer: float


def make_plants(
    terrain: Terrain, settlement: Settlement, random: np.random.Generator
) -> list[Plant]:
    """Each plant's size follows the number of people who live nearest to it."""
    rivers = _well_inside(terrain) & (terrain.drainage.area_km2 > 70)
    closest = np.argmin([distance_km(east, south) for _, east, south in PLANT_SITES], axis=0)
    plants = []
    for index, (name, east, south) in enumerate(PLANT_SITES):
        neighbours = settlement.people[terrain.basin & (closest == index)].sum()
        served = int(round(neighbours * COVERAGE * SHARE_TREATED_INSIDE, -2))
        effluent = int(round(served * random.uniform(0.25, 0.3), -2))
        lon, lat = position(nearest(rivers, east, south))
        plants.append(Plant(f"{name} (made up)", lon, lat, served, effluent))
    return plants


def make_releases(
    terrain: Terrain, settlement: Settlement, random: np.random.Generator
) -> list[Release]:
    sites = _factory_sites(terrain, settlement, random)
    releases = []
    for industry, word, count, amounts in INDUSTRIES:
        for number in range(1, count + 1):
            facility, site = f"Made-up {word} {number}", next(sites)
            on_sewer = random.random() < 0.4
            for substance, typical_kg in amounts.items():
                kg = typical_kg * random.lognormal(0, 0.7)
                # What goes to a sewer has not been treated on site, so there is more of it.
                water, sewer = (0.0, _as_reported(4 * kg)) if on_sewer else (_as_reported(kg), 0.0)
                releases.append(Release(facility, industry, substance, *site, water, sewer))
    return releases


def _factory_sites(
    terrain: Terrain, settlement: Settlement, random: np.random.Generator
) -> Iterator[tuple[float, float]]:
    """Drawn where goods are made, mostly beside a river, and never next door to each other."""
    from_river_km = _distance_to_km(terrain.drainage.area_km2 > 20)
    weight = _well_inside(terrain) * settlement.shipments**0.3 * np.exp(-from_river_km / 0.2)
    while True:
        pixel = divmod(int(random.choice(weight.size, p=weight.ravel() / weight.sum())), SHAPE[1])
        weight[distance_km(EAST_KM[pixel], SOUTH_KM[pixel]) < 1.8] = 0
        yield position(pixel)


def _well_inside(terrain: Terrain) -> Mask:
    return _distance_to_km(~terrain.basin) > 1.2


def _distance_to_km(target: Mask) -> Field:
    return distance_transform_edt(~target, (PIXEL_HEIGHT_KM, PIXEL_WIDTH_KM))


def _as_reported(kg: float) -> float:
    """To two significant figures."""
    return float(f"{kg:.2g}")
