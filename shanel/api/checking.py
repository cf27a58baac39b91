"""Checking a project."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from shanel.api.answer import PICTURES
from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded, read_substance_table
from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.formats.output_file import output_file, require_replaceable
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


class Inspection:
    """A project as it was understood, from `check`. `print` gives the summary.

    `summary` is that as a dict. `maps` is an xarray Dataset of the network, land use, layers and
    releases.
    """

    def __init__(self, summary: dict[str, Any], maps: "xarray.Dataset", draw: Draw) -> None:
        self.summary, self.maps, self._draw = summary, maps, draw

    def figure(self) -> "Figure":
        """The catchment and all that is placed on it, as a new matplotlib figure."""
        return self._draw()

    def save(self, path: Location, *, overwrite: bool = False) -> Path:
        """Writes the figure (.png, .svg, .pdf) to `path`, and returns that."""
        require_picture(Path(path), overwrite)
        return save_picture(self.figure(), Path(path), overwrite)

    def __str__(self) -> str:
        return text.of_check(self.summary)

    def __repr__(self) -> str:
        return str(self)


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


def require_picture(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in PICTURES:
        raise InputError(f"The map cannot be saved as {path.name}. End it in .png, .svg or .pdf.")
    require_replaceable(path, overwrite)


def save_picture(figure: "Figure", path: Path, overwrite: bool) -> Path:
    from shanel.report.figures import save_figure

    try:
        with output_file(path, overwrite) as unfinished:
            save_figure(figure, unfinished, path.suffix.lower()[1:])
    except OSError as error:
        raise InputError(str(error)) from None
    return path


def _figure(
    project: schema.Project, catchment: Catchment, journal: Journal, faults: int
) -> "Figure":
    from shanel.report.check_figure import check_figure
    from shanel.report.figures import finish

    figure = check_figure(catchment, landmarks(project, catchment, journal), faults)
    finish(figure, Journal(journal.on_warning))
    return figure
