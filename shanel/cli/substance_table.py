"""A substance's given and derived properties, and the library, for the terminal or as JSON."""

import json
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from shanel.api.substances import (
    Description,
    Listing,
    describe_substances,
    describe_table,
    is_table,
    list_library,
)
from shanel.chemistry.derived import Derived


def show_library(as_json: bool) -> None:
    if as_json:
        print(json.dumps(list_library(), indent=2))
    else:
        _print_library(Console(), list_library())


def show_substances(file: Path, ph: float | None, as_json: bool) -> None:
    """Beside JSON, the remarks go to standard error."""
    aside = Console(stderr=as_json, markup=False, emoji=False, highlight=False, soft_wrap=True)
    if is_table(file):
        listing = describe_table(file, ph)
        descriptions, remarks = listing.rows, listing.remarks
        if not as_json:
            _print_rows(Console(), listing)
    elif as_json:
        descriptions = describe_substances(file, ph)
        remarks = [f"{name}: {one}" for name, its in descriptions.items() for one in its.remarks]
    else:
        return _print_each(describe_substances(file, ph), aside)
    for remark in remarks:
        aside.print(remark)
    if as_json:
        values = {
            name: {one.key: one.value for one in its.values} for name, its in descriptions.items()
        }
        print(json.dumps(values, indent=2))


def _print_each(descriptions: dict[str, Description], aside: Console) -> None:
    for name, its in descriptions.items():
        print_substance(Console(), name, its.name, its.values)
        lines = [f"{name}: {one}" for one in its.remarks] + [f"  {one}" for one in its.references]
        if lines:
            aside.print(*lines, "", sep="\n")


def print_substance(
    console: Console, substance_id: str, name: str | None, values: list[Derived]
) -> None:
    # Text objects, unlike strings, are never read as markup or emoji codes.
    title = Text(f"{substance_id}: {name}" if name else substance_id, style="bold")
    table = _plain_table()
    table.add_column("property", no_wrap=True)
    table.add_column("value", justify="right", no_wrap=True)
    table.add_column("unit", no_wrap=True)
    table.add_column("origin", overflow="fold")
    for row in values:
        # What was given is echoed in full; four figures are more than an estimate is good for.
        echoed = row.origin.startswith(("given", "library", "table"))
        number = f"{row.value:.6g}" if echoed else _rounded(row.value)
        table.add_row(Text(row.key), Text(number), Text(row.unit), Text(row.origin))
    console.print(title, table, "", sep="\n")


def _print_library(console: Console, entries: dict[str, dict[str, str]]) -> None:
    table = _plain_table()
    table.add_column("id", no_wrap=True)
    table.add_column("name", overflow="fold")
    table.add_column("Japanese name", overflow="fold")
    table.add_column("CAS", justify="right", no_wrap=True)
    for name, entry in entries.items():
        table.add_row(*map(Text, (name, entry["name"], entry["name_ja"], entry["cas"])))
    usage = 'To use one, write library = "<id>" in a [substances.<id>] table.'
    console.print(table, "", Text(usage), sep="\n")


def _print_rows(console: Console, listing: Listing) -> None:
    """A line for each row of a substance table, padded by hand: rich takes seconds for 1,000."""
    headings = {"molar_mass_g_mol": "g/mol", "log_kow": "log Kow", "koc_l_kg": "Koc"}
    headings |= {"pka_acid": "pKa acid", "pka_base": "pKa base"}
    headings |= {"half_life_water_days": "days in water"}
    lines = [["line", *headings.values(), "name"]]
    for name, description in listing.rows.items():
        values = {one.key: _rounded(one.value) for one in description.values}
        line, cas = listing.places[name]
        numbers = [values.get(key, "") for key in headings]
        lines.append([str(line), *numbers, name + f" [{cas}]" * bool(cas)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for *cells, name in lines:
        console.out(*map(str.rjust, cells, widths), name, sep="  ", highlight=False)
    usage = 'To use one, write table = "<file>" and row = "<name>" in a [substances.<id>] table.'
    console.out(f"\n{usage}", highlight=False)


def _plain_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)


def _rounded(value: float) -> str:
    """Four figures, written out up to a million."""
    return f"{float(f'{value:.4g}'):g}"
