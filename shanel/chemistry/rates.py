"""First-order decay."""

import math

import numpy as np

from shanel.chemistry import Values
from shanel.chemistry.media import REFERENCE_TEMPERATURE_C
from shanel.units import SECONDS_PER_DAY

DOUBLING_INTERVAL_K = 10.0  # the Q10 = 2 rule


def decay_rate(half_life_days: float | None) -> float:
    """ln 2 / half-life, per second. No half-life means no decay."""
    if half_life_days is None:
        return 0.0
    return math.log(2) / (half_life_days * SECONDS_PER_DAY)


def temperature_factor(temperature_c: Values) -> Values:
    """A rate at this temperature over the rate at 20 °C: 2^((T − 20) / 10)."""
    return np.exp2((temperature_c - REFERENCE_TEMPERATURE_C) / DOUBLING_INTERVAL_K)
