"""Checking a project."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded, read_substance_table
from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project import schema
from shanel.project.findings import Findings
from shanel.project.loading import sound_part
from shanel.report import text
from shanel.simulation.inspection import inspect_project
from shanel.simulation.landmarks import landmarks
from shanel.simulation.maps import maps_as_dataset

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

Draw = Callable[[], "Figure"]


@dataclass(frozen=True, repr=False)
class Inspection:
    """A project as it was understood. `print` gives the summary."""

    summary: dict[str, Any]
    maps: "xarray.Dataset"  # the network, land use, layers and releases
    _draw: Draw

    def figure(self) -> "Figure":
        """The catchment and all that is placed on it, as a new matplotlib figure."""
        return self._draw()

    def __str__(self) -> str:
        return text.of_check(self.summary)


class Checked(NamedTuple):
    outcome: Inspection | InputError
    draw: Draw | None  # if the catchment could be built


def check(project: Project | Location, *, quiet: bool = False) -> Inspection:
    """Reads all of a project's files without simulating, and tells how they were understood.

    If there are faults, it raises one InputError with all of them, and a list of them in `faults`.
    """
    outcome = checked(project, quiet).outcome
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def checked(given: Project | Location, quiet: bool = False) -> Checked:
    findings = Findings()
    if isinstance(given, str | PathLike):
        project = sound_part(Path(given).absolute(), findings, read_substance_table)
    else:
        project = loaded(given)
    with feedback(project, quiet) as (journal, _):
        catchment, model, summary = inspect_project(project, journal, findings)
    draw = partial(_figure, project, catchment, journal, len(findings)) if catchment else None
    if not (model and summary and draw):
        return Checked(findings.error(project._files), draw)
    return Checked(Inspection(summary, maps_as_dataset(model), draw), draw)


def _figure(
    project: schema.Project, catchment: Catchment, journal: Journal, faults: int
) -> "Figure":
    from shanel.report.check_figure import check_figure
    from shanel.report.figures import finish

    figure = check_figure(catchment, landmarks(project, catchment, journal), faults)
    finish(figure, Journal(journal.on_warning))
    return figure
