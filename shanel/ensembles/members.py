"""What an ensemble is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from shanel.journal import Journal
from shanel.simulation.model import Model
from shanel.simulation.stepping import Block

# All that sets a member apart, as plain data that JSON can hold. It is also its name in the store.
Recipe = Any


class Recorder(Protocol):
    """Reduces the days of one member. Its result must not depend on the length of the blocks."""

    def record(self, block: Block) -> None: ...

    def result(self) -> dict[str, Any]:
        """Arrays, numbers and text, in lists and dictionaries."""


@dataclass(frozen=True)
class Ensemble:
    """The two functions run on the workers, and are sent with the model, once."""

    model: Model
    variant: Callable[[Model, Recipe, Journal], Model]  # it must have the model's water
    recorder: Callable[[Model], Recorder]  # of a variant
    recorder_bytes: float = 0  # that one holds
    substances: int = 1  # that a member carries


class Finished(NamedTuple):
    """A member's result, with what its own journal was told."""

    values: dict[str, Any]
    notes: list[str]
    warnings: list[str]
