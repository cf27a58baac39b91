"""`shanel check`."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shanel.errors import Faults, InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOLDER, _NAME = Path(), "shanel-check.png"

Picture = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help=f"The map (.png, .svg, .pdf), in place of {_NAME}."),
]


def check_and_draw(project: Path, out: Path | None, overwrite: bool) -> None:
    from shanel.api.checking import checked, require_picture

    if out:
        require_picture(out, overwrite)
    outcome, draw = checked(project)
    if not isinstance(outcome, InputError):
        print(outcome, flush=True)
    try:
        if draw and out:
            _save(draw(), out, overwrite)
        elif draw:
            _save_somewhere(draw(), overwrite)
    except InputError as error:
        if not isinstance(outcome, InputError):
            raise
        print(f"Warning: {error}", file=sys.stderr)
    if isinstance(outcome, InputError):
        raise outcome


def _save_somewhere(figure: "Figure", overwrite: bool) -> None:
    """A picture that was not asked for never fails the check."""
    for rank, path in enumerate(_places()):
        if Faults().attempt(_save, figure, path, overwrite and not rank):
            if rank:
                print(f"({_NAME} here is not shanel's, or cannot be written.)", file=sys.stderr)
            return
    print("Warning: The map cannot be written. Give it a place with --out.", file=sys.stderr)


def _places() -> Iterator[Path]:
    yield (first := _FOLDER / _NAME)
    yield from (first.with_stem(f"{first.stem}-{number}") for number in range(2, 10))
    with suppress(OSError):
        yield Path(tempfile.mkdtemp(prefix="shanel-")) / _NAME


def _save(figure: "Figure", path: Path, overwrite: bool) -> Path:
    from shanel.api.checking import save_picture

    save_picture(figure, path, overwrite)
    print(f"Drew the catchment in {path.resolve()}", file=sys.stderr)
    return path
