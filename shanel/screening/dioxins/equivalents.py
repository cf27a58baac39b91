"""Toxic equivalents: TEQ = Σ factor × concentration."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pydantic import create_model

from shanel.formats.congener_values import Measurement
from shanel.formats.lab_results import Reading
from shanel.project.base import Section, Share
from shanel.screening.parameters import not_in_source, parameter

SCHEMES = (1998, 2005)
FAMILIES = ("pcdd", "pcdf", "pcb")

# WHO's factors for humans: the report's table 1, and van den Berg et al. (2006).
FACTORS = {
    "2,3,7,8-TeCDD": (1.0, 1.0),
    "1,2,3,7,8-PeCDD": (1.0, 1.0),
    "1,2,3,4,7,8-HxCDD": (0.1, 0.1),
    "1,2,3,6,7,8-HxCDD": (0.1, 0.1),
    "1,2,3,7,8,9-HxCDD": (0.1, 0.1),
    "1,2,3,4,6,7,8-HpCDD": (0.01, 0.01),
    "OCDD": (1e-4, 3e-4),
    "2,3,7,8-TeCDF": (0.1, 0.1),
    "1,2,3,7,8-PeCDF": (0.05, 0.03),
    "2,3,4,7,8-PeCDF": (0.5, 0.3),
    "1,2,3,4,7,8-HxCDF": (0.1, 0.1),
    "1,2,3,6,7,8-HxCDF": (0.1, 0.1),
    "1,2,3,7,8,9-HxCDF": (0.1, 0.1),
    "2,3,4,6,7,8-HxCDF": (0.1, 0.1),
    "1,2,3,4,6,7,8-HpCDF": (0.01, 0.01),
    "1,2,3,4,7,8,9-HpCDF": (0.01, 0.01),
    "OCDF": (1e-4, 3e-4),
    "PCB 77": (1e-4, 1e-4),
    "PCB 81": (1e-4, 3e-4),
    "PCB 126": (0.1, 0.1),
    "PCB 169": (0.01, 0.03),
    "PCB 105": (1e-4, 3e-5),
    "PCB 114": (5e-4, 3e-5),
    "PCB 118": (1e-4, 3e-5),
    "PCB 123": (1e-4, 3e-5),
    "PCB 156": (5e-4, 3e-5),
    "PCB 157": (5e-4, 3e-5),
    "PCB 167": (1e-5, 3e-5),
    "PCB 189": (1e-4, 3e-5),
}


def key_of(congener: str) -> str:
    """Such as 2378_tecdd or pcb_126."""
    return congener.lower().replace(",", "").replace("-", "_").replace(" ", "_")


def family_of(congener: str) -> str:
    return "pcb" if congener.startswith("PCB") else f"p{congener[-3:].lower()}"


def _scheme(place: int, origin: str) -> Section:
    fields: dict = {
        key_of(name): (Share, parameter(both[place], "", origin)) for name, both in FACTORS.items()
    }
    return create_model("Factors", __base__=Section, **fields)()


_WHO_1998 = _scheme(0, "table 1")
_WHO_2005 = _scheme(1, not_in_source("van den Berg et al. (2006)"))


class Equivalence(Section):
    detection_limit_share: Share = parameter(
        0.5, "", "section 3.7: what is not detected counts as this share of its limit"
    )
    count_traces: bool = parameter(
        True, "", "section 3.7; if false, all below the limit of quantification counts as 0"
    )
    who_1998: type(_WHO_1998) = _WHO_1998  # type: ignore[valid-type]
    who_2005: type(_WHO_2005) = _WHO_2005  # type: ignore[valid-type]

    def factors(self, scheme: int) -> dict[str, float]:
        by_key = getattr(self, f"who_{scheme}").model_dump()
        return {name: by_key[key_of(name)] for name in FACTORS}


class Bounded(NamedTuple):
    """By the rule, and with what is below a limit at 0 and at the limit. NaN if that is unknown."""

    value: float
    lower: float
    upper: float


def counted(measured: Measurement, rule: Equivalence) -> Bounded:
    """The concentration that a result counts as."""
    reading, number = measured.reading, measured.number
    if reading is Reading.VALUE:
        return Bounded(number, number, number)
    if reading is Reading.TRACE:
        return Bounded(number, number, number) if rule.count_traces else Bounded(0.0, 0.0, number)
    share = rule.detection_limit_share if rule.count_traces else 0.0
    return Bounded(share * number if share else 0.0, 0.0, number)


def equivalents(
    sample: Mapping[str, Measurement], factors: Mapping[str, float], rule: Equivalence
) -> dict[str, Bounded]:
    """Of each congener that was measured."""
    return {
        name: Bounded(*(factor * amount for amount in counted(sample[name], rule)))
        for name, factor in factors.items()
        if name in sample
    }


def total(parts: Mapping[str, Bounded]) -> Bounded:
    return Bounded(*(math.fsum(part[place] for part in parts.values()) for place in range(3)))
