"""How fast a substance passes between the air and water or soil. Velocities are in m/s."""

import numpy as np

from shanel.chemistry import Values
from shanel.chemistry.media import RAIN_PH, PorousMedium
from shanel.chemistry.neutral_form import liquid_vapour_pressure_pa
from shanel.chemistry.speciation import fractions
from shanel.chemistry.volatility import air_water_ratio, henry_constant, neutral_ratio
from shanel.project.parameters import AirParameters
from shanel.project.substance import Substance
from shanel.units import SECONDS_PER_DAY

ASSUMED_MOLAR_MASS_G_MOL = 200.0  # a film goes with its cube root or less
WATER_G_MOL, OXYGEN_G_MOL = 18.0, 32.0  # the films are scaled from those of these two
OXYGEN_DIFFUSION_M2_S = 2.07e-9  # in water at 20 °C, as O'Connor and Dobbins' formula has it
SOIL_AIR_FILM_M_S = 0.48 / SECONDS_PER_DAY
SOIL_WATER_FILM_M_S = 4.8e-5 / SECONDS_PER_DAY
JUNGE_PA = 1e-4  # the vapour pressure at which half is on aerosol, X-45


def air_film(substance: Substance, wind_m_s: float) -> float:
    return 0.01 * (0.3 + 0.2 * wind_m_s) * (WATER_G_MOL / _molar_mass(substance)) ** 0.335


def oxygen_film(wind_m_s: float, velocity_m_s: Values, depth_m: Values) -> Values:
    """The water's film for oxygen: that of the wind plus O'Connor and Dobbins' for the current."""
    by_wind = 0.01 * (0.0004 + 0.00004 * wind_m_s**2)
    return by_wind + np.sqrt(OXYGEN_DIFFUSION_M2_S * velocity_m_s / depth_m)


def into_water(substance: Substance, wind_m_s: float, oxygen_m_s: Values) -> Values:
    """On the gas, through two films."""
    in_water = oxygen_m_s * film_over_oxygen(substance)
    return through_two_films(air_film(substance, wind_m_s), in_water, neutral_ratio(substance))


def film_over_oxygen(substance: Substance) -> float:
    """The water's film for the substance, over that for oxygen."""
    return (OXYGEN_G_MOL / _molar_mass(substance)) ** 0.25


def through_two_films(in_air_m_s: float, in_water_m_s: Values, air_water_ratio: float) -> Values:
    return in_air_m_s * in_water_m_s / (in_air_m_s * air_water_ratio + in_water_m_s)


def leaving_ratio(substance: Substance, ph: Values) -> Values:
    """Times `into_water`, the velocity on what is dissolved, whose neutral form alone leaves."""
    return fractions(substance, ph).neutral * neutral_ratio(substance)


def from_still_water(substance: Substance, wind_m_s: float, ph: Values) -> Values:
    entering = into_water(substance, wind_m_s, oxygen_film(wind_m_s, 0.0, 1.0))
    return leaving_ratio(substance, ph) * entering


def from_soil(substance: Substance, soil: PorousMedium, wind_m_s: float) -> float:
    """On the concentration in pore water, X-69."""
    return _soil_ratio(substance, soil) * into_soil(substance, soil, wind_m_s)


def into_soil(substance: Substance, soil: PorousMedium, wind_m_s: float) -> float:
    """On the gas: the air's film, then the soil's air and water side by side, X-61."""
    ratio, above = _soil_ratio(substance, soil), air_film(substance, wind_m_s)
    below = SOIL_AIR_FILM_M_S * ratio + SOIL_WATER_FILM_M_S
    return float(through_two_films(above, below, ratio))


def aerosol_share(substance: Substance) -> float:
    """Given, or by Junge's relation. With neither vapour pressure nor Henry's constant, all."""
    if substance.aerosol_share is not None:
        return substance.aerosol_share
    if (pressure := liquid_vapour_pressure_pa(substance)) is not None:
        return JUNGE_PA / (pressure + JUNGE_PA)
    return 0.0 if henry_constant(substance) else 1.0


def deposition(substance: Substance, soil: PorousMedium, air: AirParameters) -> tuple[float, float]:
    """The dry velocity, and the m³ of air that a m³ of rain clears; both of gas and aerosol."""
    on_aerosol = aerosol_share(substance)
    settling = air.aerosol_settling_m_day / SECONDS_PER_DAY
    dry = on_aerosol * settling + (1 - on_aerosol) * into_soil(substance, soil, air.wind_m_s)
    # Rain takes up a gas to equilibrium, but no better than it sweeps up aerosol.
    of_gas = 1 / max(float(air_water_ratio(substance, RAIN_PH, 0.0)), 1 / air.washout_ratio)
    return dry, on_aerosol * air.washout_ratio + (1 - on_aerosol) * of_gas


def _molar_mass(substance: Substance) -> float:
    return substance.molar_mass_g_mol or ASSUMED_MOLAR_MASS_G_MOL


def _soil_ratio(substance: Substance, soil: PorousMedium) -> float:
    return float(air_water_ratio(substance, soil.ph, soil.ionic_strength_mol_l))
