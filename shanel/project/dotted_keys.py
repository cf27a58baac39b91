"""Keys such as `scale."North works"`, whose parts are quoted where TOML needs it."""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import tomli_w

Parts = tuple[str, ...]
Table = dict[str, Any]


def dotted(*parts: str) -> str:
    return ".".join(tomli_w.dumps({part: 0}).removesuffix(" = 0\n") for part in parts)


def parts_of(key: str) -> Parts:
    return next(leaves_of(tomllib.loads(f"{key} = 0")))[0]


def leaves_of(table: Mapping[str, Any], above: Parts = ()) -> Iterator[tuple[Parts, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from leaves_of(value, (*above, name))
        else:
            yield (*above, name), value


def nested(
    values: Mapping[str, Any],
    table: Table | None = None,
    split: Callable[[str], Sequence[str]] = lambda key: key.split("."),
) -> Table:
    """Values by dotted key as tables within a table, which may be one that has others already."""
    table = {} if table is None else table
    for key, value in values.items():
        *parents, last = split(key)
        inner = table
        for parent in parents:
            inner = inner.setdefault(parent, {})
        inner[last] = value
    return table


def tables_of(values: Mapping[str, Any]) -> Table:
    """From keys whose parts are quoted as in TOML."""
    return nested(values, split=parts_of)


def merged(base: Table, changes: Table) -> Table:
    both = dict(base)
    for key, value in changes.items():
        are_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        both[key] = merged(base[key], value) if are_tables else value
    return both
