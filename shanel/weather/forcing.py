"""The project's weather, delivered a block of days at a time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.days import month_of
from shanel.errors import Faults, InputError, for_each
from shanel.journal import Journal
from shanel.project.weather import QUANTITIES, WeatherSettings
from shanel.units import M_PER_MM
from shanel.weather.evaporation import potential_evaporation_mm
from shanel.weather.field import Field
from shanel.weather.from_grids import grid_field
from shanel.weather.from_tables import station_fields, table_fields, tables_named

_ASSUMED_TEMPERATURE_C = 15.0


class Forcing(NamedTuple):
    """As (day, cell). Depths are the day's."""

    precipitation_m: np.ndarray
    temperature_c: np.ndarray
    pet_m: np.ndarray


@dataclass(frozen=True)
class Weather:
    fields: dict[str, Field]
    latitude: np.ndarray
    precipitation_factor: float = 1.0
    rain_factors: np.ndarray | None = None  # a scenario's, by month

    def require(self, dates: np.ndarray, purpose: str) -> None:
        for_each(lambda field: field.require(dates, purpose), self.fields.values())

    def has_day(self, dates: np.ndarray) -> np.ndarray:
        return np.all([field.has_day(dates) for field in self.fields.values()], axis=0)

    def on(self, dates: np.ndarray, cells: slice = slice(None)) -> Forcing:
        found = {quantity: field.on(dates, cells) for quantity, field in self.fields.items()}
        precipitation, temperature, pet = map(found.get, QUANTITIES)
        assert precipitation is not None
        if temperature is None:
            temperature = np.full_like(precipitation, _ASSUMED_TEMPERATURE_C)
        if pet is None:
            pet = potential_evaporation_mm(temperature, dates, self.latitude[cells])
        precipitation *= M_PER_MM * self.precipitation_factor
        if self.rain_factors is not None:
            precipitation *= self.rain_factors[month_of(dates), None]
        pet *= M_PER_MM
        return Forcing(precipitation, temperature, pet)


def load_weather(
    settings: WeatherSettings, catchment: Catchment, dates: np.ndarray, journal: Journal
) -> Weather:
    """A quantity comes from its grid if it has one, else from the stations or the table."""
    fields: dict[str, Field] = {}
    others = [quantity for quantity in QUANTITIES if not getattr(settings, quantity)]
    with Faults() as faults:
        for quantity in (one for one in QUANTITIES if one not in others):
            with faults.caught():
                fields[quantity] = grid_field(quantity, settings, catchment, dates, journal)
        if settings.stations and others:
            fields |= station_fields(settings.stations, others, settings, catchment, dates, journal)
        elif settings.table and others:
            fields |= table_fields(settings.table, others, settings, catchment, journal)
    _report_absent(fields, settings, journal)
    weather = Weather(fields, catchment.lon_lat[1])
    weather.require(dates, "the run")
    return weather


def _report_absent(fields: dict[str, Field], settings: WeatherSettings, journal: Journal) -> None:
    source = tables_named(settings)
    for quantity in (one for one in QUANTITIES if one not in fields):
        if heading := getattr(settings.columns, quantity):
            raise InputError(
                f'{source}: there are no values under "{heading}". '
                f"Correct weather.columns.{quantity}."
            )
    if "precipitation" not in fields:
        raise InputError(
            f"{source} has no precipitation. Add a file that has it (from JMA, 降水量の日合計), or "
            "name its heading as weather.columns.precipitation."
        )
    if "temperature" not in fields and "pet" not in fields:
        raise InputError(
            f"{source} has neither temperature nor pet, and evaporation needs one. Add one (from "
            "JMA, 日平均気温), or name its heading in weather.columns."
        )
    if "temperature" not in fields:
        journal.warn(
            f"With no temperature, {_ASSUMED_TEMPERATURE_C:g} °C is assumed: it never snows."
        )
    if "pet" not in fields:
        journal.note("Potential evaporation is estimated from temperature (Oudin et al. 2005).")
