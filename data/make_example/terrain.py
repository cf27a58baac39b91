"""Mountains, foothills and a plain: a rough valley, worn into shape by its own streams."""

from dataclasses import dataclass

import numpy as np
import shapely
from drainage import RIM, STEPS, Drainage, drain, fill_pits
from frame import EAST_KM, SHAPE, SOUTH_KM, Field, Mask, Pixel, blur, nearest, noise

# The sketch that erosion starts from, at these distances from the western edge.
SECTIONS_KM = (0, 6, 12, 20, 30, 40, 50, 60, 70, 78, 87)
AXIS_SOUTH_KM = (17, 17, 17, 19, 17, 19, 24, 26, 28, 31, 32)
HALF_WIDTH_KM = (0, 1, 5.5, 9, 10, 10.5, 9.5, 7.5, 5, 1.5, 1)
FLOOR_M = (1100, 1050, 850, 560, 330, 170, 90, 48, 22, 8, 1)
SLOPE_AT_1_KM2 = (0.18, 0.19, 0.2, 0.18, 0.13, 0.055, 0.02, 0.011, 0.008, 0.006, 0.005)
# Lines of (distance from the western edge, distance south of the axis).
SIDE_VALLEYS_KM = (
    ((19, 7), (32, 8), (41, 5), (47, 0)),
    ((43, 9), (54, 6), (62, 0)),
    ((17, -6.5), (27, -6), (34, 0)),
    ((34, -8), (48, -7), (61, -5.5), (69, 0)),
)

OUTLET_EAST_KM = 79.0
CONCAVITY = 0.45
SLOPE_LIMITS = (0.0012, 0.55)
EROSION_ROUNDS = 30


@dataclass(frozen=True)
class Terrain:
    elevation_m: Field
    drainage: Drainage
    outlet: Pixel
    basin: Mask


def make_terrain(random: np.random.Generator) -> Terrain:
    along_km = EAST_KM + 2.0 * noise(random, 4, 2) - 0.15 * (SOUTH_KM - 22)
    steepness = np.interp(along_km, SECTIONS_KM, SLOPE_AT_1_KM2) * np.exp(0.2 * noise(random, 2, 1))
    # Uneven preferences keep the streams from running along the rows and diagonals.
    preference = 0.3 + random.random((len(STEPS), *SHAPE))
    surface = fill_pits(_sketch(random), random)
    for _ in range(EROSION_ROUNDS):
        surface = _erode(surface, drain(surface, preference), steepness)
    surface = fill_pits(_soften(surface, drain(surface, preference)), random)
    drainage = drain(surface)
    outlet = _outlet(drainage)
    return Terrain(surface, drainage, outlet, drainage.watershed(outlet))


def _sketch(random: np.random.Generator) -> Field:
    """A winding valley between two ridges, with its side valleys."""
    east = EAST_KM + 1.1 * noise(random, 2.5, 1.2)
    south = SOUTH_KM + 1.25 * noise(random, 3, 1.5, 0.8)
    axis, half_width, floor = (
        np.interp(east, SECTIONS_KM, values) for values in (AXIS_SOUTH_KM, HALF_WIDTH_KM, FLOOR_M)
    )
    from_axis = np.abs(south - axis)
    up_the_side = half_width - np.abs(from_axis - half_width)
    places = shapely.points(east, south - axis)
    from_side_valley = shapely.distance(places, shapely.MultiLineString(SIDE_VALLEYS_KM))
    up_the_side *= 1 - 0.85 * np.exp(-from_side_valley / 2)
    gradient = np.interp(east, (10, 40, 60, 80), (45, 16, 5, 3))
    surface = floor + gradient * (up_the_side.clip(-2) + 2 + 0.45 * noise(random, 1.2, 0.6, 0.3))
    return np.where(RIM, 0.8 * np.interp(EAST_KM, SECTIONS_KM, FLOOR_M), surface)


def _erode(surface: Field, drainage: Drainage, steepness: Field) -> Field:
    """A step towards the stream-power balance, where slope falls with the area drained."""
    slope = np.clip(steepness * drainage.area_km2**-CONCAVITY, *SLOPE_LIMITS)
    rise = (1000 * slope * drainage.step_km).ravel().tolist()
    balanced = surface.ravel().tolist()
    for pixel, receiver in drainage.links:
        balanced[pixel] = balanced[receiver] + rise[pixel]
    return surface + 0.12 * (np.reshape(balanced, SHAPE) - surface)


def _soften(surface: Field, drainage: Drainage) -> Field:
    """Rounds the ridges and leaves the stream beds as they are."""
    return np.where(drainage.area_km2 > 0.5, surface, (surface + blur(surface, 0.25)) / 2)


def _outlet(drainage: Drainage) -> Pixel:
    return nearest(drainage.area_km2 > 0.7 * drainage.area_km2.max(), OUTLET_EAST_KM, 31)
