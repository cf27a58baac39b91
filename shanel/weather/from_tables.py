"""Weather from stations, or from one table for the whole catchment."""

from pathlib import Path

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.formats.series import Series, read_series
from shanel.formats.stations import read_stations
from shanel.grid import on_unit_sphere
from shanel.journal import Journal, some_of
from shanel.project.weather import QUANTITIES, WeatherSettings
from shanel.units import M_PER_KM
from shanel.weather.field import Field, everywhere, nearest

_NO_HEIGHTS = "With no elevation, temperature is not corrected for height."
_STATIONS_USED = 4
_STATIONS_KEPT = 8  # for each cell; others are looked for on a day when all of these lack a value
_FAR_M = 50_000.0
_TOO_FAR_M = 500_000.0


def table_fields(
    path: Path,
    quantities: list[str],
    settings: WeatherSettings,
    catchment: Catchment,
    journal: Journal,
) -> dict[str, Field]:
    series = _read(path, settings, quantities, journal)
    cell_height = np.nan_to_num(catchment.relief.elevation_m)
    height = np.average(cell_height, weights=catchment.network.area_m2)
    if cell_height.any() and "temperature" in series.values and settings.lapse_rate_c_per_km:
        height = height if settings.elevation_m is None else settings.elevation_m
        journal.note(f"The temperature in {path.name} is taken to hold at {height:,.0f} m.")
    elif settings.elevation_m is not None and np.isnan(catchment.relief.elevation_m).any():
        journal.note(_NO_HEIGHTS)
    cells, point = everywhere(catchment.network.size)
    return {
        quantity: _field(
            quantity, path, [series], (cells, point), (cell_height, np.array([height])), settings
        )
        for quantity in quantities
        if _has(series, quantity)
    }


def station_fields(
    path: Path,
    quantities: list[str],
    settings: WeatherSettings,
    catchment: Catchment,
    dates: np.ndarray,
    journal: Journal,
) -> dict[str, Field]:
    stations = read_stations(path, journal)
    records = [_read(one.file, settings, [], journal) for one in stations]
    names = np.array([one.name for one in stations])
    cells = on_unit_sphere(*catchment.lon_lat)
    places = on_unit_sphere(*np.array([(one.lon, one.lat) for one in stations]).T)
    fields = {}
    for quantity in quantities:
        having = np.flatnonzero([_has(record, quantity) for record in records])
        if not len(having):
            continue
        heights = np.zeros(len(cells)), np.zeros(len(having))
        if quantity == "temperature":
            given = np.array([one.elevation_m for one in stations])[having]
            heights = _heights(given, names[having], places[having], cells, catchment, journal)
        chosen = [records[one] for one in having]
        fields[quantity] = _field(
            quantity, path, chosen, (cells, places[having]), heights, settings
        )
        _report(fields[quantity], quantity, names, having, dates, path, journal)
    return fields


def _read(path: Path, settings: WeatherSettings, required: list[str], journal: Journal) -> Series:
    """Every quantity is looked for, since a file may hold only those that a grid replaces."""
    return read_series(
        path,
        journal,
        date_column=settings.columns.date,
        columns={quantity: getattr(settings.columns, quantity) for quantity in QUANTITIES},
        date_order=settings.date_order,
        key="weather.columns",
        optional=[quantity for quantity in QUANTITIES if quantity not in required],
    )


def _has(series: Series, quantity: str) -> bool:
    return quantity in series.values and not np.isnan(series.values[quantity]).all()


def _field(
    quantity: str,
    path: Path,
    records: list[Series],
    points: tuple[np.ndarray, np.ndarray],
    heights_m: tuple[np.ndarray, np.ndarray],
    settings: WeatherSettings,
) -> Field:
    """`points` and `heights_m` are those of the cells, then of the records."""
    first, last = min(one.dates[0] for one in records), max(one.dates[-1] for one in records)
    # The first and the last row stand for all days before and after the records.
    table = np.full(((last - first).astype(int) + 3, len(records)), np.nan)
    for column, record in enumerate(records):
        table[(record.dates - first).astype(int) + 1, column] = record.values[quantity]

    def values_on(dates: np.ndarray) -> np.ndarray:
        return table[np.clip((dates - first).astype(int) + 1, 0, len(table) - 1)]

    lapse = settings.lapse_rate_c_per_km / M_PER_KM if quantity == "temperature" else 0.0
    return Field(
        f"{quantity} in {path}" + (" at any station" if len(records) > 1 else ""),
        values_on,
        lambda dates: ~np.isnan(values_on(dates)).all(axis=1),
        *points,
        nearest(*points, _STATIONS_KEPT),
        _STATIONS_USED,
        lapse * heights_m[1],
        -lapse * heights_m[0],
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
