"""A Dask scheduler in this process, and workers on the cores of this computer."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import dask
import distributed
from dask.system import cpu_count

from shanel.limits import memory_bytes
from shanel.simulation.clusters import Cluster, close
from shanel.simulation.local_worker import HOST, SETTINGS
from shanel.simulation.threads import THREADS_VARIABLE

_MEMORY_SHARE = 0.7
_MOST_FALSE_STARTS = 3  # for each worker
_ONE_THREAD = (THREADS_VARIABLE, "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def core_count() -> int:
    """Those that this process may use, which in a container or a batch job are not all."""
    return cpu_count()


class LocalCluster(Cluster):
    """Workers are plain child processes. Dask's own would run the user's script again."""

    is_remote = False

    def __init__(self, count: int | None) -> None:
        super().__init__()
        self.count = count or core_count()
        self._processes: list[subprocess.Popen] = []
        self._address = ""
        self._false_starts = 0

    def provide(self, tasks: int, bytes_each: float) -> None:
        if not self._address:
            self._start_scheduler()
        room = int(_MEMORY_SHARE * memory_bytes() / max(bytes_each, 1))
        while len(self._processes) < max(min(tasks, room), 1):
            self._processes.append(self._start_worker())

    def workers(self) -> dict[str, int]:
        """Replaces those that have died."""
        alive = super().workers()
        if alive:
            self._false_starts = 0
        for number, process in enumerate(self._processes):
            if process.poll() is not None:
                self._false_starts += 1
                self._processes[number] = self._start_worker()
        if self._false_starts > _MOST_FALSE_STARTS * len(self._processes):
            said = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise OSError(f"Worker processes do not start ({said}). --workers 1 needs none.")
        return alive

    def _start_scheduler(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="shanel-", ignore_cleanup_errors=True)
        self._scratch = self._to_close.enter_context(scratch)
        self._log = Path(self._scratch, "workers.log")
        self._quieten()
        self._to_close.enter_context(
            dask.config.set(SETTINGS | {"temporary-directory": self._scratch})
        )
        options = {"host": HOST, "port": 0, "dashboard": False, "dashboard_address": f"{HOST}:0"}
        cluster = distributed.SpecCluster(
            scheduler={"cls": distributed.Scheduler, "options": options | {"protocol": "tcp"}}
        )
        self._to_close.callback(close, cluster)
        self._address = cluster.scheduler_address
        self._connect(self._address)
        self._to_close.callback(self._stop_workers)

    def _start_worker(self) -> subprocess.Popen:
        """In a group of its own, so that Ctrl-C comes to this process alone."""
        module = "shanel.simulation.local_worker"
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        with self._log.open("ab") as log:
            return subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    module,
                    self._address,
                    self._scratch,
                    f"{os.getpid()}",
                ],
                env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": paths},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def _stop_workers(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()
