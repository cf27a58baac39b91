"""The intake through water at the sites of a finished run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from shanel.analysis.periods import Day
from shanel.analysis.quantities import DISSOLVED, WATER
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Sites
from shanel.analysis.statistics import statistics_of
from shanel.api.screen.intake_rows import Assessor, Row
from shanel.journal import Journal
from shanel.project.library import entries
from shanel.project.substance import Substance
from shanel.project.toxicity import Toxicity
from shanel.screening.intake import DAYS, Parameters
from shanel.units import MG_PER_UG


def rows_at_sites(
    run: SavedRun,
    substance: str | None,
    sites: Sites,
    dates: tuple[Day | None, Day | None],
    toxicity_of: Callable[[Mapping[str, Sequence[str]]], dict[str, Toxicity]],
    chosen: Parameters,
    journal: Journal,
) -> list[Row]:
    known, periods = run.summary["substances"], run.periods(*dates)
    names = list(known) if known and substance is None else [run.substance(substance)]
    toxicity = toxicity_of({name: _other_names(known[name]["name"]) for name in known})
    places, rows = run.places(sites, journal), []
    cells = np.array(list(places.values()))
    journal.note(
        f"The mean of {periods} is drunk untreated, and fish take up the dissolved part. The run "
        "has its own decay, so biodegradable_factor does not apply. There is no intake through air."
    )
    if periods.days < DAYS:
        journal.warn(f"The mean is of {periods.days:,} days only, and is taken for a whole year.")
    for name in names:
        own = journal.within(name)
        if not run.has(DISSOLVED, name):
            own.note(f"The run kept no {DISSOLVED}, so fish take up the total.")
        total, dissolved = (
            statistics_of(run.series(variable, name, periods), ["mean"], None, cells)[0].tolist()
            for variable in (WATER, DISSOLVED if run.has(DISSOLVED, name) else WATER)
        )
        assessor = Assessor(toxicity.get(name, Toxicity()), _substance(known[name]), chosen, own)
        rows += [
            {"substance": name, "site": site, "mean_ug_l": ug_l}
            | assessor.of_water(ug_l * MG_PER_UG, dissolved_ug_l * MG_PER_UG)
            for site, ug_l, dissolved_ug_l in zip(places, total, dissolved, strict=True)
        ]
    return rows


def _substance(summary: dict[str, Any]) -> Substance:
    """For its BCF. A run keeps only whether it ionises, for which any pKa can stand."""
    pka = 7.0 if summary["ionises"] else None
    return Substance(bcf_l_kg=summary["bcf_l_kg"], log_kow=summary["log_kow"], pka_acid=pka)


def _other_names(name: str | None) -> list[str]:
    of_library = (entry.names for entry in entries().values() if entry.name == name)
    return next(of_library, [name or ""])
