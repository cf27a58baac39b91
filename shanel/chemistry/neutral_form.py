"""The neutral form's properties from those measured at some pH, and the reverse."""

import math

from shanel.chemistry.media import REFERENCE_TEMPERATURE_C
from shanel.chemistry.speciation import Kind, fractions, kind_of, water_capacity
from shanel.project.substance import Substance
from shanel.units import ZERO_CELSIUS_K

ION_LOG_KOW_DROP = 3.5  # an ion's log Kow below that of the neutral form, X-7
ZWITTERION_LOG_KOW_DROP = 2.3
MISCIBLE_MG_L = 1e6  # table X-7
FUSION_ENTROPY_OVER_R = 6.79  # Walden's rule


def neutral_log_kow(substance: Substance) -> float | None:
    """Given, or log D − log φ(neutral), which leaves the ions out of octanol: X-5 and X-6."""
    if substance.log_kow is not None or (measured := substance.log_d) is None:
        return substance.log_kow
    return measured.value - math.log10(fractions(substance, measured.ph).neutral)


def ion_log_kow(substance: Substance, log_kow: float) -> float:
    """Given, or by X-7 and X-8 from the neutral form's."""
    if substance.log_kow_ion is not None:
        return substance.log_kow_ion
    is_zwitterion = kind_of(substance) is Kind.ZWITTERION
    return log_kow - (ZWITTERION_LOG_KOW_DROP if is_zwitterion else ION_LOG_KOW_DROP)


def log_d_at(substance: Substance, log_kow: float, ph: float) -> float:
    """X-9: D = φ(neutral)·Kow + φ(ions)·Kow(ion)."""
    neutral, anion, cation = fractions(substance, ph)
    of_ions = (anion + cation) * 10 ** ion_log_kow(substance, log_kow)
    return math.log10(neutral * 10**log_kow + of_ions)


def henry_from_apparent(substance: Substance) -> float | None:
    """X-23, in Pa·m³/mol: the apparent constant over the neutral form's activity per dissolved."""
    if (measured := substance.apparent_henry_pa_m3_mol) is None:
        return None
    dissolved = water_capacity(substance, measured.ph, measured.ionic_strength_mol_l)
    return float(measured.value * dissolved / fractions(substance, measured.ph).neutral)


def neutral_solubility_mg_l(substance: Substance) -> float | None:
    """Given, or by X-4 from that of all species together."""
    measured = substance.apparent_solubility_mg_l
    if substance.solubility_mg_l is not None or measured is None:
        return substance.solubility_mg_l
    if measured.value >= MISCIBLE_MG_L:
        return MISCIBLE_MG_L
    return float(measured.value * fractions(substance, measured.ph).neutral)


def solubility_at_mg_l(substance: Substance, ph: float) -> float | None:
    """X-4: of all species together, and no more than the guidance's figure for a miscible one."""
    if (of_neutral := neutral_solubility_mg_l(substance)) is None:
        return None
    return min(float(of_neutral / fractions(substance, ph).neutral), MISCIBLE_MG_L)


def liquid_vapour_pressure_pa(substance: Substance) -> float | None:
    """At 20 °C. A substance with no melting point counts as a liquid."""
    pressure, melting_c = substance.vapour_pressure_pa, substance.melting_point_c
    if pressure is None or melting_c is None:
        return pressure
    return subcooled_pa(pressure, melting_c, REFERENCE_TEMPERATURE_C, FUSION_ENTROPY_OVER_R)


def subcooled_pa(
    solid_pa: float, melting_point_c: float, temperature_c: float, entropy_over_r: float
) -> float:
    """The vapour pressure that a solid would have as a liquid: ln(Pl / Ps) = ΔS/R × (Tm/T − 1)."""
    ratio = (melting_point_c + ZERO_CELSIUS_K) / (temperature_c + ZERO_CELSIUS_K)
    return solid_pa * math.exp(entropy_over_r * max(ratio - 1, 0.0))
