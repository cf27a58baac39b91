"""All that the page knows, as plain data."""

from functools import cache
from typing import Any

import numpy as np

from shanel.analysis.exceeding import exceeds
from shanel.analysis.quantities import WATER
from shanel.analysis.reaches import is_river, river_path
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import OUTLET
from shanel.analysis.statistics import statistics_of
from shanel.formats.source_parts import MOST_SITES, SourceParts
from shanel.journal import Journal
from shanel.report.page import facts
from shanel.report.page.detail import (
    FLOW,
    SOIL,
    Detail,
    Offer,
    detail_for,
    drawn_cells,
    offers_of,
    threshold_of,
)
from shanel.report.page.geography import geography, reach_numbers
from shanel.report.page.maps import maps_of, months_of
from shanel.report.page.packing import MAP_BITS, Packer
from shanel.units import M2_PER_KM2, M_PER_KM
from shanel.variables import PERCENTILE_ERROR

_MOST_SUBSTANCES = 30
_SERIES_VALUES = 300_000  # at the sites, and as many at the gauges
_EXACT_MAP = 2  # a source's map keeps all its digits, and so counts as this many
_NETWORK_MAPS = 8  # what its own arrays take, counted as maps


def content_of(run: SavedRun) -> dict[str, Any]:
    return _Content(run).whole()


class _Content:
    """A case is the baseline or a scenario. Its subject is a substance, or None for the flow."""

    def __init__(self, run: SavedRun) -> None:
        self._run, self._pack = run, Packer()
        self._cases = [run, *map(run.of_scenario, run.scenario_names)]
        self._substances = _highest_first(run)[:_MOST_SUBSTANCES]
        self._parts = {name: run.source_parts(name) for name in self._substances}
        self._months = months_of(run.periods())
        self._offers = {
            subject: offers_of(run, subject, bool(self._months))
            for subject in (None, *self._substances)
        }
        self._all_sites = run.places(None, Journal())
        self._sites, self._stem = self._sites_with_room(), river_path(run, None, None)
        self._detail, count = self._room_for_maps()
        self._of_file, self._above_in = cache(self._figures), cache(self._often_above)
        self._cells, self._least_m2 = np.arange(run.size), 0.0
        if count < run.size:
            exceeding = np.zeros(run.size, bool)
            for name in self._substances:
                exceeding |= self._above_in(0, name)
            self._cells, self._least_m2 = drawn_cells(run, count, self._needed_cells(), exceeding)
        self._reach = reach_numbers(run, self._cells)

    def whole(self) -> dict[str, Any]:
        run, periods = self._run, self._run.periods()
        content = facts.about(run) | {
            "network": geography(run, self._cells, self._stem, self._pack),
            "leastArea": self._least_m2 / M2_PER_KM2,
            "hasAllMaps": self._detail is Detail.ALL_MONTHS,
            "percentileError": self._percentile_error(),
            "edges": None if periods.is_daily else (periods.edges - periods.start).astype(int),
            "months": [
                {"month": month, "days": periods.lengths[rows].sum()}
                for month, rows in self._months.items()
            ],
            "sites": [
                {"name": name, "reach": self._reach[one]} for name, one in self._sites.items()
            ],
            "hasSiteNamedOutlet": OUTLET in run.site_cells,
            "sitesLeftOut": len(self._all_sites) - len(self._sites),
            "flow": [self._case(case, None) for case in self._cases],
            "substances": [self._substance(name) for name in self._substances],
            "substancesLeftOut": len(run.summary["substances"]) - len(self._substances),
            **facts.gauges(run, _SERIES_VALUES, self._pack),
        }
        return content | {"arrays": self._pack.arrays}

    def _distinct(self, subject: str | None) -> int:
        return len({self._first_alike(case, subject) for case in self._cases})

    def _first_alike(self, case: SavedRun, subject: str | None) -> int:
        """The number of the first case with the same file."""
        checksums = [one.checksum(subject) for one in self._cases]
        return checksums.index(case.checksum(subject))

    def _sites_with_room(self) -> dict[str, int]:
        """The outlet is always among them."""
        run, parts = self._run, [one for one in self._parts.values() if one]
        values = len(run.periods()) * sum(map(self._distinct, self._offers))
        values += sum(one.at_sites[:, 0].size for one in parts)
        count = int(np.clip(_SERIES_VALUES // values, 1, MOST_SITES))
        named = [name for name in self._all_sites if name != OUTLET][: count - 1]
        return {name: self._all_sites[name] for name in (*named, OUTLET)}

    def _room_for_maps(self) -> tuple[Detail, int]:
        offers = [
            one for subject, own in self._offers.items() for one in own * self._distinct(subject)
        ]
        of_parts = sum(len(one.sources) * len(one.means) for one in self._parts.values() if one)
        return detail_for(
            offers, len(self._months), _NETWORK_MAPS + _EXACT_MAP * of_parts, self._run.size
        )

    def _needed_cells(self) -> list[int]:
        worst = (facts.worst_reach(self._run, name) for name in self._substances)
        cells = [self._run.cell_in(one) for one in worst if one]
        return [*cells, *self._sites.values(), self._stem.cells[0]]

    def _kept_offers(self, subject: str | None) -> list[Offer]:
        """Soil covers the land, of which a thinned network is no sample."""
        offers = (offer.at(self._detail) for offer in self._offers[subject])
        return [
            one
            for one in offers
            if one.statistics and not (self._least_m2 and one.variable == SOIL)
        ]

    def _substance(self, name: str) -> dict[str, Any]:
        described = facts.substance(self._run, name)
        if worst := described["worst"]:
            worst["reach"] = self._reach[self._run.cell_in(worst)]
        parts = self._parts[name]
        cases = [self._case(case, name) for case in self._cases]
        return described | {"cases": cases, "parts": parts and self._packed_parts(parts, name)}

    def _case(self, case: SavedRun, subject: str | None) -> dict[str, Any]:
        return self._of_file(self._first_alike(case, subject), subject) | facts.case(case, subject)

    def _figures(self, number: int, subject: str | None) -> dict[str, Any]:
        case, sites = self._cases[number], self._reach[list(self._sites.values())]
        figures: dict[str, Any] = {"maps": {}, "series": None, "often": None}
        for offer in self._kept_offers(subject):
            series, variable = case.series(offer.variable, subject), offer.variable
            threshold = threshold_of(case, subject, variable)
            maps, at_sites = maps_of(series, offer, threshold, self._cells, sites)
            if maps["mean"].any() or variable in (WATER, FLOW):
                packed = {name: self._pack(one, MAP_BITS) for name, one in maps.items()}
                figures["maps"][variable] = packed
            if variable in (WATER, FLOW):
                figures["series"] = self._pack(at_sites)
            if subject and variable == WATER and threshold:
                is_above = (
                    self._above_in(number, subject)
                    if self._least_m2
                    else exceeds(maps["p95"][0], threshold)
                )
                above_km = is_above * case.network.length_m / M_PER_KM
                figures["often"] = {"all": above_km.sum(), "rivers": above_km[is_river(case)].sum()}
        return figures

    def _often_above(self, number: int, substance: str) -> np.ndarray:
        """In all cells, whether the 95th percentile is above the threshold."""
        case = self._cases[number]
        if not (case.has(WATER, substance) and (threshold := case.threshold(substance))):
            return np.zeros(case.size, bool)
        return exceeds(statistics_of(case.series(WATER, substance), ["p95"])[0], threshold)

    def _packed_parts(self, parts: SourceParts, name: str) -> dict[str, Any]:
        sites = [parts.sites.index(name) for name in self._sites]
        drawn = {offer.variable for offer in self._kept_offers(name)}
        return {
            "sources": [facts.releases_of(self._run, one, parts.family) for one in parts.sources],
            "means": {
                variable: self._pack(maps[:, self._cells])
                for variable, maps in parts.means.items()
                if variable in drawn
            },
            "series": self._pack(parts.at_sites[:, sites]),
        }

    def _percentile_error(self) -> float:
        if self._run.periods().is_daily:
            return 0.0
        errors = [
            kept.read(PERCENTILE_ERROR)[self._cells].max()
            for subject, offers in self._offers.items()
            for number in {self._first_alike(case, subject) for case in self._cases}
            for offer in offers
            if (kept := self._cases[number].series(offer.variable, subject).kept)
        ]
        return max(errors, default=0.0)


def _highest_first(run: SavedRun) -> list[str]:
    """By the length of river that is ever above the threshold."""
    substances = run.summary["substances"]
    return sorted(
        substances, key=lambda one: -(substances[one]["river_km_ever_above_threshold"] or 0)
    )
