"""`follow_routes` for all stores in one kernel, with no array between them."""

import itertools
from typing import NamedTuple

import numpy as np

from shanel.catchment.surfaces import SOILS
from shanel.compiling import kernel, scalar
from shanel.emissions.places import RIVER, Loads
from shanel.fate.ledger import Ledger
from shanel.fate.routes import Drivers, Route, Routes
from shanel.fate.rows import rows_of
from shanel.fate.stores import Stores, over_the_period
from shanel.recycling import fresh
from shanel.vectors import (
    SUMS,
    WIDTH,
    add_up,
    address_of,
    each,
    fused,
    load,
    moved,
    span,
    store,
    width_of,
)

_BAND = 1024  # cells, which stay in the processor's cache through all stores
_NONE = -1
# The arrays that the kernel is given begin with these, then each store's gain, mass and turnover.
_TO_RIVER, _INTO_RIVER, _IN_SOIL, _PER_KG, _STORES = range(5)
# The rows of its room to work in: these, then what each store and the river gain from stores.
_RATE, _MEAN, _FLUSHING, _TOPSOIL, _GAINS = range(5)
_BYTES = 8


class _Table(NamedTuple):
    """By store, then by way. A way is all the routes of a store with one driver and one end."""

    first: np.ndarray  # of its ways. That one is steady, and leads nowhere
    is_topsoil: np.ndarray
    rate: np.ndarray  # as (flooded, way)
    driver: np.ndarray  # this and the next are numbers of arrays
    days: np.ndarray
    depth_m: np.ndarray
    target: np.ndarray  # a store's number, or the river's after them


class RoutesAtOnce:
    def __init__(self, routes: Routes) -> None:
        self.places = list(routes)
        ways: dict[tuple[str, str | None, str | None], Route] = {}
        for place, own in routes.items():
            for route in (Route("", 0.0), *own):
                ways.setdefault((place, route.driver, route.to), route)
        self._routes = [route for own in routes.values() for route in own]
        numbers = {key: number for number, key in enumerate(ways)}
        self._way = [
            numbers[place, one.driver, one.to] for place in routes for one in routes[place]
        ]
        self._rates = np.array(
            [[one.rate_when(on) for one in self._routes] for on in (False, True)]
        )
        rates = np.array([np.bincount(self._way, own, len(ways)) for own in self._rates])
        acting = [way for way, own in zip(ways.values(), rates.T, strict=True) if own.any()]
        self._drivers = list(dict.fromkeys(way.driver for way in acting if way.driver))
        self._days = [way.flushing[0] for way in ways.values() if way.flushing]
        arrays = itertools.count(_STORES + 3 * len(routes))
        of_driver: dict[str | None, int] = {name: next(arrays) for name in self._drivers}
        targets: dict[str | None, int] = {to: n for n, to in enumerate([*routes, RIVER])}
        self._table = _Table(
            np.array([*(numbers[place, None, None] for place in routes), len(ways)]),
            np.array([place in SOILS for place in routes]),
            rates,
            np.array([of_driver.get(way.driver, _NONE) for way in ways.values()]),
            np.array([next(arrays) if way.flushing else _NONE for way in ways.values()]),
            np.array([way.flushing[1] if way.flushing else 0.0 for way in ways.values()]),
            np.array([targets.get(way.to, _NONE) for way in ways.values()]),
        )

    def follow(
        self,
        drivers: Drivers,
        flooded: np.ndarray,
        loads: Loads,
        stores: Stores,
        ledger: Ledger,
        per_kg_of_topsoil: np.ndarray,
    ) -> np.ndarray | None:
        """The mean concentration in the topsoil; None if it is clean."""
        shape = len(flooded), stores.cells
        to_river = fresh(shape)
        in_soil = fresh(shape) if self._table.is_topsoil.any() else None
        arrays = [to_river, loads.pop(RIVER, None), in_soil, per_kg_of_topsoil]
        for place in self.places:
            arrays += [loads.pop(place, None), stores.open(place), stores.turnover[place]]
        rows = [rows_of(one) for one in (*arrays, *map(drivers, self._drivers), *self._days)]
        # The kernel gets their addresses, since it could not pick from a list at any speed.
        assert all(one.shape in (shape, (1, shape[1]), (0, 0)) for one in rows)
        starts = np.array([one.ctypes.data if len(one) else 0 for one in rows])
        strides = np.array([one.strides[0] if len(one) > 1 else 0 for one in rows])
        exposures = _follow(self._table, starts, strides, flooded, stores.cells).sum(axis=2)
        amounts = (self._rates * exposures[:, self._way]).sum(axis=0)
        for route, amount in zip(self._routes, amounts.tolist(), strict=True):
            (ledger.moved if route.to else ledger.lost)[route.term] += amount
        loads[RIVER] = to_river
        return in_soil


@kernel
def _follow(
    table: _Table, starts: np.ndarray, strides: np.ndarray, flooded: np.ndarray, cells: int
) -> np.ndarray:
    """Returns the partial sums of mass × driver, as (flooded, way, part)."""
    sums, rows = np.zeros((2, len(table.target), SUMS)), np.empty_like(starts)
    room = np.zeros((_GAINS + len(table.first), _BAND + SUMS))
    whole = cells - cells % WIDTH
    for day in range(len(flooded)):
        rates, own = table.rate[int(flooded[day])], sums[int(flooded[day])]
        for first in range(0, whole, _BAND):
            _point(rows, starts, strides, day, first)
            _all_stores(span(0, WIDTH), min(_BAND, whole - first), table, rates, rows, room, own)
        _point(rows, starts, strides, day, whole)
        _all_stores(whole, cells - whole, table, rates, rows, room, own)
    return sums


@scalar
def _point(rows: np.ndarray, starts: np.ndarray, strides: np.ndarray, day: int, cell: int) -> None:
    for number in range(len(rows)):
        start = starts[number]
        rows[number] = start + day * strides[number] + cell * _BYTES if start else 0


@scalar
def _all_stores(
    like: int,
    count: int,
    table: _Table,
    rates: np.ndarray,
    rows: np.ndarray,
    room: np.ndarray,
    sums: np.ndarray,
) -> None:
    """So many cells from where the rows point, in places as wide as `like`."""
    cells, stores = range(0, count, width_of(like)), len(table.is_topsoil)
    for number in range(stores):
        first, steady = table.first[number], 0.0
        for way in range(first, table.first[number + 1]):
            if table.driver[way] == _NONE:
                steady += rates[way]
            elif rates[way]:
                _add_rate(like, cells, table, way, rates[way], rows, room)
        own, gains = rows[_STORES + 3 * number :], room[_GAINS + number]
        add_up(
            sums[first], _advance(like, cells, steady, own, gains, room, table.is_topsoil[number])
        )
        for way in range(first + 1, table.first[number + 1]):
            if rates[way]:
                driver = rows[table.driver[way]] if table.driver[way] != _NONE else 0
                driver = address_of(room[_FLUSHING]) if table.days[way] != _NONE else driver
                target = address_of(room[_GAINS + table.target[way]])
                target = target if table.target[way] != _NONE else 0
                add_up(sums[way], _take(like, cells, rates[way], driver, room[_MEAN], target))
    for cell in cells:
        at = moved(like, cell)
        store(rows[_TO_RIVER], at, _with_outside(room[_GAINS + stores], rows[_INTO_RIVER], at))
        if rows[_IN_SOIL]:
            store(rows[_IN_SOIL], at, _emptied(room[_TOPSOIL], at) * load(rows[_PER_KG], at))


@scalar
def _add_rate(
    like: int,
    cells: range,
    table: _Table,
    way: int,
    rate: float,
    rows: np.ndarray,
    room: np.ndarray,
) -> None:
    total, driver, depth_m = room[_RATE], rows[table.driver[way]], table.depth_m[way]
    if table.days[way] == _NONE:
        for cell in cells:
            _add(total, moved(like, cell), rate, load(driver, moved(like, cell)))
    else:
        days = rows[table.days[way]]
        for cell in cells:
            at = moved(like, cell)
            share = load(driver, at) / fused(load(driver, at), load(days, at), depth_m)
            store(room[_FLUSHING], at, share)
            _add(total, at, rate, share)


@scalar
def _advance(
    like: int,
    cells: range,
    steady_rate: float,
    own: np.ndarray,
    gains: np.ndarray,
    room: np.ndarray,
    is_topsoil: bool,
) -> float:
    """Returns the sum of the mean masses."""
    outside, mass, turnover, total = own[0], own[1], own[2], each(0.0, like)
    for cell in cells:
        at = moved(like, cell)
        rate = _emptied(room[_RATE], at) + steady_rate
        mean, end = over_the_period(load(mass, at), _with_outside(gains, outside, at), rate)
        store(mass, at, end)
        store(room[_MEAN], at, mean)
        _add(turnover, at, rate)
        if is_topsoil:
            _add(room[_TOPSOIL], at, mean)
        total += mean
    return total


@scalar
def _take(
    like: int, cells: range, rate: float, driver: int, mean_kg: np.ndarray, target: int
) -> float:
    """Returns the sum of mass × driver. `driver` and `target` are addresses, or zero for none."""
    total = each(0.0, like)
    for cell in cells:
        at = moved(like, cell)
        exposed = load(mean_kg, at) * load(driver, at) if driver else load(mean_kg, at)
        total += exposed
        if target:
            _add(target, at, rate, exposed)
    return total


@scalar
def _add(row: np.ndarray | int, at: int, value: float, times: float = 1.0) -> None:
    store(row, at, fused(value, times, load(row, at)))


@scalar
def _emptied(row: np.ndarray, at: int) -> float:
    value = load(row, at)
    store(row, at, 0.0)
    return value


@scalar
def _with_outside(from_stores: np.ndarray, from_outside: int, at: int) -> float:
    gain = _emptied(from_stores, at)
    return gain + load(from_outside, at) if from_outside else gain
