"""What the page's map and profile draw: reaches, the catchment's outline, plants and sites."""

import math
from typing import Any

import numpy as np
from affine import Affine
from rasterio.features import shapes

from shanel.analysis.reaches import RiverPath, is_river
from shanel.analysis.saved import SavedRun
from shanel.catchment.snapping import LEAST_RIVER_KM2
from shanel.grid import LON_LAT, reproject_points
from shanel.report.page.packing import MAP_BITS, Packer
from shanel.units import M2_PER_KM2, M_PER_KM

_OUTLINE_SIDE = 400  # cells; a larger grid is coarsened
_MOST_PLANTS = 3000


def geography(run: SavedRun, cells: np.ndarray, path: RiverPath, pack: Packer) -> dict[str, Any]:
    """Reaches are numbered by their places among `cells`."""
    network, reach = run.network, reach_numbers(run, cells)
    lon, lat = run.grid.centres(run.index[cells])
    return {
        "lon": pack(lon),
        "lat": pack(lat),
        "below": pack(reach[network.downstream[cells]]),
        "area": pack(network.upstream_area_m2[cells] / M2_PER_KM2, MAP_BITS),
        "length": pack(network.length_m[cells] / M_PER_KM, MAP_BITS),
        "isRiver": pack(is_river(run)[cells]),
        "riverArea": LEAST_RIVER_KM2,
        "outline": None if run.rivers_only else pack(_outline(run)),
        "plants": _plants(run, reach),
        "stem": {
            "reaches": reach[path.cells],
            "km": path.river_km,
            "plants": [{"step": one.step, "name": one.plant["name"]} for one in path.plants],
        },
    }


def reach_numbers(run: SavedRun, cells: np.ndarray) -> np.ndarray:
    """By cell, and -1 for those not drawn. So is the last, which -1 as a cell leads to."""
    numbers = np.full(run.size + 1, -1)
    numbers[cells] = np.arange(len(cells))
    return numbers


def _plants(run: SavedRun, reach: np.ndarray) -> list[dict[str, Any]]:
    largest = sorted(run.summary["plants"], key=lambda one: -one["people_served"])[:_MOST_PLANTS]
    return [
        {key: one[key] for key in ("name", "lon", "lat")}
        | {"people": round(one["people_served"]), "reach": reach[run.cell_in(one)]}
        for one in largest
    ]


def _outline(run: SavedRun) -> np.ndarray:
    """Longitudes and latitudes of its rings, each ended by NaN."""
    grid = run.grid
    step = math.ceil(max(grid.shape) / _OUTLINE_SIDE)
    row, column = (one // step for one in np.divmod(run.index, grid.columns))
    inside = np.zeros((row.max() + 1, column.max() + 1), np.uint8)
    inside[row, column] = 1
    coarse = Affine(step * grid.step_x, 0, grid.west, 0, -step * grid.step_y, grid.north)
    polygons = shapes(inside, inside, transform=coarse)
    rings = [np.array(ring) for polygon, _ in polygons for ring in polygon["coordinates"]]
    x, y = np.concatenate(rings).T
    ends = np.cumsum([len(ring) for ring in rings])
    return np.insert(np.array(reproject_points(x, y, grid.crs, LON_LAT)), ends, np.nan, axis=1)
