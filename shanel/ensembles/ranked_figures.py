"""The figures of `shanel risk` for one substance, gathered as its days pass."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shanel.analysis.exceeding import exceeds
from shanel.analysis.running_statistics import RunningStatistics
from shanel.ensembles.exact_percentile import ExactPercentile, days_kept
from shanel.ensembles.ranked_rows import IT
from shanel.simulation.model import Model
from shanel.simulation.stepping import Block
from shanel.units import KG_M3_PER_UG_L, M_PER_KM

WORST, WHOLE = "(worst reach)", "(whole river)"
_STATISTICS_BYTES = 28  # for each cell


@dataclass(frozen=True)
class Question:
    days: np.ndarray  # the last of the model's
    percentile: float
    counted: np.ndarray  # the reaches that are large enough
    sites: dict[str, int]

    @cached_property
    def cells(self) -> np.ndarray:
        return np.union1d(self.counted, list(self.sites.values()))

    @property
    def places(self) -> list[str]:
        return [*self.sites, WORST, WHOLE]

    def recorder_bytes(self, cells: int) -> float:
        kept = days_kept(len(self.days), self.percentile) + 1
        return 4 * kept * len(self.cells) + _STATISTICS_BYTES * cells

    def recorder(self, model: Model) -> "RiskRecorder":
        return RiskRecorder(self, model)


class RiskRecorder:
    def __init__(self, question: Question, model: Model) -> None:
        self._question, self._network = question, model.catchment.network
        self._threshold = model.project.substances[IT].threshold_ug_l
        self._statistics = RunningStatistics(self._network.size, self._threshold)
        self._high = ExactPercentile(question.cells, len(question.days), question.percentile)

    def record(self, block: Block) -> None:
        first = np.searchsorted(block.days, self._question.days[0])
        if len(values := block.substances[IT].river.total_kg_m3[first:]):
            self._statistics.add(values, 1 / KG_M3_PER_UG_L)
            self._high.add(values, 1 / KG_M3_PER_UG_L)

    def result(self) -> dict[str, Any]:
        """The lists are by the question's places."""
        counted, high = self._question.counted, np.zeros(self._network.size)
        high[self._question.cells] = self._high.result()
        maps = {"high": high, "mean": self._statistics.mean}
        if not all(np.isfinite(values).all() for values in maps.values()):
            raise ArithmeticError("its concentrations are not finite.")
        worst = int(counted[np.argmax(high[counted])])
        km = self._network.length_m[counted] / M_PER_KM
        figures: dict[str, Any] = {"worst_cell": worst}
        if self._threshold:
            maps["days_above"] = self._statistics.days_above
            figures["river_above_km"] = float(km[exceeds(high[counted], self._threshold)].sum())
            figures["river_ever_above_km"] = float(km[maps["days_above"][counted] > 0].sum())
        cells = [*self._question.sites.values(), worst]
        return figures | {
            name: np.append(values[cells], np.average(values[counted], weights=km)).tolist()
            for name, values in maps.items()
        }
