"""Yearly releases of several substances, by outfall: a PRTR table that needs no positions."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from shanel.errors import InputError, for_each
from shanel.formats.headings import plain, quoted
from shanel.formats.prtr_amounts import read_amounts
from shanel.formats.prtr_columns import MEDIA, find_columns, is_heading, stands_alone
from shanel.formats.prtr_rows import without_totals, years
from shanel.formats.sheet import read_sheet
from shanel.formats.stacked_headings import with_headings_joined
from shanel.formats.substance_names import match_substances
from shanel.formats.table import Table, find_table
from shanel.journal import Journal, some_of
from shanel.project.sources import PrtrColumns

_OUTFALL = ("outfall", "outlet", "stack", "排出箇所", "排出口", "排水口", "排出場所")
_PROJECT_KEY = re.compile(r"[Gg]ive (the right|its) heading as columns\..*")
_HEADINGS = "The headings should be substance, outfall, and any of air, water and sewer (kg/year)."


class Release(NamedTuple):
    substance: str
    outfall: str
    kg_year: dict[str, float]  # by medium


class ReleaseTable(NamedTuple):
    releases: list[Release]
    unknown: list[str]  # the table's other substances


def read_releases(
    path: Path, names: Mapping[str, Sequence[str]], media: Sequence[str], journal: Journal
) -> ReleaseTable:
    """`names` are what each substance may be called, and `media` those that the model needs."""
    table, found = _table(path, journal)
    if "medium" not in found:
        _report_absent(table, found, media)
    if len(held := set(years(table, found.get("year")))) > 1:
        raise InputError(f"{path} holds {len(held)} years. Keep the rows of one year.")
    substances, unknown = match_substances(table, found["substance"], found.get("cas"), names)
    rows = defaultdict(list)
    for substance, row in zip(substances, table.rows, strict=True):
        rows[substance].append(row)
    parts = for_each(
        lambda one: _releases(one, replace(table, rows=rows[one]), found), filter(None, rows)
    )
    return ReleaseTable([release for part in parts for release in part], unknown)


def _is_heading(text: str) -> bool:
    return plain(text) in _OUTFALL or is_heading(text, PrtrColumns())


def _table(path: Path, journal: Journal) -> tuple[Table, dict[str, int]]:
    sheet = with_headings_joined(read_sheet(path, journal, _is_heading), _is_heading, stands_alone)
    table = find_table(sheet, _is_heading)
    try:
        found = find_columns(table, PrtrColumns())
    except InputError as error:
        raise InputError(_PROJECT_KEY.sub(_HEADINGS, str(error))) from None
    if "substance" not in found:
        raise table.no_column("substance", None)
    if (outfall := table.find(_OUTFALL)) is not None:
        found["outfall"] = outfall
    return without_totals(table, found), found


def _report_absent(table: Table, found: dict[str, int], media: Sequence[str]) -> None:
    absent = [medium for medium in media if medium not in found]
    if len(absent) == len(media):
        raise table.no_column(media[0], None)
    unread = quoted(text for at, text in enumerate(table.headings) if at not in found.values())
    if absent:
        report = table.journal.warn if unread else table.journal.note
        report(
            f"{table.path.name} has no column for {some_of(absent)}, which counts as 0."
            + f" Not read: {some_of(unread)}." * bool(unread)
        )


def _releases(substance: str, table: Table, found: dict[str, int]) -> list[Release]:
    table.warn_of_repeats()
    amounts = read_amounts(table, found, tell_absent=False)
    places = zip(table.cells(found.get("facility")), table.cells(found.get("outfall")), strict=True)
    return [
        Release(
            substance,
            ": ".join(filter(None, place)) or f"line {table.line(row)}",
            {medium: float(amounts[medium][row]) for medium in MEDIA},
        )
        for row, place in enumerate(places)
    ]
