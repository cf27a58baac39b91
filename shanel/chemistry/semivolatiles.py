"""Partitioning as the Central Environment Council (1999) has it for dioxins, appendix 5-3."""

import math

from shanel.chemistry.neutral_form import subcooled_pa
from shanel.units import ZERO_CELSIUS_K

_MOLAR_VOLUME_M3_MOL = 0.0224  # at 1 atm and 0 °C
_REFERENCE_C = 25.0
_REFERENCE_K = ZERO_CELSIUS_K + _REFERENCE_C


def liquid_vapour_pressure(solid_pa: float, melting_point_c: float, entropy_over_r: float) -> float:
    return subcooled_pa(solid_pa, melting_point_c, _REFERENCE_C, entropy_over_r)


def gas_over_particles(
    liquid_pa: float, temperature_c: float, factor: float, exponent: float, slope_k: float
) -> float:
    """R = factor × Pl^exponent × exp(slope × (1 / T25 − 1 / T))."""
    warming = slope_k * (1 / _REFERENCE_K - 1 / (ZERO_CELSIUS_K + temperature_c))
    return factor * liquid_pa**exponent * math.exp(warming)


def normal_air_over_water(henry_atm_m3_mol: float) -> float:
    return henry_atm_m3_mol / _MOLAR_VOLUME_M3_MOL


def koc_below_kow(log_kow: float, log_difference: float) -> float:
    """In L/kg."""
    return 10 ** (log_kow - log_difference)
