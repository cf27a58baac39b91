"""Made-up maps. Positions are kilometres east and south of a corner in an equal-area frame."""

import geopandas
import numpy as np
import shapely
from builders import CRS, NORTH, WEST, transformer, write_raster

from shanel.catchment.building import build_catchment
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings, Layer

JAPAN = f"+proj=laea +lat_0=35.7 +lon_0=139.3 +x_0={WEST} +y_0={NORTH} +datum=WGS84"
VALLEY = shapely.box(0, 0, 20, 9)


def valley(east, south):
    """A river runs east along south = 4.4, between ridges at 0 and 9 and from one at east = 0."""
    beyond_ridge = np.abs(south - np.clip(south, 0, 9))
    return 500 - 10 * np.abs(east) + 40 * (np.abs(south - 4.4) - 2 * beyond_ridge)


def to_crs(east, south, crs="EPSG:4326", frame=CRS):
    x, y = WEST + 1000 * np.asarray(east), NORTH - 1000 * np.asarray(south)
    return transformer(frame, crs).transform(x, y)


def from_crs(x, y, crs, frame=CRS):
    x, y = transformer(crs, frame).transform(x, y)
    return (x - WEST) / 1000, (NORTH - y) / 1000


def outlet(east, south, frame=CRS, **more):
    lon, lat = to_crs(east, south, frame=frame)
    return {"lon": lon, "lat": lat, **more}


def write_map(path, function, box=(-2, -2, 22, 11), step=250.0, crs=CRS, frame=CRS, nodata=None):
    """A raster of `function(east, south)` that covers the box."""
    x, y = to_crs(*np.meshgrid(box[::2], box[1::2]), crs, frame)
    columns, rows = (int(np.ceil(np.ptp(one) / step - 1e-6)) for one in (x, y))
    centres = np.meshgrid(
        x.min() + (np.arange(columns) + 0.5) * step, y.max() - (np.arange(rows) + 0.5) * step
    )
    values = np.asarray(function(*from_crs(*centres, crs, frame)), float)
    return write_raster(path, values, step, x.min(), y.max(), crs, nodata)


def write_shapes(path, shapes, crs=CRS, frame=CRS, **attributes):
    def moved(points):
        return np.column_stack(to_crs(points[:, 0], points[:, 1], crs, frame))

    shapes = shapely.transform(shapely.segmentize(np.array(shapes, object), 1), moved)
    geopandas.GeoDataFrame(attributes, geometry=list(shapes), crs=crs).to_file(path)
    return path


def write_comb(path, rows=9, columns=20, **more):
    """ESRI directions: slopes drain straight to the middle row, which flows east."""
    codes = np.ones((rows, columns), "uint8")
    codes[: rows // 2], codes[rows // 2 + 1 :] = 4, 64
    return {"file": write_raster(path, codes, **more), "coding": "esri"}


def build(layers=None, **settings):
    """The catchment and what was reported, from the keys of `[catchment]` and `[layers]`."""
    journal = Journal()
    layers = {name: Layer.model_validate(one) for name, one in (layers or {}).items()}
    return build_catchment(CatchmentSettings.model_validate(settings), layers, journal), journal


def basins_km2(catchment):
    network = catchment.network
    return (network.upstream_area_m2[network.outlets] / 1e6).tolist()


def cell_at(catchment, east, south, frame=CRS):
    lon, lat = to_crs(east, south, frame=frame)
    (cell,) = catchment.cell_at(np.array([lon]), np.array([lat]))
    assert cell >= 0
    return cell


def upstream_km2(catchment, east, south, frame=CRS):
    return catchment.network.upstream_area_m2[cell_at(catchment, east, south, frame)] / 1e6


def as_map(catchment, values):
    result = np.full(catchment.grid.shape, np.nan)
    result.flat[catchment.index] = values
    return result


def said(messages, *words):
    return any(all(word in message for word in words) for message in messages)
