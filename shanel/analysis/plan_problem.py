"""The problem of the cheapest cut: what measures cost, and what they do to the concentrations."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

Term = tuple[int, ...]  # the measures whose extents are multiplied, in rising order


class Choices(NamedTuple):
    costs: np.ndarray  # of each measure carried out in full
    all_or_nothing: np.ndarray
    alternatives: list[list[int]]  # the extents in each list add up to at most 1


class Problem:
    """Concentration over threshold by (target, day), as a polynomial in the measures' extents."""

    def __init__(self, responses: dict[Term, np.ndarray], choices: Choices, days_allowed: int):
        self.terms = sorted(responses, key=lambda term: (len(term), term))
        self.responses = [np.asarray(responses[term], dtype=float) for term in self.terms]
        self.costs = np.asarray(choices.costs, dtype=float)
        if not all(np.isfinite(values).all() for values in (self.costs, *self.responses)):
            raise ValueError("Costs and responses must be finite.")
        self.all_or_nothing = np.asarray(choices.all_or_nothing, dtype=bool)
        self.alternatives = [list(group) for group in choices.alternatives if group]
        self.days_allowed = days_allowed
        self.blocks = self._blocks()

    def products(self, extents: np.ndarray) -> list[float]:
        return [math.prod(extents[measure] for measure in term) for term in self.terms]

    def ratios(self, products: Iterable[float]) -> np.ndarray:
        """The polynomial, given the value of each of its terms."""
        total = np.zeros(self.responses[0].shape)
        for product, response in zip(products, self.responses, strict=True):
            if product:
                total += product * response
        return total

    def coefficients(self, targets: np.ndarray, days: np.ndarray) -> np.ndarray:
        """The polynomials of some targets' days, with the terms along the first axis."""
        return np.array([response[targets, days] for response in self.responses])

    def excess(self, extents: np.ndarray, limit: float = 1.0) -> float:
        """By how much the targets miss the limit on their highest day that counts, in all."""
        highest = highest_but(self.ratios(self.products(extents)), self.days_allowed)
        return float(np.maximum(highest - limit, 0).sum())

    def ceiling(self, coefficients: np.ndarray) -> np.ndarray:
        """What polynomials with these (term, ...) coefficients cannot exceed at any extents.

        Written as c + x (a + y b), each bracket adds at most its own ceiling, or nothing.
        """
        brackets = dict(zip(self.terms, coefficients, strict=True))
        for term in reversed(self.terms[1:]):
            brackets[term[:-1]] = brackets[term[:-1]] + np.maximum(brackets[term], 0)
        return brackets[()]

    def floor(self, coefficients: np.ndarray, corner: np.ndarray) -> np.ndarray:
        """A polynomial that is below all those along the last axis, and touches them at a corner.

        Measured from the corner (1 - x where it has a 1) no term is negative, so the least of each
        coefficient will do.
        """
        return self._turned(self._turned(coefficients, corner).min(axis=-1), corner)

    def _turned(self, coefficients: np.ndarray, corner: np.ndarray) -> np.ndarray:
        """The coefficients after 1 - x is put for x, where the corner has a 1."""
        turned = dict(zip(self.terms, coefficients, strict=True))
        steps = sorted((m, term) for term in self.terms for m in term if corner[m])
        for measure, term in steps:
            rest = without(term, measure)
            turned[rest], turned[term] = turned[rest] + turned[term], -turned[term]
        return np.array(list(turned.values()))

    def _blocks(self) -> list[set[int]]:
        """Sets of divisible measures that share no term, so that the polynomial is linear in each.

        Every divisible measure is in one at least, and the first is as large as greed can make it.
        """
        partners: dict[int, set[int]] = {
            m: set() for m in np.flatnonzero(~self.all_or_nothing).tolist()
        }
        for term in self.terms:
            for measure in partners.keys() & term:
                partners[measure] |= (partners.keys() & term) - {measure}
        blocks, left = [], set(partners)
        while left:
            block: set[int] = set()
            for measure in sorted(partners, key=lambda m: (m not in left, len(partners[m]))):
                if not partners[measure] & block:
                    block.add(measure)
            blocks.append(block)
            left -= block
        return blocks


def highest_but(values: np.ndarray, count: int) -> np.ndarray:
    """The highest value of each row once its `count` highest are set aside."""
    if count >= values.shape[1]:
        return np.full(len(values), -np.inf)
    return np.partition(values, -count - 1, axis=1)[:, -count - 1]


def without(term: Term, measure: int) -> Term:
    return tuple(other for other in term if other != measure)
