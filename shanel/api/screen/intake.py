"""The prefectural method: a person's yearly intake, over what is tolerable."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from shanel.api.projects import Location
from shanel.api.screen.answer import Screening
from shanel.api.screen.intake_rows import Assessor, Row
from shanel.api.screen.names import names_of, warn_of_unknown
from shanel.api.screen.settings import Settings, chosen
from shanel.api.screen.substances import read_substances, results_of
from shanel.errors import InputError
from shanel.formats.release_table import read_releases
from shanel.formats.toxicity_table import read_toxicity
from shanel.journal import Journal
from shanel.project.substance import Substance
from shanel.project.toxicity import Toxicity
from shanel.report.layout import number
from shanel.report.screening_text import words
from shanel.report.table_text import table_lines
from shanel.screening.intake import Parameters

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shanel.analysis.periods import Day
    from shanel.analysis.sites import Sites
    from shanel.api.results import Results

PARAMETERS = Parameters

_NUMBERS = ("by_fish_mg_year", "bcf_l_kg", "limit_mg_year", "ratio")


def intake(
    file: "Location | Results",
    *,
    releases: Location | None = None,
    toxicity: Location | None = None,
    substance: str | None = None,
    sites: "Sites" = None,
    start: "Day | None" = None,
    end: "Day | None" = None,
    parameters: Location | None = None,
    settings: Settings = None,
) -> Screening:
    """The yearly intake, its ratio to a tolerable intake or a cancer risk, and the sum of ratios.

    `file` holds the substances, and `releases` is a table of them by outfall. Or else `file` is a
    finished run, as a folder or `Results`, whose mean concentration at the `sites` from `start` to
    `end` takes the place of the releases. `toxicity` is a table of tolerable intakes and cancer
    potencies.
    """
    journal = Journal()
    values = chosen(Parameters, parameters, settings, journal)
    toxicity_of = partial(_toxicity, toxicity, journal)
    if isinstance(file, str | PathLike) and (releases is not None or not Path(file).is_dir()):
        if releases is None or any(one is not None for one in (sites, start, end)):
            raise InputError(
                "Give either a file of substances with --releases TABLE, or the folder of a "
                "finished run, with --site, --start and --end if need be."
            )
        rows, is_whole = _of_releases(file, releases, toxicity_of, substance, values, journal)
        return _answer("Yearly intake from releases", rows, "outfall", is_whole, journal)

    from shanel.api.answer_parts import journal_for, titled
    from shanel.api.results import Results, open_results
    from shanel.api.screen.intake_sites import rows_at_sites

    if releases is not None:
        raise InputError("A finished run has its own sources. Leave out the releases.")
    run = (file if isinstance(file, Results) else open_results(file))._saved()
    journal.notes += journal_for(run).notes
    rows = rows_at_sites(run, substance, sites, (start, end), toxicity_of, values, journal)
    return _answer(titled(run, "yearly intake through river water"), rows, "site", True, journal)


def _toxicity(
    table: Location | None, journal: Journal, names: Mapping[str, Sequence[str]]
) -> dict[str, Toxicity]:
    return {} if table is None else read_toxicity(Path(table), names, journal)


def _of_releases(
    file: Location,
    releases: Location,
    toxicity_of: "partial[dict[str, Toxicity]]",
    only: str | None,
    values: Parameters,
    journal: Journal,
) -> tuple[list[Row], bool]:
    """The rows, and whether no substance is missing from them."""
    substances = read_substances(file, only, journal)
    names = names_of(file, substances)
    table = read_releases(Path(releases), names, ("air", "water"), journal)
    toxicity, by_substance = toxicity_of(names), defaultdict(list)
    for release in table.releases:
        by_substance[release.substance].append(release)
    if not by_substance:
        raise InputError(
            f"{releases} has no row for {only or f'a substance of {file}'}. Write the id or the "
            'name under "substance".'
        )
    unknown = table.unknown * (only is None)
    warn_of_unknown(unknown, releases, file, journal)

    def rows_of(name: str, one: Substance, own: Journal) -> list[Row]:
        for doubt in one.provenance.doubts:
            own.warn(doubt)
        assessor = Assessor(toxicity.get(name, Toxicity()), one, values, own)
        rows = (row for release in by_substance[name] for row in assessor.of_release(release))
        return [{"substance": name} | row for row in rows]

    found = results_of(file, {name: substances[name] for name in by_substance}, rows_of, journal)
    if not (rows := [row for its in found.values() for row in its]):
        raise InputError(f"{releases} has no release to air or water of these substances.")
    return rows, not unknown and len(found) == len(by_substance)


def _sum(rows: list[Row]) -> float | None:
    ratios = [row["ratio"] for row in rows if row["ratio"] is not None]
    return sum(ratios) if ratios else None


def _sums(rows: list[Row], key: str) -> dict[str, float | None]:
    """The largest first."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    sums = {name: _sum(its) for name, its in groups.items()}
    return dict(sorted(sums.items(), key=lambda pair: -(pair[1] or 0)))


def _is_complete(row: Row) -> bool:
    has_fish = row["route"] == "air" or row["by_fish_mg_year"] is not None
    return has_fish and row["ratio"] is not None


def _answer(title: str, rows: list[Row], place: str, is_whole: bool, journal: Journal) -> Screening:
    """Outfalls add up, for a person whom all of them reach. Sites do not: the highest counts."""
    rows = [dict.fromkeys(("substance", place, "route")) | row for row in rows]
    table = pd.DataFrame(rows).astype(dict.fromkeys(_NUMBERS, float))
    sums = {key: _sums(rows, key) for key in ["substance"] * (place == "outfall") + [place]}
    worst, highest = next(iter(sums[place].items()))
    total, where = (
        (_sum(rows), "") if place == "outfall" else (highest, f" at {worst}, the highest,")
    )
    complete = is_whole and all(map(_is_complete, rows))
    values: dict[str, Any] = {"sum_of_ratios": total, "complete": complete}
    values |= {f"by_{key}": one for key, one in sums.items()} | {"rows": rows}
    sections, findings = (
        [table_lines(table.dropna(axis="columns", how="all").rename(columns=words))],
        [],
    )
    if total is not None:
        least = "at least " * (not complete)
        findings = [
            f"The sum of ratios{where} is {least}{number(total)}. The limit is reached at 1."
        ]
        for key, one in sums.items():
            sections.append(table_lines(pd.DataFrame({key: [*one], "sum of ratios": one.values()})))

    def draw() -> "Figure":
        from shanel.report.intake_figure import intake_figure

        return intake_figure(title, table, place)

    return Screening(title, table, values, journal, draw, findings, sections=sections)
