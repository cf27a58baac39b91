"""How many maps and reaches a page can hold, and which."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from shanel.analysis.quantities import DISSOLVED, WATER
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import parse_statistic
from shanel.catchment import tree
from shanel.variables import MEDIA

FLOW, SOIL = "discharge", "soil_concentration"
MAP_VALUES = 1_600_000  # about 4 MB of the page
MOST_REACHES = 40_000
_ENOUGH_REACHES = 20_000  # maps give way before the network gets thinner than this
_LEAST_REACHES = 300


class Detail(IntEnum):
    """From the most to the least."""

    ALL_MONTHS = 0
    MONTHS_OF_WATER = 1
    MONTHS_OF_THE_MEAN = 2
    NO_MONTHS = 3
    WATER_ALONE = 4

    def has_months(self, variable: str, statistic: str) -> bool:
        if self is Detail.MONTHS_OF_THE_MEAN:
            return variable == WATER and statistic == "mean"
        is_water = variable in (WATER, FLOW)
        return self is Detail.ALL_MONTHS or (self is Detail.MONTHS_OF_WATER and is_water)


class Offer(NamedTuple):
    """What the results can give of one variable, in one scenario."""

    variable: str
    statistics: list[str]
    monthly: list[str]  # those of them that can be had by month

    def at(self, detail: Detail) -> "Offer":
        is_kept = detail is not Detail.WATER_ALONE or self.variable in (WATER, FLOW)
        statistics = self.statistics * is_kept
        monthly = [one for one in self.monthly if detail.has_months(self.variable, one)]
        return Offer(self.variable, statistics, monthly)


def offers_of(run: SavedRun, substance: str | None, has_months: bool) -> list[Offer]:
    """With no substance, that of the flow."""
    offers, periods = [], run.periods()
    for variable in MEDIA if substance else [FLOW]:
        if run.has(variable, substance):
            series, limit = run.series(variable, substance), threshold_of(run, substance, variable)
            usual = ["mean", "p95" if substance else "p5", "max"] + ["days_above"] * bool(limit)
            given = [one for one in usual if series.gives(parse_statistic(one), limit)]
            offers.append(
                Offer(variable, given, given[: None if periods.is_daily else 1] * has_months)
            )
    return offers


def threshold_of(run: SavedRun, substance: str | None, variable: str) -> float | None:
    return run.threshold(substance) if substance and variable in (WATER, DISSOLVED) else None


def detail_for(offers: list[Offer], months: int, other_maps: int, cells: int) -> tuple[Detail, int]:
    """The most detail that leaves enough reaches, and their number."""
    for detail in Detail:
        kept = [offer.at(detail) for offer in offers]
        maps = other_maps + sum(len(one.statistics) + months * len(one.monthly) for one in kept)
        reaches = min(MAP_VALUES // maps, MOST_REACHES, cells)
        if reaches >= min(cells, _ENOUGH_REACHES):
            break
    return detail, max(reaches, min(cells, _LEAST_REACHES))


def drawn_cells(run: SavedRun, count: int, needed: list[int]) -> tuple[np.ndarray, float]:
    """The largest, and all below those that are needed. Also the area from which all are drawn."""
    network = run.network
    if count >= run.size:
        return np.arange(run.size), 0.0
    area = network.upstream_area_m2
    least = np.partition(area, -count - 1)[-count - 1]
    is_needed = np.bincount(needed, minlength=run.size).astype(float)
    below_needed = tree.accumulate(network.downstream, is_needed) > 0
    return np.flatnonzero((area > least) | below_needed), area[area > least].min(initial=area.max())
