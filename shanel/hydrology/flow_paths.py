"""How a day's runoff divides among overland flow, interflow and groundwater."""

import numpy as np

from shanel.compiling import kernel


@kernel
def divide(
    runoff_m: np.ndarray, overland_threshold_m: float, recharge_m: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Heavy runoff goes overland and light runoff goes deep.

    Of runoff R, overland flow is R² / (R + threshold). Of the rest R', the groundwater takes
    R'·recharge / (R' + recharge), and interflow takes what is left.
    """
    overland_m, interflow_m = np.empty(runoff_m.shape), np.empty(runoff_m.shape)
    groundwater_m = np.empty(runoff_m.shape)
    for day in range(runoff_m.shape[0]):
        for cell in range(runoff_m.shape[1]):
            runoff = runoff_m[day, cell]
            below = runoff * (overland_threshold_m / (runoff + overland_threshold_m))
            deep = below * (recharge_m / (below + recharge_m))
            overland_m[day, cell] = runoff - below
            interflow_m[day, cell] = below - deep
            groundwater_m[day, cell] = deep
    return overland_m, interflow_m, groundwater_m
