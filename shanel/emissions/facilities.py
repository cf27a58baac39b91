"""The facilities of a PRTR table: where each one lies, and the plant that takes its wastewater."""

from collections import Counter
from typing import Any

import numpy as np

from shanel.catchment import swapped
from shanel.emissions.allocation import Territory
from shanel.emissions.industries import amounts_of
from shanel.emissions.named_plants import NamedPlants
from shanel.emissions.register import LeftOut, Register, Spread, rounded
from shanel.errors import InputError
from shanel.formats.prtr import Facility
from shanel.grid import positions_of
from shanel.journal import Journal, some_of
from shanel.project.sources import Source

_FOR_SUMS = ("national_total", "share_to_water", "by_industry", "drains")
_SEWAGE_WORKS = "下水道業"


class _Places:
    """Each facility's cell, and the share of it that lies in the catchment."""

    def __init__(self, facilities: list[Facility], territory: Territory, journal: Journal) -> None:
        self.facilities, catchment = list(facilities), territory.catchment
        lon, lat = positions_of(facilities)
        catchment.report_snapped("facilities", [one.name for one in facilities], lon, lat, journal)
        self.cell = catchment.cell_at(lon, lat)
        self.share = (self.cell >= 0).astype(float)
        self.spreads: list[Spread | None] = [None] * len(facilities)
        self.unplaced = dict.fromkeys(np.flatnonzero(np.isnan(lon)).tolist(), "no position")

    def add_municipalities(
        self, load: np.ndarray, source: Source, territory: Territory, where: str, journal: Journal
    ) -> None:
        from shanel.emissions.municipal import Boundaries, report_placed

        addresses = {one.address for one in self.facilities}
        boundaries, placed = Boundaries(source, addresses, territory, journal), []
        for row in list(self.unplaced):
            found = boundaries.place(self.facilities[row])
            if isinstance(found, str):
                self.unplaced[row] = found
                continue
            del self.unplaced[row]
            self.facilities[row], self.spreads[row], self.share[row], _ = found
            self.cell[row] = found.spread.main_cell if found.spread else -1
            placed.append((found, float(load[row])))
        boundaries.warn_of_namesakes([one for one, _ in placed])
        report_placed(placed, source, where, journal)


def register_of_facilities(
    facilities: list[Facility], source: Source, territory: Territory, where: str, journal: Journal
) -> tuple[Register, LeftOut]:
    _refuse_idle_keys(source, where)
    amounts = amounts_of(facilities, source)
    load, sewer = np.sum(list(amounts.values()), axis=0), amounts["wastewater"]
    places = _Places(facilities, territory, journal)
    swapped.check_rows(where, facilities, territory.catchment.holds, journal)
    if source.municipalities:
        places.add_municipalities(load, source, territory, where, journal)
    facilities, share = places.facilities, places.share
    unplaced = np.isin(np.arange(len(share)), list(places.unplaced))
    named = NamedPlants(facilities, sewer, share, unplaced, territory.sewers)
    named.report(where, journal)
    # A transfer from outside to a plant inside is an import, and has a row of its own.
    plant, imported = named.plant, named.imported
    both = {
        medium: np.append(kg * share, imported * (medium == "wastewater"))
        for medium, kg in amounts.items()
    }
    cell = np.append(places.cell, np.full(len(share), -1))
    register = Register(facilities * 2, cell, np.tile(plant, 2), both, places.spreads * 2)
    left = {medium: kg * (1 - share) for medium, kg in amounts.items()}
    left_out = _left_out(places, left | {"wastewater": left["wastewater"] - imported})
    _report(left_out, bool(share.any()), source, where, journal)
    _warn_of_sewage_works(facilities, amounts["water"] * share, where, journal)
    return register.where(np.append(share > 0, imported > 0)), left_out


def _refuse_idle_keys(source: Source, where: str) -> None:
    if idle := [key for key in _FOR_SUMS if key in source.model_fields_set]:
        raise InputError(
            f"{where}: the table lists facilities, not industries. Remove {' and '.join(idle)}."
        )
    if source.spread_by and not source.municipalities:
        raise InputError(
            f"{where}: spread_by spreads a facility within its municipality. Give the boundaries "
            "as municipalities, or remove it."
        )


def _left_out(places: _Places, left: dict[str, np.ndarray]) -> LeftOut:
    load = np.sum(list(left.values()), axis=0)

    def described(row: int) -> dict[str, Any]:
        one = places.facilities[row]
        about = {"name": one.name, "number": one.number, "industry": one.industry, "year": one.year}
        about |= {"address": str(one.address), "reason": places.unplaced[row]}
        by_medium = {f"{medium}_kg_year": float(kg[row]) for medium, kg in left.items()}
        return about | {"kg_year": float(load[row])} | by_medium

    outside = places.share == 0
    outside[list(places.unplaced)] = False
    unplaced = [described(row) for row in sorted(places.unplaced, key=lambda row: -load[row])]
    return LeftOut(unplaced, int(outside.sum()), float(load[outside].sum()))


def _report(
    left_out: LeftOut, any_inside: bool, source: Source, where: str, journal: Journal
) -> None:
    if unplaced := left_out.unplaced:
        listed = some_of(f"{one['name']} ({rounded(one['kg_year'])} kg)" for one in unplaced)
        reasons = Counter(one["reason"] for one in unplaced).most_common()
        why = "; ".join(f"{count:,}: {reason}" for reason, count in reasons)
        remedy = "Give lon and lat, or a boundary file as municipalities"
        journal.warn(
            f"{where}: {len(unplaced):,} facilities with "
            f"{rounded(sum(one['kg_year'] for one in unplaced))} kg a year cannot be placed and "
            f"are left out: {listed}. {f'For {why}' if source.municipalities else remedy}. "
            "summary.json lists them all."
        )
    if not any_inside:
        journal.warn(f"{where}: none of its facilities lies in the catchment.")
    elif left_out.outside_count:
        journal.note(
            f"{where}: {left_out.outside_count:,} facilities with "
            f"{rounded(left_out.outside_kg_year)} kg a year lie outside the catchment."
        )


def _warn_of_sewage_works(
    facilities: list[Facility], water: np.ndarray, where: str, journal: Journal
) -> None:
    if kg := water[[_SEWAGE_WORKS in one.industry for one in facilities]].sum():
        journal.warn(
            f"{where}: sewage works ({_SEWAGE_WORKS}) report {rounded(kg)} kg a year to water. "
            "What this or another source sends to their sewers counts twice; see industries and to."
        )
