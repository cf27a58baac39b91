"""The exceptions that shanel raises on purpose, and a way to raise several faults as one."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, Self, TypeVar

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Result = TypeVar("Result")


class InputError(ValueError):
    """The user's input is at fault. The message names the file, the place and the remedy."""

    @property
    def faults(self) -> list[str]:
        """The faults one by one: a line of the message each, with the indented lines below it."""
        return [fault for fault in re.split(r"\n+(?=\S)", str(self)) if fault]


class BudgetError(RuntimeError):
    """Water or a substance was not conserved, so the run's numbers cannot be trusted."""


class Faults:
    """Lets independent steps fail one by one, and then raises all their faults, each once.

    with Faults() as faults:  # raises at the end of the block, if there are any
        rain = faults.attempt(read_rain, path)  # None if it fails
        with faults.caught():
            ...
        faults.add("…")
    """

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            self.add(*error.faults)
        elif error is not None:
            return
        self.raise_any()

    def add(self, *faults: str) -> None:
        self._found |= dict.fromkeys(faults)

    @contextmanager
    def caught(self) -> Iterator[None]:
        """An InputError ends the block, and is kept for later."""
        try:
            yield
        except InputError as error:
            self.add(*error.faults)

    def attempt(
        self, step: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result | None:
        """The step's result, or None if it raises InputError."""
        with self.caught():
            return step(*args, **kwargs)
        return None

    def raise_any(self) -> None:
        if self._found:
            raise InputError("\n".join(self._found)) from None


def for_each(step: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The step's result for every item, or one InputError with the faults of all that fail."""
    results = []
    with Faults() as faults:
        for item in items:
            with faults.caught():
                results.append(step(item))
    return results
