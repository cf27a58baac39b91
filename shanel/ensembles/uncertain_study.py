"""An uncertainty analysis from its samples to its intervals: run the members, and read them."""

import tempfile
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shanel.analysis.statistics import Statistic
from shanel.ensembles import uncertain_doubts
from shanel.ensembles.members import Finished, Recipe
from shanel.ensembles.runner import run_members
from shanel.ensembles.store import Store
from shanel.ensembles.uncertain_maps import MapStack, require_room
from shanel.ensembles.uncertain_members import Question, Recipes, ensemble_of, recipes_of
from shanel.ensembles.uncertain_outcome import Design, Outcome
from shanel.ensembles.uncertain_statistics import Interval, is_same
from shanel.errors import InputError
from shanel.formats.disk import writing
from shanel.journal import Journal
from shanel.project.schema import with_products
from shanel.project.uncertain_keys import with_sampled
from shanel.simulation.model import Model
from shanel.simulation.stepping import OnProgress
from shanel.simulation.workers import Failure, Workers

_SPARE_SAMPLES = 10  # beyond the number of inputs, which the regression uses up
_FEWEST_SAMPLES = 20


def fewest_samples(inputs: int) -> int:
    return max(_FEWEST_SAMPLES, inputs + _SPARE_SAMPLES)


class Found(NamedTuple):
    outcome: Outcome
    maps: dict[str, Interval]  # by substance, as (statistic, cell)


@dataclass(frozen=True)
class Study:
    model: Model
    design: Design
    question: Question
    sites: list[str]
    store: Store
    journal: Journal
    on_progress: OnProgress

    def run(self, workers: Workers) -> Found:
        recipes = recipes_of(self.design)
        every, ensemble = recipes.every, ensemble_of(self.model, self.question)
        require_room(self.store.folder, len(every), self._shape)
        failed = run_members(ensemble, every, self.store, workers, self.journal, self.on_progress)
        failures = self._failed_samples(failed, recipes)
        own = self._read(recipes.own)
        for warning in own.warnings:
            self.journal.warn(warning)
        self._warn_of_idle_inputs(recipes)
        at_sites, maps = self._gather(recipes, failures)
        outcome = self._outcome(own.values["sites"], at_sites, failures)
        uncertain_doubts.warn_of_failures(outcome, self.journal)
        uncertain_doubts.warn_of_statistics(outcome, own.values["has_steady_flow"], self.journal)
        return Found(outcome, dict(zip(self.question.substances, maps, strict=True)))

    @property
    def _shape(self) -> tuple[int, int, int]:
        return len(self.question.substances), 2, self.model.catchment.network.size

    @property
    def _thresholds(self) -> dict[str, float | None]:
        substances = self.model.project.substances
        return {name: substances[name].threshold_ug_l for name in self.question.substances}

    def _failed_samples(self, failed: dict[int, Failure], recipes: Recipes) -> dict[int, str]:
        """The samples come first among the members, and the project itself last."""
        if of_project := failed.get(len(recipes.every) - 1):
            raise of_project.error()
        samples = len(recipes.samples)
        failures = {number: one.message for number, one in failed.items() if number < samples}
        if samples - len(failures) < fewest_samples(len(self.design.inputs)):
            raise InputError(
                f"{len(failures):,} of the {samples:,} samples failed, which leaves too few. "
                f"{uncertain_doubts.failure_reasons(failures)} Narrow the distributions."
            )
        return failures

    def _read(self, recipe: Recipe) -> Finished:
        if member := self.store.read(recipe):
            return member
        raise OSError(f"A file in {self.store.folder} was lost or damaged. Run the command again.")

    def _warn_of_idle_inputs(self, recipes: Recipes) -> None:
        central = self.store.read(recipes.medians)
        sampled = with_sampled(self.model.project, recipes.medians)
        for key, recipe in zip(self.design.keys, recipes.probes, strict=True):
            if not (central and (probe := self.store.read(recipe))):
                self.journal.note(f"The run that tests whether {key} has any effect failed.")
            elif is_same(central.values["maps"][:, 0], probe.values["maps"][:, 0]):
                uncertain_doubts.warn_of_idle(key, sampled, self.journal)

    def _gather(
        self, recipes: Recipes, failures: dict[int, str]
    ) -> tuple[np.ndarray, list[Interval]]:
        count, said, error = len(recipes.samples), [], 0.0
        at_sites = np.full((count, *self._shape[:2], len(self.sites)), np.nan)
        folder = self.store.folder
        with tempfile.TemporaryFile(dir=folder) as file:
            stack = MapStack(file, self._shape)
            for number in (one for one in range(count) if one not in failures):
                values, _, warnings = self._read(recipes.samples[number])
                with writing(folder):
                    stack.add(values["maps"])
                at_sites[number], error = values["sites"], max(error, values["error"])
                said.append(warnings)
                self.on_progress("Making the maps", number, count)
            maps = stack.intervals(list(self._thresholds.values()))
        uncertain_doubts.warn_of_members(said, count, self.journal)
        if error:
            self.journal.note(
                f"On the maps, a sample's percentile of the days is within {error:.1%} of the "
                "exact one. At the sites it is exact."
            )
        return at_sites, maps

    def _outcome(self, own: np.ndarray, at_sites: np.ndarray, failures: dict[int, str]) -> Outcome:
        substances = self.model.project.substances
        affected = [
            with_products(one.variable.substances, substances) for one in self.design.inputs
        ]
        bears_on = np.array(
            [[name in one for one in affected] for name in self.question.substances]
        )
        statistics = [Statistic("mean"), Statistic("p", self.question.percentile)]
        return Outcome(
            self.design, self._thresholds, bears_on, statistics, self.sites, own, at_sites, failures
        )
