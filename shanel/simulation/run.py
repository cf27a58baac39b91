"""A run from end to end: read, spin up, simulate, check the budgets, write."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from pathlib import Path

import numpy as np

from shanel.errors import InputError
from shanel.formats import result_folder as folder
from shanel.formats.state import read_state, write_state
from shanel.journal import Journal
from shanel.project.loading import period
from shanel.project.schema import Project
from shanel.simulation import cautions
from shanel.simulation.days import year_from
from shanel.simulation.model import Model, build_model, channel_runoff_mm_year
from shanel.simulation.recording import Recorder
from shanel.simulation.restart import resume, state_of
from shanel.simulation.stepping import Simulation
from shanel.simulation.summary import describe_provenance, describe_run
from shanel.version import __version__

OnProgress = Callable[[str, int, int], None]  # the stage, the days done, the days in all

_ABOUT = {"source": f"shanel {__version__}", "history": "simulated by shanel; see summary.json"}


def run_project(
    project: Project,
    out: Path,
    start: date | str | None,
    end: date | str | None,
    restart: Path | None,
    journal: Journal,
    on_progress: OnProgress,
) -> None:
    cubes = [f"{name}.nc" for name in (folder.FLOW, *project.substances)]
    files = [*cubes, folder.STATE, folder.SUMMARY]
    folder.refuse_to_overwrite(out, files)
    if restart and restart.resolve().parent == out.resolve() and folder.read_summary(out):
        raise InputError(
            f"{out} holds the run that this one goes on from, which would be lost. "
            "Choose another folder for the results."
        )
    simulation = _prepare(project, start, end, restart, journal)
    model = simulation.model
    spinup = np.tile(year_from(model.run.start), model.run.spinup_years)
    done, total = 0, len(spinup) + len(model.days)

    with folder.staged(out, files) as staging:
        for block in simulation.advance(spinup):
            done += len(block.days)
            on_progress("Spinning up", done, total)
        simulation.open_accounts()
        with ExitStack() as open_files:
            recorder = Recorder(model, staging, _ABOUT, open_files)
            for block in simulation.advance(model.days):
                recorder.add(block)
                done += len(block.days)
                on_progress("Simulating", done, total)
        simulation.require_closed_budgets()
        summary = describe_run(simulation, recorder)
        summary["period"]["restarted"] = restart is not None
        cautions.about_results(project, summary, journal)
        summary = {"format_version": folder.FORMAT_VERSION, **summary, "files": files}
        summary |= describe_provenance(journal)
        write_state(
            staging / folder.STATE, state_of(simulation), {"title": "shanel state"} | _ABOUT
        )
        folder.write_summary(staging, summary)


def start_cold(model: Model, journal: Journal) -> Simulation:
    return Simulation(model, channel_runoff_mm_year(model, journal))


def _prepare(
    project: Project,
    start: date | str | None,
    end: date | str | None,
    restart: Path | None,
    journal: Journal,
) -> Simulation:
    if restart is None:
        run = period(project, start, end)
        if not run.spinup_years:
            journal.note(
                "With no spin-up, the first months depend on assumed stores and a clean bed."
            )
        return start_cold(build_model(project, run, journal), journal)
    state = read_state(restart, journal)
    if not (start or end) and state.next_day > np.datetime64(project.run.end):
        raise InputError(
            f"{restart} is the state on {state.next_day}, after the project's end. Give a later "
            "--end or, to use it as a hot start, --start."
        )
    run = period(project, start or str(state.next_day), end).model_copy(update={"spinup_years": 0})
    return resume(build_model(project, run, journal), state, restart, journal)
