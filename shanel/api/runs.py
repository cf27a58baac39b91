"""Running projects."""

from datetime import date
from pathlib import Path

from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded
from shanel.api.reporting import report_of_run
from shanel.api.results import Results, open_results
from shanel.resources import EXAMPLE
from shanel.simulation.run import run_project
from shanel.simulation.spreading import workers_for_run


def run(
    project: Project | Location,
    out: Location,
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    restart: Location | None = None,
    parameters: Location | None = None,
    scenarios: Location | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    quiet: bool = False,
) -> Results:
    """Simulates a project and writes its results into the folder `out`.

    `start` and `end` replace the project's. `restart` is the `state.nc` of an earlier run to go on
    from, `parameters` a parameter file, such as `calibrate` makes, and `scenarios` a file of
    [scenarios.*] tables to run in place of the project's. Progress and warnings go to standard
    error unless `quiet`; the warnings are in the summary either way.

    Separate basins are shared among the workers of the Dask cluster at `scheduler`, or among so
    many `workers` on this computer. With neither, the run stays in this process.
    """
    checked = loaded(project, parameters, scenarios)
    state = Path(restart).absolute() if restart else None
    with (
        feedback(checked, quiet) as (journal, on_progress),
        workers_for_run(scheduler, workers, journal) as chosen,
    ):
        run_project(
            checked, Path(out), start, end, state, journal, on_progress, chosen, report_of_run
        )
    return open_results(out)


def demo(*, out: Location = "shanel-demo", quiet: bool = False) -> Results:
    """Runs the made-up example project, and writes its results into the folder `out`."""
    return run(EXAMPLE, out, quiet=quiet)
