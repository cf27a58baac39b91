"""Files that are of use only together, as a Shapefile's are: all are replaced, or none."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from shanel.errors import InputError
from shanel.formats.output_file import output_file


@contextmanager
def output_family(path: Path, overwrite: bool, companions: Sequence[str]) -> Iterator[Path]:
    """As `output_file`, but Windows' lock on one old file leaves all the old ones in place."""
    with ExitStack() as until_moved_in, output_file(path, overwrite, companions) as unfinished:
        yield unfinished
        if companions:
            family = [path, *(path.with_suffix(suffix) for suffix in companions)]
            until_moved_in.enter_context(_set_aside(family))


@contextmanager
def _set_aside(family: list[Path]) -> Iterator[None]:
    with (
        tempfile.TemporaryDirectory(prefix=".replaced-", dir=family[0].parent) as aside,
        ExitStack() as undo,
    ):
        for member in family:
            try:
                undo.callback(member.replace(Path(aside, member.name)).replace, member)
            except FileNotFoundError:
                undo.callback(member.unlink, missing_ok=True)
            except PermissionError:
                raise InputError(
                    f"{member} is in use. Close the program that has it open, or choose another "
                    "name."
                ) from None
        yield
        undo.pop_all()
