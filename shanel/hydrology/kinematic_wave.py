"""The implicit step of a kinematic wave, on a hillside or in a channel.

By Manning's formula, outflow goes with the 5/3 power of what is stored. With the store written
as b·u³ and the step's outflow as a·u⁵, the balance of a step is

    a·u⁵ + b·u³ = what was stored + what comes in.

The left side is convex and rising, so there is one root. It is found with no power function, no
branch and no memory of the last step, which lets a loop over cells vectorise.
"""

import numpy as np

from shanel.compiling import scalar

_LEAST = 1e-100  # keeps the squares in Halley's step from underflowing
_MANTISSA = 2.0**20  # bits of it in the upper half of a float64
_BIAS = 1023 - 0.043  # the exponent's, less half the largest error of reading bits as a logarithm


@scalar
def _rough_log2(value: float) -> float:
    """A float's bits, read as an integer, are its logarithm to within 0.043."""
    return np.int32(np.float64(value).view(np.int64) >> 32) / _MANTISSA - _BIAS


@scalar
def _rough_exp2(power: float) -> float:
    return np.int64(np.int64(np.int32((power + _BIAS) * _MANTISSA)) << 32).view(np.float64)


@scalar
def _first_guess(a: float, b: float, known: float) -> float:
    """Within 8 %: the lesser root of each term alone, lowered where the two terms are alike."""
    total = _rough_log2(known)
    all_leaves = (total - _rough_log2(a)) * (1 / 5)
    all_stays = (total - _rough_log2(b)) * (1 / 3)
    shared = max(0.0, 0.23 - 0.22 * abs(all_leaves - all_stays))
    return _rough_exp2(min(all_leaves, all_stays) - shared)


@scalar
def _halley(a: float, b: float, known: float, u: float) -> float:
    """Cubes the relative error of u."""
    stored = b * u * u * u
    leaving = a * u * u * u * u * u
    excess = stored + leaving - known
    slope = 3 * stored + 5 * leaving
    return u - u * excess * slope / (slope * slope - excess * (3 * stored + 10 * leaving))


@scalar
def remaining(a: float, b: float, known: float) -> float:
    """The store at the step's end, b·u³, to 1e-8 of itself and never more than `known`."""
    total = max(known, _LEAST)
    u = _halley(a, b, total, _halley(a, b, total, _first_guess(a, b, total)))
    return min(b * u * u * u, known)
