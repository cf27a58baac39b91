"""Powers of two and their inverse, as plain arithmetic that vectorises, to 1e-14."""

import math

import numpy as np

from shanel.compiling import kernel, scalar, writable
from shanel.recycling import fresh
from shanel.vectors import fused

_ROUNDER = 1.5 * 2.0**52  # added to a number, it leaves the nearest integer in the low bits
_BIAS, _MANTISSA_BITS = 1023, 52
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_EXP = tuple(math.log(2) ** n / math.factorial(n) for n in range(12))
_ATANH = tuple(2 / math.log(2) / (2 * n + 1) for n in range(8))


@scalar
def _four_terms(c: tuple[float, ...], first: int, x: float) -> float:
    return fused(x * x, fused(x, c[first + 3], c[first + 2]), fused(x, c[first + 1], c[first]))


@scalar
def exp2(power: float) -> float:
    """The power is held between −1,000 and 1,000."""
    power = -1000.0 if power < -1000.0 else 1000.0 if power > 1000.0 else power
    rounded = power + _ROUNDER
    x = power - (rounded - _ROUNDER)
    x4 = (x * x) * (x * x)
    higher = fused(x4, _four_terms(_EXP, 8, x), _four_terms(_EXP, 4, x))
    series = fused(x4, higher, _four_terms(_EXP, 0, x))
    bits = (np.float64(rounded).view(np.int64) + _BIAS) << _MANTISSA_BITS
    return series * np.int64(bits).view(np.float64)


@scalar
def log2(value: float) -> float:
    """Of a positive number."""
    bits = np.float64(value).view(np.int64)
    shifted = np.uint64(bits - _ROOT_HALF_BITS + (_BIAS << _MANTISSA_BITS))
    biased = shifted >> np.uint64(_MANTISSA_BITS)
    near_one = np.int64(bits - ((np.int64(biased) - _BIAS) << _MANTISSA_BITS)).view(np.float64)
    x = (near_one - 1) / (near_one + 1)
    square = x * x
    eighth = (square * square) * (square * square)
    series = _four_terms(_ATANH, 0, square) + eighth * _four_terms(_ATANH, 4, square)
    return (np.int32(biased) - _BIAS) + x * series


def powers_of_two(values: np.ndarray, factor: float, offset: float) -> np.ndarray:
    """2^(factor · value + offset)."""
    powers = fresh(values.shape)
    _fill(powers.ravel(), writable(values).ravel(), factor, offset)
    return powers


@kernel
def _fill(powers: np.ndarray, values: np.ndarray, factor: float, offset: float) -> None:
    for at in range(len(powers)):
        powers[at] = exp2(fused(factor, values[at], offset))
