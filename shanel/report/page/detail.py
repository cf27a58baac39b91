"""How many maps and reaches a page can hold, and which."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from shanel.analysis.quantities import DISSOLVED, WATER
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import parse_statistic
from shanel.variables import MEDIA

FLOW, SOIL = "discharge", "soil_concentration"
MAP_VALUES = 1_600_000  # about 4 MB of the page
MOST_REACHES = 40_000
_ENOUGH_REACHES = 20_000  # maps give way before the network gets thinner than this
_LEAST_REACHES = 300
_SHARE_EXCEEDING = 0.2  # of the reaches, which go to small streams above the threshold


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


def drawn_cells(
    run: SavedRun, count: int, needed: list[int], exceeding: np.ndarray
) -> tuple[np.ndarray, float]:
    """About `count`, which is fewer than all, and the area from which none is left out.

    They are the largest, and the way down from those that are needed and the largest that exceed.
    """
    network = run.network
    area = network.upstream_area_m2
    largest_first = np.argsort(-area, kind="stable")
    high = largest_first[exceeding[largest_first]][: int(_SHARE_EXCEEDING * count)]
    starts = np.bincount([*needed, *high], minlength=run.size).astype(float)
    is_drawn = network.accumulate(starts) > 0
    room = max(count - is_drawn.sum(), count // 2)
    least = area[largest_first[~is_drawn[largest_first]][room:][:1]].max(initial=0)
    is_large = area > least
    return np.flatnonzero(is_drawn | is_large), area[is_large].min(initial=area.max())
