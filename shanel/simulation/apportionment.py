"""Who gives how much of the concentration at a site.

A few contributors are followed in lanes of their own, which gives their days. Of many, one adjoint
pass gives every mean, and only the largest are then followed.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shanel.emissions.contributors import Contributor, Piece, pieces_of, releases_from
from shanel.errors import BudgetError, InputError
from shanel.journal import Journal
from shanel.project.schema import with_products
from shanel.simulation.adjoint import Target, effect_of, sensitivities, steady_state_of
from shanel.simulation.budget import TOLERANCE
from shanel.simulation.inquiry import Inquiry
from shanel.simulation.recording import series_of
from shanel.simulation.scenarios import of_substances
from shanel.simulation.starting import spin_up
from shanel.simulation.stepping import Block, Simulation
from shanel.simulation.tagging import other_origins, share_out, with_only

OTHERS = Contributor("all others", "rest")
_TRICKLE_M3_S = 1e-9


class Question(NamedTuple):
    substance: str
    variable: str
    cell: int
    by: str
    top: int  # the most contributors whose days are followed
    above: float | None  # only the days with a higher total count


class Apportionment(NamedTuple):
    """Series are over the inquiry's days, and means over those of them that are counted."""

    total: np.ndarray
    counted: np.ndarray
    means: dict[Contributor, float]  # the largest first
    daily: dict[Contributor, np.ndarray]


def apportion(inquiry: Inquiry, question: Question) -> Apportionment:
    inquiry = replace(inquiry, model=of_substances(inquiry.model, [question.substance]))
    substances = inquiry.model.project.substances
    forming = {one for one in substances if question.substance in with_products([one], substances)}
    pieces = pieces_of(inquiry.model.inventory, question.by)
    pieces = [piece for piece in pieces if piece.substance in forming]
    everyone = list(dict.fromkeys(piece.contributor for piece in pieces))
    are_few = len(everyone) <= question.top
    lanes = _Lanes(inquiry, question, _grouped(pieces, everyone * are_few), inquiry.journal)
    total, daily = lanes.run(for_adjoint=not are_few)
    counted = _counted_days(total, question.above)
    means = {who: float(series[counted].mean()) for who, series in daily.items()}
    if not are_few:
        del means[OTHERS]
        means |= lanes.trace_back(pieces, counted)
    if not are_few and question.top:
        largest = sorted(everyone, key=lambda who: -means[who])[: question.top]
        _, daily = _Lanes(inquiry, question, _grouped(pieces, largest), Journal()).run()
    _require_sum(np.array(list(means.values())), total[counted].mean())
    _require_sum(np.array(list(daily.values())).reshape(-1, len(total)), total)
    means = dict(sorted(means.items(), key=lambda item: -item[1]))
    in_order = {who: daily[who] for who in [*means, OTHERS] if who in daily}
    return Apportionment(total, counted, means, in_order)


class _Lanes:
    """The whole comes first, then the groups of pieces, then the other origins."""

    def __init__(
        self,
        inquiry: Inquiry,
        question: Question,
        groups: dict[Contributor, list[Piece] | None],
        journal: Journal,
    ) -> None:
        """A group of None is all the sources, as they are."""
        self.inquiry, self.question, model = inquiry, question, inquiry.model
        self.simulation = Simulation(model, inquiry.mean_runoff_mm_year)
        self.whole = self.simulation.add_lane(model, journal)
        inventory = model.inventory
        models = {
            who: with_only(model, releases_from(own, inventory) if own else inventory.releases)
            for who, own in groups.items()
        }
        self.parts = {
            who: self.simulation.add_lane(one, Journal())
            for who, one in (models | other_origins(model)).items()
        }

    def run(self, for_adjoint: bool = False) -> tuple[np.ndarray, dict[Contributor, np.ndarray]]:
        simulation, question = self.simulation, self.question
        simulation.legs = [] if for_adjoint else None
        spin_up(simulation, self.inquiry.on_progress)
        self._steady = None
        if simulation.model.run.steady_start:
            share_out(self.whole, list(self.parts.values()))
            self._steady = steady_state_of(self.parts[OTHERS]) if for_adjoint else None
        blocks: list[list[np.ndarray]] = [[] for _ in simulation.lanes]
        flows: list[np.ndarray] = []

        def record(block: Block) -> None:
            if not block.lane:
                flows.append(block.discharge_m3_s[:, question.cell].copy())
            values = series_of(block.substances[question.substance], question.variable)
            blocks[block.lane].append(values[:, question.cell].copy())

        simulation.run(record, self.inquiry.on_progress)
        self.whole.require_closed_budgets()
        # Where an intake takes all the water, the load that is left is rounding, and has no shares.
        self._is_real = (np.concatenate(flows) > _TRICKLE_M3_S) | (question.variable != "load")
        total, *parts = (
            (np.concatenate(one) * self._is_real)[self.inquiry.first :] for one in blocks
        )
        return total, dict(zip(self.parts, parts, strict=True))

    def trace_back(self, pieces: list[Piece], counted: np.ndarray) -> dict[Contributor, float]:
        weights = np.append(np.zeros(self.inquiry.first), counted / counted.sum())
        target = Target(*self.question[:3], weights * self._is_real)
        found = sensitivities(
            self.simulation, self.parts[OTHERS], target, self._steady, self.inquiry.on_progress
        )
        means: defaultdict[Contributor, float] = defaultdict(float)
        for who, substance, source, loads in pieces:
            means[who] += effect_of(loads(), found[substance][source])
        return means


def _grouped(
    pieces: list[Piece], named: list[Contributor]
) -> dict[Contributor, list[Piece] | None]:
    if pieces and not named:
        return {OTHERS: None}
    groups = defaultdict(list)
    for piece in pieces:
        groups[piece.contributor if piece.contributor in named else OTHERS].append(piece)
    return dict(groups)


def _counted_days(total: np.ndarray, above: float | None) -> np.ndarray:
    if above is not None and total.max() <= above:
        raise InputError(
            f"No day is above {above:g} at this site: the highest has {total.max():.3g}. Lower "
            "--above, or leave it out."
        )
    return total > (-np.inf if above is None else above)


def _require_sum(parts: np.ndarray, total: np.ndarray) -> None:
    error = np.max(np.abs(parts.sum(axis=0) - total))
    if not error <= TOLERANCE * np.max(total) + 1e-300:
        raise BudgetError(
            f"The shares miss the total by {error / np.max(total):.2g} of it. This is a fault in "
            "shanel; please report it."
        )
