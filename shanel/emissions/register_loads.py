"""From a PRTR source's register to loads on cells and plants."""

import numpy as np

from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.places import DRAINS, RIVER
from shanel.emissions.register import Register, Spread
from shanel.grid import positions_of


def allocate_register(name: str, register: Register, territory: Territory) -> Allocation:
    facilities, cell, plant, amounts, spreads = register
    inside, named, sewer = cell >= 0, plant >= 0, amounts["wastewater"]
    allocation = Allocation(name, territory, register=register)
    allocation.transfer(plant[inside & named], sewer[inside & named])
    allocation.receive(plant[~inside], sewer[~inside])
    allocation.imported = float(sewer[~inside].sum())
    rest = amounts | {"wastewater": sewer * ~named}
    rows: dict[Spread | None, list[int]] = {}
    for row in np.flatnonzero(inside).tolist():
        rows.setdefault(spreads[row], []).append(row)
    for spread, its in rows.items():
        if spread:
            totals = {medium: float(kg[its].sum()) for medium, kg in rest.items()}
            _spread_out(allocation, spread, totals)
        else:
            lon, lat = positions_of(facilities[row] for row in its)
            own = {medium: kg[its] for medium, kg in rest.items()}
            _release(allocation, RIVER, cell[its], lon, lat, own)
    return allocation


def _spread_out(allocation: Allocation, spread: Spread, totals: dict[str, float]) -> None:
    lon, lat = (one[spread.cells] for one in allocation.territory.catchment.lon_lat)
    amounts = {medium: kg * spread.shares for medium, kg in totals.items()}
    if totals.get("estimate"):
        sewered = allocation.release_unsewered(spread.cells, amounts["estimate"])
        if spread.people:
            per_person = totals["estimate"] / spread.people
            allocation.transfer_by_people_served(per_person, float(sewered.sum()))
        else:
            amounts["wastewater"] += sewered
    _release(allocation, DRAINS if spread.drains else RIVER, spread.cells, lon, lat, amounts)


def _release(
    allocation: Allocation,
    water: str,
    cells: np.ndarray,
    lon: np.ndarray,
    lat: np.ndarray,
    amounts: dict[str, np.ndarray],
) -> None:
    allocation.release(water, cells, amounts["water"])
    allocation.release_to_air(cells, amounts["air"])
    allocation.release_on_land(cells, amounts["soil"])
    allocation.transfer_to_nearest(lon, lat, amounts["wastewater"])
