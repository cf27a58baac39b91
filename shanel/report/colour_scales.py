"""Colour scales for maps, which colour-blind readers can use."""

from typing import Literal, NamedTuple

import numpy as np
from matplotlib import colormaps, colors

# "days" is for those above a threshold, or their share.
Scale = Literal["log", "linear", "days", "diverging"]

NOTHING = "#d4d4d4"
_MOST_DECADES = 4
_SIZES = colors.ListedColormap(colormaps["viridis_r"](np.linspace(0.06, 1, 256)))
_CHANGES = colors.LinearSegmentedColormap.from_list(
    "changes", ["#08306b", "#4292c6", NOTHING, "#f08a24", "#7f2704"]
)


class ColourScale(NamedTuple):
    colours: colors.Colormap
    norm: colors.Normalize
    extend: str = "neither"  # the ends of the bar that values go beyond


def colour_scale(values: np.ndarray, scale: Scale, threshold: float | None) -> ColourScale:
    values = values[np.isfinite(values)]
    if scale == "diverging":
        return _diverging(np.abs(values[values != 0]))
    if scale != "log" or not np.any(values > 0):
        top = max(values.max(initial=0), threshold or 0) or 1
        return ColourScale(_SIZES, colors.Normalize(values.min(initial=0), top))
    least, top = values[values > 0].min(), values.max()
    low = max(least, top / 10**_MOST_DECADES)
    if threshold:  # wide enough that a shade means much the same on every map
        low = min(max(least, min(top, threshold) / 1000), threshold / 30)
        top = max(top, threshold * 30)
    low = min(low, top / 3)
    norm = colors.LogNorm(low, top)
    shades = _split_at(float(norm(threshold))) if threshold else _SIZES
    return ColourScale(shades, norm, "min" if least < low else "neither")


def _split_at(share: float) -> colors.Colormap:
    """Blue up to the threshold, and orange above it."""
    stops = [0, share, share, (1 + share) / 2, 1]
    shades = ["#c6dbef", "#08519c", "#fdb338", "#d94801", "#67000d"]
    return colors.LinearSegmentedColormap.from_list(
        "risk", list(zip(stops, shades, strict=True)), N=1024
    )


def _diverging(sizes: np.ndarray) -> ColourScale:
    """Logarithmic on both sides, since a few small streams change far more than the rivers."""
    top = sizes.max() if sizes.size else 1.0
    linear_below = 10 ** (np.floor(np.log10(top)) - 2)
    return ColourScale(_CHANGES, colors.SymLogNorm(linear_below, 0.5, vmin=-top, vmax=top))
