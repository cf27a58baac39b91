"""Laboratory results, which may be a number or only a limit: <0.01, ND, >100."""

import re
from enum import IntEnum
from typing import NamedTuple

from shanel.formats.numbers import tidy

BELOW_LIMIT = re.compile(
    r"[<≤≦].*|.*(?:未満|以下)|n[./]? ?d\.?|bdl|lo[dq]|不検出|検出せず|検出されず"
    r"|not detected|non-?detect|blo?q|b?lod|未検出"
)
_ABOVE_LIMIT = re.compile(r"[>≥≧].*|.*(?:以上|超過?)")
_NOT_QUANTIFIED = re.compile(r"loq|blq|\b[mp]?ql|定量")
_SIGNS = re.compile(r"^(?:[<>]=?|[≤≦≥≧])|(?:未満|以下|以上|超過?)$")
_WITH_ITS_LIMIT = re.compile(r"(?:n\.? ?d\.?|不検出|< ?lo[dq]) ?(?:\(<?(.*)\)|<(.*))")
# Japan's surveys of chemicals write tr(0.02) for an estimate below the limit of quantification.
_TRACE = re.compile(r"(?:tr\.?|trace|痕跡) ?(?:\((.*)\))?")


class Reading(IntEnum):
    VALUE = 0
    TRACE = 1  # detected; its number, if it has one, is an estimate
    NOT_DETECTED = 2
    NOT_QUANTIFIED = 3
    ABOVE = 4


class Result(NamedTuple):
    reading: Reading
    number: str  # as written, or "" if the cell has none


def split_result(cell: str) -> Result:
    """What kind of result a cell holds. Text that is none of them is left as its number."""
    text = tidy(cell)
    if match := _WITH_ITS_LIMIT.fullmatch(text):
        return Result(Reading.NOT_DETECTED, match[1] or match[2] or "")
    if match := _TRACE.fullmatch(text):
        return Result(Reading.TRACE, match[1]) if match[1] else Result(Reading.NOT_QUANTIFIED, "")
    number = _SIGNS.sub("", text).strip() if any(map(str.isdigit, text)) else ""
    if BELOW_LIMIT.fullmatch(text):
        quantified = _NOT_QUANTIFIED.search(text)
        return Result(Reading.NOT_QUANTIFIED if quantified else Reading.NOT_DETECTED, number)
    if _ABOVE_LIMIT.fullmatch(text):
        return Result(Reading.ABOVE, number)
    return Result(Reading.VALUE, cell)


def is_sign(cell: str) -> bool:
    """Whether a cell is a bare < or >, which belongs to the number in another column."""
    return bool(_SIGNS.fullmatch(tidy(cell)))
