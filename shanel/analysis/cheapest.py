"""The cheapest set of measures that brings every target down to its threshold."""

from typing import NamedTuple

import numpy as np

from shanel.analysis.cheapest_search import AIM, Search, Settings
from shanel.analysis.measures import Choices, Problem, Term

__all__ = ["Choices", "Plan", "cheapest_plan"]

NEGLIGIBLE = 1e-6  # of a threshold
PROVEN_WITHIN = 1e-3


class Plan(NamedTuple):
    extents: np.ndarray
    suffices: bool
    is_proven: bool  # to be the cheapest, or the nearest if it does not suffice


class _Trial(NamedTuple):
    extents: np.ndarray
    excess: float
    cost: float

    def beats(self, other: "_Trial") -> bool:
        if (self.excess == 0) != (other.excess == 0) or abs(
            self.excess - other.excess
        ) > NEGLIGIBLE:
            return self.excess < other.excess
        return self.cost < other.cost * (1 - 1e-9)


def cheapest_plan(
    responses: dict[Term, np.ndarray], choices: Choices, days_allowed_above: int
) -> Plan:
    """The extents of least cost at which no target is above 1 on more than the days allowed."""
    problem = Problem(responses, choices, days_allowed_above)
    best = _try(problem, np.zeros(problem.costs.size))
    if best.excess == 0 or not problem.costs.size:
        return Plan(best.extents, best.excess == 0, True)
    for extent in (0.0, 1.0):
        start = np.full(problem.costs.size, extent)
        best, _ = _improve(Search(problem, start, Settings(bits=3)), best)
    for bits, limit in ((10, 1.0), (16, AIM)):
        settings = Settings(None, bits, days_allowed_above, limit, 1e-6)
        best, is_proven = _improve(Search(problem, best.extents, settings), best)
        if is_proven:
            break
    return Plan(best.extents, best.excess == 0, is_proven)


def _try(problem: Problem, extents: np.ndarray) -> _Trial:
    return _Trial(extents, problem.excess(extents), float(problem.costs @ extents))


def _improve(search: Search, best: _Trial) -> tuple[_Trial, bool]:
    problem = search.problem

    def better(extents: np.ndarray | None) -> _Trial:
        trial = best if extents is None else _trim(problem, _polish(problem, extents))
        return trial if trial.beats(best) else best

    extents, least_cost = search.cheapest(0.0)
    best = better(extents)
    if best.excess > 0:
        extents, least_excess = search.nearest()
        best = better(extents)
        if best.excess > 0:
            left = problem.excess(best.extents, search.settings.limit)
            is_nearest = (
                least_cost == np.inf and left <= least_excess * (1 + PROVEN_WITHIN) + 2 * NEGLIGIBLE
            )
            extents, least_cost = search.cheapest(left + NEGLIGIBLE)
            best = better(extents)
            if not is_nearest:
                return best, False
    return best, bool(best.cost <= least_cost * (1 + PROVEN_WITHIN) < np.inf)


def _polish(problem: Problem, extents: np.ndarray) -> _Trial:
    best = None
    for _ in range(8):
        for block in problem.blocks:
            search = Search(problem, extents, Settings(block))
            found = search.cheapest(0.0).values
            if found is None:
                nearest, excess = search.nearest()
                found = search.cheapest(excess).values if nearest is not None else None
                found = nearest if found is None else found
            extents = extents if found is None else found
        trial = _try(problem, extents)
        if best is not None and not trial.beats(best):
            break
        best = trial
    assert best is not None
    return best


def _trim(problem: Problem, plan: _Trial) -> _Trial:
    for measure in np.argsort(-problem.costs * plan.extents, kind="stable"):
        if plan.extents[measure]:
            extents = plan.extents.copy()
            extents[measure] = 0
            without = _try(problem, extents)
            if without.excess <= plan.excess + (NEGLIGIBLE if plan.excess else 0):
                plan = without
    return plan
