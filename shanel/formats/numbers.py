"""Cells to numbers, with a decimal point or comma and with or without thousands separators."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from shanel.formats.text import narrow

DASHES = ("-", "--", "ー")
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "missing", *DASHES, "---"}
    | {"*", "x", "×", "///", ".", "...", "…", "欠測"}
)
UNKNOWN = frozenset({"unknown", "不明"})


def _notation(decimal: str, separator: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{separator} '][0-9]{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:e[-+]?[0-9]+)?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_SIMPLE = re.compile(r"[-+0-9.eE]*")


class CellError(ValueError):
    """Cells cannot be read. Each message completes a sentence that starts with the cell."""

    def __init__(self, row: int, message: str, others: dict[int, str] | None = None) -> None:
        super().__init__(message)
        self.row = row
        self.by_row = {row: message} | (others or {})


def raise_faults(by_row: dict[int, str]) -> None:
    if by_row:
        raise CellError(min(by_row), by_row[min(by_row)], by_row)


class Stored(str):
    """A workbook's cell that holds a number, and so has no decimal mark to be in doubt about."""

    @classmethod
    def of(cls, number: float) -> "Stored":
        text = f"{number:.15g}"  # the digits that a spreadsheet shows
        return cls(text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text)

    def strip(self, chars: str | None = None) -> str:
        return self if chars is None else super().strip(chars)


class Percent(Stored):
    """A stored number that the workbook shows as a percentage."""


def tidy(cell: str) -> str:
    """A cell in ASCII lower case, without the marks that make a spreadsheet keep it as text."""
    text = narrow(cell).strip().lower().removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves: 1,5 and 1.000.000 prove a comma, 1,500 nothing."""
    typed = (cell for cell in cells if not isinstance(cell, Stored))
    proven = (_possible_marks(tidy(cell)) for cell in typed if "." in cell or "," in cell)
    return {marks for marks in proven if len(marks) == 1}


def parse_numbers(
    cells: Sequence[str], settle: Callable[[str], str | None], given_mark: str | None = None
) -> NDArray[np.float64]:
    """A column as numbers, with NaN for missing values.

    If the column does not show its own decimal mark, `settle` is given the sign in a number such as
    1,500, and returns the decimal mark, or None if it cannot tell.
    """
    typed = ["" if isinstance(cell, Stored) else cell for cell in cells]
    values = None if given_mark == "," else _parse_simple(typed)
    if values is None:
        texts = {cell: tidy(cell) for cell in dict.fromkeys(typed)}
        texts = {cell: text for cell, text in texts.items() if text not in MISSING}
        table = _TO_PYTHON[_column_mark(typed, texts, settle, given_mark)]
        numbers = {cell: float(text.translate(table)) for cell, text in texts.items()}
        values = np.array([numbers.get(cell, np.nan) for cell in typed], dtype=float)
    stored = [row for row, cell in enumerate(cells) if isinstance(cell, Stored)]
    values[stored] = [float(cells[row]) for row in stored]
    too_large = np.flatnonzero(np.isinf(values)).tolist()
    raise_faults(dict.fromkeys(too_large, "is too large to be meant; correct it"))
    return values


def not_a(what: str, text: str, remedy: str) -> str:
    """Why a tidy cell is no number or date."""
    if text.startswith("="):
        return "is a formula with no saved value; open the workbook in a spreadsheet, and save it"
    if re.fullmatch(r"#[a-z/0_]+[!?]", text):
        return "is a spreadsheet's error; correct the formula, or empty the cell"
    return f"is not a {what}; {remedy}"


def _possible_marks(text: str) -> str:
    return "".join(mark for mark, notation in _NOTATIONS.items() if notation.fullmatch(text))


def _parse_simple(cells: Sequence[str]) -> NDArray[np.float64] | None:
    """The quick way, for whole numbers and for decimal points that cannot be anything else."""
    joined = "".join(cells)
    if not _SIMPLE.fullmatch(joined):
        return None
    if "." in joined and not any(_possible_marks(cell.lower()) == "." for cell in cells):
        return None
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None


def _column_mark(
    cells: Sequence[str],
    texts: dict[str, str],
    settle: Callable[[str], str | None],
    given: str | None,
) -> str:
    possible = {cell: _possible_marks(text) for cell, text in texts.items()}
    proof = next((cell for cell, marks in possible.items() if len(marks) == 1), None)
    mark = given or (proof and possible[proof])
    faults = {}
    for cell, marks in possible.items():
        if not marks:
            faults[cell] = not_a("number", texts[cell], "write the number alone, or leave it empty")
        elif given and given not in marks:
            faults[cell] = "has another decimal mark than #decimal says; correct one of them"
        elif mark and mark not in marks:
            faults[cell] = f'has another decimal mark than "{proof}" above it; use one kind'
    raise_faults({row: faults[cell] for row, cell in enumerate(cells) if cell in faults})
    doubtful = next((cell for cell, text in texts.items() if "." in text or "," in text), None)
    if mark or doubtful is None:
        return mark or "."
    sign = "." if "." in texts[doubtful] else ","
    if settled := settle(sign):
        return settled
    whole, fraction = (texts[doubtful].replace(sign, new) for new in ("", "."))
    raise CellError(
        cells.index(doubtful),
        f"may mean {whole} or {fraction}; say which is the decimal mark, with #decimal=point or "
        "#decimal=comma after the file's name",
    )
