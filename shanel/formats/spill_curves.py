"""`spills.csv`: the concentration of each plume at each site, in the plume's own fine steps."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.formats.csv_table import Number, write_rows

_HEADINGS = ("spill", "site", "substance", "time", "hours", "concentration_ug_l")


class Curve(NamedTuple):
    spill: str
    site: str
    substance: str
    times: np.ndarray
    hours: np.ndarray  # since the spill began
    ug_l: np.ndarray


def write_curves(path: Path, curves: Iterable[Curve]) -> None:
    rows = (
        (*curve[:3], str(time).replace("T", " "), Number(f"{hours:.4f}"), Number(f"{value:.6g}"))
        for curve in curves
        for time, hours, value in zip(curve.times, curve.hours, curve.ug_l, strict=True)
    )
    write_rows(path, _HEADINGS, rows)
