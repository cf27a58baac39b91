"""The substance library, and how a project's keys override an entry's."""

import tomllib
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from shanel.errors import InputError
from shanel.project.dotted_keys import Table, nested
from shanel.project.substance import LibraryValue, Provenance
from shanel.project.substance_table import folded
from shanel.resources import SUBSTANCE_LIBRARY


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    name_ja: str
    cas: str
    formula: str
    also: list[str]  # other names and CAS numbers
    remark: str
    values: dict[str, LibraryValue]  # by dotted key

    @property
    def names(self) -> list[str]:
        return [self.id, self.name, self.name_ja, self.cas, *self.also]


@cache
def entries() -> dict[str, Entry]:
    content = tomllib.loads(SUBSTANCE_LIBRARY.read_text(encoding="utf-8"))
    tables = content["substances"].items()
    return {name: _entry(name, table, content["sources"]) for name, table in tables}


def _entry(name: str, table: Table, sources: dict[str, str]) -> Entry:
    values = dict(_values(table["values"], sources))
    fields: Table = {"id": name, "also": [], "remark": "", **table, "values": values}
    return Entry(**fields)


def _values(
    table: Table, sources: dict[str, str], prefix: str = ""
) -> Iterator[tuple[str, LibraryValue]]:
    for key, item in table.items():
        if "value" not in item:
            yield from _values(item, sources, f"{prefix}{key}.")
            continue
        value = item["value"]
        if isinstance(value, dict):
            value = {float(ph): days for ph, days in value.items()}
        if "estimate" in item:
            yield prefix + key, LibraryValue(value, f"estimate: {item['estimate']}", None)
        else:
            source, note = item["source"], f" ({item['note']})" if "note" in item else ""
            yield prefix + key, LibraryValue(value, source + note, f"{source}: {sources[source]}")


def with_library(content: Table, path: Path) -> tuple[Table, dict[str, Provenance]]:
    """A file's content with the entries that it names filled in, and what came from them.

    Whatever is malformed is passed on, for the schema to report.
    """
    tables = content.get("substances")
    if not isinstance(tables, dict):
        return content, {}
    named = {
        name: _find(table["library"], f"{path}: substances.{name}.library")
        for name, table in tables.items()
        if isinstance(table, dict) and "library" in table
    }
    filled, provenances = dict(tables), {}
    for name, entry in named.items():
        linked = _Products(tables, named, f"{path}: substances.{name}.products")
        filled[name], provenances[name] = _filled(entry, tables[name], linked)
    return content | {"substances": filled}, provenances


@cache
def _by_name() -> dict[str, tuple[str, Entry]]:
    """By every folded name: its spelling, and its entry."""
    return {folded(one): (one, entry) for entry in entries().values() for one in entry.names}


def is_listed(name: str) -> bool:
    return folded(name) in _by_name()


def _find(name: object, where: str) -> Entry:
    listing = "`shanel substance` lists the library."
    if not isinstance(name, str):
        raise InputError(f'{where} should be a name in quotes, such as "las". {listing}')
    known = _by_name()
    if folded(name) in known:
        return known[folded(name)][1]
    hint = ""
    for nearest in get_close_matches(folded(name), known, n=1):
        spelling, entry = known[nearest]
        meaning = "" if spelling == entry.name else f" ({entry.name})"
        hint = f'Did you mean "{spelling}"{meaning}? '
    raise InputError(f'{where}: the library has no "{name}". {hint}{listing}')


@dataclass(frozen=True)
class _Products:
    """Finds the project's substances that stand for an entry's products."""

    tables: Table
    named: dict[str, Entry]
    where: str

    def ids(self, product: str, mentioned: Table) -> list[str]:
        alike = [name for name, entry in self.named.items() if entry.id == product]
        own = [product] if product in self.tables and product not in self.named else []
        if chosen := [name for name in alike + own if mentioned.get(name, False) is not False]:
            return chosen
        alike = [name for name in alike if name not in mentioned]
        if len(alike) > 1:
            raise InputError(
                f'{self.where}: {" and ".join(alike)} are each the library\'s "{product}". '
                f"Say which is formed, as in products.{alike[0]} = {{}}."
            )
        return alike


def _filled(entry: Entry, given: Table, products: _Products) -> tuple[Table, Provenance]:
    given = deepcopy(given)
    values, unfollowed = _with_project_ids(entry, given, products)
    table, kept = beneath(given, values)
    table = {"name": entry.name} | table | {"library": entry.id}
    return table, Provenance(kept, unfollowed, (entry.remark,) * bool(entry.remark))


def beneath(given: Table, values: dict[str, LibraryValue]) -> tuple[Table, dict[str, LibraryValue]]:
    """The project's keys with the values that they leave open, and those values."""
    kept = {key: value for key, value in values.items() if not overridden(key, given)}
    return nested({key: one.value for key, one in kept.items()}, _without_dropped(given)), kept


def _with_project_ids(
    entry: Entry, given: Table, products: _Products
) -> tuple[dict[str, LibraryValue], dict[str, str]]:
    """The entry's values with its products renamed, and the products that nothing stands for.

    In `given`, a product that goes by the library's id gets the project's, or is dropped.
    """
    yields = {key: one for key, one in entry.values.items() if key.startswith("products.")}
    values = {key: one for key, one in entry.values.items() if key not in yields}
    unfollowed: dict[str, str] = {}
    mentioned = given.get("products", {})
    if not isinstance(mentioned, dict):
        return values, unfollowed
    for product in dict.fromkeys(key.split(".")[1] for key in yields):
        by_library_id = product in mentioned and product not in products.tables
        if by_library_id and mentioned[product] is False:
            del mentioned[product]
            continue
        ids = products.ids(product, mentioned)
        if by_library_id and ids and ids[0] not in mentioned:
            mentioned[ids[0]] = mentioned.pop(product)
        for key, one in yields.items():
            _, formed, process = key.split(".")
            values |= {f"products.{name}.{process}": one for name in ids if formed == product}
        stand_ins = {product, *(name for name, one in products.named.items() if one.id == product)}
        if not ids and not stand_ins & mentioned.keys():
            unfollowed[product] = entries()[product].name
    for name in mentioned.keys() & products.tables.keys():
        if mentioned[name] is False:
            del mentioned[name]
    return values, unfollowed


def overridden(key: str, given: Table) -> bool:
    """Whether the key is given, or a table above it is replaced as a whole."""
    inner: Any = given
    for part in key.split("."):
        if not isinstance(inner, dict):
            return True
        if part not in inner:
            return False
        inner = inner[part]
    return True


def _without_dropped(given: Table) -> Table:
    """Each `false` becomes the key's empty value, so that a misspelt key is still reported."""
    table = _replacing_false(given, None)
    for key in ("half_life_days", "products"):
        if given.get(key) is False:
            table[key] = {}
    if "half_life_days" in table:
        table["half_life_days"] = _replacing_false(table["half_life_days"], None)
    if isinstance(products := table.get("products"), dict):
        table["products"] = {name: _replacing_false(one, 0.0) for name, one in products.items()}
    return table


def _replacing_false(table: Any, empty: float | None) -> Any:
    if not isinstance(table, dict):
        return table
    return {key: empty if value is False else value for key, value in table.items()}
