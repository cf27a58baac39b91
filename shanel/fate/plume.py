"""A spill and its products on their way down, followed apart from all else in fine steps.

The model is linear, so a plume adds to the rest. Once its front has passed, it goes on in ordinary
steps while lakes or the bed feed it. What is left when its water is clean joins the rest.
"""

from typing import NamedTuple

import numpy as np

from shanel.emissions.inventory import Spill
from shanel.emissions.places import RIVER, Loads
from shanel.fate.environment import Conditions
from shanel.fate.ledger import down_the_chain
from shanel.fate.pathways import Days, Pathways
from shanel.fate.plume_frames import PlumeFrames
from shanel.fate.river import InRiver, River
from shanel.fate.spill_path import SpillPath, path_from
from shanel.hydrology.channel import Routing
from shanel.hydrology.intakes import ELSEWHERE
from shanel.project.schema import with_products
from shanel.units import SECONDS_PER_DAY, SECONDS_PER_HOUR

_TRAVEL_TIMES = 3  # after the release has ended, and a day, the front has passed
_MOST_FINE_DAYS = 90
_CLEAN_SHARE = 1e-4  # of the spill


class Samples(NamedTuple):
    """At the top of the watched cells, as (period, cell)."""

    seconds: np.ndarray  # of each period's middle, since the spill began
    lengths_s: np.ndarray
    total_kg_m3: np.ndarray
    load_kg: np.ndarray


class Plume:
    CHANGING = ("rivers", "samples", "frames")

    def __init__(self, spill: Spill, substances: dict[str, Pathways], watched: list[int]) -> None:
        self.spill = spill
        properties = {name: one.substance for name, one in substances.items()}
        family = with_products([spill.source.substance], properties)
        self._wholes = {name: one for name, one in substances.items() if name in family}
        whole = next(iter(self._wholes.values())).river.environment
        self.path: SpillPath = path_from(spill.cell, whole)
        self.rivers = {
            name: River(one.substance, self.path.environment, one.ledger)
            for name, one in self._wholes.items()
        }
        self.watched = [cell for cell in dict.fromkeys(watched) if cell in self.path.cells]
        self._probes = self.path.first[np.searchsorted(self.path.cells, self.watched)]
        self.samples: dict[str, list[Samples]] = {name: [] for name in self.rivers}
        passage_s = spill.source.hours * SECONDS_PER_HOUR + self.path.mean_travel_s
        self.frames = {name: PlumeFrames(max(passage_s, SECONDS_PER_HOUR)) for name in self.rivers}

    def advance(self, today: Days) -> dict[str, InRiver]:
        """One day. Returns its results on the cells of the path."""
        routing, path = today.flows.routing, self.path
        midnight_s = self._seconds_at(today.river.days[0])
        totals = {name: np.zeros((4, len(path.cell_of_piece))) for name in self.rivers}
        is_fine = not self._front_has_passed(today)
        for step in range(routing.substeps):
            pieces = path.routing(routing, step, path.periods_in(routing, step) if is_fine else 1)
            start_s = midnight_s + step * SECONDS_PER_DAY / routing.substeps
            for name, fine in self._advance_step(today, pieces, start_s).items():
                *means, load_kg = fine
                totals[name][:3] += [one.mean(axis=0) / routing.substeps for one in means]
                totals[name][3] += load_kg.sum(axis=0)
        return {name: self._on_cells(InRiver(*total)) for name, total in totals.items()}

    def has_passed(self, today: Days) -> bool:
        return self._front_has_passed(today) and self.share_in_water() < _CLEAN_SHARE

    def share_in_water(self) -> float:
        """Of the spill's mass, with its products."""
        assert self.spill.source.kg  # the schema sees to that
        return sum(one.stored_kg()["water"] for one in self.rivers.values()) / self.spill.source.kg

    def dissolve(self) -> None:
        for name, river in self.rivers.items():
            for fine, whole in zip(river.state, self._wholes[name].river.state, strict=True):
                np.add.at(whole, self.path.cell_of_piece, fine)
                fine[:] = 0.0

    def _front_has_passed(self, today: Days) -> bool:
        since_s = self._seconds_at(today.river.days[0]) - self.spill.source.hours * SECONDS_PER_HOUR
        travel_s = self.path.travel_s(today.flows.routing).sum(axis=1).max()
        longest_s = _MOST_FINE_DAYS * SECONDS_PER_DAY
        return since_s >= min(_TRAVEL_TIMES * travel_s + SECONDS_PER_DAY, longest_s)

    def _seconds_at(self, day: np.datetime64) -> float:
        return float((day - self.spill.start) / np.timedelta64(1, "s"))

    def _advance_step(self, today: Days, routing: Routing, start_s: float) -> dict[str, InRiver]:
        path, cell = self.path, self.path.cell_of_piece
        periods = len(routing.discharge_m3_s)
        edges_s = start_s + np.arange(periods + 1) * routing.period_s
        edges_s[-1] = start_s + SECONDS_PER_DAY / today.flows.routing.substeps
        warmth = np.broadcast_to(today.river.temperature_c, today.flows.local_m3.shape)[:, cell]
        conditions = Conditions(path.environment, routing, today.river.days.repeat(periods), warmth)
        seepage = today.seepage_m3
        if seepage is not None:
            share = routing.period_s / SECONDS_PER_DAY / np.repeat(path.counts, path.counts)
            seepage = np.ascontiguousarray(seepage[:, cell] * share)

        def advance(name: str, loads: Loads) -> InRiver:
            river = self.rivers[name]
            if name == self.spill.source.substance:
                spilled = np.zeros(routing.discharge_m3_s.shape)
                spilled[:, 0] = np.diff(self._spilled_before(edges_s))
                river.ledger.gain("spilled", spilled[:, 0])
                loads.add(RIVER, spilled)
            fine = river.advance(conditions, loads, seepage)
            self._hand_over_returns(name)
            middle_s = (edges_s[:-1] + edges_s[1:]) / 2
            sampled = fine.total_kg_m3[:, self._probes], fine.load_kg[:, self._probes]
            _extend(self.samples[name], Samples(middle_s, np.diff(edges_s), *sampled))
            self.frames[name].add(edges_s, fine.total_kg_m3)
            return fine

        return down_the_chain({name: one.ledger for name, one in self.rivers.items()}, advance)

    def _spilled_before(self, seconds: np.ndarray) -> np.ndarray:
        """A spill with no duration takes a second. Times are rounded, to join from step to step."""
        source = self.spill.source
        assert source.kg  # the schema sees to that
        duration_s = max(source.hours * SECONDS_PER_HOUR, 1.0)
        return source.kg * np.clip(np.round(seconds, 3) / duration_s, 0.0, 1.0)

    def _hand_over_returns(self, name: str) -> None:
        """What a withdrawal carries to another river goes on there in the ordinary steps."""
        whole, passed = self._wholes[name].river, self.path.intakes_passed
        intakes = self.path.environment.intakes
        leaving = (
            self.rivers[name].taken_kg * intakes.return_share * (intakes.return_cell == ELSEWHERE)
        )
        np.add.at(whole.state.returning_kg, whole.environment.intakes.return_cell[passed], leaving)

    def _on_cells(self, pieces: InRiver) -> InRiver:
        path = self.path
        in_bed = np.add.reduceat(pieces.bed_kg_kg, path.first) / path.counts
        return InRiver(*(one[path.last] for one in pieces))._replace(bed_kg_kg=in_bed)


def _extend(parts: list[Samples], new: Samples) -> None:
    """Parts of like length are joined, so that a checkpoint has few arrays to write."""
    parts.append(new)
    while len(parts) > 1 and len(parts[-2][0]) <= 2 * len(parts[-1][0]):
        parts[-2:] = [Samples(*map(np.concatenate, zip(*parts[-2:], strict=True)))]
