"""What all figures share: their make and colours. Nothing here touches pyplot."""

import base64
import io
import re
import textwrap
import warnings
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np
from matplotlib import dates, patheffects, rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from rich.cells import cell_len, set_cell_size

from shanel.journal import Journal, some_of
from shanel.report.figure_fonts import font_families, signs_without_font
from shanel.report.figure_words import is_japanese, say

# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
PART_COLOURS, REST_COLOUR = (*COLOURS[:5], "#f0e442", "#882255", "#555555"), "#cccccc"
THRESHOLD_COLOUR = "#d55e00"
GREY = "#777777"
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]

_FAR_ABOVE = 5
_DOTS_PER_INCH = 150
_LETTERS_PER_INCH = 10.5
# For ticks that are years, months, days, hours, minutes and seconds apart.
_TICK_DATES = ["%Y", "%Y-%m", "%Y-%m-%d", "%H:%M", "%H:%M", "%H:%M:%S"]


def new_figure(title: str = "", width: float = 9.0, height: float = 5.5) -> Figure:
    """Sizes are in inches. `Answer.figure` calls `finish` on it."""
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle("\n".join(_lines_of(title, width * _LETTERS_PER_INCH)), fontsize=11)
    return figure


def _lines_of(title: str, letters: float) -> list[str]:
    """Broken after commas where that will do, so that a date or a name stays whole."""
    lines = [""]
    for phrase in re.split("(?<=, )|(?<=、)", title):
        if cell_len(lines[-1] + phrase) > letters:
            lines.append("")
        lines[-1] += phrase
    return [
        part
        for line in filter(None, lines)
        for part in textwrap.wrap(line, int(letters * len(line) / max(cell_len(line), 1)))
    ]


def first_of(title: str, things: Sized, most: int) -> str:
    """The title of a figure that has room for `most` of them."""
    note = say(" (the first {shown} of {count:,})", shown=most, count=len(things))
    return title + note * (len(things) > most)


def cut_to(name: str, width: int) -> str:
    """On one line. A Japanese sign takes two of the `width`."""
    name = " ".join(name.split())
    return name if cell_len(name) <= width else set_cell_size(name, width - 1).rstrip() + "…"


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
    """Each in full, since a month in the corner would be that of the last tick alone."""
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    axis.set_major_locator(locator)
    formats = [one.replace("-", "/" if is_japanese() else "-") for one in _TICK_DATES]
    on_the_turn = [*formats[:3], formats[2], *formats[4:]]
    axis.set_major_formatter(
        dates.ConciseDateFormatter(locator, None, formats, None, on_the_turn, show_offset=False)
    )


def draw_steps(axes: Axes, edges: np.ndarray, values: np.ndarray, label: str = "") -> None:
    """Each value from one date to the next."""
    steps = np.append(values, values[-1])
    axes.step(edges, steps, where="post", color=COLOURS[0], linewidth=0.9, label=label)
    axes.set_xlim(*edges[[0, -1]])
    date_ticks(axes.xaxis)


def scale_to(axes: Axes, values: np.ndarray, threshold: float | None) -> None:
    """From zero. A threshold far above the values is named, so that it does not flatten them."""
    if threshold and threshold > _FAR_ABOVE * values.max() > 0:
        text = say("threshold: {value:,.4g}, off the scale", value=threshold)
        axes.set_title(text, loc="right", fontsize=9, color=THRESHOLD_COLOUR)
    elif threshold:
        draw_threshold(axes, threshold)
        axes.set_ylim(top=1.15 * max(threshold, values.max()))
    axes.set_ylim(bottom=0)


def draw_threshold(axes: Axes, threshold: float) -> None:
    axes.axhline(threshold, color=THRESHOLD_COLOUR, linestyle="--", linewidth=1.2)
    beside = axes.get_yaxis_transform()  # in the margin, where it hides no value
    text = f" {say('threshold')}:\n {threshold:,.4g}"
    axes.text(1, threshold, text, transform=beside, va="center", size=9, c=THRESHOLD_COLOUR)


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
