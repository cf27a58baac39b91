"""The cheapest set of measures that brings every target down to its threshold.

Quick searches, which take the days allowed above as given, find a good plan. Exact ones then
improve on it or prove that they cannot. What a search proposes is never trusted: it is polished,
and judged by the polynomial itself.
"""

from typing import NamedTuple

import numpy as np

from shanel.analysis.plan_problem import Choices, Problem, Term
from shanel.analysis.plan_search import AIM, Search, Settings

NEGLIGIBLE = 1e-6  # of a threshold
PROVEN_WITHIN = 1e-3  # of the cost, or of the excess
MOST_ROUNDS = 8
MANY = 40  # all-or-nothing measures, whose combinations take long to search
ROUNDING_LOSS = 0.03  # of the cost: above this, they are searched all the same


class Plan(NamedTuple):
    extents: np.ndarray
    suffices: bool
    is_proven: bool  # to be the cheapest, or the nearest if it does not suffice


class _Trial(NamedTuple):
    extents: np.ndarray
    excess: float
    cost: float

    def beats(self, other: "_Trial") -> bool:
        only_one_suffices = (self.excess == 0) != (other.excess == 0)
        if only_one_suffices or abs(self.excess - other.excess) > NEGLIGIBLE:
            return self.excess < other.excess
        return self.cost < other.cost * (1 - 1e-9)


def cheapest_plan(
    responses: dict[Term, np.ndarray], choices: Choices, days_allowed_above: int
) -> Plan:
    """The extents of least cost at which no target is above 1 on more than the days allowed.

    `responses` holds a (target, day) array for each product of extents, and for each part of that
    product down to (), the baseline. If no plan suffices, this is the cheapest of those that leave
    the least excess, summed over the targets.
    """
    problem = Problem(responses, choices, days_allowed_above)
    nothing = _try(problem, np.zeros(problem.costs.size))
    if nothing.excess == 0 or not problem.costs.size:
        return Plan(nothing.extents, nothing.excess == 0, is_proven=True)
    has_many = problem.all_or_nothing.sum() > MANY
    best = _rounded_plan(problem, nothing) if has_many else _good_plan(problem, nothing)
    gap = 1e-4 if problem.blocks else 1e-6
    # A limit of 1 admits a plan that just reaches the threshold, but also one a rounding above it.
    for bits, limit in ((3, 1.0), (10, 1.0), (16, AIM)):
        settings = Settings(bits=bits, chooses_days=True, limit=limit, gap=gap)
        search = Search(problem, best.extents, settings)
        best, is_proven = _improve(search, best)
        if is_proven or search.gave_up:
            break
    return Plan(best.extents, best.excess == 0, is_proven)


def _try(problem: Problem, extents: np.ndarray) -> _Trial:
    return _Trial(extents, problem.excess(extents), float(problem.costs @ extents))


def _good_plan(problem: Problem, best: _Trial) -> _Trial:
    """Exempt the days that are highest after every measure, after none, and after the best plan."""
    for extent in (1.0, 0.0):
        best, _ = _improve(Search(problem, np.full(best.extents.size, extent), Settings()), best)
    for _ in range(MOST_ROUNDS):
        before = best
        best, _ = _improve(Search(problem, best.extents, Settings()), best)
        if best is before:
            break
    return best


def _rounded_plan(problem: Problem, nothing: _Trial) -> _Trial:
    """Plan as if every measure were divisible, then decide on the few that are left half done."""
    divisible = Choices(problem.costs, np.zeros_like(problem.all_or_nothing), problem.alternatives)
    responses = dict(zip(problem.terms, problem.responses, strict=True))
    rough = _good_plan(Problem(responses, divisible, problem.days_allowed), nothing)
    decided = np.flatnonzero(problem.all_or_nothing & np.isin(rough.extents, (0, 1)))
    best, _ = _improve(Search(problem, rough.extents, Settings(held=decided.tolist())), nothing)
    lost_much = rough._replace(cost=rough.cost * (1 + ROUNDING_LOSS)).beats(best)
    return _good_plan(problem, best) if lost_much else best


def _improve(search: Search, best: _Trial) -> tuple[_Trial, bool]:
    """The best plan after a search, and whether that reaches the search's bounds."""
    problem, limit = search.problem, search.settings.limit
    extents, least_cost = search.cheapest(0.0, np.inf if best.excess else best.cost)
    best = _better(problem, best, extents)
    is_nearest = True
    if best.excess:
        extents, least_excess = search.nearest(problem.excess(best.extents, limit) - NEGLIGIBLE)
        best = _better(problem, best, extents)
    if best.excess:
        left = problem.excess(best.extents, limit)
        none_suffices = least_cost == np.inf
        is_nearest = none_suffices and left - least_excess <= left * PROVEN_WITHIN + NEGLIGIBLE
        extents, least_cost = search.cheapest(left + NEGLIGIBLE, best.cost)
        best = _better(problem, best, extents)
    return best, bool(is_nearest and best.cost <= max(least_cost, 0) * (1 + PROVEN_WITHIN) < np.inf)


def _better(problem: Problem, best: _Trial, proposal: np.ndarray | None) -> _Trial:
    if proposal is None:
        return best
    trial = _trimmed(problem, _polished(problem, proposal))
    return trial if trial.beats(best) else best


def _polished(problem: Problem, extents: np.ndarray) -> _Trial:
    """Set the divisible measures just as high as is needed, for as long as that helps."""
    best = _swept(problem, extents)
    for _ in range(MOST_ROUNDS):
        trial = _swept(problem, best.extents)
        if not trial.beats(best):
            break
        best = trial
    return best


def _swept(problem: Problem, extents: np.ndarray) -> _Trial:
    """Move each block in turn to its cheapest extents of least excess."""
    for block in problem.blocks:
        search = Search(problem, extents, Settings(block))
        found = search.cheapest(0.0).values
        if found is None:
            nearest, excess = search.nearest()
            if nearest is not None:
                extents, found = nearest, search.cheapest(excess).values
        if found is not None:
            extents = found
    return _try(problem, extents)


def _trimmed(problem: Problem, plan: _Trial) -> _Trial:
    """Drop the measures that gain nothing to speak of, the dearest first."""
    for measure in np.argsort(-problem.costs * plan.extents, kind="stable"):
        if plan.extents[measure]:
            extents = plan.extents.copy()
            extents[measure] = 0
            trial = _try(problem, extents)
            if trial.excess <= plan.excess + (NEGLIGIBLE if plan.excess else 0):
                plan = trial
    return plan
