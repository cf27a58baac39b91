"""The largest steady release that a new outfall could have, with the goal still met."""

from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from shanel.journal import Journal
from shanel.project.scenarios import Scenario
from shanel.simulation.goals import Goal, confirm, follow
from shanel.simulation.inquiry import Inquiry
from shanel.simulation.model import Model
from shanel.simulation.scenarios import changed_model
from shanel.simulation.tagging import with_only

SOURCE = "new outfall"
_RANGE_KG = 1e-20, 1e15  # a year: none at all, and no limit
_HALVINGS = 50
_DIGITS = 4  # of the allowance, which is rounded down


class Allowance(NamedTuple):
    """Series are in µg/L, as (target, day). Those with the outfall are from a full run."""

    kg_per_year: float  # infinite if the outfall reaches no target
    by_target: np.ndarray
    scenario_keys: dict[str, Any]
    before: np.ndarray
    after: np.ndarray
    missed: list[int]  # the cells below the outfall that are then above the threshold


def cells_below(model: Model, cell: int) -> set[int]:
    """With the rivers that withdrawals carry its water to."""
    downstream, intakes = model.catchment.network.downstream, model.works.intakes
    reached, waiting = set(), [cell]
    while waiting:
        if (cell := waiting.pop()) >= 0 and cell not in reached:
            reached.add(cell)
            returns = intakes.return_cell[(intakes.cell == cell) & (intakes.return_share > 0)]
            waiting += [int(downstream[cell]), *returns.tolist()]
    return reached


def largest_release(inquiry: Inquiry, goal: Goal, substance: str, cell: int) -> Allowance:
    model = inquiry.model
    goal.require_room(2, len(inquiry.days))
    lon, lat = (round(float(one[cell]), 6) for one in model.catchment.lon_lat)
    taken = {one.name for one in model.project.sources}
    name = next(
        one for one in chain([SOURCE], (f"{SOURCE} {n}" for n in count(2))) if one not in taken
    )

    def keys_of(kg_per_year: float) -> dict[str, Any]:
        source = {"name": name, "substance": substance, "to": "water", "lon": lon, "lat": lat}
        return {"sources": [source | {"kg_per_year": kg_per_year}]}

    def with_outfall(base: Model, kg_per_year: float) -> Model:
        return changed_model(base, Scenario.model_validate(keys_of(kg_per_year)), SOURCE, Journal())

    unit = with_outfall(with_only(model), 1.0)
    before, per_kg = follow(inquiry, goal, [model, unit], inquiry.journal)
    by_target = _room(goal, before, per_kg, goal.limits(inquiry))
    if not 0 < (allowed := float(by_target.min())) < np.inf:
        return Allowance(allowed, by_target, {}, before, before, [])
    step = 10.0 ** (np.floor(np.log10(allowed)) + 1 - _DIGITS)
    allowed = float(f"{np.floor(allowed / step * (1 - 1e-9)) * step:.{_DIGITS}g}")
    after, missed = confirm(inquiry, goal, with_outfall(model, allowed))
    below = [one for one in sorted(cells_below(model, cell)) if missed[one]]
    keys = _within_scenario(model, keys_of(allowed), substance)
    return Allowance(allowed, by_target, keys, before, after, below)


def _within_scenario(model: Model, keys: dict[str, Any], substance: str) -> dict[str, Any]:
    """The keys of the model's own scenario too, whose substitutions must spare the outfall."""
    if not model.scenario:
        return keys
    own = model.project.scenarios[model.scenario].model_dump(
        exclude_unset=True, exclude={"description"}
    )
    users = [one.name for one in model.project.sources if one.substance == substance]
    for one in own.get("substitute", []):
        if one["replace"] == substance and users:
            one.setdefault("sources", users)
    return own | {"sources": own.get("sources", []) + keys["sources"]}


def _room(goal: Goal, before: np.ndarray, per_kg: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """By bisection on the logarithm: no statistic falls with the release."""

    def fits(kg: np.ndarray) -> np.ndarray:
        return goal.reached(before + kg[:, None] * per_kg) <= limits

    low, high = (np.full(len(limits), one) for one in _RANGE_KG)
    is_unlimited, is_full = fits(high) | ~per_kg.any(axis=1), ~fits(low)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        does_fit = fits(middle)
        low, high = np.where(does_fit, middle, low), np.where(does_fit, high, middle)
    return np.select([is_unlimited, is_full], [np.inf, 0.0], low)
