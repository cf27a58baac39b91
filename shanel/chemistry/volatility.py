"""Equilibrium between air and water. Only the neutral form enters the air."""

from shanel.chemistry import Values
from shanel.chemistry.media import REFERENCE_TEMPERATURE_C
from shanel.chemistry.neutral_form import henry_from_apparent, neutral_solubility_mg_l
from shanel.chemistry.speciation import fractions, water_capacity
from shanel.project.substance import Substance
from shanel.units import ZERO_CELSIUS_K

GAS_CONSTANT_J_MOL_K = 8.314  # as the guidance rounds it, X-26
RT_J_MOL = GAS_CONSTANT_J_MOL_K * (ZERO_CELSIUS_K + REFERENCE_TEMPERATURE_C)


def henry_constant(substance: Substance) -> float | None:
    """The neutral form's, in Pa·m³/mol: given, from an apparent one, or from its properties.

    The last is vapour pressure × molar mass / solubility.
    """
    if substance.henry_pa_m3_mol is not None:
        return substance.henry_pa_m3_mol
    if substance.apparent_henry_pa_m3_mol is not None:
        return henry_from_apparent(substance)
    pressure, molar_mass = substance.vapour_pressure_pa, substance.molar_mass_g_mol
    solubility_g_m3 = neutral_solubility_mg_l(substance)
    if pressure is None or molar_mass is None or solubility_g_m3 is None:
        return None
    return pressure * molar_mass / solubility_g_m3


def dimensionless_henry(henry_pa_m3_mol: float) -> float:
    """H / RT at 20 °C, X-26."""
    return henry_pa_m3_mol / RT_J_MOL


def neutral_ratio(substance: Substance) -> float:
    """The neutral form's concentration in air over that in water; 0 if it is unknown."""
    return dimensionless_henry(henry_constant(substance) or 0.0)


def air_water_ratio(substance: Substance, ph: Values, ionic_strength_mol_l: float) -> Values:
    """The concentration in air over the total dissolved one; 0 if Henry's constant is unknown.

    The guidance counts activity coefficients where Koc is estimated (X-71), and leaves them out
    where it is measured (X-70).
    """
    ratio = neutral_ratio(substance) * fractions(substance, ph).neutral
    if substance.koc_l_kg is not None:
        return ratio
    return ratio / water_capacity(substance, ph, ionic_strength_mol_l)
