"""A goal for the river: a statistic of the concentration below a threshold, in chosen cells."""

import math
from dataclasses import dataclass

import numpy as np

from shanel.analysis.running_statistics import RunningStatistics
from shanel.analysis.statistics import Statistic
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.simulation.inquiry import Inquiry
from shanel.simulation.model import Model
from shanel.simulation.recording import series_of
from shanel.simulation.scenarios import of_substances
from shanel.simulation.starting import spin_up
from shanel.simulation.stepping import Block, Record, Simulation

_PERCENTILES = {"median": 50.0, "max": 100.0}
_MOST_BYTES = 2**31
_STEADY_MARGIN = 1e-3  # ten times the tolerance of a steady start


@dataclass(frozen=True)
class Goal:
    thresholds_ug_l: dict[str, float]
    cells: np.ndarray
    statistic: Statistic

    def __post_init__(self) -> None:
        if self.statistic.kind not in ("mean", "p", *_PERCENTILES):
            raise InputError(
                f'The statistic "{self.statistic.name}" cannot be a goal. Choose mean, median, max '
                "or a percentile such as p95."
            )

    @property
    def is_mean(self) -> bool:
        return self.statistic.kind == "mean"

    @property
    def thresholds(self) -> np.ndarray:
        """Of each target: the cells of the first substance, then those of the next."""
        return np.repeat(list(self.thresholds_ug_l.values()), len(self.cells))

    def limits(self, inquiry: Inquiry) -> np.ndarray:
        """What a plan aims at. Lanes that each find their steady state add up less exactly."""
        return self.thresholds * (1 - _STEADY_MARGIN * inquiry.model.run.steady_start)

    def days_allowed_above(self, days: int) -> int:
        """So that both days between which the percentile lies are below the threshold."""
        if self.is_mean:
            return 0
        level = _PERCENTILES.get(self.statistic.kind, self.statistic.level)
        return days - 1 - math.ceil(round((days - 1) * level / 100, 9))

    def reached(self, series: np.ndarray) -> np.ndarray:
        """The statistic of each target, from its series as (target, day)."""
        return self.statistic.of(series.T)

    def require_room(self, lanes: int, days: int) -> None:
        size = 8 * lanes * len(self.thresholds) * (1 if self.is_mean else days)
        if size > _MOST_BYTES:
            raise InputError(
                f"{lanes:,} runs of {days:,} days at {len(self.cells):,} reaches would take "
                f"{size / 2**30:,.0f} GB of memory. Choose fewer reaches or days, or the mean."
            )


def follow(
    inquiry: Inquiry, goal: Goal, models: list[Model], journal: Journal, also: Record | None = None
) -> np.ndarray:
    """Runs models that have the same water. In µg/L as (model, target, day), or one mean day.

    The first must be whole, as its budgets are checked; the journal hears of it alone.
    """
    names, days = list(goal.thresholds_ug_l), inquiry.days
    simulation = Simulation(models[0], inquiry.mean_runoff_mm_year)
    for model in models:
        simulation.add_lane(of_substances(model, names), Journal() if simulation.lanes else journal)
    spin_up(simulation, inquiry.on_progress)
    found = np.zeros((len(models), len(goal.thresholds), 1 if goal.is_mean else len(days)))

    def record(block: Block) -> None:
        if also:
            also(block)
        asked = block.days >= days[0]
        series = (series_of(block.substances[name], "water_concentration") for name in names)
        values = np.hstack([one[:, goal.cells] for one in series])[asked].T
        if goal.is_mean:
            found[block.lane, :, 0] += values.sum(axis=1) / len(days)
        else:
            found[block.lane][:, np.searchsorted(days, block.days[asked])] = values

    simulation.run(record, inquiry.on_progress)
    simulation.lanes[0].require_closed_budgets()
    return found


def confirm(inquiry: Inquiry, goal: Goal, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """A full run: the targets' series, and which of all cells miss the goal, targets or not."""
    cells, thresholds = model.catchment.network.size, goal.thresholds_ug_l
    everywhere = {name: RunningStatistics(cells, one) for name, one in thresholds.items()}

    def watch(block: Block) -> None:
        if (asked := block.days >= inquiry.days[0]).any():
            for name, statistics in everywhere.items():
                statistics.add(series_of(block.substances[name], "water_concentration")[asked])

    (series,) = follow(inquiry, goal, [model], Journal(), watch)
    allowed = goal.days_allowed_above(len(inquiry.days))
    missed = [
        one.mean > thresholds[name] if goal.is_mean else one.days_above > allowed
        for name, one in everywhere.items()
    ]
    return series, np.any(missed, axis=0)
