"""The people, the plants that serve them, and the water that both return to the river."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from shanel.catchment import swapped
from shanel.catchment.cells import Catchment
from shanel.catchment.network import in_cells
from shanel.catchment.value_maps import cell_values
from shanel.errors import InputError, for_each
from shanel.formats.plant import Plant
from shanel.formats.plants import read_plants
from shanel.grid import nearest_point, positions_of
from shanel.journal import Journal, did_you_mean, some_of
from shanel.project.sewage import Sewage
from shanel.units import SECONDS_PER_DAY

_NOTABLE_EXCESS = 1.02


@dataclass(frozen=True)
class Sewers:
    """Plants outside the catchment are kept too: what they receive leaves it."""

    plants: list[Plant]
    cell: np.ndarray  # of each plant; -1 outside the catchment
    served: np.ndarray  # people, by each plant; 0 outside the catchment
    population: np.ndarray  # in each cell
    coverage: np.ndarray  # in each cell
    septic_share: np.ndarray  # in each cell, of the wastewater that enters no sewer
    combined_share: np.ndarray  # of each plant's sewers
    wastewater_m3_s: np.ndarray  # that enters each cell's reach, treated or not

    @cached_property
    def inside(self) -> np.ndarray:
        return self.cell >= 0

    def nearest_plant(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Of those that are known to treat any water."""
        working = np.flatnonzero(
            [bool(one.population or one.effluent_m3_day) for one in self.plants]
        )
        chosen = working if len(working) else np.arange(len(self.plants))
        return chosen[nearest_point(lon, lat, *positions_of(self.plants[one] for one in chosen))]

    def plant_named(self, name: str, where: str) -> int:
        names = [plant.name for plant in self.plants]
        if names.count(name) == 1:
            return names.index(name)
        if name in names:
            raise InputError(f'{where}: several plants are called "{name}". Rename them.')
        hint = did_you_mean(name, names) or "Add it to sewage.plants."
        raise InputError(f'{where}: there is no plant "{name}". {hint}')

    def in_cells(self, per_plant: np.ndarray) -> np.ndarray:
        """Plants are the last axis, and become cells."""
        return in_cells(self.cell, per_plant, len(self.population))


def build_sewers(settings: Sewage, catchment: Catchment, journal: Journal) -> Sewers:
    tables = for_each(lambda path: _plants_in(path, catchment, journal), settings.plants or [])
    plants = [plant for table in tables for plant in table]
    lon, lat = positions_of(plants)
    cell = catchment.cell_at(lon, lat)
    catchment.report_snapped("plants", [one.name for one in plants], lon, lat, journal)
    served = np.array([plant.population for plant in plants]) * (cell >= 0)
    count = catchment.network.size
    if settings.plants:
        _report_plants(plants, cell, settings, catchment.rivers_only, journal)

    from_layer = "population" in catchment.layers
    population = catchment.layers["population"] if from_layer else in_cells(cell, served, count)
    coverage, septic = (
        cell_values(given, f"sewage.{key}", catchment, journal, highest=1.0, weights=population)
        for key, given in (("coverage", settings.coverage), ("septic_share", settings.septic_share))
    )
    if not from_layer:
        served = served * coverage[cell]
    if served.any():
        _report_people(served.sum(), population, coverage, from_layer, journal)

    per_person = settings.wastewater_m3_person_day
    given = np.array([plant.effluent_m3_day for plant in plants], float)  # None becomes NaN
    effluent = in_cells(cell, np.where(np.isnan(given), served * per_person, given), count)
    unsewered = (1 - coverage) * population * per_person
    if unsewered.any() or np.isnan(given[cell >= 0]).any():
        journal.note(
            f"Where no flow is given, a person makes {per_person:g} m³ of wastewater a day."
        )
    flow = (effluent + unsewered) / SECONDS_PER_DAY
    own = np.array([plant.combined_share for plant in plants], float)
    combined = np.where(np.isnan(own), settings.combined_share, own) * (cell >= 0)
    return Sewers(plants, cell, served, population, coverage, septic, combined, flow)


def _plants_in(path: Path, catchment: Catchment, journal: Journal) -> list[Plant]:
    plants = read_plants(path, journal)
    swapped.check_rows(str(path), plants, catchment.holds, journal)
    return plants


def extend_sewers(
    sewers: Sewers, least: np.ndarray, per_person: float, catchment: Catchment, journal: Journal
) -> Sewers:
    """Raises the coverage. People who get a sewer take their wastewater to the nearest plant."""
    coverage = np.maximum(sewers.coverage, least)
    joining = (coverage - sewers.coverage) * sewers.population
    cells, served = np.flatnonzero(joining), np.zeros(len(sewers.plants))
    if len(cells) and sewers.plants:
        plant = sewers.nearest_plant(*(one[cells] for one in catchment.lon_lat))
        served = np.bincount(plant, joining[cells], len(served)) * sewers.inside
    if len(cells):
        journal.note(
            f"{joining.sum():,.0f} more people have a sewer to the nearest plant, which for "
            f"{served.sum() / joining.sum():.0%} of them is in the catchment."
        )
    elif (coverage == sewers.coverage).all():
        journal.warn("coverage is nowhere above sewage.coverage, and has no effect.")
    moved = (sewers.in_cells(served) - joining) * per_person / SECONDS_PER_DAY
    flow = np.maximum(sewers.wastewater_m3_s + moved, 0.0)
    return replace(sewers, coverage=coverage, served=sewers.served + served, wastewater_m3_s=flow)


def _report_people(
    served: float, population: np.ndarray, coverage: np.ndarray, from_layer: bool, journal: Journal
) -> None:
    sewered = float((coverage * population).sum())
    if not from_layer:
        journal.note("With no population layer, the people served are the population.")
        if (coverage[population > 0] < 1).any():
            journal.warn(
                f"sewage.coverage takes {1 - sewered / population.sum():.0%} of the plants' people "
                "off the sewer, and releases their load beside the plant. Give layers.population."
            )
    elif served > _NOTABLE_EXCESS * sewered:
        journal.warn(
            f"The plants serve {served:,.0f} people, but {sewered:,.0f} here have a sewer. "
            "The load of the others is taken to come from outside. Check sewage.coverage and the "
            "population."
        )


def _report_plants(
    plants: list[Plant], cell: np.ndarray, settings: Sewage, rivers_only: bool, journal: Journal
) -> None:
    name = some_of(path.name for path in settings.plants or [])
    inside = [plant for plant, one in zip(plants, cell, strict=True) if one >= 0]
    if not inside:
        journal.warn(f"{name}: none of its {len(plants)} plants lies in the catchment.")
    elif outside := [plant for plant, one in zip(plants, cell, strict=True) if one < 0]:
        names = some_of((plant.name for plant in outside), 3)
        if rivers_only:
            people = sum(plant.population for plant in outside)
            journal.warn(
                f"{name}: {len(outside):,} plants for {people:,.0f} people lie more than 3 km from "
                f"any river cell, and are left out: {names}. Move those that drain to this river."
            )
        else:
            journal.note(f"{name}: {len(outside):,} plants lie outside the catchment: {names}.")
    counts = Counter((plant.name, round(plant.lon, 4), round(plant.lat, 4)) for plant in inside)
    if repeated := [plant for (plant, *_), count in counts.items() if count > 1]:
        journal.warn(f"{name}: listed more than once, and counted each time: {some_of(repeated)}.")
    if assumed := [f"{plant.name} ({plant.assumed})" for plant in inside if plant.assumed]:
        journal.warn(
            f"{name}: the people served are not given, and assumed, for {some_of(assumed)}."
        )
