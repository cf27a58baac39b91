"""Classes of a log scale for a GIS legend, in colours that colour-blind readers can tell apart."""

import math
from itertools import pairwise

import numpy as np

from shanel.formats.qgis_style import ColourClass

_NOTHING = "#c8c8c8"
_BLUES = ("#b5d4e9", "#85bcdb", "#529dcc", "#2979b9", "#0b559f")  # ColorBrewer's Blues
_ORANGES = ("#fe9929", "#d95f0e", "#993404")  # and its YlOrBr
_VIRIDIS = ("#bddf26", "#5ec962", "#22a884", "#2a788e", "#414487", "#440154")
_TIMES_THRESHOLD = (0.001, 0.01, 0.1, 0.3, 1, 3, 10)
_FAR = 1e30  # QGIS leaves out what lies in no class


def around_threshold(threshold: float, unit: str) -> list[ColourClass]:
    """Blue up to the threshold, and orange above it."""
    breaks = [0, *(threshold * factor for factor in _TIMES_THRESHOLD)]
    return [
        one._replace(label=f"{one.label}, above the threshold") if one.lower >= threshold else one
        for one in _classes(breaks, [_NOTHING, *_BLUES, *_ORANGES], unit)
    ]


def by_size(values: np.ndarray, unit: str) -> list[ColourClass]:
    return _classes([0, *_steps_below(values, len(_VIRIDIS) - 1)], [_NOTHING, *_VIRIDIS], unit)


def around_zero(changes: np.ndarray, unit: str) -> list[ColourClass]:
    """Blue for a fall, and orange for a rise."""
    steps = _steps_below(changes, len(_ORANGES), per_decade=1)
    breaks = [*(-step for step in reversed(steps)), *steps]
    return _classes(breaks, [*_BLUES[::-2], _NOTHING, *_ORANGES], unit)


def _steps_below(values: np.ndarray, count: int, per_decade: int = 2) -> list[float]:
    """Rising steps of 1, 3, 10 or 1, 10, 100, up to the largest of the values but a few."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    top = math.floor(per_decade * math.log10(np.quantile(sizes, 0.98))) if sizes.size else 0
    return [float(f"{10 ** (step / per_decade):.0e}") for step in range(top - count + 1, top + 1)]


def _classes(breaks: list[float], colours: list[str], unit: str) -> list[ColourClass]:
    labels = [
        f"≤ {breaks[0]:g}" if breaks[0] else "0",
        *(f"{lower:g} to {upper:g}" for lower, upper in pairwise(breaks)),
        f"> {breaks[-1]:g}",
    ]
    limits = pairwise([-_FAR, *breaks, _FAR])
    return [
        ColourClass(lower, upper, f"{label} {unit}".strip(), colour)
        for (lower, upper), label, colour in zip(limits, labels, colours, strict=True)
    ]
