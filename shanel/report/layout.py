"""Tables, numbers and paragraphs in plain text."""

import textwrap

from rich.cells import cell_len

_WIDTH = 100
_START, _END = 24, 12  # the letters that are kept of a long name


def table(headings: list[str], rows: list[list[str]]) -> list[str]:
    """The first column to the left, the others to the right. Japanese text is twice as wide."""
    widths = [max(map(cell_len, column)) for column in zip(headings, *rows, strict=True)]
    lines = []
    for row in [headings, *rows]:
        gaps = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
        right = (gap + text for gap, text in zip(gaps[1:], row[1:], strict=True))
        lines.append("  ".join(["", row[0] + gaps[0], *right]).rstrip())
    return lines


def number(value: float) -> str:
    """Three figures, or all before the point."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.3g}"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}" + "s" * (amount != 1)


def shortened(name: str) -> str:
    """In the middle, as isomers and repeated names differ at the ends."""
    return name if len(name) <= _START + _END + 1 else f"{name[:_START]}…{name[-_END:]}"


def wrapped(text: str, lead: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def joined(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in sections if lines)
