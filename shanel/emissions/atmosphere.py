"""Deposition that is given, and the cells that a release to air passes over."""

from dataclasses import dataclass

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.value_maps import cell_values
from shanel.chemistry.air_exchange import aerosol_share, deposition
from shanel.chemistry.media import soil_with
from shanel.chemistry.neutral_form import liquid_vapour_pressure_pa
from shanel.chemistry.volatility import henry_constant
from shanel.days import in_blocks
from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.places import ALOFT, DRY, GAS, WET
from shanel.emissions.timing import Timing
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project.schema import Project
from shanel.project.sources import DEPOSITION_KEYS, Source
from shanel.project.substance import Substance
from shanel.units import DAYS_PER_YEAR, KG_PER_UG, M2_PER_KM2, M_PER_KM, SECONDS_PER_DAY
from shanel.weather.forcing import Weather

_INVERSE_DISTANCE_IN_OWN_CELL = 3.5255  # the mean of 1/r over a unit square: 4·asinh(1)
_VOLATILE_PA_M3_MOL = 100.0  # above this Henry's constant, a substance is surely a gas in air
_DAYS_AT_ONCE = 16
_STRIP_ROWS = 256  # releases are spread a strip at a time, which spares most of the sea


@dataclass(frozen=True)
class Atmosphere:
    project: Project
    weather: Weather | None
    year: np.ndarray  # the days whose rain is the usual

    def allocate(
        self, source: Source, timing: Timing, territory: Territory, journal: Journal
    ) -> Allocation:
        where, catchment = source.label, territory.catchment
        if not self.weather:
            raise InputError(f"{where} falls on land, which only rain washes off. Give [weather].")
        maps = {
            key: cell_values(given, f"{where}, {key}", catchment, journal)
            for key in DEPOSITION_KEYS
            if (given := getattr(source, key)) is not None
        }
        return self.from_maps(maps, timing, territory, journal)

    def from_maps(
        self, maps: dict[str, np.ndarray], timing: Timing, territory: Territory, journal: Journal
    ) -> Allocation:
        """`maps` are by the source's keys. No file of the source is read."""
        source, area_m2 = timing.source, territory.catchment.network.area_m2
        in_air, dry, wet = map(maps.get, DEPOSITION_KEYS)
        allocation = Allocation(source.name, territory, air_ug_m3=in_air)
        loads, needs_rain = allocation.loads, in_air is not None or wet is not None
        rain = self._mean_rain_m_day(timing) if needs_rain else np.zeros(len(area_m2))
        if in_air is not None:
            in_air = in_air * KG_PER_UG * DAYS_PER_YEAR
            substance, land = self.project.substances[source.substance], self.project.land
            _report_aerosol(source.substance, substance, journal)
            soil = soil_with(land.soil_ph, land.soil_carbon_share)
            velocity, washout = deposition(substance, soil, self.project.air)
            loads.add(DRY, in_air * area_m2 * velocity * SECONDS_PER_DAY)
            loads.add(WET, in_air * area_m2 * washout)
            loads.add(GAS, in_air * (1 - aerosol_share(substance)))
        if dry is not None:
            loads.add(DRY, dry * area_m2 / M2_PER_KM2)
        if wet is not None:
            self._check_rain(rain, source.label, journal)
            loads.add(WET, wet * area_m2 / M2_PER_KM2 / rain)
        allocation.deposited = loads.total(DRY) + float(np.sum(loads.get(WET, 0.0) * rain))
        return allocation

    def spread(self, allocation: Allocation, substance_id: str, journal: Journal) -> None:
        """Carries a release to air in all directions alike, so that it thins as 1 / distance."""
        if allocation.to_air is None:
            return
        radius_km = self.project.air.deposition_radius_km
        if not (self.weather and radius_km):
            allocation.blown_out = float(allocation.to_air.sum())
            if radius_km:
                journal.warn(
                    f"{substance_id}: with no [weather], all that goes to air leaves by air."
                )
            return
        _report_aerosol(substance_id, self.project.substances[substance_id], journal)
        journal.note(f"A release to air is followed for {radius_km:g} km, and then leaves by air.")
        catchment = allocation.territory.catchment
        aloft, allocation.blown_out = _around(allocation.to_air, catchment, radius_km * M_PER_KM)
        allocation.loads.add(ALOFT, aloft)

    def _mean_rain_m_day(self, timing: Timing) -> np.ndarray:
        """In each cell, with the days weighted as the source weights them."""
        assert self.weather
        days = self.year[self.weather.has_day(self.year)]
        total = np.zeros(len(self.weather.latitude))
        for block in in_blocks(days, _DAYS_AT_ONCE):
            weighted = timing.on(block)[:, None] * self.weather.on(block).precipitation_m
            total += weighted.sum(axis=0)
        return total / max(len(days), 1)

    def _check_rain(self, mean_m_day: np.ndarray, where: str, journal: Journal) -> None:
        assert self.weather
        if not np.all(mean_m_day > 0):
            raise InputError(
                f"{where}: some cells have no rain in the year from {self.year[0]}, by which wet "
                "deposition is shared among the days. Give it as dry_deposition_kg_km2_year."
            )
        days = int(self.weather.has_day(self.year).sum())
        report = journal.note if days == len(self.year) else journal.warn
        report(
            f"{where}: wet deposition follows the rain, at the concentration that gives its yearly "
            f"rate in the {days} days of weather from {self.year[0]}."
        )


def _report_aerosol(substance_id: str, substance: Substance, journal: Journal) -> None:
    if substance.aerosol_share is not None:
        return
    if substance.vapour_pressure_pa is None:
        form = "a gas" if henry_constant(substance) else "on aerosol"
        is_volatile = (henry_constant(substance) or 0.0) > _VOLATILE_PA_M3_MOL
        (journal.note if is_volatile else journal.warn)(
            f"{substance_id} has no vapour_pressure_pa or aerosol_share, so in air it is taken to "
            f"be all {form}."
        )
    elif (liquid := liquid_vapour_pressure_pa(substance)) != substance.vapour_pressure_pa:
        journal.note(
            f"{substance_id} is a solid by its melting point. By the liquid's vapour pressure, "
            f"{liquid:.3g} Pa, {aerosol_share(substance):.0%} is on aerosol in air."
        )
    elif (share := aerosol_share(substance)) > 0.01:
        journal.note(f"{substance_id}: by its vapour pressure, {share:.0%} is on aerosol in air.")


def _around(
    released: np.ndarray, catchment: Catchment, radius_m: float
) -> tuple[np.ndarray, float]:
    """The part that each cell stands to receive, and the part that ground elsewhere does."""
    grid = catchment.grid
    width, height, _ = (float(one.mean()) for one in grid.ground_sizes_at(np.sort(catchment.index)))
    rows, columns = int(radius_m / height), int(radius_m / width)
    down, east = np.mgrid[-rows : rows + 1, -columns : columns + 1]
    distance = np.hypot(down * height, east * width)
    distance[rows, columns] = np.sqrt(width * height) / _INVERSE_DISTANCE_IN_OWN_CELL
    weights = (distance <= max(radius_m, distance[rows, columns])) / distance
    places = np.array(np.divmod(catchment.index, grid.columns))
    strip = np.where(released != 0, places[0] // max(_STRIP_ROWS, len(weights)), -1)
    aloft, elsewhere = np.zeros(len(released)), 0.0
    for number in np.unique(strip[strip >= 0]):
        passing, corner = _passing(released[strip == number], places[:, strip == number], weights)
        at = places - corner
        reached = ((at >= 0) & (at < np.array(passing.shape)[:, None])).all(axis=0)
        aloft[reached] += passing[*at[:, reached]]
        passing[*at[:, reached]] = 0.0
        elsewhere += float(passing.sum())
    return aloft, elsewhere


def _passing(
    released: np.ndarray, places: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A map of all that these releases reach, and the row and column of its corner."""
    from scipy.signal import fftconvolve

    first = places.min(axis=1, keepdims=True)
    on_grid = np.zeros(np.ptp(places, axis=1) + 1)
    on_grid[*(places - first)] = released
    passing = fftconvolve(on_grid, weights / weights.sum())
    passing[passing < 1e-15 * passing.max()] = 0.0  # the transform's rounding
    return passing, first - np.array(weights.shape)[:, None] // 2
