"""Weather from stations, or from one table for the whole catchment."""

from functools import partial
from pathlib import Path

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import Faults, InputError, for_each
from shanel.formats.records import join, places_in, read_records
from shanel.formats.series import Series, Wanted
from shanel.formats.stations import read_stations
from shanel.grid import on_unit_sphere, positions_of
from shanel.journal import Journal, Point, some_of
from shanel.project.weather import QUANTITIES, WeatherSettings
from shanel.units import M_PER_KM
from shanel.weather.field import Field, everywhere, nearest
from shanel.weather.station_records import check_positions, from_downloads, from_own_files

_NO_HEIGHTS = "With no elevation, temperature is not corrected for height."
_STATIONS_USED = 4
_STATIONS_KEPT = 8  # for each cell; others are looked for on a day when all of these lack a value
_HIGH_M = 200.0  # a station at sea level is over 1 °C warmer
_FAR_M = 50_000.0
_TOO_FAR_M = 500_000.0


def tables_named(settings: WeatherSettings) -> str:
    """The files of the records, as the subject of a message."""
    if not settings.table:
        return str(settings.stations or "[weather]")
    first, *others = settings.table
    return f"{first} (with {some_of((one.name for one in others), 2)})" if others else str(first)


def table_fields(
    files: list[Path],
    quantities: list[str],
    settings: WeatherSettings,
    catchment: Catchment,
    journal: Journal,
) -> dict[str, Field]:
    parts = read_records(files, _wanted(settings, quantities if len(files) == 1 else []), journal)
    if len(stations := places_in(parts)) > 1:
        raise InputError(
            f"{tables_named(settings)} holds {len(stations)} stations ({some_of(stations, 20)}), "
            'and their positions are needed. Add stations = "ame_master.csv" to [weather], with '
            "JMA's list (地域気象観測所一覧) or your own table of name, lon, lat and elevation_m."
        )
    series, path = join(parts, journal), files[0]
    if stations:
        journal.note(f"The weather at {stations[0]} is taken to hold in the whole catchment.")
    cell_height = np.nan_to_num(catchment.relief.elevation_m)
    height = np.average(cell_height, weights=catchment.network.area_m2)
    if cell_height.any() and "temperature" in series.values and settings.lapse_rate_c_per_km:
        height = height if settings.elevation_m is None else settings.elevation_m
        journal.note(f"The temperature in {path.name} is taken to hold at {height:,.0f} m.")
        if stations and settings.elevation_m is None and height > _HIGH_M:
            journal.warn(
                f"The catchment's mean height is {height:,.0f} m, and {stations[0]} is taken to "
                "stand as high. Give the station's height as weather.elevation_m."
            )
    elif settings.elevation_m is not None and np.isnan(catchment.relief.elevation_m).any():
        journal.note(_NO_HEIGHTS)
    cells, point = everywhere(catchment.network.size)
    heights = cell_height, np.array([height])
    return {
        quantity: _field(quantity, [series], (cells, point), heights, settings)
        for quantity in quantities
        if series.has(quantity)
    }


def station_fields(
    path: Path,
    quantities: list[str],
    settings: WeatherSettings,
    catchment: Catchment,
    dates: np.ndarray,
    journal: Journal,
) -> dict[str, Field]:
    cells, wanted = on_unit_sphere(*catchment.lon_lat), _wanted(settings, [])
    if settings.table:
        found = from_downloads(path, settings.table, wanted, cells, journal)
    else:
        found = from_own_files(path, wanted, journal)
    if not found:
        return {}
    stations, records = [one.station for one in found], [one.series for one in found]
    journal.locate("stations", (Point(one.name, one.lon, one.lat) for one in stations))
    check_positions(stations, cells, path, journal)
    names = np.array([one.name for one in stations])
    places = on_unit_sphere(*positions_of(stations))
    fields = {}
    for quantity in quantities:
        having = np.flatnonzero([record.has(quantity) for record in records])
        if not len(having):
            continue
        heights = np.zeros(len(cells)), np.zeros(len(having))
        if quantity == "temperature":
            given = np.array([one.elevation_m for one in stations])[having]
            heights = _heights(given, names[having], places[having], cells, catchment, journal)
        chosen = [records[one] for one in having]
        fields[quantity] = _field(quantity, chosen, (cells, places[having]), heights, settings)
        _report(fields[quantity], quantity, names, having, dates, path, journal)
    return fields


def read_weather_tables(
    settings: WeatherSettings, periods: dict[str, np.ndarray], journal: Journal
) -> None:
    """For their faults alone, where there is no catchment to spread them over."""
    wanted, records = _wanted(settings, []), []
    with Faults() as faults:
        if settings.table:
            records = faults.attempt(read_records, settings.table, wanted, journal) or []
        if settings.stations and settings.table:
            read_stations(settings.stations, journal, with_files=False)
        elif settings.stations:
            records = [one.series for one in from_own_files(settings.stations, wanted, journal)]
    fields = [
        _field(quantity, having, everywhere(1), (np.zeros(1), np.zeros(1)), settings)
        for quantity in QUANTITIES
        if not getattr(settings, quantity)
        and (having := [one for one in records if one.has(quantity)])
    ]
    for purpose, days in periods.items():
        for_each(partial(Field.require, dates=days, purpose=purpose), fields)


def _wanted(settings: WeatherSettings, required: list[str]) -> Wanted:
    """Every quantity is looked for, since a file may hold only those that a grid replaces."""
    return Wanted(
        "weather.columns",
        {quantity: getattr(settings.columns, quantity) for quantity in QUANTITIES},
        settings.columns.date,
        settings.date_order,
        optional=[quantity for quantity in QUANTITIES if quantity not in required],
    )


def _field(
    quantity: str,
    records: list[Series],
    points: tuple[np.ndarray, np.ndarray],
    heights_m: tuple[np.ndarray, np.ndarray],
    settings: WeatherSettings,
) -> Field:
    """`points` and `heights_m` are those of the cells, then of the records."""
    days = np.unique(np.concatenate([one.dates for one in records]))
    table = np.full((len(days) + 1, len(records)), np.nan)  # the last row is for any other day
    for column, record in enumerate(records):
        table[np.searchsorted(days, record.dates), column] = record.values[quantity]
    known = days[~np.isnan(table[:-1]).all(axis=1)]

    def values_on(dates: np.ndarray) -> np.ndarray:
        row = np.minimum(np.searchsorted(days, dates), len(days) - 1)
        return table[np.where(days[row] == dates, row, -1)]

    lapse = settings.lapse_per_m(quantity)
    return Field(
        f"{quantity} in {tables_named(settings)}" + (" at any station" if len(records) > 1 else ""),
        values_on,
        lambda dates: ~np.isnan(values_on(dates)).all(axis=1),
        *points,
        nearest(*points, _STATIONS_KEPT),
        _STATIONS_USED,
        lapse * heights_m[1],
        -lapse * heights_m[0],
        (known[0], known[-1]),
    )


def _heights(
    given_m: np.ndarray,
    names: np.ndarray,
    places: np.ndarray,
    cells: np.ndarray,
    catchment: Catchment,
    journal: Journal,
) -> tuple[np.ndarray, np.ndarray]:
    """Of the cells and of the stations."""
    cell_height = catchment.relief.elevation_m
    if np.isnan(cell_height).any():
        journal.note(_NO_HEIGHTS)
        return np.zeros(len(cells)), np.zeros(len(places))
    unknown = np.isnan(given_m)
    if unknown.any():
        journal.warn(
            f"The stations {some_of(names[unknown])} have no elevation_m, and take the height of "
            "the nearest cell."
        )
        given_m = np.where(unknown, cell_height[nearest(places, cells, 1).place[:, 0]], given_m)
    return cell_height, given_m


def _report(
    field: Field,
    quantity: str,
    names: np.ndarray,
    having: np.ndarray,
    dates: np.ndarray,
    path: Path,
    journal: Journal,
) -> None:
    gaps = np.isnan(field.values_on(dates))
    working = ~gaps.all(axis=0)
    if not working.any():
        return  # `Field.require` names the days
    distance = nearest(field.cells, field.places[working], 1).nearest_m
    if distance.min() > _TOO_FAR_M:
        raise InputError(
            f"{path}: the nearest station with {quantity} is {distance.min() / M_PER_KM:,.0f} km "
            "from the catchment. Check lon and lat."
        )
    if distance.max() > _FAR_M:
        journal.warn(
            f"Some cells take their {quantity} from {distance.max() / M_PER_KM:.0f} km away."
        )
    if len(having) < len(names):
        without = some_of(np.delete(names, having))
        journal.note(f"{len(having)} of {len(names)} stations have {quantity}; not {without}.")
    if gaps.any():
        listed = (
            f"{name} ({gap.sum():,} from {dates[gap][0]})"
            for name, gap in zip(names[having], gaps.T, strict=True)
            if gap.any()
        )
        journal.note(f"Days without {quantity} are filled from other stations: {some_of(listed)}.")
