"""Substances that take a row of a table, with the project's keys over its values."""

from copy import deepcopy
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from shanel.errors import Faults, InputError
from shanel.file_names import split_name
from shanel.project.base import File
from shanel.project.dotted_keys import Table
from shanel.project.library import beneath, overridden, with_library
from shanel.project.substance import Provenance, Substance
from shanel.project.substance_table import SubstanceRow, SubstanceTable, TableReader


def with_entries(
    content: Table, path: Path, read_table: TableReader
) -> tuple[Table, dict[str, Provenance]]:
    """A file's content with the table rows and library entries that it names filled in.

    The API passes the reader in, since readers lie above projects.
    """
    given = content.get("substances")
    if not isinstance(given, dict):
        return content, {}
    filled, provenances = dict(given), {}
    tables: dict[Path, SubstanceTable] = {}
    with Faults() as faults:
        for name, keys in given.items():
            where = f"{path}: substances.{name}"
            with faults.caught():
                if isinstance(keys, dict) and (file := _file(keys, path.parent, where)):
                    table = tables[file] = tables.get(file) or read_table(file)
                    row = table.find(keys.get("row", name), where + ".row" * ("row" in keys))
                    _require_sound(row, keys, where)
                    filled[name], provenances[name] = from_row(table, row, keys)
        content, of_library = with_library(content | {"substances": filled}, path)
    return content, provenances | of_library


def from_row(table: SubstanceTable, row: SubstanceRow, given: Table) -> tuple[Table, Provenance]:
    """The keys of a substance. Values that are at fault in the row are left out."""
    keys, kept = beneath(deepcopy(given), row.values)
    remarks, doubts = (*table.notes, *row.notes), (*table.doubts, *row.doubts)
    return {"name": row.name} | keys, Provenance(kept, {}, remarks, doubts, "table")


def table_files(substances: dict[str, Substance]) -> list[Path]:
    return [split_name(one.table).file for one in substances.values() if one.table]


def _file(keys: Table, folder: Path, where: str) -> Path | None:
    if "table" not in keys:
        if "row" in keys:
            raise InputError(f'{where}.row needs the file too; add table = "substances.csv".')
        return None
    if "library" in keys:
        raise InputError(f"{where} has both library and table; remove one.")
    try:
        return TypeAdapter(File).validate_python(keys["table"], context={"folder": folder})
    except ValidationError:
        return None  # the schema reports it


def _require_sound(row: SubstanceRow, given: Table, where: str) -> None:
    with Faults() as faults:
        for key, fault in row.faults.items():
            instead = ["pka_acid", "pka_base"] if key == "pka" else [key]
            if not any(overridden(one, given) for one in instead):
                faults.add(
                    f"{where}: {fault}. Correct the table, or give {' or '.join(instead)} in the "
                    "project (false for none)."
                )
