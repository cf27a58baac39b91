"""Loads that remember how they were computed, so that sensitivities can be passed back.

Every stage is linear: it adds loads, and multiplies them by rates. Given `Traced` loads, the
stages' own code writes down those steps on a `Tape`. Played backwards, that is their adjoint.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

PassBack = Callable[[np.ndarray], None]


class Tape:
    def __init__(self) -> None:
        self._steps: list[Callable[[], None]] = []

    def add(self, step: Callable[[], None]) -> None:
        self._steps.append(step)

    def value(self, pass_back: PassBack | None = None) -> Any:
        """A new `Traced`, which stands in for an array."""
        traced = Traced(self)

        def step() -> None:
            if pass_back and traced.sensitivity is not None:
                pass_back(traced.sensitivity)

        self.add(step)
        return traced

    def play_backwards(self) -> None:
        while self._steps:
            self._steps.pop()()


class Traced:
    """As (day, cell) or (day, plant). It has no amounts, only the target's sensitivity to them."""

    __array_ufunc__ = None  # so that array * traced comes here

    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self.sensitivity: np.ndarray | None = None

    def receive(self, more: np.ndarray) -> None:
        self.sensitivity = more if self.sensitivity is None else self.sensitivity + more

    def received(self, shape: tuple[int, ...]) -> np.ndarray:
        return np.zeros(shape) if self.sensitivity is None else self.sensitivity

    def __add__(self, other: "Traced") -> "Traced":
        def pass_back(sensitivity: np.ndarray) -> None:
            self.receive(sensitivity)
            other.receive(sensitivity)

        return self._tape.value(pass_back)

    def __sub__(self, other: "Traced") -> "Traced":
        return self + other * -1.0

    def __mul__(self, factor: np.ndarray | float) -> "Traced":
        return self._tape.value(lambda sensitivity: self.receive(sensitivity * factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: np.ndarray | float) -> "Traced":
        return self * (1 / divisor)
