"""How a project's measures act together, and the scenario that carries them out.

Two cuts of one load multiply, as do a cut and the removal at a plant that the load passes. So the
concentration is a polynomial in the measures' extents, with a term for each set that acts together.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from shanel.analysis.plan_problem import Choices
from shanel.emissions.contributors import Contributor, pieces_of
from shanel.emissions.naming import called, facilities_in, full_name, labels_of
from shanel.emissions.places import SEWERS
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project.scenarios import SCALES, Measure, factor_for
from shanel.simulation.model import Model
from shanel.simulation.scenarios import differing_substances, measure_model

MOST_TERMS = 5000
_DIGITS = 10  # in a written scenario


class _Touched(NamedTuple):
    """What a measure touches, whatever the substance."""

    loads: set[tuple[str, Contributor]]  # by source and facility
    plants_fed: set[int]  # by those loads
    plants_changed: set[int]


class Measures:
    def __init__(self, base: Model, journal: Journal) -> None:
        self.base, self.names = base, list(base.project.measures)
        self.measures = list(base.project.measures.values())
        self._alone = [self._model_of(name, journal) for name in self.names]
        self.changes_water = [one.changes_water for one in self.measures]
        self.choices = Choices(
            np.array([one.cost for one in self.measures]),
            np.array([not self._is_divisible(one) for one in range(len(self.measures))]),
            self._alternatives(),
        )

    def terms(self) -> list[tuple[int, ...]]:
        """The sets of measures that act together, each after all its parts."""
        partners = self._partners()
        terms: list[tuple[int, ...]] = [()]
        for term in terms:  # which grows on the way
            later = range(term[-1] + 1 if term else 0, len(self.measures))
            terms += [(*term, one) for one in later if partners[one].issuperset(term)]
            if len(terms) > MOST_TERMS:
                raise InputError(
                    f"The measures act together in more than {MOST_TERMS:,} ways, and each needs a "
                    "run. Keep fewer of those that cut the same source or change the water."
                )
        return terms

    def scenario_keys(self, extents: dict[int, float]) -> dict[str, Any]:
        """As a project file has them."""
        chosen = [(self.measures[one], extent) for one, extent in extents.items() if extent]
        keys: dict[str, Any] = {key: self._factors(key, chosen) for key in SCALES}
        keys["plant_removal"] = self._removals(extents)
        keys["substitute"] = [
            one.model_dump(exclude_unset=True) | {"share": _rounded(one.share * extent)}
            for measure, extent in chosen
            for one in measure.substitute
        ]
        keys = {key: value for key, value in keys.items() if value}
        for measure, _ in chosen:
            given = measure.model_dump(include={"coverage", "withdrawals"}, exclude_unset=True)
            if withdrawals := given.pop("withdrawals", None):
                keys["withdrawals"] = keys.get("withdrawals", {}) | withdrawals
            keys |= given
        return keys

    def _model_of(self, name: str, journal: Journal) -> Model:
        model, own = measure_model(self.base, name, journal)
        if not differing_substances(self.base, model):
            own.warn("by itself it changes nothing.")
        return model

    def _is_divisible(self, number: int) -> bool:
        """Only if its own effect is in proportion to its extent, and a part can be written down."""
        measure, plants = self.measures[number], self.base.sewers.plants
        twins = Counter(map(full_name, plants))
        if any(twins[full_name(plants[one])] > 1 for one in self._plants_changed(number)):
            return False
        kinds = [key for key in (*SCALES, "substitute", "plant_removal") if getattr(measure, key)]
        substances = self.base.project.substances
        of_a_chain = len(measure.plant_removal) > 1 and any(
            substances[name].products for name in measure.plant_removal
        )
        is_compound = len(kinds) > 1 or len(measure.substitute) > 1 or of_a_chain
        return not (measure.all_or_nothing or measure.changes_water or is_compound)

    def _added_removal(self, measure: int) -> Iterator[tuple[str, np.ndarray]]:
        for name in self.measures[measure].plant_removal:
            before, after = (
                one.inventory.removal[name] for one in (self.base, self._alone[measure])
            )
            yield name, after.removed - before.removed

    def _plants_changed(self, measure: int) -> set[int]:
        return {
            int(one) for _, added in self._added_removal(measure) for one in np.flatnonzero(added)
        }

    def _alternatives(self) -> list[list[int]]:
        """Those that set the same thing."""
        setting: defaultdict[object, list[int]] = defaultdict(list)
        for number, measure in enumerate(self.measures):
            things: list[object] = [("withdrawal", name) for name in measure.withdrawals]
            things += ["coverage"] * (measure.coverage is not None)
            for name, added in self._added_removal(number):
                things += [(name, plant) for plant in np.flatnonzero(added).tolist()]
            for thing in things:
                setting[thing].append(number)
        return [list(one) for one in sorted({tuple(g) for g in setting.values() if len(g) > 1})]

    def _partners(self) -> list[set[int]]:
        plants = self._plants_fed()
        touched = [self._touched(number, plants) for number in range(len(self.measures))]
        rivals = {pair for group in self.choices.alternatives for pair in combinations(group, 2)}
        partners: list[set[int]] = [set() for _ in touched]
        for (first, a), (second, b) in combinations(enumerate(touched), 2):
            if (first, second) not in rivals and (
                self.changes_water[first]
                or self.changes_water[second]
                or a.loads & b.loads
                or a.plants_changed & (b.plants_fed | b.plants_changed)
                or b.plants_changed & a.plants_fed
            ):
                partners[second].add(first)
        return partners

    def _plants_fed(self) -> dict[tuple[str, Contributor], set[int]]:
        """By each source and facility, with today's sewers or any new ones."""
        fed: dict[tuple[str, Contributor], set[int]] = defaultdict(set)
        sewered = [one for one in self._alone if one.sewers is not self.base.sewers]
        for inventory in (one.inventory for one in [self.base, *sewered]):
            for who, substance, source, loads in pieces_of(inventory, "facility"):
                name = inventory.releases[substance].sources[source].allocation.name
                fed[name, who] |= set(np.flatnonzero(loads().get(SEWERS, 0.0)).tolist())
        for spill in self.base.inventory.spills:
            fed[spill.source.name, Contributor(spill.source.name, "spill")] |= set()
        return fed

    def _touched(self, number: int, plants: dict[tuple[str, Contributor], set[int]]) -> _Touched:
        measure, facilities = self.measures[number], facilities_in(self.base.inventory.releases)
        sources = set(measure.scale)
        for one in measure.substitute:
            sources |= set(one.sources or (name for name, _ in plants))
        chosen = np.array([one.industry in measure.scale_industries for one in facilities], bool)
        for name in measure.scale_facilities:
            chosen |= called(name, facilities)
        labels = labels_of(facilities)
        cut = {labels[full_name(facilities[one])] for one in np.flatnonzero(chosen).tolist()}
        loads = {
            (source, who)
            for source, who in plants
            if source in sources or (who.kind in ("facility", "industry") and who.name in cut)
        }
        return _Touched(
            loads, {plant for one in loads for plant in plants[one]}, self._plants_changed(number)
        )

    def _factors(self, key: str, chosen: list[tuple[Measure, float]]) -> dict[str, Any]:
        substances = list(self.base.project.substances)
        factors: defaultdict[str, np.ndarray] = defaultdict(lambda: np.ones(len(substances)))
        for measure, extent in chosen:
            for name, factor in getattr(measure, key).items():
                whole = np.array([factor_for(factor, one) for one in substances])
                factors[name] *= 1 + extent * (whole - 1)
        return {
            name: _rounded(own[0])
            if np.ptp(own) == 0
            else {one: _rounded(x) for one, x in zip(substances, own, strict=True) if x != 1}
            for name, own in factors.items()
        }

    def _removals(self, extents: dict[int, float]) -> dict[str, dict[str, float]]:
        added: dict[str, np.ndarray] = {}
        for number, extent in extents.items():
            for name, more in self._added_removal(number):
                added[name] = added.get(name, 0.0) + extent * more
        plants, removals = self.base.sewers.plants, {}
        labels = labels_of(plants)
        for name, more in added.items():
            shares = np.clip(self.base.inventory.removal[name].removed + more, 0.0, 1.0)
            if changed := np.flatnonzero(more).tolist():
                removals[name] = {
                    labels[full_name(plants[one])]: round(float(shares[one]), 12) for one in changed
                }
        return removals


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
