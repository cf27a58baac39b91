"""Statistics of each cell that are gathered as the days pass, without keeping the days."""

import numpy as np

from shanel.analysis.exceeding import MARGIN
from shanel.compiling import kernel


class RunningStatistics:
    """All are exact, and the same however the days are cut into blocks."""

    CHANGING: tuple[str, ...] = ("days", "total", "lowest", "highest", "days_above")

    def __init__(self, cells: int, threshold: float | None = None) -> None:
        self.threshold = threshold
        self.days = 0
        self.total, self.highest = np.zeros((2, cells))
        self.lowest = np.full(cells, np.inf)
        self.days_above = np.zeros(cells, np.int32)

    def add(self, values: np.ndarray, factor: float = 1.0) -> None:
        """As (day, cell), and none negative. `factor` changes their unit."""
        if values.shape[1:] != self.total.shape:
            raise ValueError(f"There are {len(self.total)} cells, not {values.shape[1:]}.")
        values = np.ascontiguousarray(values, float)
        limit = np.inf if self.threshold is None else float(self.threshold) * MARGIN
        _gather(values, factor, limit, self.total, self.lowest, self.highest, self.days_above)
        self.days += len(values)

    @property
    def mean(self) -> np.ndarray:
        return self.total / self.days


@kernel
def _gather(
    values: np.ndarray,
    factor: float,
    threshold: float,
    total: np.ndarray,
    lowest: np.ndarray,
    highest: np.ndarray,
    days_above: np.ndarray,
) -> None:
    for day in range(len(values)):
        row = values[day]
        for cell in range(len(row)):
            value = row[cell] * factor
            total[cell] += value
            lowest[cell] = value if value < lowest[cell] else lowest[cell]
            highest[cell] = value if value > highest[cell] else highest[cell]
            days_above[cell] += value > threshold
