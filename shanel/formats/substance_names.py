"""Which of the substances in hand each row of a table is about."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from shanel.formats.headings import plain
from shanel.formats.table import Table
from shanel.journal import some_of


def match_substances(
    table: Table, column: int, cas_column: int | None, names: Mapping[str, Sequence[str]]
) -> tuple[list[str | None], list[str]]:
    """Each row's id or None, and the names that fit none. `names` are the others of each id."""
    cells = table.cells(column)
    table.refuse(np.array([not cell for cell in cells]), column, "names no substance; fill it in")
    by_name = defaultdict(set)
    for substance, others in names.items():
        for name in (substance, *others):
            by_name[plain(name)].add(substance)
    by_name.pop("", None)
    found: list[str | None] = []
    for row, (cell, cas) in enumerate(zip(cells, table.cells(cas_column), strict=True)):
        fits = {cell} if cell in names else by_name[plain(cell)] or by_name[plain(cas)]
        if len(fits) > 1:
            raise table.fault(row, column, f"fits {some_of(sorted(fits))}; write one of these")
        found.append(next(iter(fits), None))
    unknown = (cell for cell, substance in zip(cells, found, strict=True) if substance is None)
    return found, list(dict.fromkeys(unknown))
