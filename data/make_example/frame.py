"""The map frame: pixels of about 250 m, four by four to a cell of the JIS 1 km mesh."""

import numpy as np
from numpy.typing import NDArray
from rasterio.transform import Affine
from scipy.ndimage import gaussian_filter

Field = NDArray[np.float64]
Mask = NDArray[np.bool_]
Pixel = tuple[int, int]

WEST, NORTH = 143.0, 35.75  # open sea, so that nobody takes it for a real place
CELLS_PER_DEGREE_LON, CELLS_PER_DEGREE_LAT = 80, 120
CELL_ROWS, CELL_COLUMNS = 48, 76
PIXELS_PER_CELL = 4
SHAPE = (CELL_ROWS * PIXELS_PER_CELL, CELL_COLUMNS * PIXELS_PER_CELL)
TRANSFORM = Affine(
    1 / (CELLS_PER_DEGREE_LON * PIXELS_PER_CELL),
    0,
    WEST,
    0,
    -1 / (CELLS_PER_DEGREE_LAT * PIXELS_PER_CELL),
    NORTH,
)

PIXEL_WIDTH_KM, PIXEL_HEIGHT_KM = 0.2834, 0.2311
PIXEL_KM2 = PIXEL_WIDTH_KM * PIXEL_HEIGHT_KM

# Distances of the pixel centres from the north-west corner.
EAST_KM, SOUTH_KM = np.meshgrid(
    (np.arange(SHAPE[1]) + 0.5) * PIXEL_WIDTH_KM, (np.arange(SHAPE[0]) + 0.5) * PIXEL_HEIGHT_KM
)


def position(pixel: Pixel) -> tuple[float, float]:
    """Longitude and latitude of a pixel's centre."""
    row, column = pixel
    lon, lat = WEST + (column + 0.5) * TRANSFORM.a, NORTH + (row + 0.5) * TRANSFORM.e
    return round(lon, 5), round(lat, 5)


def distance_km(east_km: float, south_km: float) -> Field:
    return np.hypot(EAST_KM - east_km, SOUTH_KM - south_km)


def nearest(allowed: Mask, east_km: float, south_km: float) -> Pixel:
    """The allowed pixel that is closest to a place."""
    index = np.where(allowed, distance_km(east_km, south_km), np.inf).argmin()
    return divmod(int(index), SHAPE[1])


def sum_by_cell(field: Field) -> Field:
    blocks = field.reshape(CELL_ROWS, PIXELS_PER_CELL, CELL_COLUMNS, PIXELS_PER_CELL)
    return blocks.sum(axis=(1, 3))


def mesh_code(row: int, column: int) -> str:
    """The eight-digit code of a cell of the frame."""
    north = round(NORTH * CELLS_PER_DEGREE_LAT) - row - 1
    east = round((WEST - 100) * CELLS_PER_DEGREE_LON) + column
    return f"{north // 80}{east // 80}{north % 80 // 10}{east % 80 // 10}{north % 10}{east % 10}"


def blur(field: Field, radius_km: float) -> Field:
    return gaussian_filter(field, (radius_km / PIXEL_HEIGHT_KM, radius_km / PIXEL_WIDTH_KM))


def noise(random: np.random.Generator, *radii_km: float) -> Field:
    """A smooth random field of unit variance, with features of each of the given sizes."""
    layers = [blur(random.random(SHAPE) - 0.5, radius) for radius in radii_km]
    total = sum(layer / layer.std() for layer in layers)
    return (total - np.mean(total)) / np.std(total)
