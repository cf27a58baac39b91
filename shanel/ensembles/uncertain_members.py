"""The members of an uncertainty analysis, and what is kept of each one's days."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from shanel.analysis.running_percentiles import RunningPercentiles
from shanel.ensembles.members import Ensemble, Recipe
from shanel.ensembles.uncertain_models import sampled_model
from shanel.ensembles.uncertain_outcome import Design
from shanel.simulation.model import Model
from shanel.simulation.recording import series_of
from shanel.simulation.stepping import Block

_PROBED_SHARE = 0.975
_CELL_BYTES = 130  # of a recorder, besides its counts
_LEAST_SPREAD = 1e-5  # of a flow that varies


class Question(NamedTuple):
    """Plain data, since the stored members go by it."""

    substances: list[str]
    cells: list[int]  # of the sites
    percentile: float
    first: int  # of the model's days that count


class Recipes(NamedTuple):
    """Values by key. A probe has one input raised and the rest at their medians."""

    own: Recipe
    medians: Recipe
    probes: list[Recipe]
    samples: list[Recipe]

    @property
    def every(self) -> list[Recipe]:
        return [*self.samples, *self.probes, self.medians, self.own]


def recipes_of(design: Design) -> Recipes:
    medians = {one.key: one.at(0.5) for one in design.inputs}
    probes = [medians | {one.key: one.at(_PROBED_SHARE)} for one in design.inputs]
    samples = [dict(zip(design.keys, row, strict=True)) for row in design.values.tolist()]
    return Recipes({}, medians, probes, samples)


def ensemble_of(model: Model, question: Question) -> Ensemble:
    cells, days = model.catchment.network.size, len(model.days)
    each = RunningPercentiles.bytes_of_counts(cells) + _CELL_BYTES * cells
    each += 8 * days * len(question.cells)
    recorder = partial(_Recorder, question)
    carried = len(model.project.substances)
    return Ensemble(model, sampled_model, recorder, each * len(question.substances), carried)


class _Recorder:
    """The mean and a percentile. The sites' days are kept, so that theirs is exact."""

    def __init__(self, question: Question, model: Model) -> None:
        self._question, self._days = question, model.days[question.first :]
        cells, days = model.catchment.network.size, len(self._days)
        self._running = [
            RunningPercentiles(cells, days, model.project.substances[name].threshold_ug_l)
            for name in question.substances
        ]
        self._series = np.zeros((len(question.substances), days, len(question.cells)))
        self._flows = np.array([[np.inf], [0.0]]) * np.ones(len(question.cells))  # least, most

    def record(self, block: Block) -> None:
        skipped = int(np.searchsorted(block.days, self._days[0]))
        if skipped == len(block.days):
            return
        cells, when = self._question.cells, np.searchsorted(self._days, block.days[skipped:])
        for number, name in enumerate(self._question.substances):
            values = series_of(block.substances[name], "water_concentration")[skipped:]
            self._running[number].add(values)
            self._series[number, when] = values[:, cells]
        flows = block.discharge_m3_s[skipped:, cells]
        np.minimum(self._flows[0], flows.min(axis=0), out=self._flows[0])
        np.maximum(self._flows[1], flows.max(axis=0), out=self._flows[1])

    def result(self) -> dict[str, Any]:
        """`maps` and `sites` are (substance, statistic, place)."""
        level, cells = self._question.percentile, self._question.cells
        maps = np.array([[one.mean, *one.percentiles([level])] for one in self._running])
        maps[:, 1, cells] = np.percentile(self._series, level, axis=1)
        if not np.isfinite(maps).all():
            raise ValueError("Some of its concentrations are no numbers.")
        least, most = self._flows
        return {
            "maps": maps.astype(np.float32),
            "sites": maps[..., cells],
            "error": max(float(one.error.max()) for one in self._running),
            "has_steady_flow": most - least < _LEAST_SPREAD * most,
        }
