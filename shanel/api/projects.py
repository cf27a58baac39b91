"""Starting and loading projects."""

import os
import shutil
from contextlib import ExitStack
from datetime import date
from os import PathLike
from pathlib import Path

from shanel.errors import InputError
from shanel.journal import some_of
from shanel.project import loading, schema
from shanel.project.substance_table import SubstanceTable
from shanel.resources import EXAMPLE

Location = str | PathLike[str]


class Project:
    """A project file as it was read and checked. `load_project` makes one.

    It serves wherever a function takes `project`. To change it, edit the file, or give
    `parameters` or `scenarios` to that function.
    """

    def __init__(self, checked: schema.Project) -> None:
        self._checked = checked

    @property
    def path(self) -> Path:
        """The project file."""
        return next(iter(self._checked._files))

    @property
    def start(self) -> date:
        """The first day of its run."""
        return self._checked.run.start

    @property
    def end(self) -> date:
        """The last day of its run."""
        return self._checked.run.end

    @property
    def substances(self) -> list[str]:
        """The ids of its substances."""
        return list(self._checked.substances)

    @property
    def scenarios(self) -> list[str]:
        """The names of its scenarios."""
        return list(self._checked.scenarios)

    def __repr__(self) -> str:
        return f"<shanel.Project in {str(self.path)!r}>"


def load_project(path: Location) -> Project:
    """Reads a project file, or the `shanel.toml` in a folder, and checks its keys.

    The maps and tables that it names are read later, by `check` or `run`.
    """
    return Project(loaded(path))


def read_substance_table(path: Path) -> SubstanceTable:
    from shanel.formats import substance_table

    return substance_table.read_substance_table(path)


def loaded(
    project: Project | schema.Project | Location,
    parameters: Location | None = None,
    scenarios: Location | None = None,
) -> schema.Project:
    """With the keys of the two files over its own."""
    if isinstance(project, Project):
        project = project._checked
    elif isinstance(project, str | PathLike):
        project = loading.load_project(Path(project).absolute(), read_substance_table)
    elif not isinstance(project, schema.Project):
        raise InputError("This needs a project, or the path of its file, as it runs the model.")
    if parameters:
        project = loading.with_parameters(project, Path(parameters).absolute())
    if scenarios:
        project = loading.with_scenarios(project, Path(scenarios).absolute())
    return project


def init(folder: Location) -> Path:
    """Copies the made-up example into a folder, as a project to edit. Returns its project file."""
    folder = Path(folder)
    names = sorted(path.relative_to(EXAMPLE) for path in EXAMPLE.rglob("*") if path.is_file())
    if taken := [name for name in names if os.path.lexists(folder / name)]:
        raise InputError(f"{folder} already holds {some_of(taken)}. Choose a new or empty folder.")
    try:
        with ExitStack() as undo:
            for name in names:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                undo.callback((folder / name).unlink, missing_ok=True)
                shutil.copyfile(EXAMPLE / name, folder / name)
            undo.pop_all()
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another.") from None
    return folder / loading.PROJECT_FILE
