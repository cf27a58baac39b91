"""How far the slow stores are from their periodic steady state, and a start from that state.

A store that went from M₀ to M₁ in a year, while its rates of loss added up to X, would repeat
itself at M₀ + (M₁ − M₀) / (1 − exp(−X)) if what enters it stayed the same. ByStore feed each other,
so that step is repeated, with Anderson's acceleration.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from shanel.fate.pathways import Pathways
from shanel.journal import Journal
from shanel.project.schema import families, with_products
from shanel.simulation.lane import Lane
from shanel.simulation.stepping import Simulation
from shanel.units import DAYS_PER_YEAR

ByStore = dict[tuple[str, str], np.ndarray]  # by substance and store

_TOLERANCE = 1e-4  # of each store's total
MOST_YEARS = 60
_PLAIN_YEARS = 3  # before the acceleration, which needs to know the size of each store
_MEMORY = 12
_LEAST_TURNOVER = 1e-6
_FULL_ENOUGH = 0.9
_UNWATCHED = ("paved", "drains")  # they fill and empty with the weather


class Filling(NamedTuple):
    share: float  # of the mass at equilibrium
    years: float  # the time constant


class Watch:
    """The stores of some substances, from the moment that it is made."""

    CHANGING = ("before",)

    def __init__(self, substances: list[Pathways]) -> None:
        self._substances = substances
        self.before = {key: mass.copy() for key, mass in self.stores().items()}
        for one in substances:
            for _, rates in one.slow_stores.values():
                rates[:] = 0.0

    def stores(self) -> ByStore:
        return {
            (one.name, name): mass for one in self._substances for name, mass in one.state.items()
        }

    def _slow_stores(self) -> dict[tuple[str, str], tuple[str, np.ndarray]]:
        return {
            (one.name, name): slow
            for one in self._substances
            for name, slow in one.slow_stores.items()
        }

    def settled(self) -> ByStore:
        """Where each store would come to rest, if what entered it came again and again."""
        settled, renewed = {}, renewed_shares(self._substances)
        for key, mass in self.stores().items():
            before = self.before.get(key, 0.0)
            settled[key] = np.maximum(before + (mass - before) / renewed.get(key, 1.0), 0.0)
        return settled

    def endless(self) -> ByStore:
        """Where a store gains, and next to nothing leaves it."""
        slow = self._slow_stores()
        return {
            key: (slow[key][1] < _LEAST_TURNOVER) & (mass > 0) if key in slow else mass < 0
            for key, mass in self.stores().items()
        }

    def fillings(self, days: int) -> dict[tuple[str, str], Filling]:
        """Of the lakes, the bed, the soil and the ground beneath, by substance."""
        sums: dict[tuple[str, str], np.ndarray] = {}
        stores, settled = self.stores(), self.settled()
        for (name, store), (called, turnover) in self._slow_stores().items():
            if called not in _UNWATCHED:
                years = days / DAYS_PER_YEAR / np.maximum(turnover, _LEAST_TURNOVER)
                final, key = settled[name, store], (name, called)
                totals = np.array([stores[name, store].sum(), final.sum(), final @ years])
                sums[key] = sums.get(key, 0.0) + totals
        return {
            key: Filling(float(now / final), float(years / final))
            for key, (now, final, years) in sums.items()
            if final
        }


def with_lasting_sources(lane: Lane) -> list[Pathways]:
    """A spill, or a release on given dates, is not meant to come to an equilibrium."""
    inventory = lane.model.inventory
    dated = [one.source.substance for one in inventory.spills]
    for name, own in inventory.releases.items():
        dated += [name for one in own.sources if one.timing.series]
    passing = with_products(dated, lane.model.project.substances)
    return [one for name, one in lane.substances.items() if name not in passing]


def renewed_shares(substances: Iterable[Pathways]) -> ByStore:
    """Of each slow store, since it was last watched."""
    return {
        (one.name, name): -np.expm1(-np.maximum(turnover, _LEAST_TURNOVER))
        for one in substances
        for name, (_, turnover) in one.slow_stores.items()
    }


def warn_if_still_filling(watch: Watch, days: int, when: str, journal: Journal) -> None:
    slow: dict[str, list[str]] = {}
    for (name, store), (share, years) in watch.fillings(days).items():
        if share < _FULL_ENOUGH:
            slow.setdefault(name, []).append(
                f"the {store} {share:.0%} (time constant {_years(years)})"
            )
    for name, stores in slow.items():
        journal.warn(
            f"{name} is far from equilibrium {when}, so concentrations are still rising. Of what "
            f"it would hold at last: {', '.join(stores)}. For a release that has gone on for long, "
            "set run.steady_start = true or more spinup_years."
        )


def start_steady(simulation: Simulation, run_year: Callable[[], None]) -> None:
    """The water must be spun up. Each year starts from the same water, so it is the same year."""
    water = simulation.copy_of_water()
    searches = [
        _Search([lane.substances[name] for name in family], lane.journal)
        for lane in simulation.lanes
        for family in families(lane.model.project.substances)
    ]
    for _ in range(MOST_YEARS):
        simulation.restore_water(water)
        watches = [Watch(search.substances) for search in searches]
        run_year()
        for search, watch in zip(searches, watches, strict=True):
            search.improve(watch)
        if all(search.found for search in searches):
            break
    for search in searches:
        search.report()


class _Search:
    """For substances that turn into each other."""

    def __init__(self, substances: list[Pathways], journal: Journal) -> None:
        self.substances, self._journal = substances, journal
        self.found: ByStore = {}
        self._years, self._error = 0, np.inf
        self._fillings: dict[tuple[str, str], Filling] = {}
        self._endless: set[tuple[str, str]] = set()
        self._scales: np.ndarray | None = None
        self._guesses: list[np.ndarray] = []
        self._misfits: list[np.ndarray] = []

    def improve(self, watch: Watch) -> None:
        stores = watch.stores()
        for key, values in (self.found or self._next_guess(watch, stores)).items():
            stores[key][:] = values

    def _next_guess(self, watch: Watch, stores: ByStore) -> ByStore:
        settled = np.array(list(watch.settled().values()))
        before = np.array([watch.before.get(key, 0 * mass) for key, mass in stores.items()])
        endless = np.array(list(watch.endless().values()))
        settled[endless] = before[endless] = 0.0  # they have no steady state, and feed nothing
        self._endless = {key for key, where in zip(stores, endless, strict=True) if where.any()}
        totals = settled.sum(axis=1, keepdims=True) + 1e-300
        self._error = float((np.abs(settled - before) / totals).sum(axis=1).max())
        self._years += 1
        self._fillings = watch.fillings(round(DAYS_PER_YEAR))
        if self._error < _TOLERANCE:
            self.found = dict(zip(stores, settled, strict=True))
        elif self._years > _PLAIN_YEARS:
            self._scales = totals if self._scales is None else self._scales
            settled = self._accelerated(settled, (settled - before) / self._scales)
        return dict(zip(stores, settled, strict=True))

    def _accelerated(self, guess: np.ndarray, misfit: np.ndarray) -> np.ndarray:
        """The blend of the latest guesses whose misfits cancel best."""
        self._guesses = [*self._guesses[-_MEMORY:], guess]
        self._misfits = [*self._misfits[-_MEMORY:], misfit.ravel()]
        if len(self._guesses) > 1:
            weights = np.linalg.lstsq(np.diff(self._misfits, axis=0).T, misfit.ravel())[0]
            guess = guess - np.tensordot(weights, np.diff(self._guesses, axis=0), 1)
        return np.maximum(guess, 0.0)

    def report(self) -> None:
        names, journal = ", ".join(one.name for one in self.substances), self._journal
        for name in sorted({name for name, _ in self._endless}):
            stores = sorted(
                store.removesuffix("_kg") for one, store in self._endless if one == name
            )
            journal.warn(
                f"{name} has no steady state in some cells' stores ({', '.join(stores)}), as "
                "next to nothing leaves them. They start empty; give a half-life."
            )
        if not self.found:
            journal.warn(
                f"{names}: after {MOST_YEARS} rounds the steady start is still uncertain by "
                f"{self._error:.1%}. Some store may have next to no loss; give half-lives, or use "
                "spinup_years."
            )
        elif self._fillings and not self._endless:
            (name, store), slowest = max(self._fillings.items(), key=lambda item: item[1].years)
            journal.note(
                f"{names}: the periodic steady state was found in round {self._years}. The "
                f"slowest store is the {store} of {name}, with a time constant of "
                f"{_years(slowest.years)}."
            )


def _years(years: float) -> str:
    if years < 1:
        return f"{years * DAYS_PER_YEAR:.0f} days"
    return f"{years:.1f} years" if years < 10 else f"{years:,.0f} years"
