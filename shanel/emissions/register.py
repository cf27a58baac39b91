"""The facilities of one PRTR source that lie in the catchment, or send wastewater into it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shanel.formats.prtr import Facility


class Register(NamedTuple):
    facilities: list[Facility]
    cell: np.ndarray  # -1 outside the catchment
    plant: np.ndarray  # that it names; -1 if none
    kg_year: dict[str, np.ndarray]  # by medium

    def where(self, chosen: np.ndarray) -> "Register":
        rows = np.flatnonzero(chosen)
        amounts = {medium: kg[rows] for medium, kg in self.kg_year.items()}
        facilities = [self.facilities[row] for row in rows]
        return Register(facilities, self.cell[rows], self.plant[rows], amounts)

    def times(self, factors: np.ndarray | float) -> "Register":
        return self._replace(kg_year={medium: kg * factors for medium, kg in self.kg_year.items()})

    def by_industry(self) -> dict[str, float]:
        """Of those in the catchment."""
        totals: defaultdict[str, float] = defaultdict(float)
        for row in np.flatnonzero(self.cell >= 0):
            totals[self.facilities[row].industry] += sum(kg[row] for kg in self.kg_year.values())
        return dict(totals)

    def routes(self) -> set[tuple[str, str, float, float]]:
        """Name, medium and position of each release in the catchment."""
        return {
            (one.name, medium, one.lon, one.lat)
            for medium, kg in self.kg_year.items()
            for one in self.where((kg > 0) & (self.cell >= 0)).facilities
        }
