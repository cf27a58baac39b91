"""Units of concentration in water and in sediment, however they are spelled."""

import re
from typing import NamedTuple

from shanel.formats.unit_spellings import usual_spelling

_MICROGRAMS = {"p": 1e-6, "n": 1e-3, "u": 1.0, "m": 1e3, "": 1e6}
_LITRES = {"l": 1.0, "dm3": 1.0, "ml": 1e-3, "m3": 1e3}
_KILOGRAMS = {"kg": 1.0, "g": 1e-3}
_PARTS = {"ppm": 1e3, "ppb": 1.0}  # ppt may be per thousand or per trillion
_UNIT = re.compile(
    r"(?<![a-z?])(?:(?P<mass>[pnum]?)g(?:[- ]?dry)?(?:[/ _·・.]|(?<=[pnum]g))"
    r"(?P<per>dm3|ml|m3|l|kg|g)(?:\^?[-−]1)?|(?P<parts>ppm|ppb))(?![a-z])"
)
_OTHER_UNIT = re.compile(r"[a-z]/[dmk]?[lg]\b|ppt|%")
_WET = re.compile(r"(?<![a-z])(?:wet|w\.?w)(?![a-z])|湿")


class Unit(NamedTuple):
    """Multiplies a number into µg/L, or µg/kg of dry sediment. None where it cannot."""

    in_water: float | None
    in_sediment: float | None

    def factor(self, sediment: bool) -> float | None:
        return self.in_sediment if sediment else self.in_water


def unit_in(text: str) -> Unit | None:
    """The unit in a heading or cell, or None if it shows none."""
    text = _tidied(text)
    match = _UNIT.search(text)
    if match is None:
        return Unit(None, None) if _OTHER_UNIT.search(text) else None
    if match["parts"]:
        return Unit(_PARTS[match["parts"]], None if _WET.search(text) else _PARTS[match["parts"]])
    mass = _MICROGRAMS[match["mass"]]
    if match["per"] in _LITRES:
        return Unit(mass / _LITRES[match["per"]], None)
    return Unit(None, None if _WET.search(text) else mass / _KILOGRAMS[match["per"]])


def without_unit(heading: str) -> str:
    """A heading without its unit, and without the brackets that hold one."""
    text = _tidied(heading)
    for brackets in re.findall(r"[(\[〔【][^()\[\]]*[)\]〕】]", text):
        if unit_in(brackets):
            text = text.replace(brackets, " ")
    return _UNIT.sub(" ", text)


def _tidied(text: str) -> str:
    """With a gap between a name and its unit, as in LASmg/L."""
    return re.sub(r"(?<=[a-z])(?=[pnum]g/)", " ", usual_spelling(text))
