"""How a substance divides between gas, aerosol and cloud, X-44 to X-58."""

from dataclasses import dataclass
from typing import NamedTuple

from shanel.chemistry.air_exchange import JUNGE_PA, leaving_ratio
from shanel.chemistry.koc_estimates import estimated_koc
from shanel.chemistry.media import RAIN_PH
from shanel.chemistry.neutral_form import liquid_vapour_pressure_pa, neutral_log_kow
from shanel.chemistry.sorption import has_koc
from shanel.chemistry.speciation import Species, activity_capacities, water_capacity
from shanel.chemistry.volatility import henry_constant, neutral_ratio
from shanel.project.substance import Substance

HARNER_BIDLEMAN_L_KG = 0.54


@dataclass(frozen=True)
class Atmosphere:
    """Tables X-14, X-15, X-17, X-19 and X-20. The shares are of the air's volume."""

    solid_share: float = 2e-11
    aerosol_water_share: float = 2e-11
    cloud_share: float = 3e-7  # while it rains
    aerosol_ph: float = 3.0
    cloud_ph: float = RAIN_PH
    ionic_strength_mol_l: float = 2e-4
    solid_density_kg_l: float = 1.5
    organic_carbon_share: float = 0.1
    junge_pa: float = JUNGE_PA
    by_junge: bool = True  # or by Harner and Bidleman, X-44


class AirShares(NamedTuple):
    """Of the mass in the air. Particles are the aerosol's solids and its water."""

    gas: float
    particles: float
    cloud: float


def can_divide(substance: Substance) -> bool:
    """Whether `air_shares` has what it needs."""
    sorbs = uses_junge(substance, Atmosphere()) or neutral_log_kow(substance) is not None
    return sorbs and has_koc(substance) and henry_constant(substance) is not None


def uses_junge(substance: Substance, air: Atmosphere) -> bool:
    """Each of X-45 and X-46 stands in where the other lacks its property.

    X-45 relates the aerosol to the gas, so it says nothing of a substance that has no gas.
    """
    chosen = air.by_junge or neutral_log_kow(substance) is None
    return chosen and bool(substance.vapour_pressure_pa and henry_constant(substance))


def air_shares(substance: Substance, air: Atmosphere, raining: bool) -> AirShares:
    """Each part's capacity (X-55 to X-58) over their sum: X-51 to X-54."""
    strength = air.ionic_strength_mol_l
    gas = leaving_ratio(substance, air.cloud_ph)
    in_aerosol = activity_capacities(substance, air.aerosol_ph, strength)
    sorbed = zip(_solid_water_ratios(substance, air), in_aerosol, strict=True)
    particles = air.solid_share * sum(ratio * capacity for ratio, capacity in sorbed)
    particles += air.aerosol_water_share * sum(in_aerosol)
    cloud = air.cloud_share * water_capacity(substance, air.cloud_ph, strength) if raining else 0.0
    total = gas + particles + cloud
    return AirShares(float(gas / total), float(particles / total), float(cloud / total))


def _solid_water_ratios(substance: Substance, air: Atmosphere) -> Species:
    """Ksw, by volume: X-47 for the neutral form, and X-48 or X-49 for ions."""
    carbon_kg_l = air.organic_carbon_share * air.solid_density_kg_l
    if uses_junge(substance, air) and (pressure := liquid_vapour_pressure_pa(substance)):
        neutral = air.junge_pa / (pressure * air.solid_share) * neutral_ratio(substance)
    elif (log_kow := neutral_log_kow(substance)) is not None:
        neutral = HARNER_BIDLEMAN_L_KG * 10**log_kow * carbon_kg_l
    else:  # not in the guidance: as X-48 has it for ions
        neutral = (substance.koc_l_kg or 0.0) * carbon_kg_l
    if (measured := substance.koc_l_kg) is not None:
        return Species(neutral, measured * carbon_kg_l, measured * carbon_kg_l)
    koc = estimated_koc(substance)
    return Species(neutral, koc.anion * carbon_kg_l, koc.cation * carbon_kg_l)
