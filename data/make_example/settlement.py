"""Who lives where, what the land is used for, and where goods are made."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from frame import EAST_KM, PIXEL_HEIGHT_KM, PIXEL_WIDTH_KM, Field, blur, distance_km, noise
from numpy.typing import NDArray
from scipy.special import expit
from terrain import Terrain

PEOPLE = 3_400_000
SHIPMENTS = 5_000_000  # million yen a year
# Town centres: km east, km south, radius in km, weight.
CENTRES = (
    (75, 29, 12, 1.0),
    (60, 22, 5, 0.55),
    (51, 28, 4, 0.5),
    (43, 20, 3, 0.4),
    (67, 9, 6, 0.5),
)


class LandUse(IntEnum):
    """The codes of the national land-use mesh, L03-b."""

    PADDY = 10
    OTHER_FARMLAND = 20
    FOREST = 50
    WASTELAND = 60
    BUILDINGS = 70
    RIVER_AND_LAKE = 110


@dataclass(frozen=True)
class Settlement:
    land_use: NDArray[np.uint8]
    people: Field
    shipments: Field


def make_settlement(terrain: Terrain, random: np.random.Generator) -> Settlement:
    above_river_m = _height_above_river(terrain)
    ease = _ease_of_building(terrain, above_river_m)
    pull = sum(
        weight * np.exp(-((distance_km(east, south) / radius) ** 1.5))
        for east, south, radius, weight in CENTRES
    )
    pull += np.interp(EAST_KM, (10, 40, 60), (0.08, 0.12, 0.13))
    urbanity = ease * pull * np.exp(0.5 * noise(random, 1.2, 0.5, 0.2))
    land_use = _land_use(terrain, above_river_m, ease, urbanity, random)

    built = land_use == LandUse.BUILDINGS
    farmed = np.isin(land_use, (LandUse.PADDY, LandUse.OTHER_FARMLAND))
    people = built * np.tanh(urbanity) ** 0.9 + farmed * 0.03 * ease
    shipments = built * np.exp(1.3 * noise(random, 1, 0.4) - above_river_m / 25)
    return Settlement(
        land_use,
        people * PEOPLE / people[terrain.basin].sum(),
        shipments * SHIPMENTS / shipments[terrain.basin].sum(),
    )


def _height_above_river(terrain: Terrain) -> Field:
    rivers = terrain.drainage.area_km2 > 12
    return terrain.elevation_m - terrain.drainage.carry_upstream(terrain.elevation_m, rivers)


def _ease_of_building(terrain: Terrain, above_river_m: Field) -> Field:
    """From 0 on mountainsides to 1 on the plain, with valley floors in between."""
    slope = np.hypot(*np.gradient(terrain.elevation_m / 1000, PIXEL_HEIGHT_KM, PIXEL_WIDTH_KM))
    gentle = expit((0.095 - blur(slope, 0.3)) / 0.025)
    valley_floor = 0.8 * np.exp(-above_river_m / 45)
    return np.maximum(gentle, valley_floor) * expit((750 - terrain.elevation_m) / 150)


def _land_use(
    terrain: Terrain,
    above_river_m: Field,
    ease: Field,
    urbanity: Field,
    random: np.random.Generator,
) -> NDArray[np.uint8]:
    patches, dampness, bareness = (noise(random, 0.6, 0.2) for _ in range(3))
    cleared = ease + 0.25 * patches * np.sqrt(ease) > 0.6
    unbuilt = noise(random, 0.4, 0.15) > 0.5 + 1.1 * urbanity  # parks and fields in town
    rules = {  # the first that holds decides
        LandUse.RIVER_AND_LAKE: (terrain.drainage.area_km2 > 250) & (terrain.elevation_m < 200),
        LandUse.BUILDINGS: (urbanity > 0.23) & ~unbuilt,
        LandUse.PADDY: cleared & (above_river_m < 12 + 6 * dampness),
        LandUse.OTHER_FARMLAND: cleared,
        LandUse.WASTELAND: (terrain.elevation_m + 120 * bareness > 1950) | (bareness > 2.7),
    }
    return np.select(list(rules.values()), list(rules), LandUse.FOREST).astype(np.uint8)
