"""The days that a run's records must cover."""

from typing import Protocol

import numpy as np

from shanel.days import days_between, year_from
from shanel.project.schema import Run

NeededDays = dict[str, np.ndarray]  # by purpose, as a message names it


class DatedInput(Protocol):
    def require(self, days: np.ndarray, purpose: str, /) -> None: ...


def needed_days(run: Run) -> NeededDays:
    needed = {"the run": days_between(run.start, run.end)}
    if run.spinup_years or run.steady_start:
        key = "steady_start" if run.steady_start else "spinup_years"
        needed[f"the spin-up (run.{key})"] = year_from(run.start)
    return needed


def require_days(needed: NeededDays, *records: DatedInput | None) -> None:
    for purpose, days in needed.items():
        for record in filter(None, records):
            record.require(days, purpose)
