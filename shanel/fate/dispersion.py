"""Longitudinal dispersion, as far as advection does not already cause it.

The advection scheme disperses by (U·Δx / 2)·|Courant − 1|. Where the river's own coefficient is
larger, the difference is an exchange of water between a reach and the next, solved implicitly.
"""

import numpy as np

from shanel.compiling import scalar
from shanel.fate.advection import TRACE_M3

GRAVITY_M_S2 = 9.80665  # standard gravity, by definition


@scalar
def fischer(velocity: float, width: float, depth: float, slope: float) -> float:
    """D = 0.011·U²·W² / (H·u*), with shear velocity u* = √(g·H·S) (Fischer 1975)."""
    return 0.011 * (velocity * width) ** 2 / (depth * np.sqrt(GRAVITY_M_S2 * depth * slope))


@scalar
def of_the_scheme(velocity: float, length: float, step_s: float) -> float:
    return 0.5 * velocity * abs(velocity * step_s - length)


@scalar
def exchange_volume(
    flow: float,
    volume: float,
    length: float,
    width: float,
    slope: float,
    given_m2_s: float,
    step_s: float,
) -> float:
    """The m³ exchanged in each step. A negative `given_m2_s` asks for Fischer's coefficient."""
    per_length = 1 / length
    section = (volume + TRACE_M3) * per_length
    velocity = flow / section
    estimate = fischer(velocity, width, section / width, slope)
    missing = (estimate if given_m2_s < 0 else given_m2_s) - of_the_scheme(velocity, length, step_s)
    return missing * section * step_s * per_length if missing > 0 else 0.0


@scalar
def disperse(
    cells: np.ndarray,
    receivers: np.ndarray,
    exchange_m3: np.ndarray,
    volume_m3: np.ndarray,
    mass_kg: np.ndarray,
    capacity_m3: np.ndarray,
) -> None:
    """Mixes each of the cells that has an exchange with its receiver, which is among them too.

    On a tree, Gaussian elimination is one sweep down and one back. No term is subtracted, so no
    mass turns negative. `capacity_m3` is room to work in.
    """
    for cell in cells:
        capacity_m3[cell] = volume_m3[cell] + TRACE_M3
    for cell in cells:
        if exchange_m3[cell] > 0:
            coupled = exchange_m3[cell] / (capacity_m3[cell] + exchange_m3[cell])
            capacity_m3[receivers[cell]] += coupled * capacity_m3[cell]
            mass_kg[receivers[cell]] += coupled * mass_kg[cell]
    # From here on, a cell that is solved has its own volume as its capacity.
    for cell in cells[::-1]:
        if exchange_m3[cell] > 0:
            below = receivers[cell]
            downstream = mass_kg[below] / capacity_m3[below]
            here = (mass_kg[cell] + exchange_m3[cell] * downstream) / (
                capacity_m3[cell] + exchange_m3[cell]
            )
            capacity_m3[below] = volume_m3[below] + TRACE_M3
            capacity_m3[cell] = volume_m3[cell] + TRACE_M3
            mass_kg[below] = downstream * capacity_m3[below]
            mass_kg[cell] = here * capacity_m3[cell]
