"""The real catchments, in the folder that SHANEL_CASES names."""

import os
import sys
from pathlib import Path

import numpy as np

from shanel.api.projects import loaded
from shanel.journal import Journal
from shanel.simulation.model import Model, build_model

SCORES = (("kge", ".2f"), ("nse", ".2f"), ("volume_error", "+z.0%"), ("low_flow_ratio", ".2f"))


def all_cases() -> dict[str, Path]:
    folder = os.environ.get("SHANEL_CASES") or sys.exit("Set SHANEL_CASES to the folder of cases.")
    paths = sorted(Path(folder).glob("*/*.toml"))
    return {path.parent.name if path.stem == "shanel" else path.stem: path for path in paths}


def gauged_cases() -> dict[str, Path]:
    return {name: path for name, path in all_cases().items() if loaded(path).gauges}


def gauged_model(path: Path) -> Model:
    project = loaded(path)
    return build_model(project, project.run, Journal())


def halves(model: Model) -> tuple[slice, slice]:
    """The run's days in the earlier and the later half of the gauge's years."""
    known = np.flatnonzero(~np.isnan(model.gauges[0].observed_m3_s))
    first, last = model.days[known[[0, -1]]].astype("datetime64[Y]")
    middle = int(np.searchsorted(model.days, first + (last + 1 - first) // 2))
    return slice(int(known[0]), middle), slice(middle, int(known[-1]) + 1)


def score_cells(scores: dict) -> list[str]:
    return [format(scores[key], how).replace("%", " %").replace("-", "−") for key, how in SCORES]
