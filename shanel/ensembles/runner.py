"""Running the members that the store lacks.

with open_store(out, "kind", model, settings, journal) as store:
    with open_workers(scheduler, count, journal) as workers:
        failures = run_members(ensemble, recipes, store, workers, journal, on_progress)
    outcome = store.read(recipes[0])
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from shanel.ensembles.batch import Batch, Common, run_batch
from shanel.ensembles.members import Ensemble, Recipe
from shanel.ensembles.store import Store
from shanel.journal import Journal
from shanel.limits import PROCESS_BYTES, run_bytes
from shanel.simulation.model import channel_runoff_mm_year
from shanel.simulation.self_contained import self_contained
from shanel.simulation.stepping import OnProgress
from shanel.simulation.workers import Failure, Workers

MOST_LANES = 24  # in a batch: the water is then a small part of it, and little is lost with it
_LANES_BYTES = 1e9  # of a batch
_STEADY_START_OVER_PLAIN = 3  # its search remembers a dozen years


def run_members(
    ensemble: Ensemble,
    recipes: Sequence[Recipe],
    store: Store,
    workers: Workers,
    journal: Journal,
    on_progress: OnProgress,
) -> dict[int, Failure]:
    """Gives those that failed, by number. All others are then in the store, and nothing else."""
    lacking = [number for number, recipe in enumerate(recipes) if not store.read(recipe)]
    done = len(recipes) - len(lacking)
    if done:
        journal.tell(f"{done:,} of {len(recipes):,} were finished before, and are not run again.")
    common = Common(ensemble, channel_runoff_mm_year(ensemble.model, journal))
    if lacking and workers.are_remote:
        common = common._replace(ensemble=replace(ensemble, model=self_contained(ensemble.model)))
        store.provenance.require_same_grids()
    shared, (water_bytes, lane_bytes) = workers.share(common), _bytes_of(ensemble)
    batches = in_batches(lacking, workers.count, min(int(_LANES_BYTES / lane_bytes), MOST_LANES))
    lanes = max(map(len, batches), default=0)
    bytes_each = PROCESS_BYTES + water_bytes + lanes * lane_bytes
    failures: dict[int, Failure] = {}
    # One member may bring down its batch, so those that failed are then tried one by one.
    for attempts in (1, 2):
        tasks = ([recipes[number] for number in batch] for batch in batches)
        on_progress("Simulating", done, len(recipes))
        failures = {}
        for task, result in workers.map(
            run_batch, shared, tasks, attempts=attempts, bytes_each=bytes_each
        ):
            if isinstance(result, Failure):
                result = Batch([result] * len(batches[task]))
            if result.of_water:
                raise result.of_water.error()
            if not workers.are_remote:  # they read the grids as the days pass
                store.provenance.require_same_grids()
            for number, outcome in zip(batches[task], result.outcomes, strict=True):
                if isinstance(outcome, Failure):
                    failures[number] = outcome
                else:
                    store.write(recipes[number], outcome)
                    done += 1
            on_progress("Simulating", done, len(recipes))
        batches = [[number] for number in sorted(failures)]
    store.keep_only(recipes)
    store.provenance.warn_of_changes()
    return dict(sorted(failures.items()))


def _bytes_of(ensemble: Ensemble) -> tuple[float, float]:
    """Of the water, and of a member."""
    cells, run = ensemble.model.catchment.network.size, ensemble.model.run
    water, both = (run_bytes(cells, run.substeps, one) for one in (0, ensemble.substances))
    lane = (both - water) * (_STEADY_START_OVER_PLAIN if run.steady_start else 1)
    return water, max(lane + ensemble.recorder_bytes, 1)


def in_batches(members: list[int], workers: int, most: int) -> list[list[int]]:
    """Of like size, and as many for each worker."""
    rounds = math.ceil(len(members) / max(most, 1) / workers)
    count = min(rounds * workers, len(members))
    return [members[first::count] for first in range(count)]
