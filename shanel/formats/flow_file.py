"""A file of flows on a grid, whatever its format."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.errors import InputError
from shanel.formats.raster import Part
from shanel.formats.series_units import MM_A_DAY, plain_unit, unit_named
from shanel.grid import Grid

KEY = "hydrology.discharge"

_DEPTHS = ("mm", "cm/", "m/", "ms-1", "md-1", "mday-1", "kgm-2", "kg/m2")


class Times(NamedTuple):
    """Of a file's steps, as days."""

    stamp: np.ndarray
    bounds: np.ndarray | None  # as (step, 2): the first day, and the day after the last
    has_leap_days: bool


@dataclass(frozen=True)
class FlowFile:
    path: Path
    grid: Grid
    labels: list[str]  # of each band or step; they may name months
    times: Times | None
    unit: str  # empty where the file is silent
    read: Callable[[np.ndarray, Part], np.ndarray]  # adjacent steps; north up, NaN for no data


def factor_of(unit: str) -> float | None:
    """To m³/s, or None if this is no known unit of flow."""
    known = unit_named(_plain(unit), "discharge")
    return known.factor if known and known != MM_A_DAY else None


def to_m3_s(unit: str, path: Path) -> float:
    if factor := factor_of(unit):
        return factor
    if _plain(unit) == "m" or _plain(unit).startswith(_DEPTHS) or "km" in _plain(unit)[1:]:
        raise InputError(
            f'{path}: "{unit}" is a depth of runoff, not the flow in a river. Multiply it by the '
            "pixels' areas and accumulate it down the network, to give m3/s."
        )
    raise InputError(
        f'{path}: the unit "{unit}" is not known. Set {KEY}.unit to "m3/s", "L/s" or "m3/day".'
    )


def _plain(unit: str) -> str:
    return plain_unit(re.sub(r"[][{}]", "", unit))
