"""The places that a user asks about: a site's name, "outlet", or a position."""

import math
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from shanel.errors import InputError
from shanel.journal import Journal, did_you_mean, some_of

OUTLET = "outlet"
Site = str | tuple[float, float] | tuple[float, float, float]
Snap = Callable[[tuple[float, float], float | None, str, Journal], int]  # as `Catchment.snap`


class Position(NamedTuple):
    lon: float
    lat: float
    area_km2: float | None = None

    def __str__(self) -> str:
        return ",".join(f"{one:.10g}" for one in self if one is not None)


class PlacedSite(NamedTuple):
    name: str
    cell: int


def parse_site(site: Site, names: Collection[str]) -> str | Position:
    """One of the names, "outlet", or a position. A name wins over the other two."""
    if isinstance(site, str) and (site in names or site == OUTLET):
        return site
    try:
        # A Japanese keyboard gives full-width digits and commas.
        parts = unicodedata.normalize("NFKC", site).split(",") if isinstance(site, str) else site
        numbers = [float(part) for part in parts]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) not in (2, 3):
        known = list(dict.fromkeys([*names, OUTLET]))
        raise InputError(
            f'There is no site "{site}". Give a name ({some_of(known, 12)}), or a position as '
            f"LON,LAT or LON,LAT,AREA_KM2. {did_you_mean(str(site), known)}".rstrip()
        )
    return _checked(Position(*numbers))


def place_site(
    site: Site, named: Mapping[str, int], outlet: int, snap: Snap, journal: Journal
) -> PlacedSite:
    """`named` holds the cells of the project's sites. A position is snapped as those were."""
    parsed = parse_site(site, named)
    if isinstance(parsed, str):
        return PlacedSite(parsed, int(named.get(parsed, outlet)))
    point = parsed.lon, parsed.lat
    return PlacedSite(str(parsed), snap(point, parsed.area_km2, f'Site "{parsed}"', journal))


def listed_sites(sites: Site | Sequence[Site] | None, names: Collection[str]) -> list[Site]:
    """One site or several as a list. With none, every named site and the outlet."""
    if isinstance(sites, str):
        return [sites]
    if sites is None or not len(sites):
        return list(dict.fromkeys([*names, OUTLET]))
    is_position = not any(hasattr(part, "__len__") for part in sites)
    return [tuple(sites)] if is_position else list(sites)  # type: ignore[arg-type, list-item]


def _checked(position: Position) -> Position:
    if not (abs(position.lon) <= 360 and abs(position.lat) <= 90):
        raise InputError(
            f'The site "{position}" is no position. Give the longitude first, then the latitude, '
            "in degrees."
        )
    if position.area_km2 is not None and not 0 < position.area_km2 < math.inf:
        raise InputError(f'The site "{position}" needs an upstream area above 0 km², or none.')
    return position
