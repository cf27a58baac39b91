"""What travels to a worker and back, and what the worker does with it. Nothing here is stored."""

import io
import os
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from isal import isal_zlib
from threadpoolctl import threadpool_limits

from shanel.errors import BudgetError, InputError
from shanel.journal import Journal
from shanel.simulation.threads import THREADS_VARIABLE
from shanel.version import code_digest

Result = TypeVar("Result")

_ONE_AT_A_TIME = threading.Lock()  # a cluster's worker may serve two users, and NetCDF cannot


@dataclass(frozen=True)
class Failure:
    """Of one task."""

    message: str
    kind: type[Exception] = RuntimeError  # or InputError, BudgetError, MemoryError

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        for kind in (InputError, BudgetError):
            if isinstance(error, kind):
                return cls(str(error), kind)
        if isinstance(error, MemoryError):
            return cls("It ran out of memory.", MemoryError)
        return cls(f"{type(error).__name__}: {error}")

    def error(self) -> Exception:
        return self.kind(self.message)


def attempt(function: Callable[..., Result], *arguments: Any) -> Result | Failure:
    try:
        return function(*arguments)
    except Exception as error:
        return Failure.of(error)


def pack(content: Any) -> bytes:
    """Journals stay behind, since they print. Paths go as text, since systems differ in them."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):
        def persistent_id(self, one: Any) -> str | None:
            return "journal" if type(one) is Journal else None

        def reducer_override(self, one: Any) -> Any:
            if isinstance(one, Path):
                return Path, (one.as_posix(),)
            return super().reducer_override(one)

    Packer(file := io.BytesIO()).dump(content)
    return isal_zlib.compress(file.getbuffer(), 1)


def unpack(parcel: bytes, journal: Journal) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: str) -> Journal:
            return journal

    return Unpacker(io.BytesIO(isal_zlib.decompress(parcel))).load()


@dataclass
class Opened:
    """What is shared, as a worker keeps it."""

    content: Any
    journal: Journal


class Reply(NamedTuple):
    result: Any
    notes: list[str]
    warnings: list[str]


def open_shared(parcel: bytes, digest: str | None) -> Opened:
    if digest not in (None, code_digest()):
        raise InputError(
            f"A worker has shanel {code_digest()}, and this computer has {digest}. Install the "
            "same on both, and start the workers again."
        )
    journal = Journal()
    return Opened(unpack(parcel, journal), journal)


def perform(opened: Opened, parcel: bytes, threads: int) -> Reply:
    from shanel.offline import pyproj_offline

    journal = opened.journal
    with _ONE_AT_A_TIME:
        function, task = unpack(parcel, journal)  # first, as it loads the libraries to be limited
        with _threads(threads), threadpool_limits(1, "blas"), pyproj_offline():
            result = attempt(function, opened.content, task)
        return Reply(result, list(journal.notes), list(journal.warnings))


@contextmanager
def _threads(count: int) -> Iterator[None]:
    is_set = THREADS_VARIABLE in os.environ
    os.environ.setdefault(THREADS_VARIABLE, str(count))
    try:
        yield
    finally:
        if not is_set:
            del os.environ[THREADS_VARIABLE]
