"""A warning for results whose flow never changes."""

from itertools import compress

import numpy as np

from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.journal import Journal, some_of

_LEAST_SPREAD = 1e-5  # less is the rounding of the result files


def warn_of_steady_flow(
    run: SavedRun, journal: Journal, places: dict[str, int] | None = None
) -> None:
    """As on given flows with no series. By default the outlet stands for the whole river."""
    outlet = run.summary["outlet"]
    if not places and outlet["highest_m3_s"] > (1 + 2 * _LEAST_SPREAD) * outlet["mean_m3_s"]:
        return
    if not run.has("discharge") or run.periods().days < 2:
        return
    places = places or {"the outlet": run.network.outlets[0]}
    series, cells = run.series("discharge"), np.array(list(places.values()))
    if not series.gives(Statistic("max")):
        return
    lowest, highest = statistics_of(series, ["min", "max"], None, cells)
    is_steady = highest - lowest < _LEAST_SPREAD * highest
    if is_steady.any():
        journal.warn(
            f"The flow is the same on every day at {some_of(compress(places, is_steady))}, so "
            "percentiles, n-day values and days above a threshold miss low water and floods. "
            "They need a flow that varies."
        )
