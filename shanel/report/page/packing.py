"""Arrays in the page: single precision, shuffled, deflated and in base64. See arrays.js."""

import base64
import math
from typing import Any

import numpy as np

from shanel.formats.chunks import shuffled_and_deflated

EXACT_BITS = 23
MAP_BITS = 15  # of the mantissa, which leaves an error of 1.5e-5 at most
_DIGITS = 7

Packed = dict[str, Any]


class Packer:
    """An array that comes again, as in a scenario that changes nothing, is stored once."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    @property
    def arrays(self) -> list[str]:
        return list(self._numbers)

    def __call__(self, values: np.ndarray, bits: int = EXACT_BITS) -> Packed:
        words = np.ascontiguousarray(values, "<f4").view("<u4")
        if dropped := EXACT_BITS - bits:
            words = (words + (1 << dropped - 1)) >> dropped << dropped
        text = base64.b64encode(shuffled_and_deflated(words)).decode()
        return {"$array": self._numbers.setdefault(text, len(self._numbers)), "shape": words.shape}


def for_json(value: Any) -> Any:
    """Numbers are rounded, and those that are not finite become null."""
    if isinstance(value, dict):
        return {key: for_json(one) for key, one in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [for_json(one) for one in value]
    if isinstance(value, float | np.floating):
        return float(f"{value:.{_DIGITS}g}") if math.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value
