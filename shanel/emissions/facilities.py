"""The facilities of a PRTR table: releases to water, soil and air, and transfers to sewers."""

from pathlib import Path

import numpy as np

from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.places import RIVER
from shanel.emissions.register import Register
from shanel.emissions.sewers import Sewers
from shanel.errors import InputError
from shanel.formats.prtr import Facility, read_prtr
from shanel.journal import Journal, some_of
from shanel.project.sources import Source

_COLUMNS = {
    "water": "water_kg_year",
    "wastewater": "sewer_kg_year",
    "soil": "soil_kg_year",
    "air": "air_kg_year",
}


def allocate_facilities(
    source: Source, path: Path, territory: Territory, journal: Journal
) -> Allocation:
    catchment, sewers = territory.catchment, territory.sewers
    listed = read_prtr(path, journal, columns=source.columns, substance=source.prtr_substance)
    facilities = _of_industries(listed, source, path)
    lon, lat = np.array([(one.lon, one.lat) for one in facilities]).reshape(-1, 2).T
    amounts = {
        medium: np.array([getattr(one, column) for one in facilities]) * (medium in source.media)
        for medium, column in _COLUMNS.items()
    }
    cell = catchment.cell_at(lon, lat)
    inside, sewer = cell >= 0, amounts["wastewater"]
    where = f'Source "{source.name}" ({path.name})'
    catchment.report_snapped("facilities", [one.name for one in facilities], lon, lat, journal)
    plant = _named_plants(facilities, inside & (sewer > 0), sewers, where)
    # A transfer from outside to a plant inside is an import.
    entering = ~inside & np.append(sewers.inside, False)[plant]
    load = np.sum(list(amounts.values()), axis=0) - sewer * entering
    _report(facilities, inside, np.isnan(lon), load, where, journal)
    register = Register(facilities, cell, plant, amounts).where(inside | entering)
    return allocate_register(source.name, register, territory)


def allocate_register(name: str, register: Register, territory: Territory) -> Allocation:
    facilities, cell, plant, amounts = register
    lon, lat = np.array([(one.lon, one.lat) for one in facilities]).reshape(-1, 2).T
    inside, named, sewer = cell >= 0, plant >= 0, amounts["wastewater"]
    allocation = Allocation(name, territory, register=register)
    allocation.release(RIVER, cell[inside], amounts["water"][inside])
    allocation.release_to_air(cell[inside], amounts["air"][inside])
    allocation.release_on_land(cell[inside], amounts["soil"][inside])
    allocation.transfer(plant[inside & named], sewer[inside & named])
    allocation.transfer_to_nearest(lon[~named], lat[~named], sewer[~named])
    allocation.receive(plant[~inside], sewer[~inside])
    allocation.imported = float(sewer[~inside].sum())
    return allocation


def _of_industries(facilities: list[Facility], source: Source, path: Path) -> list[Facility]:
    if source.industries is None:
        return facilities
    known = sorted({one.industry for one in facilities})
    if unknown := [name for name in source.industries if name not in known]:
        raise InputError(
            f'{path} has no industry "{unknown[0]}" for this substance. In source "{source.name}", '
            f"choose industries among: {some_of(known, 30)}."
        )
    return [one for one in facilities if one.industry in source.industries]


def _named_plants(
    facilities: list[Facility], must_exist: np.ndarray, sewers: Sewers, where: str
) -> np.ndarray:
    """The plant that each facility names, or -1. Those far away may name plants not listed."""
    names = {plant.name for plant in sewers.plants}
    plant = np.full(len(facilities), -1)
    for position, facility in enumerate(facilities):
        if facility.plant and (must_exist[position] or facility.plant in names):
            plant[position] = sewers.plant_named(facility.plant, f'{where}, "{facility.name}"')
    return plant


def _report(
    facilities: list[Facility],
    inside: np.ndarray,
    unplaced: np.ndarray,
    load: np.ndarray,
    where: str,
    journal: Journal,
) -> None:
    if unplaced.any():
        largest = sorted(np.flatnonzero(unplaced), key=lambda position: -load[position])
        listed = some_of(f"{facilities[one].name} ({load[one]:g} kg)" for one in largest)
        journal.warn(
            f"{where}: {unplaced.sum():,} facilities with {load[unplaced].sum():,.6g} kg a "
            f"year have no position and are left out: {listed}."
        )
    outside = ~inside & ~unplaced
    if not inside.any():
        journal.warn(f"{where}: none of its facilities lies in the catchment.")
    elif outside.any():
        journal.note(
            f"{where}: {outside.sum():,} facilities with {load[outside].sum():,.6g} kg a year lie "
            "outside the catchment."
        )
