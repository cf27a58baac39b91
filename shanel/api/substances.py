"""What follows from a substance's properties."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shanel.api.projects import Location, read_substance_table
from shanel.chemistry.caveats import assumptions
from shanel.chemistry.derived import Derived
from shanel.chemistry.description import describe
from shanel.chemistry.koc_estimates import why_no_estimate
from shanel.chemistry.sorption import has_koc
from shanel.file_names import split_name
from shanel.project.library import entries
from shanel.project.loading import load_substances
from shanel.project.substance import Substance
from shanel.project.table_rows import from_row

if TYPE_CHECKING:
    import xarray


class Description(NamedTuple):
    name: str | None
    values: list[Derived]
    remarks: list[str]
    references: list[str]  # of the library's values


class Listing(NamedTuple):
    """Every row of a substance table."""

    rows: dict[str, Description]  # by name, with the line where several rows have it
    places: dict[str, tuple[int, str]]  # each one's line and CAS number
    remarks: list[str]  # on the table, and on the rows that a run would refuse or doubt


def is_table(file: Location) -> bool:
    from shanel.formats.sheet import TABLE_SUFFIXES

    # Notepad saves a project file as shanel.toml.txt.
    name = split_name(Path(file)).file.name.lower()
    return name.endswith((*TABLE_SUFFIXES, ".zip")) and ".toml" not in name


def describe_table(file: Location, ph: float | None) -> Listing:
    """A row at fault is described without the values that it spoils."""
    table = read_substance_table(Path(file))
    listing = Listing({}, {}, [*table.notes, *table.doubts])
    for name, row in table.labelled().items():
        keys, provenance = from_row(table, row, {})
        one = Substance.model_validate(keys)
        one._provenance = provenance
        faults = [f"{fault}." for fault in row.faults.values()]
        lack = [] if has_koc(one) else [f"It cannot be run: {why_no_estimate(one)}."]
        remarks = assumptions(one) + faults
        listing.rows[name] = Description(row.name, describe(one, ph), remarks, _references(one))
        listing.places[name] = row.line, row.cas
        listing.remarks.extend(f"{name}: {text}" for text in (*faults, *row.doubts, *lack))
    return listing


def list_library() -> dict[str, dict[str, str]]:
    """The names and CAS number of each entry, by id."""
    return {
        name: {"name": entry.name, "name_ja": entry.name_ja, "cas": entry.cas}
        for name, entry in entries().items()
    }


def describe_substances(file: Location, ph: float | None) -> dict[str, Description]:
    """At the given pH, else at that of the file's [river] table, else at the guidance's."""
    if is_table(file):
        return describe_table(file, ph).rows
    substances, river = load_substances(Path(file), read_substance_table)
    remarks = []
    if ph is None and isinstance(river.ph, Path):
        remarks.append("The project gives pH by a map; these values hold at the default pH.")
    elif ph is None and isinstance(river.ph, float):
        ph = river.ph
    return {
        name: Description(
            one.name,
            describe(one, ph, river.ionic_strength_mol_l),
            assumptions(one) + remarks,
            _references(one),
        )
        for name, one in substances.items()
    }


def _references(substance: Substance) -> list[str]:
    values = substance.library_values().values()
    return sorted({one.reference for one in values if one.reference}, key=str.casefold)


def substance(file: Location, *, ph: float | None = None) -> dict[str, "xarray.Dataset"]:
    """The given and derived values of each [substances.*] table of a TOML `file`, by id.

    For a table of substances, they are those of each row, by name. Each value of a Dataset has the
    attributes `units` and `origin`. They hold at the fresh water's `ph`, by default that of the
    file's [river] table.
    """
    import xarray

    return {
        name: xarray.Dataset(
            {
                one.key: (
                    (),
                    np.float64(one.value),
                    {"units": one.unit or "1", "origin": one.origin},
                )
                for one in description.values
            },
            attrs={
                "name": description.name or name,
                "comment": " ".join(description.remarks),
                "references": "\n".join(description.references),
            },
        )
        for name, description in describe_substances(file, ph).items()
    }
