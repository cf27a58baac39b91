"""A scenario as TOML, to run with `--scenarios` or to paste into a project file."""

from pathlib import Path
from typing import Any

import tomli_w

from shanel.project.base import plain
from shanel.project.schema import FORMAT_VERSION


def scenario_text(name: str, keys: dict[str, Any]) -> str:
    """Files are named by their whole paths, so that it works from any folder."""
    return tomli_w.dumps(
        {"scenarios": {name: plain(keys, lambda path: path.absolute().as_posix())}}
    )


def write_scenario(path: Path, name: str, keys: dict[str, Any]) -> None:
    version = f"format_version = {FORMAT_VERSION}  # leave this line out of what you paste\n\n"
    path.write_text(version + scenario_text(name, keys), encoding="utf-8")
