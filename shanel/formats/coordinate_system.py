"""The coordinate system of a GIS file: its own, or the one that the project gives."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from pyproj import CRS
from pyproj.exceptions import CRSError

from shanel.errors import InputError
from shanel.grid import EARTH, Bounds, place


def parse_crs(text: str | None, key: str) -> CRS | None:
    try:
        return CRS.from_user_input(text) if text else None
    except CRSError:
        raise InputError(
            f'{key}: "{text}" is not a coordinate system; write it like "EPSG:6668".'
        ) from None


def crs_of_file(own: Any, fallback: CRS | None, path: Path, bounds: Bounds) -> CRS:
    crs = CRS.from_user_input(own).to_2d() if own else None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        crs = fallback
        if crs and crs.is_projected and _could_be_degrees(bounds):
            raise InputError(
                f"{path} seems to be in degrees, but catchment.crs is {crs.name}. Give the file "
                "its own coordinate system, or correct catchment.crs."
            )
    if crs is None:
        raise InputError(
            f'{path} does not name its coordinate system. Set crs = "EPSG:…" in [catchment].'
        )
    if crs.ellipsoid and abs(crs.ellipsoid.semi_major_metre / EARTH.a - 1) > 0.005:
        raise InputError(f"{path}: its coordinate system is not one of the earth. Correct it.")
    if crs.is_geographic and not _could_be_degrees(bounds):
        _, _, east, north = bounds
        raise InputError(
            f"{path} is taken to be in degrees ({crs.name}), but reaches x {east:g}, y {north:g}. "
            "Give the file its true coordinate system, and check that x and y are not swapped."
        )
    return crs


def require_in_its_area(crs: CRS, path: Path, bounds: Bounds) -> None:
    """Of a system in degrees. A projected one is often used beyond its zone."""
    if not crs.is_geographic or (area := _area_of_use(crs)) is None:
        return
    west, south, east, north = bounds
    left, bottom, right, top = area
    right += 360 * (right < left)  # across the 180th meridian
    meets = any(west + turn <= right and east + turn >= left for turn in (-360, 0, 360))
    if not (meets and south <= top and north >= bottom):
        raise InputError(
            f"{path} is taken to be in {crs.name}, but lies at "
            f"{place((west + east) / 2, (south + north) / 2)}, where that system is not used. "
            "Give the file its true coordinate system, such as EPSG:4326, or correct catchment.crs."
        )


@lru_cache(maxsize=32)
def _area_of_use(crs: CRS) -> Bounds | None:
    """From the register, since a file's own text lacks it."""
    area = CRS.from_epsg(code).area_of_use if (code := crs.to_epsg()) else None
    return area.bounds if area else None


def _could_be_degrees(bounds: Bounds) -> bool:
    west, south, east, north = bounds
    return max(-south, north) <= 91 and max(-west, east) <= 361
