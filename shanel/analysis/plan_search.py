"""One search for a plan: a programme is solved, and the days that fail are added until none do."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shanel.analysis.plan_problem import Problem, highest_but
from shanel.analysis.plan_programme import all_measures, one_block
from shanel.analysis.programme import Programme, Solution

AIM = 1 - 1e-6  # below the threshold by more than the solver's tolerance
NEAR = 0.99  # a target above this at the start is likely to matter
ROUNDING = 1e-9
BUDGET = 45_000  # coefficients in all the programmes of a search that chooses days


class Settings(NamedTuple):
    block: set[int] | None = None  # if given, only these measures move
    held: Sequence[int] = ()  # measures that stay as at the start, where there is no block
    bits: int = 3  # see `all_measures`
    chooses_days: bool = False  # else the days allowed above are those highest at the start
    limit: float = AIM
    gap: float = 5e-3  # the share of the cost that is not worth searching for


class Search:
    """Each answer comes with a bound, which holds for every plan if the search chooses days."""

    def __init__(self, problem: Problem, start: np.ndarray, settings: Settings):
        self.problem, self.start, self.settings = problem, start, settings
        self.budget, self.gave_up = BUDGET, False
        allowed = problem.days_allowed
        ratios = problem.ratios(problem.products(start))
        near = np.flatnonzero(highest_but(ratios, allowed) > NEAR)
        highest = np.argsort(-ratios, axis=1, kind="stable")[:, : allowed + 1]
        self.spare_days = allowed if settings.chooses_days else 0
        self.exempt = np.zeros(ratios.shape, dtype=bool)
        np.put_along_axis(self.exempt, highest[:, : allowed - self.spare_days], True, axis=1)
        self.watched = np.zeros(ratios.shape, dtype=bool)
        # Of one day more than is allowed, some day must meet the limit, so their floor must too.
        # That is one row for a target, with no days to choose, and is often all it needs.
        days = highest[near, allowed - self.spare_days :]
        floors = problem.floor(problem.coefficients(near[:, None], days), corner=start > 0.5)
        self.floors = list(zip(near, floors.T, strict=True))

    def cheapest(self, excess: float, to_beat: float = np.inf) -> Solution:
        """The extents of least cost that leave at most this excess."""
        costs, gap = self.problem.costs, self.settings.gap
        # The solver works best with sums near a million. A free measure is given a token cost.
        unit = (costs @ self.start or costs.max() or 1.0) / 1e6
        scaled = np.clip(costs / unit, 1e-5, 1e13)
        extents, bound = self._solve(scaled, excess, to_beat / unit * (1 - gap), gap)
        return Solution(extents, bound * unit)

    def nearest(self, to_beat: float = np.inf) -> Solution:
        """The extents of least excess."""
        return self._solve(None, np.inf, to_beat, self.settings.gap / 100)

    def _solve(self, costs: np.ndarray | None, most: float, to_beat: float, gap: float) -> Solution:
        """The programme lacks days at first, so its bound can only rise as they are added."""
        bound = -np.inf
        while True:
            programme, extents, products = self._measures()
            excesses = self._add_targets(programme, products, most)
            if self.spare_days and self.watched.any():
                self.budget -= programme.size
                if self.budget < 0:
                    self.gave_up = True
                    return Solution(None, bound)
            objective = (excesses, np.ones(len(excesses))) if costs is None else (extents, costs)
            values, new_bound = programme.minimise(*objective, gap=gap)
            self.gave_up |= programme.gave_up
            bound = max(bound, new_bound)
            if values is None or bound >= to_beat:
                return Solution(None, bound)
            limits = self.settings.limit + values[excesses, None]
            if not self._watch(self.problem.ratios(values[products]) - limits):
                return Solution(self._rounded(values[extents]), bound)

    def _measures(self) -> tuple[Programme, list[int], list[int]]:
        if self.settings.block is not None:
            return one_block(self.problem, self.settings.block, self.start)
        programme, extents, products = all_measures(self.problem, self.settings.bits)
        for m in self.settings.held:
            programme.require([extents[m]], [1], low=self.start[m], high=self.start[m])
        return programme, extents, products

    def _watch(self, over: np.ndarray) -> bool:
        """Watch the worst days of the targets that fail worst. False if there are none to add."""
        over[self.exempt] = -np.inf
        failure = highest_but(over, self.spare_days)
        over[self.watched] = -np.inf
        failing = np.flatnonzero(np.minimum(failure, over.max(axis=1)) > ROUNDING)
        # Days to choose among are dear, and one reach often stands for its neighbours.
        count = 1 if self.spare_days else 10 + 3 * self.watched.any(axis=1).sum()
        for target in failing[np.argsort(-failure[failing], kind="stable")[:count]]:
            days = np.argsort(-over[target], kind="stable")[: self.spare_days * 3 // 2 + 3]
            self.watched[target, days[np.isfinite(over[target, days])]] = True
        return failing.size > 0

    def _add_targets(self, programme: Programme, products: list[int], most: float) -> list[int]:
        """Hold each target to the limit plus its excess, and return the excesses' variables."""
        limit = self.settings.limit
        excesses = [programme.variable(0, most) for _ in self.watched]
        programme.require(excesses, np.ones(len(excesses)), high=most)
        targets, days = np.nonzero(self.watched)
        coefficients = self.problem.coefficients(targets, days)
        strict = [] if self.spare_days else list(zip(targets, coefficients.T, strict=True))
        for target, row in self.floors + strict:
            programme.require([*products, excesses[target]], np.append(row, -1), high=limit)
        for target in np.unique(targets) if self.spare_days else []:
            own = coefficients[:, targets == target]
            self._add_choice_of_days(programme, [*products, excesses[target]], own)
        return excesses

    def _add_choice_of_days(
        self, programme: Programme, variables: list[int], days: np.ndarray
    ) -> None:
        """Give each of a target's days a switch that makes room for it above the limit.

        The less room, the quicker the search. A day needs no more than it can exceed the limit by,
        nor more than it can exceed some day that meets the limit by.
        """
        limit, ceiling = self.settings.limit, self.problem.ceiling
        above_others = np.array([ceiling(day[:, None] - days) for day in days.T])
        rooms = np.minimum(ceiling(days) - limit, -highest_but(-above_others, self.spare_days))
        switches = [programme.variable(whole=True) for _ in rooms]
        programme.require(switches, np.ones(len(switches)), high=self.spare_days)
        for day, switch, room in zip(days.T, switches, np.maximum(rooms, 0), strict=True):
            programme.require([*variables, switch], np.append(day, [-1, -room]), high=limit)

    def _rounded(self, extents: np.ndarray) -> np.ndarray:
        extents = np.clip(extents, 0, 1)
        at_end = self.problem.all_or_nothing | (np.minimum(extents, 1 - extents) < ROUNDING)
        return np.where(at_end, np.round(extents), extents) + 0.0  # no -0.0
