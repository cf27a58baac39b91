"""A mixed-integer linear programme, written down piece by piece and solved by HiGHS."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

WORK = 1_000_000  # nodes of the search tree times coefficients
OPTIMAL, INFEASIBLE = 0, 2  # scipy's statuses
STDOUT = 1

Indices = Sequence[int] | np.ndarray
Numbers = Sequence[float] | np.ndarray


class Solution(NamedTuple):
    values: np.ndarray | None  # None if none was found
    bound: float  # no solution has a lower objective: inf if there is none, -inf if unknown


class Programme:
    """Variables are known by their numbers, and lie between 0 and 1 unless told otherwise."""

    def __init__(self) -> None:
        self.gave_up = False
        self._variables: list[tuple[float, float, bool]] = []
        self._indices: list[Indices] = []
        self._weights: list[Numbers] = []
        self._limits: list[tuple[float, float]] = []

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return sum(map(len, self._indices))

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

    def sum(self, variables: Indices, weights: Numbers) -> int:
        """A variable that equals a weighted sum."""
        total = self.variable(-np.inf, np.inf)
        self.require([*variables, total], [*weights, -1.0], low=0, high=0)
        return total

    def product(self, first: int, second: int) -> int:
        """McCormick's envelope of a product, which is exact where either factor is 0 or 1."""
        both = self.variable()
        self.require([both, first], [1, -1], high=0)
        self.require([both, second], [1, -1], high=0)
        self.require([both, first, second], [1, -1, -1], low=-1)
        return both

    def minimise(self, variables: Indices, weights: Numbers, *, gap: float) -> Solution:
        """Search until the relative `gap` to the bound is reached, or the work allowed is done.

        There is no limit on time, which would make the answer depend on the machine.
        """
        low, high, whole = np.array(self._variables).T
        objective = np.zeros(low.size)
        objective[variables] = weights
        with _no_printing():
            result = optimize.milp(
                objective,
                integrality=whole,
                bounds=optimize.Bounds(low, high),
                constraints=self._constraints(),
                options={"mip_rel_gap": gap, "node_limit": 1 + WORK // self.size},
            )
        self.gave_up = result.status not in (OPTIMAL, INFEASIBLE)
        if result.x is None:
            return Solution(None, np.inf if result.status == INFEASIBLE else -np.inf)
        return Solution(result.x, result.mip_dual_bound if whole.any() else result.fun)

    def _constraints(self) -> optimize.LinearConstraint:
        starts = np.cumsum([0, *map(len, self._indices)])
        matrix = sparse.csr_matrix(
            (np.concatenate(self._weights, dtype=float), np.concatenate(self._indices), starts),
            shape=(len(self._limits), len(self._variables)),
        )
        return optimize.LinearConstraint(matrix, *np.array(self._limits).T)


@contextmanager
def _no_printing() -> Iterator[None]:
    """HiGHS may print a line for its developers past Python, whatever its options say."""
    try:
        kept = os.dup(STDOUT)
    except OSError:  # a program without a console
        kept = None
    if kept is None:
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), STDOUT)
        yield
    finally:
        os.dup2(kept, STDOUT)
        os.close(kept)
