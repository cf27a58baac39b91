"""Any table file to raw rows: text in any encoding and delimiter, a workbook, or a zip of them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from shanel.errors import InputError
from shanel.file_names import folded, split_name
from shanel.formats.archive import is_workbook, is_zip, names_in, unpack, unzip
from shanel.formats.headings import plain, quoted
from shanel.formats.layout import Row, best_headings, find_delimiter, split_rows, without_margin
from shanel.formats.text import decode, read_bytes
from shanel.formats.workbook import Merge, Workbook
from shanel.journal import Journal, some_of

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")

# Headings that a table may have, listed or recognised.
Expected = Iterable[str | None] | Callable[[str], bool]

_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """Every row that is not empty, as it stands: rows differ in length, and cells have spaces."""

    path: Path  # for messages; a workbook's has the sheet, as in book.xlsx#Sheet1
    journal: Journal
    delimiter: str  # "" in a workbook
    rows: list[Row]
    merges: Sequence[Merge] = ()
    counts_from_1904: bool = False


def read_sheet(path: Path, journal: Journal, expected: Expected) -> Sheet:
    """`expected` tells the delimiter from a decimal comma, and the right sheet from the others."""
    reader = _Reader(journal, heading_test(expected))
    data, part = read_bytes(path, journal), split_name(path).part
    if is_zip(data) and not is_workbook(data):
        return reader.from_zip(path, data, part)
    return reader.from_file(path, data, part)


def heading_test(expected: Expected) -> Callable[[str], bool]:
    if callable(expected):
        return expected
    keys = {plain(name) for name in expected if name}
    return lambda heading: plain(heading) in keys


@dataclass(frozen=True)
class _Reader:
    journal: Journal
    is_heading: Callable[[str], bool]

    def from_zip(self, path: Path, data: bytes, part: str) -> Sheet:
        if part:
            member, sheet = _named_member(path, names_in(path, data, TABLE_SUFFIXES), part)
            return self.from_file(path, unpack(path, data, member.__eq__)[member], sheet)
        members = unzip(path, data, TABLE_SUFFIXES)
        names = [name for name in members if not re.match("read ?me|licen[sc]e", name.stem, re.I)]
        if not names:
            raise InputError(
                f"{path} holds no .csv, .tsv, .txt or .xlsx file; name a table instead"
            )
        if len(names) == 1 and not is_workbook(members[names[0]]):
            return self.from_file(path, members[names[0]], "")
        apart = replace(self, journal=Journal())  # what is said of the others is of no concern
        tables = {str(name): apart._rows_of(_within(path, name), members[name]) for name in names}
        chosen = PurePosixPath(self._choose(path, "tables", tables))
        return self.from_file(_within(path, chosen), members[chosen], "")

    def from_file(self, path: Path, data: bytes, part: str) -> Sheet:
        if is_workbook(data):
            return self._from_workbook(path, Workbook(path, data), part)
        if part:
            raise InputError(
                f'{path}: a text file has no part "{part}"; only decimal=point, decimal=comma or '
                "encoding=NAME can follow its #"
            )
        text = decode(path, data, self.journal)
        if declared := _DECLARED_DELIMITER.match(text):  # Excel's own first line, sep=;
            delimiter, text = declared[1], text[declared.end() :]
        else:
            delimiter = find_delimiter(path, text, self.is_heading)
        rows = without_margin(list(split_rows(path, text, delimiter)))
        return Sheet(path, self.journal, delimiter, rows)

    def _from_workbook(self, path: Path, book: Workbook, part: str) -> Sheet:
        if part:
            names = [name for name in book.names if folded(name).strip() == folded(part).strip()]
            if not names:
                listed = some_of(quoted(book.names), 20)
                raise InputError(f'{path}: there is no sheet "{part}"; name one of {listed}')
            rows, merges = book.read(names[0])
        else:
            sheets = {name: book.read(name) for name in book.visible}
            filled = {name: [rows] for name, (rows, _) in sheets.items() if rows}
            if not filled:
                raise InputError(f"{path} has no sheet with anything in it; add the data")
            name = self._choose(path, "sheets", filled)
            path, (rows, merges) = _within(path, name), sheets[name]
        return Sheet(path, self.journal, "", rows, merges, book.counts_from_1904)

    def _rows_of(self, path: Path, data: bytes) -> list[list[Row]]:
        if not is_workbook(data):
            return [self.from_file(path, data, "").rows]
        book = Workbook(path, data)
        return [book.read(name)[0] for name in book.visible]

    def _choose(self, path: Path, what: str, candidates: dict[str, list[list[Row]]]) -> str:
        """The only one that fits. The best of several might be one year of many."""
        known = {
            name: max((best_headings(rows, self.is_heading)[0][0] for rows in sheets), default=0)
            for name, sheets in candidates.items()
        }
        best = max(known.values())
        enough = max(min(2, best), best / 2)  # a sheet that explains the headings has a few of them
        fitting = [name for name in known if known[name] >= enough]
        if len(fitting) > 1:
            raise InputError(
                f"{path} holds several {what} that may be meant ({some_of(quoted(fitting), 12)}); "
                f'name one, as in "{path.name}#{fitting[0]}"'
            )
        if others := [name for name in known if name not in fitting]:
            self.journal.note(
                f'{path.name}: of its {what}, "{fitting[0]}" was read, and not '
                f"{some_of(quoted(others))}"
            )
        return fitting[0]


def _within(path: Path, part: object) -> Path:
    return Path(f"{path}#{part}")


def _named_member(path: Path, names: list[PurePosixPath], part: str) -> tuple[PurePosixPath, str]:
    """The file of a zip, named with or without its folders, and the sheet that follows it."""
    wanted = folded(part) + "#"
    for spelling in (str, lambda name: name.name):
        found = [name for name in names if wanted.startswith(folded(spelling(name)) + "#")]
        if len(found) == 1:
            return found[0], "#".join(part.split("#")[spelling(found[0]).count("#") + 1 :])
    listed = some_of(quoted(map(str, names)), 20) or "none"
    raise InputError(f'{path}: "{part}" is not one table of the zip. Its tables are: {listed}')
