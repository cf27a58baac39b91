"""The soil store: the production store of GR4J (Perrin et al. 2003), after interception.

With wetness s = store / capacity, the share s² of the water that arrives runs off, and
evaporation is s·(2 − s) of the potential. Both are integrated over the day's amounts.
"""

import numpy as np

from shanel.compiling import kernel, scalar


@scalar
def _tanh(x: float) -> float:
    """Padé's approximation, which vectorises: within 0.04 % up to x = 1, and 2 % beyond."""
    return min(x * (15 + x * x) / (15 + 6 * x * x), 1.0)


@scalar
def wetting(wetness: float, water: float) -> float:
    """The rise in wetness; `water` is in units of the capacity. Solves ds/dw = 1 − s²."""
    return (1 - wetness * wetness) * _tanh(water) / (1 + wetness * _tanh(water))


@scalar
def drying(wetness: float, demand: float) -> float:
    """The fall in wetness. Solves ds/de = −s·(2 − s)."""
    return wetness * (2 - wetness) * _tanh(demand) / (1 + (1 - wetness) * _tanh(demand))


@kernel
def advance(
    store_m: np.ndarray,
    evaporated_m: np.ndarray,
    water_m: np.ndarray,
    pet_m: np.ndarray,
    pet_factor: np.ndarray,
    capacity_m: np.ndarray,
    interception_m: float,
) -> np.ndarray:
    """Runoff, as (day, cell). Evaporation is added to `evaporated_m`."""
    runoff_m = np.empty(water_m.shape)
    for day in range(water_m.shape[0]):
        for cell in range(water_m.shape[1]):
            capacity, store = capacity_m[cell], store_m[cell]
            per_metre = 1 / capacity
            demand = pet_m[day, cell] * pet_factor[cell]
            intercepted = min(water_m[day, cell], demand, interception_m)
            water, demand = water_m[day, cell] - intercepted, demand - intercepted
            taken = min(capacity * wetting(min(store * per_metre, 1.0), water * per_metre), water)
            store += taken
            given = min(capacity * drying(min(store * per_metre, 1.0), demand * per_metre), store)
            store_m[cell] = store - given
            evaporated_m[cell] += intercepted + given
            runoff_m[day, cell] = water - taken
    return runoff_m
