"""The result folder: its files' names, its summary, and which of its files are shanel's."""

import json
import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.formats.disk import checksum
from shanel.formats.report_file import is_own_page
from shanel.journal import Stamp, some_of, stamp_of

FLOW = "flow"
SUMMARY = "summary.json"
GAUGES = "gauges.csv"
SPILLS = "spills.csv"
SPILL_FRAMES = "spills.nc"
STATE = "state.nc"
SOURCES = "sources.nc"
REPORT = "report.html"
SCENARIOS = "scenarios"
FORMAT_VERSION = 1


def path_of(file: str, scenario: str) -> str:
    """Within the folder. The project's own files have no scenario."""
    return f"{SCENARIOS}/{scenario}/{file}" if scenario else file


def subfolders(names: Iterable[str]) -> list[Path]:
    """Each after the one that holds it."""
    return sorted({parent for name in names for parent in Path(name).parents[:-1]})


def files_in(folder: Path) -> list[str]:
    """All that are where shanel puts its files."""
    found = sorted([*folder.glob("*"), *folder.glob(f"{SCENARIOS}/*/*")])
    return [path.relative_to(folder).as_posix() for path in found if path.is_file()]


def read_summary(folder: Path) -> dict[str, Any] | None:
    """None if the folder holds no summary that shanel wrote."""
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8-sig"))
        version, _ = summary["format_version"], summary["versions"]["shanel"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    require_format(folder / SUMMARY, version, FORMAT_VERSION)
    scenarios = summary.get("scenarios", {})
    tables = [summary.get("file_crc32", {}), scenarios]
    tables += scenarios.values() if isinstance(scenarios, dict) else []
    return summary if "files" in summary and all(isinstance(one, dict) for one in tables) else None


def write_summary(folder: Path, summary: dict[str, Any], files: list[str]) -> None:
    """It vouches for the other files, but for the report, which is made from it."""
    checksums = {name: checksum(folder / name) for name in files if name not in (SUMMARY, REPORT)}
    whole = {"format_version": FORMAT_VERSION, **summary, "files": files, "file_crc32": checksums}
    text = json.dumps(whole, ensure_ascii=False, indent=2, allow_nan=False)
    (folder / SUMMARY).write_text(text + "\n", encoding="utf-8", errors="backslashreplace")


def files_to_replace(folder: Path, names: list[str]) -> list[str]:
    """Those of the earlier run, which give way to `names`. No other file may be in their way."""
    summary = read_summary(folder)
    checksums = summary.get("file_crc32", {}) if summary else {}
    listed = [name for name in files_in(folder) if name in checksums]
    changed = [name for name in listed if _checksum(folder / name) != checksums[name]]
    if summary and REPORT in summary["files"] and (folder / REPORT).is_file():
        changed += [REPORT] * (not is_own_page(folder / REPORT))
    if changed:
        raise InputError(
            f"{folder} holds {some_of(changed)}, which has been changed since shanel wrote it, and "
            "would be lost. Rename or delete it, or choose another folder for the results."
        )
    earlier = [SUMMARY, *listed] if summary else []
    earlier += [REPORT] * is_own_page(folder / REPORT)
    foreign = [name for name in names if os.path.lexists(folder / name) and name not in earlier]
    foreign += [str(one) for one in subfolders(names) if _is_no_folder(folder / one)]
    if foreign:
        raise InputError(
            f"{folder} holds {some_of(foreign)}, which shanel did not write and will not "
            "overwrite. Choose another folder for the results."
        )
    return earlier


def _is_no_folder(path: Path) -> bool:
    return os.path.lexists(path) and not path.is_dir()


def _checksum(path: Path) -> str:
    return _checksum_once(path.absolute(), stamp_of(path))


@lru_cache(maxsize=4096)
def _checksum_once(path: Path, stamp: Stamp | None) -> str:
    """A run asks before its first day, and again after its last."""
    return checksum(path)
