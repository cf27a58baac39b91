"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from shanel.caching import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_COMPILED = (b"@kernel", b"@scalar", b"@_intrinsic")


def kernel(function: Function) -> Function:
    """Compiles a loop over arrays.

    numpy's error model drops the check before each division, which would stop a loop from
    vectorising. There is no fast-math, so results do not depend on the vector width.
    """
    with compiled_code_in(_kernel_sources_digest()):
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def scalar(function: Function) -> Function:
    """Marks an equation that is inlined into the kernels that use it. Python can still call it.

    It makes no array, and so need not count references, which would cost more than its sums.
    """
    return cast(
        Function, register_jitable(forceinline=True, error_model="numpy", _nrt=False)(function)
    )


def writable(values: np.ndarray) -> np.ndarray:
    """A kernel would be compiled again for a read-only or strided view."""
    return np.require(values, np.float64, ["C", "W"])


@contextmanager
def compiled_code_in(subfolder: str) -> Iterator[None]:
    """Functions decorated in this block keep their compiled code in a folder that is writable."""
    config: Any = numba.config
    before = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder() / subfolder)
    try:
        yield
    finally:
        config.CACHE_DIR = before


@contextmanager
def on_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` once if anything has to be compiled in this block."""

    class Listener(event.Listener):
        announced = False

        def on_start(self, event: Any) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _kernel_sources_digest() -> str:
    """numba notices a change to a kernel's own file only, not to what it inlines from others."""
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        text = path.read_bytes()
        # `chemistry` does not import numba, but kernels inline some of its equations.
        if path.parent.name == "chemistry" or any(mark in text for mark in _COMPILED):
            digest.update(text)
    return "kernels-" + digest.hexdigest()[:12]
