"""Ranking the substances of a table by their risk in one river."""

from collections.abc import Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shanel.analysis import statistics
from shanel.analysis.sites import OUTLET, Sites, listed_sites
from shanel.api.answer import Answer
from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded
from shanel.api.study_folder import require_free, write_record
from shanel.ensembles.ranked_figures import Question
from shanel.ensembles.ranked_models import patterns_for
from shanel.ensembles.ranked_remarks import sum_up
from shanel.ensembles.ranked_rows import read_candidates
from shanel.ensembles.ranked_runs import run_candidates, settings_of, warn_of_limits
from shanel.ensembles.store import open_store
from shanel.errors import InputError
from shanel.formats.csv_table import write_table
from shanel.formats.output_file import output_file
from shanel.journal import Journal, sha256_of, some_of
from shanel.report import ranking_tables as tables
from shanel.report.layout import count
from shanel.simulation.inquiry import open_inquiry
from shanel.simulation.provenance import describe_provenance
from shanel.simulation.workers import open_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
TABLE, FIGURE, RECORD = "ranking.csv", "ranking.png", "ranking.json"
SITES, REMARKS = "ranking-sites.csv", "ranking-remarks.csv"
_MOST_SHOWN, _MOST_SKIPPED = 20, 5


def rank(
    project: Project | Location,
    table: Location,
    out: Location,
    *,
    join: Location | Sequence[Location] | None = None,
    like: str | None = None,
    sites: Sites = None,
    percentile: float = 95,
    start: date | str | None = None,
    end: date | str | None = None,
    min_area_km2: float = 0,
    parameters: Location | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    overwrite: bool = False,
    quiet: bool = False,
) -> Answer:
    """Simulates each substance of a `table` in the project's river, and ranks them into `out`.

    Emissions and thresholds are columns of the table, or of those to `join` to it. With no
    emissions, all have the sources of the project's substance `like`. The order is that of the
    `percentile` of the days over the threshold, in the worst reach that drains `min_area_km2`.
    `data` has the figures at the `sites`. The work is spread over `workers` processes, by default
    one on each core, or over the Dask cluster at `scheduler`.
    """
    statistic, out = statistics.percentile(percentile), Path(out)
    checked = loaded(project, parameters)
    joined = [join] if isinstance(join, str | PathLike) else list(join or [])
    paths, remarks = [_path_of(one) for one in (table, *joined)], Journal()
    require_free([out / name for name in (TABLE, SITES, REMARKS, FIGURE, RECORD)], paths, overwrite)
    candidates = read_candidates(paths[0], paths[1:], remarks)
    hashes = {path.name: sha256_of(path) for path in remarks.inputs}
    sound = [one for one in candidates if not one.skipped]
    with (
        feedback(checked, quiet) as (journal, on_progress),
        open_workers(scheduler, workers, journal) as pool,
    ):
        inquiry = open_inquiry(checked, None, start, end, journal, on_progress)
        model, remarks = inquiry.model, _continued(remarks, inquiry.remarks)
        places = dict(map(inquiry.place, [*listed_sites(sites, model.sites), OUTLET]))
        question = Question(
            inquiry.days, statistic.level, inquiry.large_reaches(min_area_km2), places
        )
        patterns = patterns_for(model, sound, like, remarks)
        warn_of_limits(inquiry, min_area_km2)
        with open_store(out, "rank", model, settings_of(question, patterns), journal) as store:
            run_candidates(inquiry, question, patterns, sound, store, pool)
            ranking = tables.Ranking(model, question, statistic, patterns, candidates)
            answer = _write(ranking, remarks, out, overwrite)
            record = describe_provenance(store.provenance, journal) | {
                "table_sha256": hashes,
                "percentile": statistic.level,
                "min_area_km2": float(min_area_km2),
                "like": patterns.like,
            }
            _write_record(out / RECORD, answer, record, overwrite)
    return answer


def _path_of(table: Location) -> Path:
    if not isinstance(table, str | PathLike):
        raise InputError("A table of substances is given as a file's path. Save it as CSV first.")
    return Path(table).absolute()


def _continued(earlier: Journal, journal: Journal) -> Journal:
    journal.notes[:0], journal.warnings[:0] = earlier.notes, earlier.warnings
    return journal


def _write(ranking: tables.Ranking, remarks: Journal, out: Path, overwrite: bool) -> Answer:
    table, sites, days = tables.table_of(ranking), tables.sites_of(ranking), ranking.question.days
    basis = "risk" if ranking.is_by_risk else "concentration"
    basis += " at an assumed common emission" * ranking.is_common_emission
    title = f"Substances by {basis}, {days[0]} to {days[-1]}"
    _report_skipped(ranking, remarks)
    sum_up(ranking.finished, REMARKS, remarks)
    findings, shown = (
        tables.findings_of(ranking, table),
        tables.shown_of(ranking, table, _MOST_SHOWN),
    )
    skipped = f", with the {len(ranking.skipped):,} skipped" * bool(ranking.skipped)
    findings.append(f"{out / TABLE} has all {count(len(table), 'row')}{skipped}.")

    def draw() -> "Figure":
        from shanel.report.ranking_figure import figure_of

        return figure_of(title, ranking, table)

    answer = Answer(title, table, remarks, draw, tables.data_of(ranking, sites), findings, shown)
    answer.save(out / TABLE, overwrite=overwrite)
    for name, rows in ((SITES, sites), (REMARKS, tables.remarks_of(ranking))):
        with output_file(out / name, overwrite) as unfinished:
            write_table(unfinished, rows)
    answer.save(out / FIGURE, overwrite=overwrite)
    return answer


def _report_skipped(ranking: tables.Ranking, journal: Journal) -> None:
    by_reason: dict[str, list[str]] = {}
    for one in ranking.skipped:
        place = "" if one.name.endswith(f"(line {one.line})") else f" (line {one.line})"
        by_reason.setdefault(one.skipped, []).append(one.name + place)
    for reason, names in list(by_reason.items())[:_MOST_SKIPPED]:
        journal.warn(f"Skipped {some_of(names, 3)}: {reason}")
    if more := sum(map(len, list(by_reason.values())[_MOST_SKIPPED:])):
        journal.warn(f"Skipped {more:,} more. The column skipped of {TABLE} says why.")


def _write_record(path: Path, answer: Answer, record: dict[str, Any], overwrite: bool) -> None:
    whole = {"format_version": FORMAT_VERSION, "title": answer.title} | record
    whole["warnings"] = [*record["warnings"], *answer.warnings]
    whole["notes"] = [*record["notes"], *answer.notes]
    with output_file(path, overwrite) as unfinished:
        write_record(unfinished, whole)
