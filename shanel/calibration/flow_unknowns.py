"""The hydrology's parameters that a fit may change, within bounds that are physically plausible."""

from collections.abc import Mapping
from functools import reduce
from typing import TypeVar

from shanel.calibration.unknowns import Choice, Unknown, chosen_unknowns
from shanel.journal import Journal
from shanel.project.base import Section
from shanel.project.schema import Project

Keys = TypeVar("Keys", bound=Section)

_TABLE = "hydrology."
_USUAL = {
    "precipitation_factor": (0.6, 1.5),
    "evaporation_factor": (0.6, 1.6),
    "soil_capacity_mm": (30.0, 1500.0),
    "runoff_delay_days": (0.0, 4.0),
    "overland_threshold_mm": (5.0, 1000.0),
    "recharge_mm_day": (0.1, 100.0),
    "interflow_days": (0.5, 60.0),
    "groundwater_days": (10.0, 1500.0),
}
_OF_SNOW = {"snow_temperature_c": (-2.0, 3.0), "melt_mm_c_day": (1.0, 8.0)}
_IF_ASKED = {
    "interception_mm": (0.3, 8.0),
    "paved_storage_mm": (0.3, 6.0),
    "overland_roughness": (0.1, 20.0),
    "deep_loss_share": (0.0, 0.9),
    "soil_slope_exponent": (0.0, 1.5),
    "groundwater_slope_exponent": (0.0, 1.0),
    "channel_roughness": (0.02, 0.15),
    "land_use.urban.paved_share": (0.1, 0.9),
}
_LEAST_SNOW_SHARE = 0.02  # of the precipitation


def flow_unknowns(fit: Choice, project: Project, journal: Journal) -> list[Unknown]:
    known = {
        _TABLE + key: Unknown(_TABLE + key, _value(project, key), low, high, low > 0)
        for key, (low, high) in (_USUAL | _OF_SNOW | _IF_ASKED).items()
    }
    return chosen_unknowns(fit, known, project, journal)


def usual_unknowns(project: Project, snow_share: float, journal: Journal) -> list[Unknown]:
    keys = _USUAL | _OF_SNOW
    if snow_share < _LEAST_SNOW_SHARE:
        keys = _USUAL
        journal.note(f"Snow is {snow_share:.1%} of the precipitation, so its keys are not fitted.")
    return flow_unknowns([_TABLE + key for key in keys], project, journal)


def with_changes(keys: Keys, values: Mapping[str, float]) -> Keys:
    """`[hydrology]` with these dotted keys changed. It checks nothing, and so is quick."""
    changes: dict[str, float | Section] = {}
    for key, value in values.items():
        name, _, inner = key.removeprefix(_TABLE).partition(".")
        table = changes.get(name, getattr(keys, name))
        changes[name] = with_changes(table, {inner: value}) if isinstance(table, Section) else value
    return keys.model_copy(update=changes)


def _value(project: Project, key: str) -> float:
    return reduce(getattr, key.split("."), project.hydrology)  # type: ignore[return-value]
