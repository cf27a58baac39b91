"""The table under every reader: columns found by heading, and faults named by line."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.formats import workbook_cells
from shanel.formats.dates import DAY_ZERO, DAY_ZERO_1904, Dates, from_day_number, parse_dates
from shanel.formats.headings import is_japanese, nearest, plain, quoted
from shanel.formats.layout import Row, find_layout, padded
from shanel.formats.numbers import CellError, decimal_marks, parse_numbers
from shanel.formats.sheet import Expected, Sheet, heading_test, read_sheet
from shanel.journal import Journal, some_of

# What is known of a column's numbers, to settle 1,500: below 1,000, whole, or nothing.
Kind = Literal["small", "count", "any"]

TOTALS = frozenset({"total", "totals", "grandtotal", "sum", "合計", "総計", "小計", "計", "総数"})


@dataclass(frozen=True)
class Table:
    """Cells as text. Columns and rows are addressed by their index."""

    path: Path
    journal: Journal
    delimiter: str
    titles: list[str]
    headings: list[str]
    labels: list[str]
    rows: list[Row]
    counts_from_1904: bool = False

    def find(self, names: Iterable[str]) -> int | None:
        """The column of the first of the names that is there."""
        for name in names:
            if found := self.headed(name.__eq__) or self.matching([name]):
                return self.only(found)
        return None

    def matching(self, names: Iterable[str]) -> list[int]:
        keys = {plain(name) for name in names} - {""}
        return [column for column, key in enumerate(self._keys) if key in keys]

    def headed(self, fits: Callable[[str], object]) -> list[int]:
        return [column for column, heading in enumerate(self.headings) if fits(heading)]

    def only(self, columns: Sequence[int], remedy: str = "rename or remove all but one") -> int:
        """The one column among those found. Copies of a column count as one."""
        if any(self.cells(column) != self.cells(columns[0]) for column in columns[1:]):
            names = some_of(quoted(self.headings[column] for column in columns))
            raise InputError(f"{self.path}: any of the columns {names} could be meant; {remedy}")
        return columns[0]

    def require(self, names: Sequence[str], key: str | None = None) -> int:
        """Like `find`, but a column must be there. `key` is the project key that can name it."""
        column = self.find(names)
        if column is None:
            raise self.no_column(names[0], key)
        return column

    def no_column(self, name: str, key: str | None) -> InputError:
        guess = "".join(f" Is it {text}?" for text in quoted(nearest(name, self.headings)))
        remedy = f"Give the right heading as {key}" if key else f'Head the right column "{name}"'
        return InputError(
            f'{self.path} has no column "{name}". {self.its_headings}{guess} {remedy}.'
        )

    @property
    def its_headings(self) -> str:
        """A sentence for a message about a column that is lacking."""
        return f"Its headings are {some_of(quoted(self.headings), 20)}."

    def whole_heading(self, column: int) -> str:
        """With the label under it, on one line."""
        return " ".join(f"{self.headings[column]} {self.labels[column]}".split())

    def warn_if_overlooked(self, stems: Sequence[str], remedy: str) -> None:
        """For an optional column that was not found: reports headings that may have meant it."""
        starts = tuple(plain(stem) for stem in stems)
        alike = [text for text in self.headings if plain(text).startswith(starts)]
        if alike := alike or nearest(stems[0], self.headings, cutoff=0.8):
            self.journal.warn(f"{self.path.name}: {some_of(quoted(alike))} was not read; {remedy}")

    def warn_of_repeats(self) -> None:
        first: dict[tuple[str, ...], int] = {}
        lines = [line for line, cells in self.rows if first.setdefault(tuple(cells), line) != line]
        if lines:
            self.journal.warn(
                f"{self.path.name}: line {some_of(lines)} repeats an earlier row, and counts again"
            )

    def where(self, keep: Iterable[object]) -> Self:
        return replace(self, rows=list(compress(self.rows, keep)))

    def with_cells(self, column: int, cells: Iterable[str]) -> Self:
        """A cell whose text stays keeps what a workbook knows of it."""
        rows = [
            (
                line,
                [*old[:column], old[column] if cell == old[column] else cell, *old[column + 1 :]],
            )
            for (line, old), cell in zip(self.rows, cells, strict=True)
        ]
        return replace(self, rows=rows)

    def without_totals(self, *columns: int | None, among: Iterable[object] | None = None) -> Self:
        """Drops rows that say "Total" and have no digit in the columns that place a row."""
        totals = self.rows if among is None else self.where(among).rows
        for column in columns:
            if column is not None:
                totals = [row for row in totals if not any(map(str.isdigit, row[1][column]))]
        lines = {line for line, cells in totals if not TOTALS.isdisjoint(map(plain, cells))}
        if not lines or len(lines) == len(self.rows):
            return self
        self.journal.note(f"{self.path.name}: totals were skipped on line {some_of(sorted(lines))}")
        return self.where(line not in lines for line, _ in self.rows)

    def line(self, row: int) -> int:
        return self.rows[row][0]

    def lines(self, chosen: Iterable[object]) -> str:
        return some_of(line for line, _ in compress(self.rows, chosen))

    def cells(self, column: int | None) -> list[str]:
        """A column's text. A column that is not there is empty."""
        if column is None:
            return [""] * len(self.rows)
        return [cells[column].strip() for _, cells in self.rows]

    def numbers(self, column: int | None, kind: Kind = "any") -> NDArray[np.float64]:
        """A column's numbers, NaN where they are missing."""
        if column is None:
            return np.full(len(self.rows), np.nan)
        cells, given = self.cells(column), split_name(self.path).decimal_mark
        try:
            values = parse_numbers(cells, lambda sign: self._settle(column, sign, kind), given)
        except CellError as error:
            raise self.faults(column, error.by_row) from None
        if workbook_cells.may_be_shares(self.whole_heading(column), cells):
            self.journal.warn(
                f'{self.path.name}: the numbers under "{self.headings[column]}" were read as '
                "percentages, though none is above 1; if they are shares, take % out of the heading"
            )
        return values

    def amounts(self, column: int | None, kind: Kind = "any") -> NDArray[np.float64]:
        """Like `numbers`, for what cannot be negative."""
        values = self.numbers(column, kind)
        self.refuse(values < 0, column, "is negative; correct it, or leave the cell empty")
        return values

    def dates(self, column: int, date_order: str | None) -> Dates:
        cells, zero = self.cells(column), DAY_ZERO_1904 if self.counts_from_1904 else DAY_ZERO
        texts = [from_day_number(cell, zero) for cell in cells]
        try:
            dates = parse_dates(texts, date_order)
        except CellError as error:
            raise self.faults(column, error.by_row) from None
        if texts != cells:
            row = next(row for row, cell in enumerate(cells) if cell != texts[row])
            self.journal.note(
                f'{self.path.name}: numbers under "{self.headings[column]}" were read as a '
                f"spreadsheet's days, {cells[row]} as {dates.days[row]}"
            )
        return dates

    def fault(self, row: int, column: int, message: str) -> InputError:
        return self.faults(column, {row: message})

    def faults(self, column: int, by_row: dict[int, str]) -> InputError:
        """A line for each kind of fault, which shows the first such cell and lists the others."""
        kinds: dict[str, list[int]] = {}
        for row in sorted(by_row):
            kinds.setdefault(by_row[row], []).append(row)
        heading, word = " ".join(self.headings[column].split()), "line" if self.delimiter else "row"
        lines = []
        for message, (first, *others) in kinds.items():
            line, cells = self.rows[first]
            value = next(iter(quoted([cells[column].strip()])), "the empty cell")
            more = f" (also on {word} {some_of(map(self.line, others), 10)})" if others else ""
            lines.append(f'{self.path}, {word} {line}: {value} under "{heading}" {message}{more}')
        return InputError("\n".join(lines))

    def refuse(self, faulty: NDArray[np.bool_], column: int | None, message: str) -> None:
        if column is not None and faulty.any():
            raise self.faults(column, dict.fromkeys(np.flatnonzero(faulty).tolist(), message))

    @cached_property
    def _keys(self) -> list[str]:
        return [plain(heading) for heading in self.headings]

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The decimal mark that the table's cells prove, or that its language implies."""
        cells = {cell for _, row in self.rows[:2000] for cell in row}
        marks = decimal_marks(cells)
        if not marks and is_japanese("".join([*self.headings, *self.labels, *cells])):
            return "."
        return marks.pop() if len(marks) == 1 else None

    def _settle(self, column: int, sign: str, kind: Kind) -> str | None:
        """The decimal mark of a column whose numbers all look like 1,500 or 15."""
        shown, other = self._decimal_mark, "." if sign == "," else ","
        reading = f'{self.path.name}: "{sign}" under "{self.headings[column]}" was read as'
        if kind == "count" and shown == sign:
            return None
        if kind == "count" or shown == other:
            self.journal.note(f"{reading} a thousands separator")
            return other
        if shown == sign or kind == "small" or (sign, self.delimiter) == (".", ","):
            return sign
        if self.delimiter == ",":  # where the comma is decimal, spreadsheets save semicolons
            self.journal.warn(
                f"{reading} a thousands separator; say which is the decimal mark, with "
                "#decimal=point or #decimal=comma after the file's name"
            )
            return other
        return None


def read_table(path: Path, journal: Journal, expected: Expected) -> Table:
    """Reads a CSV or TSV file, a workbook, or a zip that holds one.

    `expected` lists or recognises headings that the table may have. They tell the row of headings
    from title rows, and the delimiter from a decimal comma.
    """
    is_heading = heading_test(expected)
    return find_table(read_sheet(path, journal, is_heading), is_heading)


def find_table(sheet: Sheet, expected: Expected) -> Table:
    """The table of a sheet that has one row of headings."""
    titles, headings, labels, rows = find_layout(
        sheet.path, sheet.rows, sheet.delimiter, heading_test(expected), sheet.journal
    )
    workbook_cells.fill_merged(rows, sheet.merges)
    return make_table(sheet, headings, rows, titles, labels)


def make_table(
    sheet: Sheet,
    headings: Sequence[str],
    rows: Iterable[Row],
    titles: Sequence[str] = (),
    labels: Sequence[str] = (),
) -> Table:
    """A table of headings and rows that the caller chose or built. Short rows are padded."""
    labels = [*labels, *[""] * (len(headings) - len(labels))]
    rows = padded(rows, len(headings))
    if not sheet.delimiter:
        rows = workbook_cells.as_headed(rows, list(map(str.__add__, headings, labels)))
    layout = [*titles], [*headings], labels, rows
    return Table(sheet.path, sheet.journal, sheet.delimiter, *layout, sheet.counts_from_1904)
