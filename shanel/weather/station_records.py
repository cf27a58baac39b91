"""Which record belongs to which station, and where the station is."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.errors import Faults, InputError, for_each
from shanel.formats.headings import plain
from shanel.formats.records import join, parts_at, places_in, read_file, read_records
from shanel.formats.series import Place, Series, Wanted
from shanel.formats.stations import Station, read_stations
from shanel.grid import on_unit_sphere
from shanel.journal import Journal, Point, did_you_mean, some_of
from shanel.units import M_PER_KM
from shanel.weather.field import nearest

_FEW_CELLS = 2000  # which settle it for most stations of a large catchment
_NEAR_KM, _ASTRAY_KM = 100.0, 300.0
_CLEARLY_FURTHER_KM = 50.0  # than the nearest station of the same name


class StationRecord(NamedTuple):
    station: Station
    series: Series


def check_positions(
    stations: list[Station], cells: np.ndarray, path: Path, journal: Journal
) -> None:
    """A misplaced station would otherwise just go unused."""
    few = cells[:: 1 + len(cells) // _FEW_CELLS]
    with Faults() as faults:
        for one in (one for one in stations if _distance_km(one.lon, one.lat, few) >= _NEAR_KM):
            if (away := _distance_km(one.lon, one.lat, cells)) < _NEAR_KM:
                continue
            where = f"line {one.line}: {one.name} is {away:,.0f} km from the catchment"
            near_km = min(_NEAR_KM, away / 4)
            if abs(one.lon) <= 90 and _distance_km(one.lat, one.lon, cells) < near_km:
                faults.add(f"{path}, {where}, but near it with lon and lat swapped; swap them")
            elif away > _ASTRAY_KM:
                journal.warn(f"{path.name}, {where}; check its lon and lat.")


def from_own_files(path: Path, wanted: Wanted, journal: Journal) -> list[StationRecord]:
    """Of a table that names the files. Rows with one name and position are one station."""
    stations = _merged(read_stations(path, journal), path, journal)
    journal.locate("stations", (Point(one.name, one.lon, one.lat) for one in stations))
    read = cache(lambda file: read_file(file, wanted, journal))
    taken: dict[tuple[Path, Place], Station] = {}

    def record(station: Station) -> StationRecord:
        parts = [part for file in for_each(read, station.files) for part in file]
        own = _own_parts(station, parts, stations, path, journal)
        for part in (part for part in own if part.place.name):
            other = taken.setdefault((part.path, part.place), station)
            if other is not station:
                raise InputError(
                    f"{path}: lines {other.line} and {station.line} both take {part.place} from "
                    f"{part.path.name}; give each station its own name and download"
                )
        return StationRecord(station, join(own, journal))

    records = for_each(record, stations)
    every = [part for station in stations for file in station.files for part in read(file)]
    if unused := places_in(part for part in every if (part.path, part.place) not in taken):
        journal.note(f"{some_of(unused)} in the downloads has no row in {path.name}: not used.")
    return records


def from_downloads(
    path: Path, files: list[Path], wanted: Wanted, cells: np.ndarray, journal: Journal
) -> list[StationRecord]:
    """Of downloads that name their stations, with a table of positions."""
    with Faults() as faults:
        listed = faults.attempt(read_stations, path, journal, with_files=False)
        parts = read_records((file for file in files if file != path), wanted, journal)
        for part in (part for part in parts if not part.place.name):
            faults.add(
                f"{part.path} does not name its station as a JMA download does; remove it from "
                f'weather.table, or name every file in a column "file" of {path.name}'
            )
    observing = [part for part in parts if any(map(part.has, part.values))]
    if idle := [place for place in places_in(parts) if not parts_at(place, observing)]:
        journal.note(f"{some_of(idle)} in the downloads has no values, and is left out.")
    return for_each(
        lambda place: StationRecord(
            replace(_listed_as(place, listed or [], cells, path, journal), name=str(place)),
            join(parts_at(place, parts), journal),
        ),
        [place for place in places_in(parts) if place not in idle],
    )


def _merged(rows: list[Station], path: Path, journal: Journal) -> list[Station]:
    stations: dict[tuple[str, float, float], Station] = {}
    for row in rows:
        first = stations.setdefault((row.name, row.lon, row.lat), row)
        if abs(first.elevation_m - row.elevation_m) > 0:
            raise InputError(
                f"{path}: lines {first.line} and {row.line} give {row.name} different heights; "
                "keep one"
            )
        stations[row.name, row.lon, row.lat] = replace(
            first,
            files=tuple(dict.fromkeys(first.files + row.files)),
            elevation_m=float(np.fmax(first.elevation_m, row.elevation_m)),
        )
    names = [(one.name, one.region) for one in stations.values()]
    if twice := dict.fromkeys(name for name, region in names if names.count((name, region)) > 1):
        journal.warn(f"{path.name}: {some_of(twice)} has several positions, each its own station.")
    return list(stations.values())


def _own_parts(
    station: Station, parts: list[Series], stations: list[Station], path: Path, journal: Journal
) -> list[Series]:
    """Plain tables, and the station's block of each download."""
    unnamed, places = [part for part in parts if not part.place.name], places_in(parts)
    if not places:
        return unnamed
    own = [place for place in places if _is_called(place, station)]
    own = [place for place in own if _same_region(place, station)] or own
    if not own and len(places) == 1 and not any(_is_called(places[0], one) for one in stations):
        own = places
        report = journal.note if station.name.isascii() else journal.warn
        report(f'{path.name}: the files of "{station.name}" hold the station {places[0]}.')
    if len(own) != 1:
        remedy = 'add a column "prefecture"' if own else "write the name as the download does"
        raise InputError(
            f'{path}, line {station.line}: the files of "{station.name}" hold the stations '
            f"{some_of(own or places, 20)}; {remedy}, or correct the file"
        )
    return unnamed + parts_at(own[0], parts)


def _listed_as(
    place: Place, listed: list[Station], cells: np.ndarray, path: Path, journal: Journal
) -> Station:
    """Names repeat across Japan. JMA's list repeats a station whose instruments stand apart."""
    rows = [row for row in listed if _is_called(place, row)]
    rows = [row for row in rows if plain(row.name) == plain(place.name)] or rows
    rows = [row for row in rows if _same_region(place, row)] or rows
    rows = list({row.number or (row.lon, row.lat): row for row in reversed(rows)}.values())
    if not rows:
        hint = did_you_mean(place.name, [row.name for row in listed])
        raise InputError(
            f"{path} has no station {place}; add a row with its position, or download without it "
            f"(JMA's list leaves out closed stations). {hint}".rstrip()
        )
    if len(rows) == 1:
        return rows[0]
    away = {row: _distance_km(row.lon, row.lat, cells) for row in rows}
    best, second, *_ = sorted(rows, key=away.__getitem__)
    if away[second] < 2 * away[best] + _CLEARLY_FURTHER_KM:
        raise InputError(
            f"{path}: {place} may be the station of line {best.line} or of line {second.line}; "
            "delete the wrong row, or download with 都道府県名を格納"
        )
    journal.note(
        f"{path.name} has {len(rows)} stations called {place}. The one taken is "
        f"{Place(best.name, best.region)} on line {best.line}, {away[best]:.0f} km from the "
        f"catchment; the next is {away[second]:,.0f} km away."
    )
    return best


def _is_called(place: Place, station: Station) -> bool:
    return not _spellings(place.name).isdisjoint(_spellings(station.name))


@cache
def _spellings(name: str) -> frozenset[str]:
    """A download may add an older name in brackets, as in つくば（館野）."""
    forms = (name, re.split("[(（]", name)[0])
    return frozenset(plain(form).replace("ヶ", "ケ") for form in forms) - {""}


def _same_region(place: Place, station: Station) -> bool:
    """東京 is 東京都, and 京都 is 京都府."""
    one, other = plain(place.region), plain(station.region)
    return bool(one and other) and (one.startswith(other) or other.startswith(one))


def _distance_km(lon: float, lat: float, cells: np.ndarray) -> float:
    """To the nearest of the cells, which are points on the unit sphere."""
    point = on_unit_sphere(np.array([lon]), np.array([lat]))
    return float(nearest(cells, point, 1).nearest_m.min() / M_PER_KM)
