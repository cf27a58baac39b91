"""The cheapest cut: what each set of measures does, the best plan, and a run that confirms it."""

from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from shanel.analysis.cheapest import Plan, cheapest_plan
from shanel.analysis.plan_problem import Term
from shanel.journal import Journal
from shanel.project.scenarios import Scenario
from shanel.simulation.goals import Goal, confirm, follow
from shanel.simulation.inquiry import Inquiry
from shanel.simulation.measures import Measures
from shanel.simulation.model import Model
from shanel.simulation.scenarios import changed_model

_WATER_KEYS = {"coverage", "withdrawals"}
_AGREEMENT = 1e-3  # of a threshold, between the polynomial and the run that confirms it


class Cut(NamedTuple):
    """Series are in µg/L, as (target, day). Those after the plan are from a full run."""

    measures: Measures
    plan: Plan
    scenario_keys: dict[str, Any]
    before: np.ndarray
    after: np.ndarray
    missed: np.ndarray  # whether each cell of the catchment is then above the threshold


def cheapest_cut(inquiry: Inquiry, goal: Goal) -> Cut:
    measures = Measures(inquiry.model, inquiry.journal)
    responses = _responses(inquiry, goal, measures)
    before, limits = responses[()].copy(), goal.limits(inquiry)[:, None]
    for response in responses.values():
        response /= limits
    if (goal.reached(before) <= goal.thresholds).all():
        plan = Plan(np.zeros(len(measures.names)), suffices=True, is_proven=True)
    else:
        plan = cheapest_plan(
            responses, measures.choices, goal.days_allowed_above(len(inquiry.days))
        )
    keys = measures.scenario_keys(dict(enumerate(plan.extents.tolist())))
    after, missed = confirm(inquiry, goal, _changed(inquiry.model, keys))
    expected = sum(plan.extents[list(term)].prod() * one for term, one in responses.items())
    if not np.allclose(after / limits, expected, _AGREEMENT, _AGREEMENT):
        inquiry.remarks.warn(
            "The full run is not what the search expected, so a better plan may exist. This is a "
            "fault in shanel; please report it."
        )
    return Cut(measures, plan, keys, before, after, missed)


def _responses(inquiry: Inquiry, goal: Goal, measures: Measures) -> dict[Term, np.ndarray]:
    """What each set of measures does beyond all its parts."""
    terms = measures.terms()
    goal.require_room(len(terms), len(inquiry.days))
    by_water: defaultdict[Term, list[Term]] = defaultdict(list)
    for term in terms:
        by_water[tuple(one for one in term if measures.changes_water[one])].append(term)

    responses: dict[Term, np.ndarray] = {}
    for water, sharing in by_water.items():
        keys = [measures.scenario_keys(dict.fromkeys(term, 1.0)) for term in sharing]
        base = _changed(inquiry.model, {key: keys[0][key] for key in keys[0].keys() & _WATER_KEYS})
        models = [
            _changed(base, {key: one[key] for key in one.keys() - _WATER_KEYS}) for one in keys
        ]
        journal = Journal() if water else inquiry.journal
        responses |= zip(sharing, follow(inquiry, goal, models, journal), strict=True)
    for term in terms:
        for size in range(len(term)):
            for part in combinations(term, size):
                responses[term] -= responses[part]
    return responses


def _changed(base: Model, keys: dict[str, Any]) -> Model:
    return changed_model(base, Scenario.model_validate(keys), "the plan", Journal())
