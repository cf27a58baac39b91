"""A mixed-integer linear programme, written down piece by piece and solved by HiGHS."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

Indices = Sequence[int] | np.ndarray
Numbers = Sequence[float] | np.ndarray


class Solution(NamedTuple):
    values: np.ndarray | None  # None if none was found
    bound: float  # no solution has a lower objective: inf if there is none, -inf if unknown


class Programme:
    """Variables are known by their numbers, and lie between 0 and 1 unless told otherwise."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._indices: list[Indices] = []
        self._weights: list[Numbers] = []
        self._limits: list[tuple[float, float]] = []

    def variable(self, low: float = 0.0, high: float = 1.0, *, whole: bool = False) -> int:
        self._variables.append((low, high, whole))
        return len(self._variables) - 1

    def require(
        self, variables: Indices, weights: Numbers, *, low: float = -np.inf, high: float = np.inf
    ) -> None:
        """Keep a weighted sum between two limits."""
        self._indices.append(variables)
        self._weights.append(weights)
        self._limits.append((low, high))

    def sum(self, variables: Indices, weights: Numbers, constant: float = 0.0) -> int:
        """A variable that equals a constant plus a weighted sum."""
        total = self.variable(-np.inf, np.inf)
        self.require([*variables, total], [*weights, -1.0], low=-constant, high=-constant)
        return total

    def product(self, first: int, second: int) -> int:
        """McCormick's envelope of a product, which is exact where either factor is 0 or 1."""
        both = self.variable()
        self.require([both, first], [1, -1], high=0)
        self.require([both, second], [1, -1], high=0)
        self.require([both, first, second], [1, -1, -1], low=-1)
        return both

    def minimise(self, variables: Indices, weights: Numbers, *, gap: float, nodes: int) -> Solution:
        """Search until the relative `gap` to the bound is reached, or `nodes` are used up.

        There is no limit on time, which would make the answer depend on the machine.
        """
        low, high, whole = np.array(self._variables).T
        objective = np.zeros(low.size)
        objective[variables] = weights
        result = optimize.milp(
            objective,
            integrality=whole,
            bounds=optimize.Bounds(low, high),
            constraints=self._constraints(),
            options={"mip_rel_gap": gap, "node_limit": nodes},
        )
        if result.x is None:
            return Solution(None, np.inf if result.status == 2 else -np.inf)  # 2: infeasible
        return Solution(result.x, result.mip_dual_bound if whole.any() else result.fun)

    def _constraints(self) -> optimize.LinearConstraint:
        starts = np.cumsum([0, *map(len, self._indices)])
        matrix = sparse.csr_matrix(
            (np.concatenate(self._weights, dtype=float), np.concatenate(self._indices), starts),
            shape=(len(self._limits), len(self._variables)),
        )
        return optimize.LinearConstraint(matrix, *np.array(self._limits).T)
