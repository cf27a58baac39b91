"""Overland flow as a kinematic wave: dh/dt = inflow − √S / (n·L) · h^(5/3)."""

import numpy as np

from shanel.compiling import kernel
from shanel.hydrology.kinematic_wave import remaining
from shanel.units import SECONDS_PER_DAY

HILLSIDE_LENGTH_M = 500.0  # from the divide to a stream; assumed, and the same on any grid


def daily_conveyance(slope: np.ndarray, roughness: np.ndarray) -> np.ndarray:
    return SECONDS_PER_DAY * np.sqrt(slope) / (roughness * HILLSIDE_LENGTH_M)


@kernel
def advance(depth_m: np.ndarray, inflow_m: np.ndarray, conveyance: np.ndarray) -> np.ndarray:
    """The outflow, as (day, cell)."""
    outflow_m = np.empty(inflow_m.shape)
    for day in range(inflow_m.shape[0]):
        for cell in range(inflow_m.shape[1]):
            known = depth_m[cell] + inflow_m[day, cell]
            depth = remaining(conveyance[cell], 1.0, known)
            depth_m[cell] = depth
            outflow_m[day, cell] = known - depth
    return outflow_m
