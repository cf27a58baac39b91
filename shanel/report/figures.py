"""What all figures share: their make and colours. Nothing here touches pyplot."""

import base64
import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np
from matplotlib import dates, patheffects, rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from rich.cells import cell_len

from shanel.journal import Journal, some_of
from shanel.report.figure_fonts import font_families, signs_without_font

# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
THRESHOLD_COLOUR = "#d55e00"
GREY = "#777777"
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]

_FAR_ABOVE = 5
_DOTS_PER_INCH = 150
_LETTERS_PER_INCH = 10.5


def new_figure(title: str = "", width: float = 9.0, height: float = 5.5) -> Figure:
    """Sizes are in inches. `Answer.figure` calls `finish` on it."""
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        letters = width * _LETTERS_PER_INCH * len(title) / cell_len(title)
        figure.suptitle(textwrap.fill(title, int(letters)), fontsize=11)
    return figure


def finish(figure: Figure, journal: Journal) -> None:
    """Makes every text plain and legible, whatever signs and script it holds."""
    for axes in figure.findobj(Axes):
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), ticker.LogFormatter):
                plain_log_ticks(axis)
    texts = figure.findobj(Text)
    for text in texts:
        text.set(fontfamily=font_families(), parse_math=False, usetex=False)
    if missing := signs_without_font("".join(text.get_text() for text in texts)):
        journal.warn(
            f"No font was found for the signs {some_of(missing)}, which show as boxes in the "
            "figure. Change the names that hold them."
        )


def plain_log_ticks(axis: Axis) -> None:
    """As 0.01 and 1,000, with 2 and 5 between where the axis is short."""

    def label(value: float, _: int | None = None) -> str:
        return f"{value:,.0f}" if 1e3 <= value < 1e7 else f"{value:g}"

    def minor_label(value: float, _: int | None) -> str:
        low, high = sorted(axis.get_view_interval())
        digits = "123456789" if high < 6 * low else "25" if high < 200 * low else ""
        return label(value) if f"{value:e}"[0] in digits else ""

    axis.set_major_formatter(ticker.FuncFormatter(label))
    axis.set_minor_formatter(ticker.FuncFormatter(minor_label))


def date_ticks(axis: Axis) -> None:
    locator = dates.AutoDateLocator(minticks=3)
    axis.set_major_locator(locator)
    axis.set_major_formatter(dates.ConciseDateFormatter(locator))


def scale_to(axes: Axes, values: np.ndarray, threshold: float | None) -> None:
    """From zero. A threshold far above the values is named, so that it does not flatten them."""
    if threshold and threshold > _FAR_ABOVE * values.max() > 0:
        text = f"threshold: {threshold:,.4g}, off the scale"
        axes.set_title(text, loc="right", fontsize=9, color=THRESHOLD_COLOUR)
    elif threshold:
        axes.axhline(threshold, color=THRESHOLD_COLOUR, linestyle="--", linewidth=1.2)
        beside = axes.get_yaxis_transform()  # in the margin, where it hides no value
        text = f" threshold:\n {threshold:,.4g}"
        axes.text(1, threshold, text, transform=beside, va="center", size=9, c=THRESHOLD_COLOUR)
        axes.set_ylim(top=1.15 * max(threshold, values.max()))
    axes.set_ylim(bottom=0)


def tidy(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def panels(figure: Figure, count: int, columns: int = 1, share_x: bool = False) -> list[Axes]:
    """Row by row."""
    grid = figure.subplots(-(-count // columns), columns, squeeze=False, sharex=share_x).ravel()
    for spare in grid[count:]:
        spare.remove()
    return [tidy(axes) for axes in grid[:count]]


@contextmanager
def quiet_about_signs() -> Iterator[None]:
    """While a figure is rendered. `finish` has named those that no font has, once."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing from")
        yield


def save_figure(
    figure: Figure, target: Path | IO[bytes], kind: str, dots_per_inch: int = _DOTS_PER_INCH
) -> None:
    """An SVG has its letters as outlines, and so needs no font where it is opened."""
    with quiet_about_signs(), rc_context({"svg.fonttype": "path"}):
        figure.savefig(target, format=kind, dpi=dots_per_inch)
    if kind == "svg" and isinstance(target, Path):  # XML cannot hold a name's control characters
        target.write_bytes(re.sub(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]", b"", target.read_bytes()))


def as_data_address(figure: Figure) -> str:
    """For the `src` of an image in HTML."""
    picture = io.BytesIO()
    save_figure(figure, picture, "png")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
