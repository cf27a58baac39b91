"""Tables as CSV that Excel opens as they are meant, also in Japan."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas

_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


class Number(str):
    """A number that is already written out, so that its sign is no start of a formula."""


def as_text(name: str) -> str:
    """So that a spreadsheet does not take it for a formula."""
    return f"'{name}" if name.lstrip(" ").startswith(_FORMULA_SIGNS) else name


def write_rows(path: Path, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """With a byte-order mark, by which Excel knows UTF-8. None and NaN are left empty."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(as_text, headings))
        writer.writerows(map(_field, row) for row in rows)


def write_table(path: Path, table: "pandas.DataFrame") -> None:
    """Without its index. Numbers keep all their figures."""
    columns = [
        (column.astype(str) if column.dtype.kind == "M" else column.astype(object))
        .astype(object)
        .where(column.notna(), None)
        for _, column in table.items()
    ]
    write_rows(path, map(str, table.columns), zip(*columns, strict=True))


def _field(value: object) -> object:
    if isinstance(value, str) and not isinstance(value, Number):
        return as_text(value)
    return None if value != value else value
