"""A data frame in plain text, no wider than a terminal where that can be helped."""

from datetime import datetime
from typing import Any

import pandas as pd
from rich.cells import cell_len

from shanel.report.layout import number

_WIDTH = 120
_MOST_ROWS, _ROWS_IF_CUT = 60, 15
_MOST_KEYS = 2
_AS_THEY_ARE = ("year", "row", "column", "mesh_code")


def shown_part(table: pd.DataFrame, whole: bool = False) -> tuple[pd.DataFrame, str]:
    """The first rows as text, and a sentence on those that are left out."""
    rows = table if whole or len(table) <= _MOST_ROWS else table.head(_ROWS_IF_CUT)
    texts = {name: [_cell(str(name), one) for one in column] for name, column in rows.items()}
    more = len(table) - len(rows)
    return pd.DataFrame(texts), f"… and {more:,} more rows, which a .csv file holds." * (more > 0)


def table_lines(table: pd.DataFrame, whole: bool = False) -> list[str]:
    """Columns that do not fit follow below, with the leading columns of names once more."""
    if table.empty:
        return []
    texts, more = shown_part(table, whole)
    is_text = [_is_text(column) for _, column in table.items()]
    columns = [
        _padded([str(name), *column], left)
        for (name, column), left in zip(texts.items(), is_text, strict=True)
    ]
    keys = min(max([*is_text, False].index(False), 1), _MOST_KEYS)
    blocks = [columns[:keys]]
    for column in columns[keys:]:
        width = sum(cell_len(one[0]) + 2 for one in [*blocks[-1], column])
        if width > _WIDTH and len(blocks[-1]) > keys:
            blocks.append(columns[:keys])
        blocks[-1].append(column)
    lines = []
    for block in blocks:
        rows = zip(*block, strict=True)
        filled = (row for row in rows if block is blocks[0] or "".join(row[keys:]).strip())
        lines += ["  ".join(["", *row]).rstrip() for row in filled] + [""]
    return lines[:-1] + [f"  {more}"] * bool(more)


def _is_text(column: pd.Series) -> bool:
    """Numbers stand to the right, also where they are written out as percentages."""
    is_percent = column.head(_MOST_ROWS).dropna().astype(str).str.endswith("%")
    return not (pd.api.types.is_numeric_dtype(column) or (is_percent.any() and is_percent.all()))


def _padded(texts: list[str], left: bool) -> list[str]:
    width = max(map(cell_len, texts))
    gaps = [" " * (width - cell_len(text)) for text in texts]
    return [text + gap if left else gap + text for text, gap in zip(texts, gaps, strict=True)]


def _cell(heading: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    if not pd.api.types.is_number(value) or heading in _AS_THEY_ARE:
        return " ".join(str(value).splitlines())
    return f"{value:.4f}" if heading in ("lon", "lat") else number(value)
