"""The units that weather and discharge come in, and the unit that a heading states."""

import re
import unicodedata
from typing import NamedTuple

from shanel.formats.unit_spellings import usual_spelling
from shanel.units import M3_PER_L, SECONDS_PER_DAY, ZERO_CELSIUS_K


class Unit(NamedTuple):
    """Times `factor`, plus `offset`, gives mm a day, °C or m³/s."""

    name: str
    factor: float = 1.0
    offset: float = 0.0


MM_A_DAY, CELSIUS, M3_S = Unit("mm/day"), Unit("°C"), Unit("m3/s")
_INCH, _TENTHS = Unit("inches", 25.4), Unit("0.1 mm", 0.1)
_DEPTHS = {
    "mm": Unit("mm"), "millimeters": Unit("mm"), "millimetres": Unit("mm"),
    "kgm-2": Unit("mm"), "kg/m2": Unit("mm"), "l/m2": Unit("mm"),
    "cm": Unit("cm", 10.0), "m": Unit("m", 1000.0), "in": _INCH, "inch": _INCH, "inches": _INCH,
    "01mm": _TENTHS, "1/10mm": _TENTHS, "mm/10": _TENTHS, "tenthsofmm": _TENTHS,
}  # fmt: skip
_PER_DAY = {"h": 24.0, "hr": 24.0, "hour": 24.0, "s": SECONDS_PER_DAY, "sec": SECONDS_PER_DAY}
_PER_DAY |= {"d": 1.0, "day": 1.0, "24h": 1.0}
_VOLUMES = {"m3": Unit("m3"), "l": Unit("L", M3_PER_L), "ft3": Unit("ft3", 0.3048**3)}


def _rates(amounts: dict[str, Unit], times_a_day: float) -> dict[str, Unit]:
    return {
        spelling: Unit(
            f"{unit.name}/{'day' if per_day == 1 else period.removesuffix('ec')}",
            unit.factor * per_day / times_a_day,
        )
        for amount, unit in amounts.items()
        for period, per_day in _PER_DAY.items()
        for spelling in (f"{amount}/{period}", f"{amount}{period}-1", f"{amount}{period}")
        if spelling not in ("ins", "ind", "ms", "md", "mh")  # likelier the end of a name
    }


# By the unit as `plain_unit` spells it.
_DEPTH_UNITS = _DEPTHS | _rates(_DEPTHS, 1.0) | {"kgm2s": Unit("mm/s", SECONDS_PER_DAY)}
_FLOWS = _rates(_VOLUMES, SECONDS_PER_DAY)
UNITS = {
    "precipitation": _DEPTH_UNITS,
    "pet": _DEPTH_UNITS,
    "temperature": dict.fromkeys(("c", "celsius", "度"), CELSIUS)
    | dict.fromkeys(("k", "kelvin"), Unit("K", 1.0, -ZERO_CELSIUS_K))
    | dict.fromkeys(("f", "fahrenheit"), Unit("°F", 5 / 9, -160 / 9))
    | dict.fromkeys(("01c", "1/10c", "c/10", "tenthsofc"), Unit("0.1 °C", 0.1)),
    # A discharge in mm a day needs an area, which the gauge supplies.
    "discharge": _FLOWS
    | dict.fromkeys(("mm", "mm/d", "mm/day", "mmd", "mmday", "mmd-1", "mmday-1"), MM_A_DAY)
    | {"cms": M3_S, "cumecs": M3_S, "lps": _FLOWS["l/s"], "cfs": _FLOWS["ft3/s"]},
}

# Before a unit, as in "0.01 in" or "10^3 m3/s", this makes it another one.
MULTIPLE = r"(?:^|[ _,(\[x×*])(?:0\.0*1|(?:1/)?1,?0+|10\^?[-−]?\d|1e-?\d|(?i:thousand|million)s?)"


def plain_unit(unit: str) -> str:
    text = usual_spelling(unit).replace("−", "-").replace("per", "/").replace("second", "s")
    return re.sub(r"degrees?|deg|of water( equivalent)?|[\s_*^.°º·]", "", text)


def unit_named(text: str, quantity: str) -> Unit | None:
    return UNITS[quantity].get(plain_unit(text))


def split_heading(heading: str, quantity: str) -> tuple[str, Unit | None]:
    """The name and the unit of `rain (in)` or `rain_mm_day`. The longest ending is the unit."""
    text = unicodedata.normalize("NFKC", heading).strip()
    for brackets in re.finditer(r"[(\[]([^()\[\]]*)[)\]](?=.)", text[:200]):
        if unit := unit_named(brackets[1], quantity):
            return text.replace(brackets[0], ""), unit
    for gap in re.finditer(r"[ _,(\[]+", text[:200]):
        if unit := unit_named(text[gap.end() :].rstrip(")]"), quantity):
            stem = text[: gap.start()]
            return (text, None) if re.search(f"{MULTIPLE}$", stem) else (stem, unit)
    return text, None
