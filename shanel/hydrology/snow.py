"""Snow by degree-days."""

import numpy as np

from shanel.compiling import kernel, scalar

_MIXED_RANGE_K = 3.0  # over which precipitation turns from snow to rain; assumed


@scalar
def snow_share(warmth_k: float) -> float:
    return min(max(0.5 - warmth_k / _MIXED_RANGE_K, 0.0), 1.0)


@kernel
def advance(
    pack_m: np.ndarray,
    precipitation_m: np.ndarray,
    temperature_c: np.ndarray,
    threshold_c: float,
    melt_m_k: float,
) -> np.ndarray:
    """Rain and melt, as (day, cell). Melt = factor · (T − threshold), while snow lasts."""
    water_m = np.empty(precipitation_m.shape)
    for day in range(precipitation_m.shape[0]):
        for cell in range(precipitation_m.shape[1]):
            warmth = temperature_c[day, cell] - threshold_c
            snowfall = precipitation_m[day, cell] * snow_share(warmth)
            pack = pack_m[cell] + snowfall
            melt = min(pack, melt_m_k * max(warmth, 0.0))
            pack_m[cell] = pack - melt
            water_m[day, cell] = precipitation_m[day, cell] - snowfall + melt
    return water_m
