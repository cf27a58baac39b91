"""The sewage plants that the facilities of a PRTR table name."""

from collections import Counter, defaultdict

import numpy as np

from shanel.emissions.register import rounded
from shanel.emissions.sewers import Sewers
from shanel.formats.headings import plain
from shanel.formats.prtr import Facility
from shanel.grid import distance_m, positions_of
from shanel.journal import Journal, did_you_mean, some_of
from shanel.units import M_PER_KM

# Assumed. Names such as 東部浄化センター recur all over a national table.
_LONGEST_SEWER_KM = 50


class NamedPlants:
    """`share` is each facility's part in the catchment, and `sewer` its whole transfer."""

    def __init__(
        self,
        facilities: list[Facility],
        sewer: np.ndarray,
        share: np.ndarray,
        unplaced: np.ndarray,
        sewers: Sewers,
    ) -> None:
        self._facilities, self._sewers, self._unplaced = facilities, sewers, unplaced
        self._by_name: defaultdict[str, list[int]] = defaultdict(list)
        for index, one in enumerate(sewers.plants):
            self._by_name[plain(one.name)].append(index)
        self.plant = np.full(len(facilities), -1)
        names = np.array([bool(one.plant) for one in facilities]) & (sewer > 0)
        for row in np.flatnonzero(names):
            self.plant[row] = self._find(facilities[row], share[row] > 0, unplaced[row])
        self.imported = sewer * (1 - share) * np.append(sewers.inside, False)[self.plant]
        unmatched = sewer * (names & (self.plant < 0))
        self._guessed, self._kept_out = unmatched * share, unmatched * (1 - share)

    def _find(self, one: Facility, is_inside: bool, is_unplaced: bool) -> int:
        """The nearest plant of that name, or -1."""
        plants, found = self._sewers.plants, self._by_name.get(plain(one.plant or ""), [])
        found = [index for index in found if plants[index].name == one.plant] or found
        if not found or np.isnan(one.lon):  # if it is placed, then in another prefecture
            return found[0] if is_unplaced and len(found) == 1 else -1
        km = distance_m(one.lon, one.lat, *positions_of(plants[at] for at in found)) / M_PER_KM
        return found[km.argmin()] if is_inside or km.min() <= _LONGEST_SEWER_KM else -1

    def report(self, where: str, journal: Journal) -> None:
        if guessed := self._by_plant(self._guessed):
            hint = did_you_mean(next(iter(guessed)), [one.name for one in self._sewers.plants])
            journal.warn(
                f"{where}: {_total(guessed)} go to plants that sewage.plants lacks, and are sent "
                f"to the nearest instead: {_listed(guessed)}. That may keep load in the catchment "
                f"that leaves it, or the reverse. {hint or 'Add them, even if they lie outside.'}"
            )
        if imported := self._by_plant(self.imported * ~self._unplaced):
            journal.note(
                f"{where}: {_total(imported)} come in by sewer from outside the catchment, to "
                f"{_listed(imported)}."
            )
        if trusted := self._by_plant(self.imported * self._unplaced):
            journal.warn(
                f"{where}: {_total(trusted)} of facilities that cannot be placed are counted at "
                f"{_listed(trusted)}. Check that they do not mean a plant of that name elsewhere."
            )
        self._report_kept_out(where, journal)

    def _report_kept_out(self, where: str, journal: Journal) -> None:
        own = {name for name, found in self._by_name.items() if self._sewers.inside[found].any()}
        alike = {
            name: kg
            for name, kg in self._by_plant(self._kept_out).items()
            if (key := plain(name)) and any(key in one or one in key for one in own - {""})
        }
        if alike:
            journal.warn(
                f"{where}: {_total(alike)} from outside the catchment are left out, though they "
                f"name a plant like one inside: {_listed(alike)}. To count, a facility must spell "
                f"it as sewage.plants does, and lie within {_LONGEST_SEWER_KM} km of it."
            )

    def _by_plant(self, kg: np.ndarray) -> dict[str, float]:
        """Under the names in the table, the largest first."""
        totals: Counter[str] = Counter()
        for row in np.flatnonzero(kg):
            totals[self._facilities[row].plant or ""] += kg[row]
        return dict(totals.most_common())


def _total(loads: dict[str, float]) -> str:
    return f"{rounded(sum(loads.values()))} kg a year"


def _listed(loads: dict[str, float]) -> str:
    return some_of(f'"{name}" ({rounded(kg)} kg)' for name, kg in loads.items())
