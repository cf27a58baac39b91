"""All that the sources of one substance release, by place and by day."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.amounts import allocate_amount
from shanel.emissions.atmosphere import Atmosphere
from shanel.emissions.places import SURFACES, Loads, repeated
from shanel.emissions.prtr_sources import allocate_prtr
from shanel.emissions.register import Register
from shanel.emissions.register_loads import allocate_register
from shanel.emissions.timing import Timing, timing_of
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project.catchment import LAND_USES
from shanel.project.sources import Source
from shanel.units import DAYS_PER_YEAR

_NOTABLE_EXPORT = 0.5  # of the emission


class Release(NamedTuple):
    allocation: Allocation
    timing: Timing

    def times(self, factor: float) -> "Release":
        return self if factor == 1 else Release(self.allocation.times(factor), self.timing)

    def of_facilities(self, register: Register, atmosphere: Atmosphere) -> "Release":
        """With these in place of its own, of which they are a part or a multiple."""
        allocation = allocate_register(self.allocation.name, register, self.allocation.territory)
        atmosphere.spread(allocation, self.timing.source.substance, Journal())
        allocation.left_out = self.allocation.left_out
        return Release(allocation, self.timing)


@dataclass(frozen=True)
class Releases:
    """Spills are followed apart from these."""

    sources: list[Release]

    @cached_property
    def _steady_kg_day(self) -> Loads:
        loads = Loads()
        for allocation, timing in self.sources:
            if timing.is_steady:
                for place, amounts in allocation.loads.items():
                    loads.add(place, amounts / DAYS_PER_YEAR)
        return loads

    def on(self, days: np.ndarray) -> Loads:
        """In kg, as (day, cell) or (day, plant)."""
        loads = Loads()
        for place, amounts in self._steady_kg_day.items():
            loads.add(place, repeated(amounts, len(days)))
        for allocation, timing in self.sources:
            if not timing.is_steady:
                years = timing.on(days)[:, None] / DAYS_PER_YEAR
                for place, amounts in allocation.loads.items():
                    loads.add(place, years * amounts)
        return loads

    def crossings(self, days: np.ndarray) -> tuple[dict[str, float], dict[str, float]]:
        """The kg that come into the catchment on these days, and that leave it straight away."""
        gains = dict.fromkeys(("emitted", "sewer_import"), 0.0)
        losses = {"sewer_export": 0.0}
        for allocation, timing in self.sources:
            years = timing.on(days).sum() / DAYS_PER_YEAR
            gains["emitted"] += allocation.emitted * years
            gains["sewer_import"] += allocation.imported * years
            losses["sewer_export"] += allocation.exported * years
            if allocation.to_air is not None:
                losses["air_export"] = losses.get("air_export", 0.0) + allocation.blown_out * years
        return gains, losses

    def require(self, days: np.ndarray, purpose: str) -> None:
        for _, timing in self.sources:
            timing.require(days, purpose)


def releases_of(
    substance_id: str,
    sources: list[Source],
    placed: list[Release],
    territory: Territory,
    atmosphere: Atmosphere,
    journal: Journal,
) -> Releases:
    """Those that are `placed` already, and these sources of the substance."""
    releases = placed + [
        release.times(source.factor)
        for source in sources
        if source.substance == substance_id and source.kind != "spill"
        for release in _releases(source, territory, atmosphere, journal)
    ]
    _report_sources(substance_id, [one.allocation for one in releases], journal)
    return Releases(releases)


def _releases(
    source: Source, territory: Territory, atmosphere: Atmosphere, journal: Journal
) -> list[Release]:
    """A PRTR table of several years gives one for each."""
    timing = timing_of(source, journal)
    by_area = source.kind == "deposition" or source.spread_by in (*LAND_USES, "area")
    if territory.catchment.rivers_only and by_area:
        journal.warn(
            f"{source.label} sees only the ground of the river cells, not the land that "
            "drains to them. Give the whole network, or spread an amount by a layer."
        )
    if source.kind == "deposition":
        return [Release(atmosphere.allocate(source, timing, territory, journal), timing)]
    if source.prtr:
        parts = list(allocate_prtr(source, territory, journal))
    else:
        parts = [(allocate_amount(source, territory, journal), timing)]
    return [_with_air(*part, atmosphere, journal) for part in parts]


def _with_air(
    allocation: Allocation, timing: Timing, atmosphere: Atmosphere, journal: Journal
) -> Release:
    source = timing.source
    atmosphere.spread(allocation, source.substance, journal)
    if not atmosphere.weather and allocation.loads.total(*SURFACES):
        leave_out = ', or leave that out with to = ["water", "wastewater"]' * bool(source.prtr)
        raise InputError(
            f"{source.label} releases to soil, which only rain washes off. Give "
            f"[weather]{leave_out}."
        )
    return Release(allocation, timing)


def _report_sources(substance_id: str, allocations: list[Allocation], journal: Journal) -> None:
    for one in allocations:
        sewers = one.territory.sewers
        for inside, report in ((True, journal.note), (False, journal.warn)):
            numbers = sorted(
                plant for plant in one.guessed_plants if sewers.inside[plant] == inside
            )
            if numbers:
                names = some_of((sewers.plants[number].name for number in numbers), 3)
                where = "" if inside else ", outside the catchment"
                report(
                    f'Source "{one.name}": wastewater goes to the nearest plant{where}: {names}.'
                )
    routes = [(one.name, one.register.routes()) for one in allocations if one.register]
    for (first, of_first), (second, of_second) in combinations(routes, 2):
        if first != second and (shared := sorted({name for name, *_ in of_first & of_second})):
            journal.warn(
                f'{substance_id}: the sources "{first}" and "{second}" both take '
                f"{some_of(shared)}, which count twice."
            )


def report_crossings(
    substance_id: str, releases: Releases, days: np.ndarray, has_plant: bool, journal: Journal
) -> None:
    gains, losses = releases.crossings(days)
    emitted, imported, exported = gains["emitted"], gains["sewer_import"], losses["sewer_export"]
    if exported and not has_plant:
        journal.warn(
            f"{substance_id}: the catchment has no plant, so the sewered part of the emission "
            f"({exported / emitted:.0%}) leaves it and never reaches the river. Give "
            "sewage.plants, or a lower sewage.coverage."
        )
    elif exported:
        report = journal.warn if exported > _NOTABLE_EXPORT * emitted else journal.note
        report(
            f"{substance_id}: {exported / emitted:.0%} of the emission leaves the catchment "
            "by sewer."
        )
    if imported:
        yearly = imported * DAYS_PER_YEAR / len(days)
        journal.note(f"{substance_id}: sewers bring in {yearly:,.4g} kg a year from outside.")
