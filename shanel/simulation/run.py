"""A run from end to end: read, spin up, simulate, check the budgets, write."""

import errno
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from shanel.errors import BudgetError, InputError
from shanel.formats import result_folder as folder
from shanel.formats.netcdf_file import require_spellable
from shanel.formats.output_file import is_as_written
from shanel.formats.staging import Staging, claimed
from shanel.formats.state import write_state
from shanel.journal import Journal, some_of
from shanel.project.schema import Project
from shanel.simulation.checkpoints import Checkpoints
from shanel.simulation.course import Course, holds_files_of
from shanel.simulation.model import Model
from shanel.simulation.parts import add_parts, has_parts
from shanel.simulation.provenance import Provenance, describe_provenance
from shanel.simulation.recording import ABOUT
from shanel.simulation.restart import parameters_of, state_of
from shanel.simulation.result_size import require_room
from shanel.simulation.scenarios import has_own_flow
from shanel.simulation.starting import prepare
from shanel.simulation.stepping import OnProgress, Simulation
from shanel.simulation.summary import describe_scenario
from shanel.simulation.workers import Workers


def run_project(
    project: Project,
    out: Path,
    start: date | str | None,
    end: date | str | None,
    restart: Path | None,
    journal: Journal,
    on_progress: OnProgress,
    workers: Workers,
    write_report: Callable[[Path], None],
) -> None:
    """`write_report` is given the folder of the finished files, before they are moved in."""
    for name in ("", *project.substances, *project.scenarios):
        require_spellable(out.absolute() / name)
    with claimed(out) as staging, _telling_what_is_kept(staging, journal):
        simulations = prepare(project, start, end, restart, journal)
        add_parts(simulations, restart is not None, journal)
        base, files = simulations[0].model, _files_of(simulations)
        _look_at_earlier_run(out, files, project, journal)
        provenance = Provenance(project, journal)
        checkpoints = Checkpoints(staging.checkpoint, provenance, base.run)
        course = Course(simulations, staging.files, checkpoints, restart is not None, journal)
        if (saved := checkpoints.load()) and holds_files_of(saved, staging.files):
            journal.tell(f"Going on from the checkpoint in {out}.")
            course.take_up(saved)
        else:
            require_room(base, list(_models(simulations).values()), staging.work, journal)
            if staging.checkpoint.exists():
                journal.tell(
                    f"The checkpoint in {out} is damaged, or was made from other inputs or by "
                    "another shanel. This run starts afresh."
                )
            staging.make_room_for(files)
        summary = _summary(simulations, course.run(workers, on_progress))
        summary["period"]["restarted"] = restart is not None
        provenance.require_same_grids()
        provenance.warn_of_changes()
        _write_the_rest(simulations, staging.files)
        summary |= describe_provenance(provenance, journal)
        folder.write_summary(staging.files, summary, files)
        try:
            if folder.REPORT in files:
                on_progress("Writing the report", 0, 1)
                write_report(staging.files)
        except OSError:
            raise
        except Exception:  # it must not cost the run
            staging.publish([name for name in files if name != folder.REPORT])
            journal.tell(f"The results are in {out}, but their report could not be made.")
            raise
        staging.publish(files)


@contextmanager
def _telling_what_is_kept(staging: Staging, journal: Journal) -> Iterator[None]:
    try:
        yield
    except BudgetError:
        staging.discard()
        raise
    except (KeyboardInterrupt, OSError) as error:
        if staging.is_published:
            raise
        news = [f"The run into {staging.folder} did not finish."]
        if (staging.folder / folder.SUMMARY).exists():
            news.append("Earlier results in it are as they were.")
        if staging.checkpoint.exists():
            news.append("The same command goes on from the last checkpoint.")
        journal.tell(" ".join(news))
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise OSError(
                f"The results could not be written ({error.strerror}). Check that the disk has "
                "room."
            ) from error
        raise


def _models(simulations: list[Simulation]) -> dict[str, Model]:
    return {lane.model.scenario: lane.model for one in simulations for lane in one.cases}


def _files_of(simulations: list[Simulation]) -> list[str]:
    base, files = simulations[0].model, []
    for scenario, model in _models(simulations).items():
        names = [folder.FLOW] * has_own_flow(base, model) + list(base.project.substances)
        own = [f"{name}.nc" for name in names]
        own += [folder.SPILLS, folder.SPILL_FRAMES] * bool(model.inventory.spills)
        own += [folder.GAUGES] * bool(model.gauges and has_own_flow(base, model))
        files += [folder.path_of(name, scenario) for name in own]
    files += [folder.SOURCES] * has_parts(base) + [folder.REPORT] * base.project.output.report
    return [*files, folder.STATE, folder.SUMMARY]


def _look_at_earlier_run(out: Path, files: list[str], project: Project, journal: Journal) -> None:
    earlier = folder.files_to_replace(out, files)
    inputs = {path.resolve() for path in journal.inputs}
    if needed := [name for name in earlier if (out / name).resolve() in inputs]:
        raise InputError(
            f"This run reads {some_of(needed)} of the run in {out}, which would be lost. Choose "
            "another folder for the results."
        )
    scenarios = (folder.read_summary(out) or {}).get("scenarios", {})
    if gone := [name for name in scenarios if name not in project.scenarios]:
        journal.warn(
            f"This run replaces the one in {out.name}, and so its scenarios {some_of(gone)}."
        )
    others = [name for name in folder.files_in(out) if earlier and name not in earlier]
    if exports := [name for name in others if is_as_written(out / name)]:
        journal.tell(f"{some_of(exports)} in {out} will not change with this run. Make it again.")


def _summary(simulations: list[Simulation], described: dict[str, Any]) -> dict[str, Any]:
    base, models = simulations[0].model, _models(simulations)
    summary = described[""] | {"parameters": parameters_of(simulations[0])}
    summary["scenarios"] = {
        name: describe_scenario(base, models[name]) | _with_unchanged(summary, described[name])
        for name in base.project.scenarios
    }
    return summary


def _with_unchanged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A scenario's summary, with the substances that it had no need to simulate."""
    kept = {key: one for key, one in own.items() if key not in ("period", "catchment")}
    budgets = base["budgets"]["substances"] | own["budgets"]["substances"]
    return kept | {
        "substances": base["substances"] | own["substances"],
        "budgets": own["budgets"] | {"substances": budgets},
    }


def _write_the_rest(simulations: list[Simulation], staged: Path) -> None:
    """The substances that a scenario leaves as they are, and the state."""
    substances = simulations[0].model.project.substances
    for scenario, model in _models(simulations).items():
        for name in substances.keys() - model.project.substances.keys():
            shutil.copyfile(staged / f"{name}.nc", staged / folder.path_of(f"{name}.nc", scenario))
    write_state(staged / folder.STATE, state_of(simulations), {"title": "shanel state"} | ABOUT)
