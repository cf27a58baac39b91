"""One search for a plan: a linear programme, to which days are added as they fail."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from shanel.analysis.measures import Problem, Term, highest_but
from shanel.analysis.programme import Programme, Solution

AIM = 1 - 1e-6  # below the threshold by more than the solver's tolerance
MOST_CHOSEN_DAYS = 400
NODES = 200


class Settings(NamedTuple):
    block: set[int] | None = None  # if given, only these measures move
    bits: int = 0  # binary digits of the divisible measures that multiply others
    days_to_choose: int = 0  # of the days allowed above; the others are the start's highest
    limit: float = AIM
    gap: float = 1e-3


class Search:
    def __init__(self, problem: Problem, start: np.ndarray, settings: Settings):
        self.problem, self.start, self.settings = problem, start, settings
        ratios = problem.ratios(problem.products(start))
        highest = np.argsort(-ratios, axis=1, kind="stable")
        self.exempt = np.zeros(ratios.shape, dtype=bool)
        fixed = problem.days_allowed - settings.days_to_choose
        np.put_along_axis(self.exempt, highest[:, :fixed], True, axis=1)
        self.watched = np.zeros(ratios.shape, dtype=bool)
        self._watch(ratios - settings.limit + 1e-3)

    def cheapest(self, excess: float) -> Solution:
        """The extents of least cost that leave at most this excess."""
        costs = self.problem.costs
        unit = (costs @ self.start or costs.max() or 1.0) / 1e6
        extents, bound = self._solve(np.clip(costs / unit, 1e-5, 1e13), excess)
        return Solution(extents, bound * unit)

    def nearest(self) -> Solution:
        """The extents of least excess."""
        return self._solve(None, np.inf)

    def _solve(self, costs: np.ndarray | None, most_excess: float) -> Solution:
        problem, settings = self.problem, self.settings
        while True:
            if settings.days_to_choose and self.watched.sum() > MOST_CHOSEN_DAYS:
                return Solution(None, -np.inf)
            programme = Programme()
            extents, products = self._add_measures(programme)
            excesses = self._add_targets(programme, products, most_excess)
            objective = (excesses, np.ones(len(excesses))) if costs is None else (extents, costs)
            gap = settings.gap if costs is not None else settings.gap / 100
            values, bound = programme.minimise(*objective, gap=gap, nodes=NODES)
            if values is None:
                return Solution(None, bound)
            over = problem.ratios(values[products]) - settings.limit - values[excesses, None]
            if not self._watch(over):
                return Solution(self._rounded(values[extents]), bound)

    def _watch(self, over: np.ndarray) -> bool:
        """Watch the worst days of the targets that fail worst. False if there are none to add."""
        spare = self.settings.days_to_choose
        over = np.where(self.exempt, -np.inf, over)
        failure = highest_but(over, spare)
        over[self.watched] = -np.inf
        failing = np.flatnonzero(np.minimum(failure, over.max(axis=1)) > 1e-9)
        count = max(3, 3 * self.watched.any(axis=1).sum())
        for target in failing[np.argsort(-failure[failing], kind="stable")[:count]]:
            days = np.argsort(-over[target], kind="stable")[: 2 * spare + 3]
            self.watched[target, days[np.isfinite(over[target, days])]] = True
        return failing.size > 0

    def _add_measures(self, programme: Programme) -> tuple[list[int], list[int]]:
        """The variables of the extents, and of the terms."""
        problem, block = self.problem, self.settings.block
        extents = [
            programme.variable(whole=whole and block is None)
            if block is None or measure in block
            else programme.variable(extent, extent)
            for measure, (extent, whole) in enumerate(
                zip(self.start, problem.all_or_nothing, strict=True)
            )
        ]
        for group in problem.alternatives:
            programme.require(group, np.ones(len(group)), high=1)
        product = self._multiplier(programme)
        return extents, [product(term) for term in problem.terms]

    def _multiplier(self, programme: Programme) -> Callable[[Term], int]:
        problem, block, bits = self.problem, self.settings.block, self.settings.bits
        places = [0.5 ** min(place + 1, bits) for place in range(bits + 1)]

        @cache
        def digits(measure: int) -> list[int]:
            found = [programme.variable(whole=place < bits) for place in range(bits + 1)]
            programme.require([*found, measure], [*places, -1], low=0, high=0)
            return found

        @cache
        def product(term: Term) -> int:
            if len(term) < 2:
                return term[0] if term else programme.variable(1, 1)
            linear = block or (problem.blocks[0] if problem.blocks else set())
            factor = min(term, key=lambda m: (m in linear, not problem.all_or_nothing[m]))
            rest = product(tuple(measure for measure in term if measure != factor))
            if block is not None:
                return programme.sum([rest], [self.start[factor]])
            if problem.all_or_nothing[factor]:
                return programme.product(factor, rest)
            return programme.sum([programme.product(d, rest) for d in digits(factor)], places)

        return product

    def _add_targets(self, programme: Programme, products: list[int], most: float) -> list[int]:
        """Hold the watched days to the limit plus an excess. Returns each target's excess."""
        spare, limit = self.settings.days_to_choose, self.settings.limit
        excesses = [programme.variable(0, most) for _ in self.watched]
        programme.require(excesses, np.ones(len(excesses)), high=most)
        targets, days = np.nonzero(self.watched)
        coefficients = np.array([response[targets, days] for response in self.problem.responses])
        for target in np.unique(targets):
            own = coefficients[:, targets == target]
            variables = [*products, excesses[target]]
            if not spare:
                for day in own.T:
                    programme.require(variables, np.append(day, -1), high=limit)
                continue
            exempt = [programme.variable(whole=True) for _ in own.T]
            programme.require(exempt, np.ones(len(exempt)), high=spare)
            for day, switch, room in zip(own.T, exempt, self._room(own), strict=True):
                programme.require([*variables, switch], np.append(day, [-1, -room]), high=limit)
        return excesses

    def _room(self, days: np.ndarray) -> np.ndarray:
        ceiling = self.problem.ceiling
        above_others = -highest_but(
            -ceiling(days[:, :, None] - days[:, None, :]), self.settings.days_to_choose
        )
        return np.maximum(np.minimum(ceiling(days) - self.settings.limit, above_others), 0)

    def _rounded(self, extents: np.ndarray) -> np.ndarray:
        extents = np.clip(extents, 0, 1)
        ends = self.problem.all_or_nothing | (np.minimum(extents, 1 - extents) < 1e-9)
        return np.where(ends, np.round(extents), extents)
