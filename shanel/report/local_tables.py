"""The concentrations around a source as tables and JSON."""

import math
from typing import Any

import pandas as pd

from shanel.report.layout import number
from shanel.report.screening_text import block
from shanel.screening.local.chain import Exposure, Releases, Values

MEDIA = {
    "air_mg_m3": ("air", "mg/m³"),
    "dry_day_deposition_mg_m2_day": ("deposition, dry day", "mg/m²/d"),
    "rainy_day_deposition_mg_m2_day": ("deposition, rainy day", "mg/m²/d"),
    "deposition_mg_m2_day": ("deposition, mean", "mg/m²/d"),
    "soil_mg_kg": ("soil", "mg/kg wet"),
    "pore_water_mg_l": ("pore water", "mg/L"),
    "root_crop_mg_kg": ("root crop", "mg/kg wet"),
    "leaf_crop_mg_kg": ("leaf crop", "mg/kg wet"),
    "protected_crop_mg_kg": ("protected crop", "mg/kg wet"),
    "grass_mg_kg": ("grass", "mg/kg wet"),
    "beef_mg_kg": ("beef", "mg/kg wet"),
    "milk_mg_kg": ("milk", "mg/kg wet"),
    "river_total_mg_l": ("river, total", "mg/L"),
    "river_dissolved_mg_l": ("river, dissolved (drinking)", "mg/L"),
    "river_fish_mg_kg": ("river fish", "mg/kg wet"),
    "river_ecological_mg_l": ("river, for aquatic life", "mg/L"),
    "river_sediment_mg_kg": ("river sediment", "mg/kg dry"),
    "sea_total_mg_l": ("sea, total", "mg/L"),
    "sea_dissolved_mg_l": ("sea, dissolved", "mg/L"),
    "sea_fish_mg_kg": ("sea fish", "mg/kg wet"),
    "sea_ecological_mg_l": ("sea, for aquatic life", "mg/L"),
    "sea_sediment_mg_kg": ("sea sediment", "mg/kg dry"),
}
_MOST_IN_FULL = 4  # substances; more get a line each
_IN_SHORT = (
    *("air_mg_m3", "soil_mg_kg", "root_crop_mg_kg", "leaf_crop_mg_kg", "beef_mg_kg", "milk_mg_kg"),
    *("river_dissolved_mg_l", "river_fish_mg_kg", "river_sediment_mg_kg"),
    *("sea_dissolved_mg_l", "sea_fish_mg_kg"),
)


def values_of(exposure: Exposure) -> dict[str, Any]:
    return _finite(exposure.result) | {"as_neutral": _finite(exposure.as_neutral)}


def table_of(exposures: dict[str, Exposure]) -> pd.DataFrame:
    """Two rows for each substance."""
    return pd.DataFrame(
        {"substance": name, "taken": taken} | _finite(values)
        for name, one in exposures.items()
        for taken, values in {"as it is": one.result, "as neutral": one.as_neutral}.items()
    )


def findings_of(releases: Releases, is_assumed: bool) -> list[str]:
    amounts = ", ".join(f"{number(kg)} to {to}" for to, kg in releases._asdict().items() if kg)
    advice = " Give yours with --to-air, --to-river and --to-sea." * is_assumed
    return [f"The release is {'assumed, ' * is_assumed}in kg a year: {amounts}.{advice}"]


def sections_of(exposures: dict[str, Exposure]) -> list[list[str]]:
    if len(exposures) <= _MOST_IN_FULL:
        return [_in_full(name, one) for name, one in exposures.items()]
    results = {name: _in_short(one.result, True) for name, one in exposures.items()}
    sections = [block("Concentration (--substance shows one in full)", "substance", results)]
    ratios = {name: _in_short(_ratios_of(one)) for name, one in exposures.items() if one.ionises}
    if ratios:
        sections.append(block("Over that as neutral, for those that ionise", "substance", ratios))
    return sections


def _ratios_of(exposure: Exposure) -> Values:
    """Each medium's concentration over that as neutral, where that is above 0."""
    result, neutral, _ = exposure
    return {key: result[key] / neutral[key] for key in MEDIA if neutral.get(key)}


def _in_full(name: str, exposure: Exposure) -> list[str]:
    rows, ratios = {}, _ratios_of(exposure)
    for key, (medium, unit) in MEDIA.items():
        if key in exposure.result:
            row: dict[str, Any] = {"unit": unit, "result": exposure.result[key]}
            beside = {"as_neutral": exposure.as_neutral[key], "ratio": ratios.get(key)}
            rows[medium] = row | beside if exposure.ionises else row
    return block(name if exposure.ionises else f"{name}, which has no ions", "medium", rows)


def _in_short(values: Values, with_units: bool = False) -> dict[str, float]:
    return {
        MEDIA[key][0] + f", {MEDIA[key][1]}" * with_units: values[key]
        for key in _IN_SHORT
        if key in values
    }


def _finite(values: Values) -> dict[str, Any]:
    return {key: float(one) if math.isfinite(one) else None for key, one in values.items()}
