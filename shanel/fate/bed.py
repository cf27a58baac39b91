"""The river bed: a mixed layer of solids and pore water, of constant depth.

Solids settle on it, and as much leaves it again: by burial up to the bed's net growth, and the
rest by resuspension. So resuspension rises with the solids in the water, and thus with the flow.
"""

from typing import NamedTuple

import numpy as np

from shanel.compiling import scalar


class Bed(NamedTuple):
    area_m2: np.ndarray
    solids_kg_m2: float
    pore_water_m: float
    settling_m_s: float
    burial_kg_m2_s: float
    exchange_m_s: float  # of pore water with the river


@scalar
def deposition_m_s(settling_m_s: float, exchange_m_s: float, dissolved: float) -> float:
    """The flux to the bed over the total concentration in the water."""
    return settling_m_s * (1 - dissolved) + exchange_m_s * dissolved


@scalar
def bed_losses(
    bed: Bed, kd_m3_kg: float, solids_kg_m3: float, period_s: float
) -> tuple[float, float]:
    """The rates of return to the water and of burial, each times the period."""
    settling = bed.settling_m_s * solids_kg_m3
    burying = min(settling, bed.burial_kg_m2_s)
    per_depth = period_s / (bed.pore_water_m + bed.solids_kg_m2 * kd_m3_kg)
    returning = ((settling - burying) * kd_m3_kg + bed.exchange_m_s) * per_depth
    return returning, burying * kd_m3_kg * per_depth
