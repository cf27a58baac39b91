"""Measures and their products as variables of a linear programme."""

from functools import cache

import numpy as np

from shanel.analysis.plan_problem import Problem, Term, without
from shanel.analysis.programme import Programme


def all_measures(problem: Problem, bits: int) -> tuple[Programme, list[int], list[int]]:
    """A programme in which every measure is free, and its variables for the extents and the terms.

    A divisible measure that multiplies another is written as `bits` binary digits and a remainder.
    Only the remainder's product is inexact, and it errs on the hopeful side: no plan is shut out,
    so none is cheaper than the programme's answer, but that answer may fall a little short.
    """
    programme = Programme()
    extents = [programme.variable(whole=whole) for whole in problem.all_or_nothing]
    _add_alternatives(programme, problem)
    undivided = problem.blocks[0] if problem.blocks else set()
    places = [0.5 ** min(place + 1, bits) for place in range(bits + 1)]

    @cache
    def digits(measure: int) -> list[int]:
        variables = [programme.variable(whole=place < bits) for place in range(bits + 1)]
        programme.require([*variables, extents[measure]], [*places, -1], low=0, high=0)
        return variables

    @cache
    def product(term: Term) -> int:
        if len(term) < 2:
            return extents[term[0]] if term else programme.variable(1, 1)
        factor = min(term, key=lambda m: (m in undivided, not problem.all_or_nothing[m]))
        rest = product(without(term, factor))
        if problem.all_or_nothing[factor]:
            return programme.product(extents[factor], rest)
        return programme.sum([programme.product(digit, rest) for digit in digits(factor)], places)

    return programme, extents, [product(term) for term in problem.terms]


def one_block(
    problem: Problem, block: set[int], held: np.ndarray
) -> tuple[Programme, list[int], list[int]]:
    """The same with the measures outside a block held still, which makes it linear and exact."""
    programme = Programme()
    extents = [
        programme.variable() if measure in block else programme.variable(extent, extent)
        for measure, extent in enumerate(held)
    ]
    _add_alternatives(programme, problem)
    one = programme.variable(1, 1)
    factors = problem.products(np.array([1.0 if m in block else x for m, x in enumerate(held)]))
    moving = [next((extents[m] for m in term if m in block), one) for term in problem.terms]
    products = [programme.sum([x], [factor]) for x, factor in zip(moving, factors, strict=True)]
    return programme, extents, products


def _add_alternatives(programme: Programme, problem: Problem) -> None:
    """The extents are the programme's first variables, so they have the measures' numbers."""
    for group in problem.alternatives:
        programme.require(group, np.ones(len(group)), high=1)
