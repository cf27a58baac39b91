"""`gauges.csv`: the simulated and the observed discharge at each gauge, on each day of a run."""

import csv
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.errors import InputError
from shanel.formats.csv_table import write_rows

_HEADINGS = ("date", "gauge", "simulated_m3_s", "observed_m3_s")


class GaugeSeries(NamedTuple):
    days: np.ndarray
    simulated: np.ndarray  # m³/s
    observed: np.ndarray  # m³/s; NaN where there is no record


def write_gauge_series(path: Path, gauges: dict[str, GaugeSeries]) -> None:
    # A name's own apostrophe is doubled, to tell it from the one that disarms a formula.
    rows = (
        (day, f"'{name}" if name.startswith("'") else name, simulated, observed)
        for name, series in gauges.items()
        for day, simulated, observed in zip(*(one.tolist() for one in series), strict=True)
    )
    write_rows(path, _HEADINGS, rows)


def read_gauge_series(path: Path) -> dict[str, GaugeSeries]:
    rows = defaultdict(list)
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = csv.reader(file)
            if tuple(next(lines, ())) != _HEADINGS:
                raise ValueError
            for day, name, simulated, observed in lines:
                row = np.datetime64(day, "D"), float(simulated), float(observed or "nan")
                rows[name.removeprefix("'")].append(row)
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(
            f"{path} is missing, or not as shanel wrote it. Run the project again."
        ) from error
    return {name: GaugeSeries(*map(np.array, zip(*own, strict=True))) for name, own in rows.items()}
