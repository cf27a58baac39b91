"""Handing tasks to Dask workers, one to each at a time.

Each task is tied to its worker. Left to itself, Dask would queue them all where the shared data
lie, and would let a task that kills its worker go on to kill three more.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

from distributed import Future, KilledWorker

from shanel.errors import InputError
from shanel.journal import Journal
from shanel.simulation.clusters import LOOK_EVERY_S, Cluster
from shanel.simulation.parcels import Failure, Reply, open_shared, pack, perform
from shanel.version import code_digest

Result = TypeVar("Result")

_DIED = "Its worker died, perhaps for lack of memory."


@dataclass
class Shared:
    content: Any
    parcel: Future | None = None  # the scheduler keeps it, for workers that come later
    opened: dict[str, Future] = field(default_factory=dict)  # by worker


class _Job(NamedTuple):
    number: int
    parcel: bytes
    worker: str
    future: Future


class DaskWorkers:
    def __init__(self, cluster: Cluster, journal: Journal) -> None:
        self._cluster, self._journal = cluster, journal
        self.count, self.are_remote = cluster.count, cluster.is_remote

    def share(self, content: Any) -> Shared:
        return Shared(content)

    def map(
        self,
        function: Callable[[Any, Any], Result],
        shared: Shared,
        tasks: Iterable[Any],
        *,
        attempts: int = 2,
        bytes_each: float = 0,
    ) -> Iterator[tuple[int, Result | Failure]]:
        coming = ((number, pack((function, task))) for number, task in enumerate(tasks))
        if not (waiting := deque(islice(coming, self.count))):
            return
        self._cluster.provide(len(waiting), bytes_each)
        running: dict[str, _Job] = {}
        replies: SimpleQueue[tuple[_Job, Reply | BaseException]] = SimpleQueue()
        deaths: Counter[int] = Counter()

        def hand_out() -> None:
            alive = self._cluster.workers()
            for worker in running.keys() - alive.keys():
                replies.put((running[worker], CancelledError()))
            for worker in sorted(alive.keys() - running.keys()):
                if waiting and len(running) < self._cluster.most:
                    running[worker] = self._submit(
                        shared, worker, alive[worker], *waiting.popleft()
                    )
                    _fetch(running[worker], replies)
                    waiting.extend(islice(coming, 0 if waiting else 1))

        while waiting or running:
            hand_out()
            try:
                job, reply = replies.get(timeout=LOOK_EVERY_S)
            except Empty:
                continue
            if running.get(job.worker) is not job:
                continue
            del running[job.worker]
            if isinstance(reply, Reply):
                hand_out()  # so that the worker does not wait while its result is stored
                yield job.number, self._result(reply)
                continue
            self._give_up(shared, job, reply)
            deaths[job.number] += 1
            if deaths[job.number] < attempts:
                waiting.append((job.number, job.parcel))
            else:
                yield job.number, Failure(_DIED)

    def _submit(
        self, shared: Shared, worker: str, threads: int, number: int, parcel: bytes
    ) -> _Job:
        def submit(function: Callable[..., Any], *arguments: Any, **where: Any) -> Future:
            key = f"shanel-{function.__name__}-{uuid4().hex}"
            return self._cluster.client.submit(function, *arguments, key=key, **where)

        with self._cluster.in_touch():
            if shared.parcel is None or shared.parcel.status in ("cancelled", "error"):
                shared.parcel = submit(bytes, pack(shared.content))
            if worker not in shared.opened:
                digest = code_digest() if self.are_remote else None
                shared.opened[worker] = submit(open_shared, shared.parcel, digest, workers=worker)
            future = submit(perform, shared.opened[worker], parcel, threads, workers=worker)
        return _Job(number, parcel, worker, future)

    def _result(self, reply: Reply) -> Any:
        for note in reply.notes:
            self._journal.note(note)
        for warning in reply.warnings:
            self._journal.warn(warning)
        return reply.result

    def _give_up(self, shared: Shared, job: _Job, error: BaseException) -> None:
        """On a worker that is gone. Any other error is not the task's, and ends them all."""
        self._cluster.workers()  # which says so, if it is the scheduler that is gone
        if isinstance(error, InputError):
            raise error
        if not isinstance(error, CancelledError | KilledWorker):
            reason = Failure.of(error).message
            raise OSError(f"The worker at {job.worker} cannot do its task. {reason}") from error
        with self._cluster.in_touch():
            self._cluster.client.cancel([job.future, shared.opened.pop(job.worker)])
        self._journal.tell("A worker was lost. The work goes on.")


def _fetch(job: _Job, replies: SimpleQueue) -> None:
    """On a thread, since Dask waits for ever for a result whose worker has died."""

    def wait() -> None:
        try:
            replies.put((job, job.future.result()))
        except BaseException as error:
            replies.put((job, error))

    threading.Thread(target=wait, daemon=True).start()
