"""The statistics that the page's map can show, for the whole run and for each calendar month."""

import numpy as np

from shanel.analysis.exceeding import exceeds
from shanel.analysis.periods import Periods
from shanel.analysis.series import Series
from shanel.analysis.statistics import parse_statistic, statistics_of
from shanel.report.page.detail import Offer


def months_of(periods: Periods) -> dict[int, np.ndarray]:
    """The periods of each calendar month, from 1. There are none unless they can be told apart."""
    number = periods.months
    if number is None or len(set(number)) < 2:
        return {}
    return {month: np.flatnonzero(number == month) for month in np.unique(number).tolist()}


def maps_of(
    series: Series, offer: Offer, threshold: float | None, cells: np.ndarray, sites: np.ndarray
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """By statistic, as (period, cell), where the whole run is first and any months follow.

    The same reading gives the series at `sites`, which are places among the cells.
    """
    at_sites = np.empty((len(sites), len(series.periods)))
    periods, months = series.periods, list(months_of(series.periods).values())
    maps = {
        name: np.empty((1 + len(months) * (name in offer.monthly), len(cells)))
        for name in offer.statistics
    }
    kept = [] if periods.is_daily else offer.statistics[1:]
    for name, values in zip(kept, statistics_of(series, kept, threshold, cells), strict=True):
        maps[name][0] = values
    groups: list[tuple[slice | np.ndarray, list[str]]]
    groups = [(slice(None), [one for one in offer.statistics if one not in kept])]
    groups += [(rows, offer.monthly) for rows in months if offer.monthly]
    for places, values in series.tiles(cells):
        by_cell = np.ascontiguousarray(values.T, np.float32)
        site, column = np.nonzero(sites[:, None] == places)
        at_sites[site] = by_cell[column]
        for row, (rows, names) in enumerate(groups):
            found = _statistics(by_cell[:, rows], periods.lengths[rows], names, threshold)
            for name in names:
                maps[name][row, places] = found[name]
    return maps, at_sites


def _statistics(
    values: np.ndarray, days: np.ndarray, names: list[str], threshold: float | None
) -> dict[str, np.ndarray]:
    """Of (cell, period). One sort serves them all, and is far quicker than `numpy.percentile`."""
    found = {"mean": np.einsum("cp,p->c", values, days / days.sum())}
    if names != ["mean"]:
        ordered = np.sort(values)
        for name in names[1:]:
            if name == "days_above":
                found[name] = exceeds(ordered, threshold or 0).sum(axis=1)
            else:
                level = 100 if name == "max" else parse_statistic(name).level
                found[name] = _percentile(ordered, level)
    return found


def _percentile(ordered: np.ndarray, level: float) -> np.ndarray:
    last = ordered.shape[1] - 1
    rank, share = divmod(last * level / 100, 1)
    low, high = (ordered[:, min(int(rank) + step, last)].astype(float) for step in (0, 1))
    return low + (high - low) * share
