"""The real catchments, in the folder that SHANEL_CASES names."""

import os
import sys
from pathlib import Path

import shanel


def all_cases() -> dict[str, Path]:
    folder = os.environ.get("SHANEL_CASES") or sys.exit("Set SHANEL_CASES to the folder of cases.")
    paths = sorted(Path(folder).glob("*/*.toml"))
    return {path.parent.name if path.stem == "shanel" else path.stem: path for path in paths}


def gauged_cases() -> dict[str, Path]:
    return {name: path for name, path in all_cases().items() if shanel.load_project(path).gauges}
