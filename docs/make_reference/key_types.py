"""What a key takes, in words, from its annotation."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from shanel.project.base import Section, as_file_table, as_list, expanded

_WORDS = {
    bool: "`true` or `false`",
    int: "whole number",
    float: "number",
    str: "text",
    Path: "file",
    date: "date",
    datetime: "date and time",
}
_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}

NameTable = Callable[[type[Section]], str]


def in_words(annotation: Any, name_table: NameTable) -> str:
    """`name_table` gives the words for a table of keys."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _annotated(arguments[0], arguments[1:], name_table)
    if origin is Literal:
        return ", ".join(f'`"{one}"`' for one in arguments)
    inner = [in_words(one, name_table) for one in arguments if one is not NoneType]
    if origin in (Union, UnionType):
        return " or ".join(inner)
    if origin is list:
        return f"[{inner[0]}, …]"
    if origin is tuple:
        return f"[{', '.join(inner)}]"
    if origin is dict:
        return f"{{ {'name' if arguments[0] is str else inner[0]} = {inner[1]} }}"
    return _WORDS.get(annotation) or name_table(annotation)


def _annotated(base: Any, marks: tuple[Any, ...], name_table: NameTable) -> str:
    checks = [getattr(mark, "func", None) for mark in marks]
    if expanded in checks:
        return "files"
    if as_list in checks:
        return f"{in_words(get_args(base)[0], name_table)}, or a list"
    words = in_words(base, name_table)
    if as_file_table in checks:
        return f"file or {words}"
    bounds = dict(_bounds(marks))
    if bounds.keys() == {"≥", "≤"}:
        return f"{words} from {bounds['≥']} to {bounds['≤']}"
    if "<" in bounds:
        bounds.pop("≤", None)
    return f"{words} {' and '.join(f'{sign} {bound}' for sign, bound in bounds.items())}".strip()


def _bounds(marks: tuple[Any, ...]) -> Iterator[tuple[str, str]]:
    limits = [limit for mark in marks for limit in getattr(mark, "metadata", ())]
    for name, sign in _SIGNS.items():
        for limit in limits:
            if (bound := getattr(limit, name, None)) is not None:
                yield sign, f"{bound:.10g}".replace("-", "−")
