"""A substance's given and derived properties, as a table for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from shanel.chemistry.description import Derived


def print_substance(
    console: Console, substance_id: str, name: str | None, values: list[Derived]
) -> None:
    # Text objects, unlike strings, are never read as markup or emoji codes.
    title = Text(f"{substance_id}: {name}" if name else substance_id, style="bold")
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("property", no_wrap=True)
    table.add_column("value", justify="right", no_wrap=True)
    table.add_column("unit", no_wrap=True)
    table.add_column("origin", overflow="fold")
    for row in values:
        # What was given is echoed in full; four figures are more than an estimate is good for.
        number = f"{row.value:.6g}" if row.origin == "given" else _rounded(row.value)
        table.add_row(Text(row.key), Text(number), Text(row.unit), Text(row.origin))
    console.print(title, table, "", sep="\n")


def _rounded(value: float) -> str:
    """Four figures, written out up to a million."""
    return f"{float(f'{value:.4g}'):g}"
