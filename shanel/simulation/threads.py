"""Tasks that share nothing, on all the cores. Kernels, numpy and compression release the GIL."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from shanel.errors import InputError

Task = Callable[[int], None]

THREADS_VARIABLE = "SHANEL_THREADS"
_MOST_THREADS = 8  # each holds a block of results
_MOST_GIVEN = 256


def thread_count() -> int:
    if given := os.environ.get(THREADS_VARIABLE, "").strip():
        if not (given.isdecimal() and 0 < int(given) <= _MOST_GIVEN):
            raise InputError(
                f'The variable {THREADS_VARIABLE} is "{given}". Set it to a number from 1 to '
                f"{_MOST_GIVEN}, or remove it."
            )
        return int(given)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


@contextmanager
def side_by_side(count: int) -> Iterator[Callable[[Task], object]]:
    """A function that does a task for each number below `count`, and waits for them all."""
    threads = min(count, thread_count())
    if threads <= 1:
        yield lambda task: list(map(task, range(count)))
    else:
        with ThreadPoolExecutor(threads) as pool:
            yield lambda task: list(pool.map(task, range(count)))
