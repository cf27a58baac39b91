"""The samples of an uncertainty analysis, and what they gave at the sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from shanel.analysis.statistics import Statistic
from shanel.ensembles.uncertain_inputs import Input
from shanel.ensembles.uncertain_statistics import Influence, influence_on


@dataclass(frozen=True)
class Design:
    inputs: list[Input]
    shares: np.ndarray  # as (sample, input): where each value lies in its distribution

    @property
    def keys(self) -> list[str]:
        return [one.key for one in self.inputs]

    @cached_property
    def values(self) -> np.ndarray:
        columns = zip(self.inputs, self.shares.T, strict=True)
        return np.column_stack([one.quantile(shares) for one, shares in columns])


class Result(NamedTuple):
    """One statistic of one substance at one site, in µg/L."""

    substance: str
    site: str
    statistic: Statistic
    threshold: float | None
    own: float  # with the project's own values
    samples: np.ndarray  # of those that did not fail
    keys: list[str]  # of the inputs that can bear on the substance
    influence: Influence | None


@dataclass(frozen=True)
class Outcome:
    design: Design
    thresholds: dict[str, float | None]  # by substance
    bears_on: np.ndarray  # as (substance, input): whether the input is its own or a parent's
    statistics: list[Statistic]
    sites: list[str]
    own: np.ndarray  # as (substance, statistic, site)
    at_sites: np.ndarray  # as (sample, substance, statistic, site), and NaN where it failed
    failures: dict[int, str]  # the reason, by sample

    @property
    def is_sound(self) -> np.ndarray:
        return ~np.isin(np.arange(len(self.at_sites)), list(self.failures))

    @cached_property
    def results(self) -> list[Result]:
        return list(self._results())

    def _results(self) -> Iterator[Result]:
        at_sites, values = self.at_sites[self.is_sound], self.design.values[self.is_sound]
        for number, (name, threshold) in enumerate(self.thresholds.items()):
            columns = np.flatnonzero(self.bears_on[number])
            keys = [self.design.keys[one] for one in columns]
            for (at, site), (kind, statistic) in product(
                enumerate(self.sites), enumerate(self.statistics)
            ):
                own, samples = self.own[number, kind, at], at_sites[:, number, kind, at]
                influence = influence_on(samples, values[:, columns])
                yield Result(name, site, statistic, threshold, own, samples, keys, influence)
