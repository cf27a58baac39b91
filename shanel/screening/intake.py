"""A person's yearly intake from releases to air and water, and what it is held against.

A prefecture's manual for the simple assessment of the impact of chemicals, part II. Its equations
1 and 2 round their factors, from 1.145e-3 to 1e-3 and from 1.929e-3 to 2e-3.
"""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field, StrictBool

from shanel.project.base import NotNegative, Positive, Section, Share
from shanel.project.toxicity import Toxicity
from shanel.screening.parameters import parameter
from shanel.units import HOURS_PER_DAY, KG_PER_G, M3_PER_L, MG_PER_KG, MG_PER_UG, SECONDS_PER_DAY

Route = Literal["air", "water"]

DAYS = 365  # in the manual's year
PRINTED_AIR_FACTOR, PRINTED_WATER_FACTOR = 1e-3, 2e-3
_MOLAR_VOLUME_0C_L, _MOLAR_VOLUME_25C_L = 22.4, 24.45


class Parameters(Section):
    body_weight_kg: Positive = parameter(52.5, "kg", "table 1")
    breathing_m3_day: Positive = parameter(15.0, "m³/day", "table 1")
    drinking_l_day: NotNegative = parameter(2.0, "L/day", "table 1")
    fish_g_day: NotNegative = parameter(100.0, "g/day", "table 1")
    cancer_risk: Annotated[Positive, Field(lt=1)] = parameter(1e-6, "", "table 1; over a lifetime")
    plume_ppb_per_m3_h: Positive = parameter(
        2.0, "ppb per m³N/h", "II-2; the highest yearly mean on the ground, from a stack of 10 m"
    )
    river_flow_m3_s: Positive = parameter(6.0, "m³/s", "II-3; the mean of eight rivers")
    biodegradable_factor: Share = parameter(0.1, "", "II-3; if readily biodegradable")
    rounded: StrictBool = parameter(
        True, "", "equations 1 and 2 as printed; false takes their factors as derived"
    )


class WaterIntake(NamedTuple):
    """In mg a year."""

    drinking: float
    fish: float


class Limit(NamedTuple):
    mg_year: float
    basis: str
    is_oral: bool


def air_factor(chosen: Parameters) -> float:
    """The mg a year that are breathed in, for each kg a year released: equation 1."""
    rounding = PRINTED_AIR_FACTOR / _derived_air_factor(Parameters()) if chosen.rounded else 1
    return rounding * _derived_air_factor(chosen)


def water_factor(chosen: Parameters) -> float:
    """The mg a year for each kg a year released, and each litre a day taken in: equation 2."""
    rounding = PRINTED_WATER_FACTOR / _derived_water_factor(Parameters()) if chosen.rounded else 1
    return rounding * _derived_water_factor(chosen)


def river_mg_l(kg_year: float, is_biodegradable: bool, chosen: Parameters) -> float:
    left = chosen.biodegradable_factor if is_biodegradable else 1.0
    return kg_year * water_factor(chosen) / DAYS * left


def water_intake(
    drunk_mg_l: float, around_fish_mg_l: float, bcf_l_kg: float, chosen: Parameters
) -> WaterIntake:
    fish_mg_kg = around_fish_mg_l * bcf_l_kg
    return WaterIntake(
        drunk_mg_l * chosen.drinking_l_day * DAYS, fish_mg_kg * chosen.fish_g_day * KG_PER_G * DAYS
    )


def limit_of(toxicity: Toxicity, route: Route, chosen: Parameters) -> Limit | None:
    """The stricter of the tolerable intake and the intake at the cancer risk.

    For air, each comes from the value for inhalation if there is one, and else from the oral one.
    """
    kg_days, breathed_m3 = chosen.body_weight_kg * DAYS, chosen.breathing_m3_day * DAYS
    limits = {}
    if dose := toxicity.tolerable_mg_kg_day:
        limits["tolerable"] = Limit(dose * kg_days, "tolerable intake", True)
    if slope := toxicity.slope_per_mg_kg_day:
        limits["cancer"] = Limit(chosen.cancer_risk / slope * kg_days, "slope factor", True)
    if route == "air" and (level := toxicity.tolerable_air_mg_m3):
        limits["tolerable"] = Limit(level * breathed_m3, "tolerable air", False)
    if route == "air" and (risk := toxicity.unit_risk_per_mg_m3):
        limits["cancer"] = Limit(chosen.cancer_risk / risk * breathed_m3, "unit risk", False)
    return min(limits.values(), default=None)


def _derived_air_factor(chosen: Parameters) -> float:
    """The molar mass cancels, and is taken as 1 g/mol."""
    m3_h = _MOLAR_VOLUME_0C_L / (HOURS_PER_DAY * DAYS)
    ug_m3 = chosen.plume_ppb_per_m3_h * m3_h / _MOLAR_VOLUME_25C_L
    return ug_m3 * MG_PER_UG * chosen.breathing_m3_day * DAYS


def _derived_water_factor(chosen: Parameters) -> float:
    return MG_PER_KG * M3_PER_L / (chosen.river_flow_m3_s * SECONDS_PER_DAY)
