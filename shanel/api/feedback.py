"""Progress and warnings, on standard error."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from threadpoolctl import threadpool_limits

from shanel.api.interrupts import heeding_ctrl_c
from shanel.compiling import on_compile
from shanel.journal import Journal
from shanel.offline import pyproj_offline
from shanel.project.schema import Project
from shanel.project.toml_text import note_code_page
from shanel.report.layout import count
from shanel.simulation.stepping import OnProgress

_COMPILING = (
    "Compiling the model for this computer. That takes up to a minute, and happens only the first "
    "time after an install or upgrade."
)


@contextmanager
def feedback(project: Project, quiet: bool) -> Iterator[tuple[Journal, OnProgress]]:
    """A journal that shows its warnings as they arise, and a way to move the progress bar."""
    console = Console(
        stderr=True, quiet=quiet, markup=False, emoji=False, highlight=False, soft_wrap=True
    )
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
    )
    can_draw = bool(find_spec("ipywidgets")) if console.is_jupyter else console.is_terminal
    shown = can_draw and not quiet
    bar = Progress(*columns, console=console, transient=True, disable=not shown)
    task = bar.add_task("Reading the inputs", total=None)

    def on_progress(stage: str, done: int, total: int) -> None:
        bar.update(task, description=stage, completed=done, total=total)

    journal = Journal(
        lambda message: console.print(f"Warning: {message}", style="yellow"), console.print
    )
    for path in project._files:
        journal.read(path)
        if path.suffix.lower() == ".toml":
            note_code_page(path, journal)
    if shown:
        bar.start()
    try:
        # BLAS splits a long sum among its threads, so that the last digits depend on their number.
        with (
            heeding_ctrl_c(),
            pyproj_offline(),
            on_compile(lambda: console.print(_COMPILING)),
            threadpool_limits(1, "blas"),
        ):
            yield journal, on_progress
    finally:
        if shown:
            bar.stop()


def note_project_warnings(journal: Journal, remarks: Journal) -> None:
    """In an answer's `remarks`, since with `quiet` they were never shown."""
    if others := set(journal.warnings) - set(remarks.warnings):
        remarks.note(f"The project itself gave {count(len(others), 'warning')}, as a run will.")
