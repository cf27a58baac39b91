"""One pass backwards through a run, for the sensitivity of a target to every place of release.

The target is a weighted sum over days of a variable in one cell. The water is not stored, but
simulated again from checkpoints.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from shanel.days import in_blocks
from shanel.emissions.places import Loads
from shanel.fate.adjoint import TracedLedger, TracedPathways
from shanel.fate.ledger import down_the_chain, ledgers_of
from shanel.fate.pathways import Days
from shanel.fate.tracing import Tape
from shanel.simulation.equilibrium import ByStore, renewed_shares
from shanel.simulation.lane import Lane
from shanel.simulation.recording import series_of
from shanel.simulation.stepping import Leg, OnProgress, Simulation

_CHECKPOINT_BYTES = 2**28  # at each depth of the recursion
_STEADY_TOLERANCE = 1e-6
_STEADY_YEARS = 100

Sensitivities = dict[str, list[Loads]]  # by substance and source, to a kg a year in each place


class Target(NamedTuple):
    substance: str
    variable: str
    cell: int
    weights: np.ndarray  # of each day of the run


class SteadyState(NamedTuple):
    mass_kg: ByStore
    renewed: ByStore  # the share of each slow store in a year


def steady_state_of(lane: Lane) -> SteadyState:
    """Straight after the steady start."""
    masses = {key: mass.copy() for key, mass in lane.state.items()}
    return SteadyState(masses, renewed_shares(lane.substances.values()))


def effect_of(loads: Loads, sensitivities: Loads) -> float:
    return sum(float(loads[place] @ one) for place, one in sensitivities.items() if place in loads)


def sensitivities(
    simulation: Simulation,
    lane: Lane,
    target: Target,
    steady: SteadyState | None,
    on_progress: OnProgress,
) -> Sensitivities:
    """After a run that kept its legs. The lane must hold nothing but what its sources released."""
    assert simulation.legs
    *spin_up, run = simulation.legs
    adjoint = _Adjoint(simulation, lane, on_progress)
    adjoint.retrace(run, target)
    if steady:
        _add_steady_start(adjoint, spin_up[-1], steady)
    else:
        for year in reversed(spin_up):
            adjoint.retrace(year)
    return adjoint.sensitivities


class _Adjoint:
    def __init__(self, simulation: Simulation, lane: Lane, on_progress: OnProgress) -> None:
        self.simulation, self.lane, self.on_progress = simulation, lane, on_progress
        self._tape, substances = Tape(), lane.model.project.substances
        self._ledgers = ledgers_of(substances, TracedLedger)
        setting = simulation.setting_for(lane.model)
        self._substances = {
            name: TracedPathways(name, substances[name], setting, ledger, self._tape)
            for name, ledger in self._ledgers.items()
        }
        for name, one in self._substances.items():
            for place in lane.substances[name].stores.mass_kg:
                one.stores.open(place)  # which may have been filled in an earlier block alone
        self.sensitivities = {name: one.sensitivities for name, one in self._substances.items()}

    def state(self, keys: list[tuple[str, str]]) -> list[np.ndarray]:
        return [self._substances[name].state[store] for name, store in keys]

    def retrace(self, leg: Leg, target: Target | None = None) -> None:
        self.simulation.restore_water(leg.water)
        left = len(leg.days)
        for days in _backwards(self.simulation, in_blocks(leg.days, self.simulation.block_days)):
            count = len(days.river.days)
            left -= count
            self._retrace_block(days, target, slice(left, left + count))
            self.on_progress("Tracing back", len(leg.days) - left, len(leg.days))

    def _retrace_block(self, days: Days, target: Target | None, span: slice) -> None:
        results = down_the_chain(
            self._ledgers, lambda name, formed: self._substances[name].advance(days, formed)
        )
        if target:
            weights = np.zeros(days.flows.local_m3.shape)
            weights[:, target.cell] = target.weights[span]
            traced: Any = series_of(results[target.substance], target.variable)
            traced.receive(weights)
        self._tape.play_backwards()

    def take_sensitivities(self) -> Sensitivities:
        """Those so far. Gathering starts again from zero."""
        taken = {name: [Loads(one) for one in own] for name, own in self.sensitivities.items()}
        for own in self.sensitivities.values():
            for one in own:
                one.clear()
        return taken


def _backwards(simulation: Simulation, blocks: list[np.ndarray]) -> Iterator[Days]:
    """The water of each block, the last first."""
    if len(blocks) == 1:
        yield simulation.advance_water(blocks[0])
        return
    size = sum(values.nbytes for values in simulation.water.state.values())
    length = -(-len(blocks) // max(_CHECKPOINT_BYTES // size, 2))
    groups = [blocks[first : first + length] for first in range(0, len(blocks), length)]
    checkpoints = [simulation.copy_of_water()]
    for group in groups[:-1]:
        for days in group:
            simulation.advance_water(days)
        checkpoints.append(simulation.copy_of_water())
    for group in reversed(groups):
        simulation.restore_water(checkpoints.pop())
        yield from _backwards(simulation, group)


def _add_steady_start(adjoint: _Adjoint, year: Leg, steady: SteadyState) -> None:
    """All earlier years at once: their sensitivities μ solve μ = λ + (μ taken back by a year).

    The unknown is μ × mass, which has the target's unit in every store. The result is scaled to
    what the starting state really gives, since that is steady within a tolerance only.
    """
    from scipy.sparse.linalg import LinearOperator, gmres

    keys = list(steady.mass_kg)
    mass, state = np.array(list(steady.mass_kg.values())), adjoint.state(keys)
    renewed = np.array([steady.renewed.get(key, np.ones(mass.shape[1])) for key in keys])
    at_start, of_run = (np.array(state) * mass).ravel(), adjoint.take_sensitivities()

    def less_a_year(change: np.ndarray) -> np.ndarray:
        worth = change.reshape(mass.shape) / renewed * (mass > 0)
        for store, values, held in zip(state, worth, mass, strict=True):
            store[:] = values / np.where(held > 0, held, 1.0)
        adjoint.take_sensitivities()
        adjoint.retrace(year)
        return (worth - np.array(state) * mass).ravel()

    if at_start.any():
        size = np.abs(at_start).max()
        operator = LinearOperator((mass.size, mass.size), less_a_year, dtype=float)
        solution, _ = gmres(
            operator, at_start / size, rtol=_STEADY_TOLERANCE, restart=_STEADY_YEARS, maxiter=1
        )
        less_a_year(solution)
    releases = adjoint.lane.model.inventory.releases
    parts = [
        (release.allocation.loads, earlier, later)
        for name, own in adjoint.sensitivities.items()
        for release, earlier, later in zip(releases[name].sources, own, of_run[name], strict=True)
    ]
    total = sum(effect_of(loads, earlier) for loads, earlier, _ in parts)
    for _, earlier, later in parts:
        for place in earlier:
            earlier[place] = earlier[place] * (at_start.sum() / total if total else 0.0)
        earlier.add_all(later)
