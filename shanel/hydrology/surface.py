"""Paved ground and open water: a store that evaporates, and spills to the river within the day."""

import numpy as np

from shanel.compiling import kernel


@kernel
def advance(
    store_m: np.ndarray,
    evaporated_m: np.ndarray,
    water_m: np.ndarray,
    pet_m: np.ndarray,
    capacity_m: float,
) -> np.ndarray:
    """The spill, as (day, cell). Evaporation is added to `evaporated_m`."""
    spill_m = np.empty(water_m.shape)
    for day in range(water_m.shape[0]):
        for cell in range(water_m.shape[1]):
            wet = store_m[cell] + water_m[day, cell]
            held = min(wet, capacity_m)
            evaporation = min(held, pet_m[day, cell])
            spill_m[day, cell] = wet - held
            store_m[cell] = held - evaporation
            evaporated_m[cell] += evaporation
    return spill_m
