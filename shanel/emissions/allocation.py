"""Where each source's load goes: straight to the river, to a plant, or out by sewer."""

from dataclasses import dataclass, field

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.emissions.sewers import Sewers
from shanel.errors import InputError
from shanel.grid import place
from shanel.journal import Journal
from shanel.project.sources import Source
from shanel.units import KG_PER_G, M2_PER_KM2


@dataclass
class Allocation:
    """One source, in kg a year."""

    name: str
    local: np.ndarray  # to each cell's reach, past no plant
    to_plants: np.ndarray  # received by each plant; by those outside the catchment, nothing
    emitted: float = 0.0  # in the catchment, to water or wastewater
    imported: float = 0.0  # by sewer, from people outside the catchment
    exported: float = 0.0  # by sewer
    by_industry: dict[str, float] = field(default_factory=dict)
    guessed_plants: set[int] = field(default_factory=set)  # that receive it for being nearest
    facilities: set[tuple[str, str, float, float]] = field(
        default_factory=set
    )  # name, route, place

    @classmethod
    def empty(cls, name: str, sewers: Sewers) -> "Allocation":
        return cls(name, np.zeros(len(sewers.population)), np.zeros(len(sewers.plants)))

    def release(self, cells: np.ndarray, amounts: np.ndarray) -> None:
        self.emitted += float(amounts.sum())
        np.add.at(self.local, cells, amounts)

    def transfer(self, plants: np.ndarray, amounts: np.ndarray, sewers: Sewers) -> None:
        """From within the catchment to these plants."""
        self.emitted += float(amounts.sum())
        inside = sewers.inside[plants]
        np.add.at(self.to_plants, plants[inside], amounts[inside])
        self.exported += float(amounts[~inside].sum())

    def transfer_to_nearest(
        self, lon: np.ndarray, lat: np.ndarray, amounts: np.ndarray, sewers: Sewers
    ) -> None:
        if sewers.plants:
            plants = sewers.nearest_plant(lon, lat)
            self.guessed_plants.update(plants[amounts > 0].tolist())
            self.transfer(plants, amounts, sewers)
        else:
            self.emitted += float(amounts.sum())
            self.exported += float(amounts.sum())


def allocate(source: Source, catchment: Catchment, sewers: Sewers, journal: Journal) -> Allocation:
    """For every kind of source but a PRTR table."""
    allocation = Allocation.empty(source.name, sewers)
    if source.share_to_water < 1:
        journal.note(
            f'Source "{source.name}": {100 * source.share_to_water:g} % reaches water, and '
            "the rest is not followed."
        )
    if source.kind == "point":
        _point(allocation, source, catchment, sewers)
        return allocation
    weights = _weights(source.spread_by or "population", catchment, sewers)
    per_unit = _per_unit(source, float(weights.sum()), journal) * source.share_to_water
    cells = np.flatnonzero(weights)
    amounts = per_unit * weights[cells]
    coverage = sewers.coverage if source.to == "wastewater" else 0.0
    allocation.release(cells, amounts * (1 - coverage))
    if source.to == "wastewater" and source.spread_by in (None, "population"):
        _by_people_served(allocation, per_unit, float(amounts.sum()) * coverage, sewers)
    elif coverage:
        lon, lat = catchment.lon_lat
        allocation.transfer_to_nearest(lon[cells], lat[cells], amounts * coverage, sewers)
    return allocation


def _by_people_served(
    allocation: Allocation, per_person: float, sewered: float, sewers: Sewers
) -> None:
    """What is sewered here, less what the plants receive, crosses the divide."""
    allocation.emitted += sewered
    allocation.to_plants += per_person * sewers.served
    surplus = sewered - float(allocation.to_plants.sum())
    if abs(surplus) > 1e-12 * sewered:
        allocation.exported += max(surplus, 0.0)
        allocation.imported += max(-surplus, 0.0)


def _point(allocation: Allocation, source: Source, catchment: Catchment, sewers: Sewers) -> None:
    lon, lat = np.array([source.lon], float), np.array([source.lat], float)
    amount = np.array([source.kg_per_year], float) * source.share_to_water
    cell = catchment.cell_at(lon, lat)
    where = f'Source "{source.name}"'
    if cell[0] < 0:
        middle = place(*(float(np.median(one)) for one in catchment.lon_lat))
        raise InputError(
            f"{where} at {place(lon[0], lat[0])} is outside the catchment, which lies around "
            f"{middle}. Check lon and lat."
        )
    if source.plant:
        allocation.transfer(np.array([sewers.plant_named(source.plant, where)]), amount, sewers)
        return
    coverage = sewers.coverage if source.to == "wastewater" else 0.0
    allocation.release(cell, amount * (1 - coverage))
    if coverage:
        allocation.transfer_to_nearest(lon, lat, amount * coverage, sewers)


def _weights(name: str, catchment: Catchment, sewers: Sewers) -> np.ndarray:
    """A layer's amounts, or the km² of a land use or of all land."""
    if name == "population":
        return sewers.population
    if name in catchment.layers:
        return catchment.layers[name]
    return catchment.land_use.get(name, 1.0) * catchment.network.area_m2 / M2_PER_KM2


def _per_unit(source: Source, total: float, journal: Journal) -> float:
    """kg a year for each unit of what the source is spread by."""
    where = f'Source "{source.name}"'
    if not total:
        message = (
            f"{where}: the catchment has no {source.spread_by or 'population'} to spread it by."
        )
        if source.spread_by and not source.national_total:
            raise InputError(f"{message} Choose another spread_by.")
        journal.warn(f"{message} It releases nothing.")
    if source.g_per_person_year is not None:
        return source.g_per_person_year * KG_PER_G
    assert source.kg_per_year is not None  # the schema sees to that
    if not source.national_total:
        journal.note(f"{where} has no national_total, so all of it is released in the catchment.")
        return source.kg_per_year / total
    if total > 1.02 * source.national_total:
        raise InputError(
            f"{where}: national_total is {source.national_total:,.0f}, less than the "
            "catchment's own "
            f"{source.spread_by}, {total:,.0f}. Give it in the layer's unit (km² for a land use)."
        )
    return source.kg_per_year / source.national_total
