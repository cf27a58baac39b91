"""The rows of a table as substances to rank, or with the reason why they cannot be."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shanel.chemistry.koc_estimates import why_no_estimate
from shanel.chemistry.sorption import has_koc
from shanel.chemistry.volatility import henry_constant
from shanel.ensembles.ranked_join import join
from shanel.errors import InputError, for_each
from shanel.formats.ranking_table import (
    AMOUNTS,
    EXCRETED,
    IN_CATCHMENT,
    PER_PERSON,
    USE,
    read_ranking_table,
)
from shanel.journal import Journal, some_of
from shanel.project.substance import Substance
from shanel.project.substance_table import SubstanceRow, SubstanceTable
from shanel.project.table_rows import from_row
from shanel.screening.properties import decays_in_water
from shanel.simulation import cautions

# Every member's id. Remarks then begin alike, and no key of the project's own substances applies.
IT = "this substance"


@dataclass
class Candidate:
    name: str  # which no other has
    cas: str
    line: int
    skipped: str = ""  # the reason
    keys: dict[str, Any] = field(default_factory=dict)  # of a substance
    amounts: dict[str, float] = field(default_factory=dict)  # none for the common emission
    lacks: list[str] = field(default_factory=list)  # processes that it goes without
    journal: Journal = field(default_factory=Journal)
    figures: dict[str, Any] = field(default_factory=dict)  # once it has run

    @property
    def recipe(self) -> dict[str, Any]:
        return {"substance": self.keys, "amounts": self.amounts}

    @property
    def threshold_ug_l(self) -> float | None:
        return self.keys.get("threshold_ug_l")


def read_candidates(path: Path, joined: list[Path], journal: Journal) -> list[Candidate]:
    read = for_each(lambda one: read_ranking_table(one, journal), [path, *joined])
    for one, keys in read:
        for note in one.notes:
            journal.note(note)
        for doubt in one.doubts:
            journal.warn(doubt)
        if not keys:
            raise InputError(
                f"{one.path} has no column that shanel knows but the names. Head the others such "
                f'as "log Kow", "PNEC (µg/L)" or "{PER_PERSON}".'
            )
    table = replace(read[0][0], notes=[], doubts=[])
    for other, _ in read[1:]:
        join(table, other, journal)
    columns = {key for _, keys in read for key in keys}
    if EXCRETED in columns and USE not in columns:
        journal.note(f"The excreted share is not applied, as no table has a column {USE}.")
    has_amounts = not columns.isdisjoint(AMOUNTS)
    candidates = [_candidate(table, *one, has_amounts) for one in table.labelled().items()]
    if all(one.skipped for one in candidates):
        reasons = some_of((f"{one.name}: {one.skipped}" for one in candidates), 3)
        raise InputError(f"No row of {path} can be ranked. {reasons}")
    return candidates


def _candidate(table: SubstanceTable, name: str, row: SubstanceRow, has_amounts: bool) -> Candidate:
    candidate = Candidate(name, row.cas, row.line)
    given: dict[str, Any] = {
        key: row.values.pop(key).value for key in (*AMOUNTS, EXCRETED) if key in row.values
    }
    faults = [one for key, one in row.faults.items() if key != EXCRETED or USE in given]
    keys, provenance = from_row(table, row, {})
    del keys["name"]
    if "plant_removal" not in keys:
        keys["plant_removal"] = "simpletreat"
    try:
        substance = Substance.model_validate(keys)
    except ValidationError as error:  # the values of two tables do not fit together
        faults.append(error.errors()[0]["msg"])
    if not faults:
        faults = _missing(substance, given, has_amounts)
    if faults:
        candidate.skipped = ". ".join(fault.rstrip(".") for fault in faults) + "."
        return candidate
    substance._provenance = provenance
    cautions.about_substance(IT, substance, candidate.journal)
    candidate.keys, candidate.lacks = keys, _lacks(substance)
    candidate.amounts = _amounts(given, candidate.journal)
    return candidate


def _missing(substance: Substance, given: dict[str, float], has_amounts: bool) -> list[str]:
    faults = [] if has_koc(substance) else [f"Koc is missing; {why_no_estimate(substance)}"]
    if has_amounts and given.keys().isdisjoint(AMOUNTS):
        faults.append("Its emission is missing; give one, or 0 for none")
    if USE in given and PER_PERSON in given:
        faults.append(f"It has both {USE} and {PER_PERSON}; keep one")
    return faults


def _lacks(substance: Substance) -> list[str]:
    lives = substance.half_life_days
    is_modelled = substance.plant_removal == "simpletreat"
    lacks = {
        "decay in water": not decays_in_water(substance),
        "decay in plants": is_modelled and lives.plant is None,
        "volatility": henry_constant(substance) is None,
    }
    return [name for name, is_lacking in lacks.items() if is_lacking]


def _amounts(given: dict[str, float], journal: Journal) -> dict[str, float]:
    amounts = {key: given[key] for key in (IN_CATCHMENT, PER_PERSON) if key in given}
    if USE in given:
        if EXCRETED not in given:
            journal.warn(f"{IT} has no {EXCRETED}, so all that is used goes to wastewater.")
        amounts[PER_PERSON] = given[USE] * given.get(EXCRETED, 1.0)
    return amounts
