"""Facilities known only by their municipality, each spread over its part of the catchment."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shanel.catchment.overlay import polygon_shares
from shanel.emissions.allocation import Territory
from shanel.emissions.amounts import weights_of
from shanel.emissions.register import Spread, rounded
from shanel.formats.addresses import Address
from shanel.formats.municipalities import OTHER_PREFECTURE, Area, Unit, read_municipalities
from shanel.formats.prtr import Facility
from shanel.grid import EQUAL_AREA
from shanel.journal import Journal, some_of
from shanel.project.sources import Source

_COVERED = 0.99  # of the catchment: coasts and outlines never agree in full
_SLIVER = 1e-6  # of an area, which an overlay may lose or gain


class Placed(NamedTuple):
    facility: Facility  # with a position within its municipality
    spread: Spread | None  # None outside the catchment
    share: float  # of the municipality's area that lies in the catchment
    municipality: str


class Boundaries:
    """A source's boundary file, laid over the catchment."""

    def __init__(
        self, source: Source, addresses: set[Address], territory: Territory, journal: Journal
    ) -> None:
        catchment, paths = territory.catchment, source.municipalities or []
        self.source, self.territory, self.journal = source, territory, journal
        self.where = f"{source.label} ({some_of(path.name for path in paths)})"
        self.map = read_municipalities(paths, catchment.fallback_crs, addresses, journal)
        self._shapes: defaultdict[Unit, list[int]] = defaultdict(list)
        for position, unit in enumerate(self.map.units):
            self._shapes[unit].append(position)
        self._shape, self._cell, share = polygon_shares(self.map.shapes, catchment.footprint)
        touching = {self.map.units[position] for position in set(self._shape.tolist())}
        measured = [position for unit in touching for position in self._shapes[unit]]
        self._area_m2 = np.zeros(len(self.map.units))
        self._area_m2[measured] = self.map.shapes.iloc[measured].to_crs(EQUAL_AREA).area
        self._overlap_m2 = share * self._area_m2[self._shape]
        self._cell_m2 = catchment.footprint.area_m2
        self._covered = self._overlap_m2.sum() / self._cell_m2.sum()
        self._known: dict[Area, tuple[float, float, Spread | None, float]] = {}
        if self._covered < _COVERED:
            journal.warn(
                f"{self.where}: the municipalities cover {self._covered:.0%} of the catchment, and "
                "no address in the rest can be placed. List a file for each prefecture."
            )

    def place(self, one: Facility) -> Placed | str:
        """Or why it cannot be placed."""
        area = self.map.find(one.address)
        if area == OTHER_PREFECTURE and self._covered >= _COVERED:
            return Placed(one, None, 0.0, "")
        if isinstance(area, str):
            return area
        if self.map.prefectures and not (one.address.code or one.address.split()[0]):
            self.journal.warn(
                f"{self.where}: addresses with no prefecture are matched by name alone, though "
                "another prefecture may have a municipality of that name. Add a column 都道府県."
            )
        if area not in self._known:
            self._known[area] = self._lay(area)
        lon, lat, spread, share = self._known[area]
        name = str(next(iter(area))) if len(area) == 1 else next(iter(area)).name
        return Placed(replace(one, lon=lon, lat=lat), spread, share, name)

    def warn_of_namesakes(self, placed: list[Placed]) -> None:
        """A national table has a 府中市 in Tokyo, and one in Hiroshima."""
        regions = {one.facility.address.split()[0] for one in placed if one.spread} - {""}
        if len(regions) > 1 and not self.map.prefectures:
            self.journal.warn(
                f"{self.where}: the boundaries name no prefecture, so addresses in "
                f"{some_of(sorted(regions))} are matched by name alone. If one of these is "
                "elsewhere, list the others as prefectures, or add an attribute 都道府県."
            )

    def _lay(self, area: Area) -> tuple[float, float, Spread | None, float]:
        own = np.array(sorted(position for unit in area for position in self._shapes[unit]))
        largest = self.map.shapes.iloc[[own[self._area_m2[own].argmax()]]]
        point = largest.representative_point().to_crs("EPSG:4326").iloc[0]
        pieces = np.isin(self._shape, own)
        cells, piece = np.unique(self._cell[pieces], return_inverse=True)
        overlap = np.bincount(piece, self._overlap_m2[pieces], len(cells))
        share = float(overlap.sum() / self._area_m2[own].sum()) if overlap.any() else 0.0
        if share < _SLIVER:
            return point.x, point.y, None, 0.0
        spread = Spread.by(cells, self._weights(cells, overlap))
        return point.x, point.y, spread, 1.0 if share > 1 - _SLIVER else share

    def _weights(self, cells: np.ndarray, overlap_m2: np.ndarray) -> np.ndarray:
        if not (layer := self.source.spread_by):
            return overlap_m2
        amounts = weights_of(layer, self.territory)[cells] * overlap_m2 / self._cell_m2[cells]
        if amounts.any():
            return amounts
        self.journal.note(f"{self.where}: a municipality with no {layer} is spread by area.")
        return overlap_m2


def report_placed(
    placed: list[tuple[Placed, float]], source: Source, where: str, journal: Journal
) -> None:
    """Each comes with its whole load."""
    touching = [(one, kg) for one, kg in placed if one.spread]
    if touching:
        total = rounded(sum(kg for _, kg in touching))
        journal.note(
            f"{where}: {len(touching):,} facilities with {total} kg a year are "
            f"spread over their municipalities, by {source.spread_by or 'area'}."
        )
    whole: defaultdict[tuple[str, float], float] = defaultdict(float)
    for one, kg in touching:
        if kg and one.share < 1:
            whole[one.municipality, one.share] += kg
    if whole:
        largest = sorted(whole.items(), key=lambda item: -item[1])
        listed = some_of(
            f"{name} ({100 * share:.3g} % of {rounded(kg)} kg)" for (name, share), kg in largest
        )
        inside = sum(share * kg for (_, share), kg in largest)
        journal.warn(
            f"{where}: {rounded(sum(whole.values()))} kg a year come from municipalities that lie "
            f"partly outside the catchment. {rounded(inside)} kg are counted, by the share of "
            f"their area: {listed}. Give the large facilities a position."
        )
