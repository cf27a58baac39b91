"""The watershed and the main streams as shapes, in degrees."""

import numpy as np
import shapely
from frame import SHAPE, TRANSFORM, position
from rasterio.features import shapes
from shapely.geometry import shape
from terrain import Terrain

SMALLEST_STREAM_KM2 = 10
# Just under a pixel, and not a round share of one, so that no corner lies exactly at the limit.
OUTLINE_TOLERANCE = 0.00193


def boundary(terrain: Terrain) -> shapely.Geometry:
    pieces = shapes(terrain.basin.astype(np.uint8), terrain.basin, transform=TRANSFORM)
    # The buffer joins pixels that touch only at a corner.
    joined = shapely.union_all(
        [shape(piece).buffer(1e-4, join_style="mitre") for piece, _ in pieces]
    )
    return shapely.Polygon(joined.exterior).simplify(OUTLINE_TOLERANCE)


def streams(terrain: Terrain) -> list[shapely.LineString]:
    """Lines that run downstream: the main stem first, and each other one to its confluence."""
    area_km2 = terrain.drainage.area_km2.ravel()
    is_stream = terrain.basin.ravel() & (area_km2 > SMALLEST_STREAM_KM2)
    feeders: dict[int, list[int]] = {}
    for pixel, receiver in terrain.drainage.links:
        if is_stream[pixel]:
            feeders.setdefault(receiver, []).append(pixel)
    paths = [[int(np.ravel_multi_index(terrain.outlet, SHAPE))]]
    for path in paths:  # grows as tributaries are met
        while path[-1] in feeders:
            *lesser, largest = sorted(feeders[path[-1]], key=lambda pixel: area_km2[pixel])
            paths.extend([path[-1], pixel] for pixel in lesser)
            path.append(largest)
    return [
        shapely.LineString([position(divmod(pixel, SHAPE[1])) for pixel in reversed(path)])
        for path in paths
        if len(path) > 3
    ]
