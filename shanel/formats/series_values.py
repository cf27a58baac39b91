"""A column of weather or discharge: its usual headings, its unit and its possible values."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from shanel.errors import InputError
from shanel.formats.headings import UNIT_HEADINGS, plain, with_units
from shanel.formats.no_data import LEAST_FILL_VALUE, SENTINELS
from shanel.formats.series_doubts import DIFFERENCES, Values, doubt_about
from shanel.formats.series_units import MULTIPLE, Unit, split_heading, unit_named
from shanel.formats.table import Table
from shanel.journal import some_of


class _Quantity(NamedTuple):
    names: tuple[str, ...]
    units: tuple[str, ...]  # spellings of the usual unit, which may also follow with no gap
    lowest: float
    highest: float
    advice: str


_MM = ("mm", "mm_day", "mm_d", "mm_per_day", "mm_日")
QUANTITIES = {
    "precipitation": _Quantity(
        ("precipitation", "precip", "prcp", "rain", "rainfall", "降水量", "降水量の合計",
         "日降水量", "雨量", "日雨量"),
        _MM, 0.0, 2000.0, "daily precipitation is 0 to 2,000 mm",
    ),
    "temperature": _Quantity(
        ("temperature", "temp", "tavg", "tmean", "avg_temperature", "mean_temperature",
         "air_temperature", "気温", "平均気温", "日平均気温"),
        ("c", "deg_c", "celsius", "度"), -90.0, 60.0, "temperature is −90 to 60 °C",
    ),
    "pet": _Quantity(
        ("pet", "potential_evapotranspiration", "potential_evaporation", "et0", "eto",
         "可能蒸発散量", "可能蒸発量"),
        _MM, -1.0, 50.0, "potential evaporation is 0 to 50 mm a day, counted positive",
    ),
    "discharge": _Quantity(
        ("discharge", "flow", "streamflow", "q", "流量", "日流量", "日平均流量"),
        ("m3_s", "m3_sec", "m3_s-1", "cms", "m3_秒"), 0.0, np.inf, "discharge cannot be negative",
    ),
}  # fmt: skip
_STANDS_OUT = 5.0  # times the largest other value
_LIKE_A_UNIT = re.compile(
    r"[(\[].*[/°]|[_ ](?:mm|m3)[_/](?:min|mo|month|y|yr|year)$"
    rf"|{MULTIPLE}[ _]?(?:mm|cm|in|m3|[lL]\b)"
)
_AFTER_UNIT = re.compile(r"(?:単位|\bunits?)\s*[:：=]\s*([^,;、)）\]]+)", re.IGNORECASE)
_ORDINARY = ("mm", "mm/day", "°C")
_OVER_A_PART_OF_A_DAY = re.compile(r".*/(h|hr|hour)")


def usual_headings(quantity: str) -> tuple[str, ...]:
    return with_units(QUANTITIES[quantity].names, QUANTITIES[quantity].units)


def usual_columns(table: Table, quantity: str, preferred_unit: str | None) -> list[int]:
    """The columns with a usual name and no unit that is unknown. Some units go before others."""
    usual = set(map(plain, usual_headings(quantity)))
    units = {
        column: stated_unit(table, column, quantity)
        for column, heading in enumerate(table.headings)
        if not usual.isdisjoint([plain(heading), plain(split_heading(heading, quantity)[0])])
        and not _has_unknown_label(table, column, quantity)
    }
    # An hourly rate beside a day may be its mean or its peak.
    units = {column: unit for column, unit in units.items() if not _is_hourly(unit, quantity)}
    ordinary = [preferred_unit or "m3/s"] if quantity == "discharge" else _ORDINARY
    best = [column for column, unit in units.items() if unit is None or unit.name in ordinary]
    return best or list(units)


def stated_unit(table: Table, column: int, quantity: str) -> Unit | None:
    """The unit in the heading, or in the row under it."""
    _, above = split_heading(table.headings[column], quantity)
    below = _unit_in_label(table, column, quantity)
    if above and below and above[1:] != below[1:]:
        raise InputError(
            f'{table.path}: the heading "{table.headings[column]}" says {above.name}, and the row '
            f"under it {below.name}; correct one"
        )
    return above or below


def refuse_unit_elsewhere(table: Table, column: int, quantity: str) -> None:
    """A title or a column of units does not say which column it is about."""
    if stated_unit(table, column, quantity):
        return
    texts = [text for title in table.titles for text in _AFTER_UNIT.findall(title)]
    texts += [cell for one in table.matching(UNIT_HEADINGS) for cell in table.cells(one)]
    ordinary, heading = ["m3/s"] if quantity == "discharge" else _ORDINARY, table.headings[column]
    for text in dict.fromkeys(texts):
        if (unit := unit_named(text, quantity)) and unit.name not in ordinary:
            raise InputError(
                f'{table.path} gives the unit {text.strip()}, but not under "{heading}"; '
                f"{_other_heading(heading, quantity, unit.name)}"
            )


def read_values(table: Table, column: int, name: str) -> Values:
    """In mm a day or °C; a discharge in the unit of its file. Codes for no data become NaN."""
    quantity = QUANTITIES[name]
    written = table.numbers(column, "any" if name == "discharge" else "small")
    values = written.copy() if name == "discharge" else _converted(written, table, column, name)
    impossible = (values < quantity.lowest) | (values > quantity.highest)
    place = f'{table.path.name}, column "{table.headings[column]}"'
    headed = f"{table.headings[column]} ({table.labels[column]})".removesuffix(" ()")
    is_like_a_unit = _LIKE_A_UNIT.search(unicodedata.normalize("NFKC", headed))
    if is_like_a_unit and not stated_unit(table, column, name):
        table.journal.warn(f"{place}: the unit is not known, so the values were not converted")
    if (coded := _is_code(written, impossible, name)).any():
        codes = some_of(f"{code:g}" for code in np.unique(written[coded]))
        table.journal.warn(f"{place}: {codes} was taken as missing on line {table.lines(coded)}")
        values[coded] = np.nan
    if (impossible := impossible & ~coded).any():
        remedy = _remedy(values, impossible, table.headings[column], name)
        table.refuse(impossible, column, f"is impossible: {quantity.advice}; {remedy}")
    if name == "pet" and (values < 0).any():  # dew, in some formulas
        table.journal.warn(f"{place}: negative values became 0 on line {table.lines(values < 0)}")
        values[values < 0] = 0.0
    nines = np.isin(values, SENTINELS) & (values == np.nanmax(values, initial=0))
    if nines.sum() > 1:
        table.journal.warn(
            f"{place}: its largest value, {values[nines][0]:g}, on line {table.lines(nines)}, was "
            "taken as real; if it means no data, leave those cells empty"
        )
    return values


def check_as_a_whole(values: Values, table: Table, column: int, name: str) -> None:
    """`values` are in the order of their days."""
    if doubt := doubt_about(name, values):
        heading = table.headings[column]
        remedy = _other_heading(heading, name, doubt.unit) if doubt.unit else DIFFERENCES
        if doubt.is_certain:
            raise InputError(f'{table.path}: "{heading}" {doubt.text}; {remedy}')
        table.journal.warn(f'{table.path.name}: "{heading}" {doubt.text}; if so, {remedy}')


def _unit_in_label(table: Table, column: int, quantity: str) -> Unit | None:
    return unit_named(table.labels[column].strip("()[]（）"), quantity)


def _has_unknown_label(table: Table, column: int, quantity: str) -> bool:
    """Text under the heading may be a unit, unless the heading has its own and this is no rate."""
    label = table.labels[column]
    if not plain(label) or _unit_in_label(table, column, quantity):
        return False
    return "/" in label or not split_heading(table.headings[column], quantity)[1]


def _is_hourly(unit: Unit | None, quantity: str) -> bool:
    return bool(unit and quantity != "discharge" and _OVER_A_PART_OF_A_DAY.fullmatch(unit.name))


def _converted(written: Values, table: Table, column: int, quantity: str) -> Values:
    unit, heading = stated_unit(table, column, quantity), table.headings[column]
    if unit is None or (unit.factor, unit.offset) == (1, 0):
        return written.copy()
    message = f'{table.path.name}: "{heading}" was converted from {unit.name}'
    if _is_hourly(unit, quantity):
        table.journal.warn(f"{message}, as the mean over each day; a peak would be wrong")
    elif re.search(r"[ _](?:[a-z]|in)$", heading.lower()):  # it may be part of a name
        table.journal.warn(f"{message}; if the ending is no unit, change the heading")
    else:
        table.journal.note(message)
    with np.errstate(over="ignore"):
        return written * unit.factor + unit.offset


def _is_code(written: Values, impossible: np.ndarray, name: str) -> np.ndarray:
    listed = np.isin(np.abs(written), SENTINELS)
    coded = (impossible & listed) | (np.abs(written) > LEAST_FILL_VALUE)
    if name == "precipitation":
        coded |= np.isin(written, (999, 999.9))  # possible, but far likelier a code
    others = written[~listed & ~coded & ~np.isnan(written)]
    if name == "discharge" and len(others):
        coded |= listed & (written >= max(999, _STANDS_OUT * others.max()))
    return coded


def _remedy(values: Values, impossible: np.ndarray, heading: str, name: str) -> str:
    """A few impossible values are slips. Many tell of another unit."""
    known = values[~np.isnan(values)]
    doubt = doubt_about(name, values)
    if name == "temperature" and impossible.sum() >= len(known) / 20:
        is_kelvin = 200 < known.min() <= known.max() < 330
        unit = "kelvin" if is_kelvin else "°F" if known.max() < 110 else "0.1 °C"
        return f"if the column is in {unit}, {_other_heading(heading, name, unit)}"
    if name == "precipitation" and doubt and doubt.unit in (None, "0.1 mm"):
        cure = _other_heading(heading, name, doubt.unit) if doubt.unit else DIFFERENCES
        return f"the column {doubt.text}; {cure}"
    return "correct it, or leave the cell empty"


def _other_heading(heading: str, name: str, unit: str) -> str:
    stem, _ = split_heading(heading, name)
    return f'state the true unit in the heading, as in "{stem} ({unit})"'
