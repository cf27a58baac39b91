"""The result folder. Files are written apart and moved in only when the run has succeeded."""

import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from shanel.errors import InputError
from shanel.journal import some_of

FLOW = "flow"
SUMMARY = "summary.json"
SPILLS = "spills.csv"
STATE = "state.nc"
SCENARIOS = "scenarios"
FORMAT_VERSION = 1


def path_of(file: str, scenario: str) -> str:
    """Within the folder. The project's own files have no scenario."""
    return f"{SCENARIOS}/{scenario}/{file}" if scenario else file


def read_summary(folder: Path) -> dict[str, Any] | None:
    """None if the folder holds no summary that shanel wrote."""
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        version, _, _ = summary["format_version"], summary["versions"]["shanel"], summary["files"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if version != FORMAT_VERSION:
        raise InputError(f"{folder} holds the results of a later shanel. Upgrade shanel.")
    return summary


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    text = json.dumps(summary, ensure_ascii=False, indent=2, allow_nan=False)
    (folder / SUMMARY).write_text(text + "\n", encoding="utf-8")


def refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    """Files of an earlier run may be replaced, and no others."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Choose a folder for the results.")
    earlier = _earlier_files(folder)
    foreign = [name for name in names if (folder / name).exists() and name not in earlier]
    foreign += [str(one) for one in _subfolders(names) if (folder / one).is_file()]
    if foreign:
        raise InputError(
            f"{folder} holds {some_of(foreign)}, which shanel did not write and will not "
            "overwrite. Choose another folder for the results."
        )


@contextmanager
def staged(folder: Path, names: list[str]) -> Iterator[Path]:
    """A place to write these files. They replace the earlier run's when the block ends well."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another.") from None
    try:
        for subfolder in _subfolders(names):
            (staging / subfolder).mkdir()
        yield staging
        refuse_to_overwrite(folder, names)
        _remove(folder, set(_earlier_files(folder)) - set(names))
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).replace(folder / name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _earlier_files(folder: Path) -> list[str]:
    """Those that the summary lists, if they are where shanel puts its files."""
    summary = read_summary(folder)
    listed = set(summary["files"] if summary else [])
    found = [*folder.glob("*"), *folder.glob(f"{SCENARIOS}/*/*")]
    return [name for path in found if (name := path.relative_to(folder).as_posix()) in listed]


def _subfolders(names: Iterable[str]) -> list[Path]:
    """Each after the one that holds it."""
    return sorted({parent for name in names for parent in Path(name).parents[:-1]})


def _remove(folder: Path, names: set[str]) -> None:
    for name in names:
        (folder / name).unlink()
    for subfolder in reversed(_subfolders(names)):
        with suppress(OSError):  # it still holds something
            (folder / subfolder).rmdir()
