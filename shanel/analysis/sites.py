"""The places that a user asks about: a site's name, "outlet", or a position."""

import math
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from shanel.catchment.network import Network
from shanel.catchment.snapping import snap_to_nearest, snap_to_river, within_reach
from shanel.errors import InputError
from shanel.grid import Grid
from shanel.journal import Journal, did_you_mean, some_of
from shanel.units import M2_PER_KM2

OUTLET = "outlet"
Site = str | tuple[float, float] | tuple[float, float, float]
Sites = Site | Sequence[Site] | None
_AT_CENTRE_M = 10.0  # what four decimals of a degree leave open


class Rivers(Protocol):
    """A `SavedRun`, a `RiverMap` or a `Catchment`."""

    @property
    def grid(self) -> Grid: ...
    @property
    def index(self) -> np.ndarray: ...
    @property
    def network(self) -> Network: ...
    def snap(
        self, point: tuple[float, float], area_km2: float | None, what: str, journal: Journal
    ) -> int: ...


class Position(NamedTuple):
    lon: float
    lat: float
    area_km2: float | None = None

    def __str__(self) -> str:
        return ",".join(f"{one:.10g}" for one in self if one is not None)


class PlacedSite(NamedTuple):
    name: str
    cell: int


@dataclass(frozen=True)
class RiverMap:
    """What a run's results keep of its rivers, so that sites fall alike before and after saving."""

    grid: Grid
    index: np.ndarray
    network: Network
    rivers_only: bool
    site_cells: Mapping[str, int]

    def places(self, sites: Sites, journal: Journal) -> dict[str, int]:
        """Cells by name. With no sites, those of the project and the outlet."""
        listed = listed_sites(sites, self.site_cells)
        return dict(place_site(site, self.site_cells, self, journal) for site in listed)

    def snap(
        self, point: tuple[float, float], area_km2: float | None, what: str, journal: Journal
    ) -> int:
        """The cell that a point on a river means, as for `[[sites]]`."""
        if self.rivers_only:
            return snap_to_nearest(self.grid, self.index, point, area_km2, what, journal)
        river = self.grid, self.index, self.network.upstream_area_m2
        return snap_to_river(*river, point, area_km2, what, journal)


def _parse_site(site: Site, names: Collection[str]) -> str | Position:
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
    site: Site, named: Mapping[str, int], rivers: Rivers, journal: Journal
) -> PlacedSite:
    """`named` holds the cells of the project's sites."""
    parsed = _parse_site(site, named)
    if isinstance(parsed, str):
        return PlacedSite(parsed, int(named.get(parsed, rivers.network.outlets[0])))
    return PlacedSite(str(parsed), _cell_of(parsed, rivers, journal))


def _cell_of(position: Position, rivers: Rivers, journal: Journal) -> int:
    """A cell's centre, as tables print it, means that cell. Any other point is snapped."""
    lon, lat, area_km2 = position
    what, areas_km2 = f'Site "{position}"', rivers.network.upstream_area_m2 / M2_PER_KM2
    (own, *_), (distance_m, *_) = within_reach(rivers.grid, rivers.index, lon, lat, what)
    fits = area_km2 is None or math.isclose(area_km2, areas_km2[own], rel_tol=0.05)
    if distance_m < _AT_CENTRE_M and fits:
        journal.note(f"{what} is the centre of a cell, where {areas_km2[own]:,.1f} km² drain.")
        return int(own)
    cell = rivers.snap((lon, lat), area_km2, what, journal)
    if area_km2 is None and areas_km2[cell] > 10 * areas_km2[own]:
        journal.warn(
            f"{what} was moved from a stream of {areas_km2[own]:,.1f} km² onto a river of "
            f"{areas_km2[cell]:,.0f} km². To say which is meant, give LON,LAT,AREA_KM2."
        )
    return cell


def listed_sites(sites: Sites, names: Collection[str]) -> list[Site]:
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
