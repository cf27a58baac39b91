"""A project's inflows, withdrawals, lakes and dams, in their cells and with their schedules."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.snapping import within_reach
from shanel.errors import Faults, InputError
from shanel.hydrology.given_faults import LARGE_RIVER_M3_S
from shanel.hydrology.intakes import Intakes, Orders
from shanel.journal import Journal
from shanel.project.schema import Project
from shanel.project.waterworks import Dam, Inflow, Lake, Withdrawal
from shanel.timelines import Timeline, load_timeline
from shanel.units import M2_PER_KM2

_SCHEDULED = ("m3_s", "share_of_flow", "leave_m3_s", "release_m3_s")

Settings = TypeVar("Settings", Inflow, Withdrawal, Lake)


@dataclass(frozen=True)
class Placed(Generic[Settings]):
    settings: Settings
    cell: int
    timelines: dict[str, Timeline]  # by key; of an inflow's concentrations, by substance too

    def on(self, key: str, days: np.ndarray, otherwise: float) -> np.ndarray:
        timeline = self.timelines.get(key)
        return timeline.on(days) if timeline else np.full(len(days), otherwise)


class Return(NamedTuple):
    cell: int
    share: float


@dataclass(frozen=True)
class Waterworks:
    """Withdrawals and lakes are in the order of their cells."""

    inflows: list[Placed[Inflow]]
    withdrawals: list[Placed[Withdrawal]]
    returns: list[Return]  # of each withdrawal
    lakes: list[Placed[Lake]]

    @cached_property
    def intakes(self) -> Intakes:
        shares = np.array([one.share for one in self.returns], float)
        return Intakes(cells_of(self.withdrawals), cells_of(self.returns), shares)

    def require(self, days: np.ndarray, purpose: str) -> None:
        works: list[Placed] = [*self.inflows, *self.withdrawals, *self.lakes]
        for placed in works:
            for timeline in placed.timelines.values():
                timeline.require(days, purpose)

    def orders(self, days: np.ndarray) -> Orders:
        demand = by_day(self.withdrawals, "m3_s", days, math.inf)
        drawn = np.zeros((len(days), len(self.lakes)))
        for intake, lake in np.argwhere(self.intakes.cell[:, None] == cells_of(self.lakes)):
            if self.withdrawals[intake].settings.is_plain_demand:
                drawn[:, lake] += demand[:, intake]
        return Orders(
            demand,
            by_day(self.withdrawals, "share_of_flow", days, 1.0),
            by_day(self.withdrawals, "leave_m3_s", days, 0.0),
            by_day(self.lakes, "release_m3_s", days, 1.0),
            drawn,
        )


def cells_of(placed: list) -> np.ndarray:
    return np.array([one.cell for one in placed], np.int64)


def renumbered_order(placed: list, new_cell: np.ndarray) -> np.ndarray:
    """Their numbers in the order of their new cells, without those whose new cell is -1."""
    cells = new_cell[cells_of(placed)]
    return np.argsort(cells, kind="stable")[np.count_nonzero(cells < 0) :]


def by_day(placed: list[Placed], key: str, days: np.ndarray, otherwise: float) -> np.ndarray:
    """As (day, place)."""
    values = np.empty((len(days), len(placed)))
    for number, one in enumerate(placed):
        values[:, number] = one.on(key, days, otherwise)
    return values


def concentration_key(substance_id: str) -> str:
    return f"concentration_ug_l.{substance_id}"


def place_waterworks(project: Project, catchment: Catchment, journal: Journal) -> Waterworks:
    inflows = [_inflow(one, catchment, journal) for one in project.inflows]
    withdrawals = [_withdrawal(one, catchment, journal) for one in project.withdrawals]
    lakes = [_lake(one, catchment, journal) for one in (*project.lakes, *project.dams)]
    withdrawals.sort(key=lambda one: one.cell)
    lakes.sort(key=lambda one: one.cell)
    _refuse_shared_cells(lakes, "Join them into one")
    _refuse_shared_cells([one for one in inflows if not one.timelines.get("m3_s")], "Keep one")
    for one in withdrawals:
        if one.cell in cells_of(lakes):
            origin = "the store" if one.settings.is_plain_demand else "the outflow alone"
            journal.note(
                f'Withdrawal "{one.settings.name}" is at a lake or dam, and draws on {origin}.'
            )
    returns = [_return(one, catchment, journal) for one in withdrawals]
    return Waterworks(inflows, withdrawals, returns, lakes)


def timelines_of(works: Inflow | Withdrawal | Lake, journal: Journal) -> dict[str, Timeline]:
    schedules = {key: getattr(works, key, None) for key in _SCHEDULED}
    if isinstance(works, Inflow):
        levels = works.concentration_ug_l.items()
        schedules |= {concentration_key(name): one for name, one in levels}
    what, timelines = f'{type(works).__name__} "{works.name}"', {}
    with Faults() as faults:
        for key, given in schedules.items():
            if given is not None:
                most = 1.0 if key == "share_of_flow" else math.inf
                with faults.caught():
                    timelines[key] = load_timeline(given, f"{what}, {key}", journal, highest=most)
    return timelines


def _inflow(inflow: Inflow, catchment: Catchment, journal: Journal) -> Placed[Inflow]:
    what = f'Inflow "{inflow.name}"'
    cell = own_cell(inflow, catchment, what, journal)
    timelines = timelines_of(inflow, journal)
    if "m3_s" in timelines and (mean := timelines["m3_s"].mean) > LARGE_RIVER_M3_S:
        journal.warn(f"{what} brings {mean:,.0f} m³/s. Check that this is not m³ a day, or L/s.")
    return Placed(inflow, cell, timelines)


def _withdrawal(one: Withdrawal, catchment: Catchment, journal: Journal) -> Placed[Withdrawal]:
    what = f'Withdrawal "{one.name}"'
    cell = catchment.snap((one.lon, one.lat), one.area_km2, what, journal)
    return Placed(one, cell, timelines_of(one, journal))


def _return(placed: Placed[Withdrawal], catchment: Catchment, journal: Journal) -> Return:
    withdrawal, what = placed.settings, f'The return of "{placed.settings.name}"'
    if target := withdrawal.return_to:
        cell = catchment.snap((target.lon, target.lat), target.area_km2, what, journal)
        return Return(cell, 1.0 if withdrawal.return_share is None else withdrawal.return_share)
    if not withdrawal.return_share:
        return Return(placed.cell, 0.0)
    if (below := int(catchment.network.downstream[placed.cell])) < 0:
        raise InputError(f"{what} has no cell below the intake to go to. Give return_to.")
    return Return(below, withdrawal.return_share)


def _lake(lake: Lake, catchment: Catchment, journal: Journal) -> Placed[Lake]:
    what = f'{type(lake).__name__} "{lake.name}"'
    cell = own_cell(lake, catchment, what, journal)
    drained_km2 = catchment.network.upstream_area_m2[cell] / M2_PER_KM2
    if lake.surface_km2 > drained_km2 and not catchment.rivers_only:
        journal.warn(
            f"{what} covers {lake.surface_km2:g} km², but only {drained_km2:,.1f} km² drain to it. "
            "Check that its position is its outlet's, and that surface_km2 is not in hectares."
        )
    if isinstance(lake, Dam) and lake.release_m3_s is None and not lake.release_rule:
        journal.note(f"{what} has no release or rule, so it releases in proportion to its fill.")
    return Placed(lake, cell, timelines_of(lake, journal))


def own_cell(point: Inflow | Lake, catchment: Catchment, what: str, journal: Journal) -> int:
    """Without area_km2 it stays where it is, and never moves onto a larger river beside it."""
    if point.area_km2:
        return catchment.snap((point.lon, point.lat), point.area_km2, what, journal)
    near, distance = within_reach(catchment.grid, catchment.index, point.lon, point.lat, what)
    if distance[0] > catchment.grid.typical_size_m():
        journal.note(f"{what} is placed {distance[0]:,.0f} m from its given position.")
    if doubt := catchment.doubt_about(int(near[0]), what):
        journal.warn(doubt)
    return int(near[0])


def _refuse_shared_cells(placed: list[Placed], remedy: str) -> None:
    names: dict[int, str] = {}
    for one in placed:
        if names.setdefault(one.cell, one.settings.name) != one.settings.name:
            raise InputError(
                f'"{names[one.cell]}" and "{one.settings.name}" lie in the same cell. {remedy}, or '
                "use a finer grid."
            )
