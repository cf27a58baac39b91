"""`[weather]` and `[[gauges]]`: the daily series."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shanel.project.base import (
    HIGHEST_LAND_M,
    LOWEST_LAND_M,
    DateOrder,
    File,
    Files,
    Latitude,
    Longitude,
    Number,
    Positive,
    Section,
    as_file_table,
)
from shanel.units import M_PER_KM

QUANTITIES = ("precipitation", "temperature", "pet")


class WeatherColumns(Section):
    date: str | None = None
    precipitation: str | None = None
    temperature: str | None = None
    pet: str | None = None


class WeatherGrid(Section):
    file: Files
    """NetCDF files."""
    variable: str | None = None
    """Its name there, where several could be meant."""
    unit: str | None = None
    """If the file has none or a wrong one: `"mm/day"`, `"m"`, `"kg m-2 s-1"`, `"degC"`, `"K"` …"""


_GridOrFile = Annotated[WeatherGrid, BeforeValidator(as_file_table)]


class WeatherSettings(Section):
    stations: File | None = None
    """A table of stations, each with its file. With `table`, the positions of JMA's stations."""
    table: Files | None = None
    """One series for the whole catchment, or JMA downloads."""
    columns: WeatherColumns = WeatherColumns()
    """The headings in those files, where they are not the usual ones."""
    date_order: DateOrder | None = None
    """Where the dates leave it open."""
    precipitation: _GridOrFile | None = None
    """A grid, in mm a day. Like the next two, it goes before the stations or the table."""
    temperature: _GridOrFile | None = None
    """A grid of daily means. Without any temperature it never snows."""
    pet: _GridOrFile | None = None
    """A grid of potential evaporation. Without any, it is estimated from temperature."""
    elevation_m: Annotated[Number, Field(ge=LOWEST_LAND_M, le=HIGHEST_LAND_M)] | None = None
    """The height at which the table's temperature holds. By default the catchment's mean."""
    lapse_rate_c_per_km: Annotated[Number, Field(ge=0, le=15)] = 6.5
    """How temperature falls with height."""

    def lapse_per_m(self, quantity: str) -> float:
        """By how much the quantity falls with height."""
        return self.lapse_rate_c_per_km / M_PER_KM if quantity == "temperature" else 0.0

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not (self.stations or self.table or self.precipitation):
            raise ValueError("give stations, table, or a precipitation grid")
        if self.elevation_m is not None and (self.stations or not self.table):
            raise ValueError("elevation_m applies to a table; stations carry their own")
        return self


class GaugeColumns(Section):
    date: str | None = None
    discharge: str | None = None


class Gauge(Section):
    name: str
    """For results, and for `--site` and `--gauge`."""
    file: Files
    """Its record, which may have gaps."""
    lon: Longitude | None = None
    """In degrees east. With no position, the gauge is at the outlet."""
    lat: Latitude | None = None
    """In degrees north."""
    area_km2: Positive | None = None
    """The upstream area, which says which river is meant."""
    columns: GaugeColumns = GaugeColumns()
    """The headings in its files, where they are not the usual ones."""
    date_order: DateOrder | None = None
    """Where the dates leave it open."""
    unit: Literal["m3/s", "L/s", "mm/day"] | None = None
    """By default as the file states, or else m³/s."""

    @model_validator(mode="after")
    def _whole_position(self) -> Self:
        if (self.lon is None) != (self.lat is None):
            raise ValueError("give both lon and lat, or neither for a gauge at the outlet")
        return self
