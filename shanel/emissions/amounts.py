"""Sources that give an amount: at a point, for each person, or spread by a map."""

import numpy as np

from shanel.catchment import swapped
from shanel.catchment.cells import Catchment
from shanel.catchment.surfaces import OPEN_WATER, PAVED, SOILS
from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.places import DRAINS, RIVER
from shanel.emissions.timing import yearly_amount
from shanel.errors import InputError
from shanel.grid import place
from shanel.journal import Journal
from shanel.project.sources import Source
from shanel.units import KG_PER_G, M2_PER_KM2


def allocate_amount(source: Source, territory: Territory, journal: Journal) -> Allocation:
    allocation = Allocation(source.name, territory)
    if source.share_to_water < 1:
        journal.note(
            f"{source.label}: {100 * source.share_to_water:g} % reaches water, and "
            "the rest is not followed."
        )
    if source.kind == "point":
        cells = np.array([cell_of_point(source, territory.catchment, journal)])
        weights, per_unit = np.ones(1), yearly_amount(source)
        lon, lat = np.array([source.lon], float), np.array([source.lat], float)
    else:
        weights = weights_of(source.spread_by or "population", territory)
        per_unit = amount_per_unit(source, yearly_amount(source), float(weights.sum()), journal)
        cells = np.flatnonzero(weights)
        weights, (lon, lat) = weights[cells], (one[cells] for one in territory.catchment.lon_lat)
    per_unit *= source.share_to_water
    amounts = per_unit * weights

    if source.to == "water":
        by_drain = source.kind != "point" if source.drains is None else source.drains
        allocation.release(DRAINS if by_drain else RIVER, cells, amounts)
    elif source.to == "air":
        allocation.release_to_air(cells, amounts)
    elif source.to == "soil":
        allocation.release_on_land(cells, amounts, _surfaces(source, cells, territory, journal))
    elif source.plant:
        plant = territory.sewers.plant_named(source.plant, source.label)
        allocation.transfer(np.array([plant]), amounts)
    elif source.kind != "point" and source.spread_by in (None, "population"):
        sewered = allocation.release_unsewered(cells, amounts)
        allocation.transfer_by_people_served(per_unit, float(sewered.sum()))
    else:
        allocation.transfer_to_nearest(lon, lat, allocation.release_unsewered(cells, amounts))
    return allocation


def cell_of_point(source: Source, catchment: Catchment, journal: Journal) -> int:
    """The cell that it lies in or, with area_km2, that of the river which it means."""
    assert source.lon is not None and source.lat is not None  # the schema sees to that
    where = source.label
    if source.area_km2:
        return catchment.snap((source.lon, source.lat), source.area_km2, where, journal)
    lon, lat = np.array([source.lon]), np.array([source.lat])
    cell = int(catchment.cell_at(lon, lat)[0])
    if cell < 0:
        middle = place(*(float(np.median(one)) for one in catchment.lon_lat))
        raise InputError(
            f"{where} at {place(source.lon, source.lat)} is outside the catchment, which lies "
            f"around {middle}. {swapped.remedy(catchment.grid, source.lon, source.lat)}"
        )
    if source.to == "water" and (doubt := catchment.doubt_about(cell, where)):
        (journal.warn if source.kind == "spill" else journal.note)(doubt)
    catchment.report_snapped("sources", [source.name], lon, lat, journal)
    return cell


def _surfaces(
    source: Source, cells: np.ndarray, territory: Territory, journal: Journal
) -> dict[str, np.ndarray] | None:
    """The shares of a release to soil. What is spread by a land use falls on that land use."""
    use = source.spread_by
    if source.onto:
        return {source.onto: np.ones(len(cells))}
    if use == OPEN_WATER:
        raise InputError(f'{source.label} is spread by water. Write to = "water", or onto.')
    if use in SOILS:
        soil = territory.surfaces[use][cells]
        return {use: soil, PAVED: territory.catchment.land_use[use][cells] - soil}
    journal.note(f"{source.label} has no onto, so it falls on all the land of its cells.")
    return None


def weights_of(name: str, territory: Territory) -> np.ndarray:
    """A layer's amounts, or the km² of a land use or of all land."""
    catchment = territory.catchment
    if name == "population":
        return territory.sewers.population
    if name in catchment.layers:
        return catchment.layers[name]
    return catchment.land_use.get(name, 1.0) * catchment.network.area_m2 / M2_PER_KM2


def amount_per_unit(source: Source, amount: float, total: float, journal: Journal) -> float:
    """kg a year for each unit of what the source is spread by."""
    where = source.label
    if not total:
        message = (
            f"{where}: the catchment has no {source.spread_by or 'population'} to spread it by."
        )
        if source.spread_by and not source.national_total:
            raise InputError(f"{message} Choose another spread_by.")
        journal.warn(f"{message} It releases nothing.")
    if source.kind == "per person":
        return amount * KG_PER_G
    if not source.national_total:
        journal.note(f"{where} has no national_total, so all of it is released in the catchment.")
        return amount / total
    if total > 1.02 * source.national_total:
        raise InputError(
            f"{where}: national_total is {source.national_total:,.0f}, less than the "
            f"catchment's own {source.spread_by}, {total:,.0f}. Give it in the layer's unit (km² "
            "for a land use)."
        )
    return amount / source.national_total
