"""Well-mixed boxes with first-order flows: dM/dt = inputs − Σ rate × M. Any unit of time."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError

Array = NDArray[np.float64]
TOLERANCE = 1e-6  # on a budget, whose rates may span twelve powers of ten


class Flow(NamedTuple):
    name: str
    source: str
    target: str | None  # None: out of the system
    rate: float  # on the amount in the source


class Boxes:
    def __init__(self, names: Sequence[str], flows: Sequence[Flow]) -> None:
        self.names, self.flows = list(names), list(flows)
        self._rates = np.zeros((len(names), len(names)))
        for flow in flows:
            source = self.names.index(flow.source)
            self._rates[source, source] -= flow.rate
            if flow.target is not None:
                self._rates[self.names.index(flow.target), source] += flow.rate

    def vector(self, values: Mapping[str, float]) -> Array:
        return np.array([values.get(name, 0.0) for name in self.names])

    def carried(self, amounts: Array) -> dict[str, float]:
        """Each flow at these amounts; or over a time, if they are integrals over it."""
        carried = dict.fromkeys((flow.name for flow in self.flows), 0.0)
        for flow in self.flows:
            carried[flow.name] += flow.rate * float(amounts[self.names.index(flow.source)])
        return carried

    def lost(self, amounts: Array) -> dict[str, float]:
        """Those of the flows that leave the system."""
        carried = self.carried(amounts)
        return {flow.name: carried[flow.name] for flow in self.flows if flow.target is None}

    def steady(self, inputs: Array) -> Array | None:
        """None if what comes in has no way out."""
        reached = self._reached(inputs > 0)
        amounts = np.zeros_like(inputs)
        try:
            amounts[reached] = np.linalg.solve(-self._rates[reached][:, reached], inputs[reached])
        except np.linalg.LinAlgError:
            return None
        closes = abs(sum(self.lost(amounts).values()) - inputs.sum()) <= TOLERANCE * inputs.sum()
        return amounts if closes else None

    def step(self, time: float) -> "Step":
        """Exact, by the exponential of the system that also carries the inputs and integrals."""
        count = len(self.names)
        whole = np.eye(4 * count, k=count)
        whole[:count, :count] = self._rates * time
        kept, once, twice, thrice = np.hsplit(np.maximum(_exponential()(whole)[:count], 0.0), 4)
        step = Step(time, kept, once * time, twice * time**2, thrice * time**3)
        # Of a unit amount in each box, and of a unit input to each, all must be found again.
        leaving = np.array([sum(self.lost(unit).values()) for unit in np.eye(count)])
        of_amounts = kept.sum(axis=0) + leaving @ step.once
        of_inputs = (step.once.sum(axis=0) + leaving @ step.twice) / time
        if not np.allclose([of_amounts, of_inputs], 1, rtol=0, atol=TOLERANCE):
            raise InputError(
                "Its rates are too far apart for the budget to close; check that the properties "
                "and parameters are in their units, or take shorter steps."
            )
        return step

    def _reached(self, boxes: NDArray[np.bool_]) -> NDArray[np.bool_]:
        for _ in self.names:
            boxes = boxes | (self._rates[:, boxes] > 0).any(axis=1)
        return boxes


class Step(NamedTuple):
    time: float
    kept: Array  # exp(rates × time)
    once: Array  # its integral over the time
    twice: Array  # the integral of that
    thrice: Array  # and of that

    def advance(
        self, amounts: Array, inputs: Array, last_inputs: Array | None = None
    ) -> tuple[Array, Array]:
        """The amounts at its end, and their integrals over it.

        The inputs are constant, or change evenly to the `last_inputs`.
        """
        after = self.kept @ amounts + self.once @ inputs
        integrals = self.once @ amounts + self.twice @ inputs
        if last_inputs is None:
            return after, integrals
        slope = (last_inputs - inputs) / self.time
        return after + self.twice @ slope, integrals + self.thrice @ slope


def mean_remaining(exponent: float) -> float:
    """In a lone box, over a time in which rate × time is x: (1 − e^−x) / x."""
    return -math.expm1(-exponent) / exponent if exponent else 1.0


@cache
def _exponential() -> Callable[[Array], Array]:
    """scipy is slow to import, and steady states do not need it."""
    from scipy.linalg import expm
    from threadpoolctl import ThreadpoolController

    libraries = ThreadpoolController()

    def exponential(matrix: Array) -> Array:
        # On a busy machine, BLAS's threads wait for each other far longer than they work.
        with libraries.limit(limits=1, user_api="blas"):
            return expm(matrix)

    return exponential
