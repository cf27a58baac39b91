"""A simulation's basins on several workers. See docs/basins.md.

A task takes one group of basins through a stretch of days, from a state that it is sent. So a
worker keeps nothing that matters, and between two stretches the whole simulation is up to date.
"""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

import numpy as np

from shanel.errors import InputError
from shanel.journal import Journal
from shanel.limits import PROCESS_BYTES, run_bytes
from shanel.simulation import group_states
from shanel.simulation.basins import groups_of, separate_basins
from shanel.simulation.group_days import GroupDays, bytes_a_day, joined_blocks
from shanel.simulation.group_models import Restriction
from shanel.simulation.model import Model
from shanel.simulation.self_contained import self_contained
from shanel.simulation.stepping import Record, Simulation
from shanel.simulation.workers import Failure, ThisProcess, Workers, open_workers

STRETCH_BYTES = 400e6  # of results; two stretches are held at a time
LONGEST_STRETCH_DAYS = 366


class _Shared(NamedTuple):
    models: list[list[Model]]  # by group and lane
    mean_runoff_mm_year: float | None
    block_days: int


class _Task(NamedTuple):
    group: int
    days: np.ndarray
    state: group_states.GroupState
    is_recorded: bool
    with_spills: bool


class _Outcome(NamedTuple):
    state: group_states.GroupState
    results: GroupDays


def workers_for_run(
    scheduler: str | None, count: int | None, journal: Journal
) -> AbstractContextManager[Workers]:
    """A run stays in this process unless it is asked not to."""
    if scheduler is None and count is None:
        return nullcontext(ThisProcess())
    return open_workers(scheduler, count, journal)


def spread_over(
    workers: Workers, simulation: Simulation, journal: Journal
) -> "Simulation | Spread":
    """The simulation itself, if there is nothing to spread or nowhere to spread it."""
    if isinstance(workers, ThisProcess):
        return simulation
    model = simulation.model
    of_scenario = f" in scenarios.{model.scenario}" * bool(model.scenario)
    if not separate_basins(model).any():
        reason = "The catchment is one basin"
        if len(model.catchment.network.outlets) > 1:
            reason = f"Withdrawals join all the basins{of_scenario}"
        journal.tell(f"{reason}, which cannot be shared among workers. It runs in this process.")
        return simulation
    spread = Spread(simulation, workers, journal)
    sizes = [len(group.cells) for group in spread.groups]
    journal.tell(
        f"The basins{of_scenario} go to the workers in {len(sizes)} group{'s' * (len(sizes) > 1)}. "
        f"The largest has {max(sizes) / sum(sizes):.0%} of the cells."
    )
    return spread


class Spread:
    """Its `advance` does what the simulation's own does."""

    def __init__(self, simulation: Simulation, workers: Workers, journal: Journal) -> None:
        self._simulation, self._workers, self._journal = simulation, workers, journal
        self.groups = groups_of(simulation.model, workers.count)
        water = self_contained(simulation.model) if workers.are_remote else simulation.model
        restrictions = (Restriction(water, group) for group in self.groups)
        models = [[one.of(lane.model) for lane in simulation.lanes] for one in restrictions]
        self._own = _Shared(models, simulation.mean_runoff_mm_year, simulation.block_days)
        self._shared = workers.share(self._own)
        self._kept_here: set[int] = set()  # groups that have failed on a worker

    def advance(
        self,
        days: np.ndarray,
        record: Record | None = None,
        *,
        with_spills: bool = True,
        in_parts: bool = False,
    ) -> Iterator[int]:
        """As `Simulation.advance`. A stretch is recorded whole while the next is at work."""
        length = self._stretch_days(record is not None)
        recording: Future | None = None
        with ThreadPoolExecutor(1) as recorder:
            for done in range(0, len(days), length):
                tasks = self._tasks(days[done : done + length], record is not None, with_spills)
                found = self._on_workers(tasks)
                if recording:
                    recording.result()
                    yield done
                outcomes = [found.get(one.group) or _simulate(self._own, one) for one in tasks]
                group_states.join(self._simulation, self.groups, [one.state for one in outcomes])
                results = [one.results for one in outcomes]
                recording = recorder.submit(self._record, results, tasks[0].days, record)
            if recording:
                recording.result()
                yield len(days)

    def _stretch_days(self, is_recorded: bool) -> int:
        """Whole blocks, so that sums over days are rounded as in one process."""
        simulation, days = self._simulation, LONGEST_STRETCH_DAYS
        if is_recorded:
            days = min(days, int(STRETCH_BYTES / bytes_a_day(simulation)))
        blocks = days / simulation.block_days
        return int(np.ceil(blocks)) * simulation.block_days if blocks >= 1 else max(days, 1)

    def _tasks(self, days: np.ndarray, is_recorded: bool, with_spills: bool) -> list[_Task]:
        states = (group_states.cut_out(self._simulation, group) for group in self.groups)
        return [_Task(n, days, state, is_recorded, with_spills) for n, state in enumerate(states)]

    def _on_workers(self, tasks: list[_Task]) -> dict[int, _Outcome]:
        """By group, without those that are left to this process."""
        sent, found = [one for one in tasks if one.group not in self._kept_here], {}
        replies = self._workers.map(_simulate, self._shared, sent, bytes_each=self._worker_bytes())
        for number, reply in replies:
            if isinstance(reply, Failure):
                self._take_back(sent[number].group, reply)
            else:
                found[sent[number].group] = reply
        return found

    def _worker_bytes(self) -> float:
        substances = sum(len(lane.substances) for lane in self._simulation.lanes)
        cells = max(len(group.cells) for group in self.groups)
        substeps = self._simulation.model.run.substeps
        results = 2 * STRETCH_BYTES / len(self.groups)  # and a copy on its way
        return PROCESS_BYTES + run_bytes(cells, substeps, substances) + results

    def _take_back(self, number: int, failure: Failure) -> None:
        if failure.kind is InputError:  # it is no fault of the worker's
            raise failure.error()
        catchment = self._own.models[number][0].catchment
        outlets = catchment.network.outlets
        others = f", with {len(outlets) - 1:,} smaller ones," * (len(outlets) > 1)
        self._journal.tell(
            f"The basin with its outlet at {catchment.grid.place_of(catchment.index[outlets[0]])}"
            f"{others} failed on a worker, and goes on in this process. {failure.message}"
        )
        self._kept_here.add(number)

    def _record(self, results: list[GroupDays], days: np.ndarray, record: Record | None) -> None:
        if record:
            for block in joined_blocks(self._simulation, self.groups, results, days):
                record(block)


def _simulate(shared: _Shared, task: _Task) -> _Outcome:
    models = shared.models[task.group]
    part = Simulation(models[0], shared.mean_runoff_mm_year)
    part.block_days = shared.block_days
    for model in models:
        part.add_lane(model, Journal())
    group_states.load(part, task.state)
    results = GroupDays(task.days)
    record = results.add if task.is_recorded else None
    for _ in part.advance(task.days, record, with_spills=task.with_spills):
        pass
    return _Outcome(group_states.state_of_group(part), results)
