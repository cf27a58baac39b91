"""How a screening model declares its parameters.

    class Soil(Section):
        depth_m: Positive = parameter(0.03, "m", "table 4")

    class World(Section):
        soil: Soil = Soil()  # its keys are then such as soil.depth_m
        rain_mm_year: NotNegative = parameter(1700, "mm/year", not_in_source("typical of Japan"))

A table's defaults are those of the instance that stands as its default, so one class can serve
several tables. A validator may raise ValueError about keys that do not fit together.
"""

import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel, Field

from shanel.resources import DEFAULT_PARAMETERS


class Parameter(NamedTuple):
    key: str  # dotted
    value: Any
    unit: str
    origin: str


def parameter(default: Any, unit: str, origin: str) -> Any:
    """A pure number has an empty unit. For a default of None, the origin says what then holds."""
    return Field(default, description=origin, json_schema_extra={"unit": unit})


def not_in_source(origin: str) -> str:
    return f"not from the source: {origin}"


ASSUMED = not_in_source("assumed")
GUIDANCE = not_in_source("the CSCL guidance's")
OF_HALF_LIVES = not_in_source("that of the half-lives")


def as_in_grid_model(table: str, key: str, unit: str) -> Any:
    """A parameter with the default that this key of a project has."""
    return parameter(_grid_defaults()[table][key], unit, not_in_source("as in the grid model"))


@cache
def _grid_defaults() -> dict[str, Any]:
    return tomllib.loads(DEFAULT_PARAMETERS.read_text(encoding="utf-8"))


def listed(parameters: BaseModel, above: str = "") -> Iterator[Parameter]:
    for name, field in type(parameters).model_fields.items():
        value, extra = getattr(parameters, name), field.json_schema_extra
        if isinstance(value, BaseModel):
            yield from listed(value, f"{above}{name}.")
        else:
            unit = str(extra["unit"]) if isinstance(extra, dict) else ""
            yield Parameter(above + name, value, unit, field.description or "")
