"""How far the results can be trusted, given distributions on their inputs."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shanel.analysis import statistics
from shanel.analysis.sites import Sites, listed_sites
from shanel.api import uncertainty_files as files
from shanel.api.answer import Answer
from shanel.api.arguments import require_whole_number
from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded
from shanel.ensembles.store import open_store
from shanel.ensembles.uncertain_inputs import inputs_of, latin_hypercube
from shanel.ensembles.uncertain_members import Question
from shanel.ensembles.uncertain_outcome import Design, Outcome
from shanel.ensembles.uncertain_study import Study, fewest_samples
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.project import schema
from shanel.project.distributions import EXAMPLE
from shanel.project.loading import with_distributions
from shanel.project.schema import with_products
from shanel.project.uncertain_keys import variables_of
from shanel.report import uncertainty_tables
from shanel.simulation.inquiry import Inquiry, open_inquiry, substance_in
from shanel.simulation.provenance import describe_provenance
from shanel.simulation.scenarios import of_substances
from shanel.simulation.workers import open_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SAMPLES = 100_000


def uncertainty(
    project: Project | Location,
    out: Location,
    *,
    samples: int = 200,
    seed: int = 1,
    distributions: Location | None = None,
    substance: str | None = None,
    sites: Sites = None,
    percentile: float = 95,
    start: date | str | None = None,
    end: date | str | None = None,
    parameters: Location | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    overwrite: bool = False,
    quiet: bool = False,
) -> Answer:
    """Draws `samples` from the project's [uncertainty], or that of the file `distributions`.

    The table has the median and the 5 to 95 % interval of the mean and of a `percentile` of the
    days at the `sites`, for one `substance` or all. The folder `out` gets that, maps of the same,
    the samples, the ranking of the inputs and the figure. Samples that are finished there are not
    run again, and the same `seed` gives the same samples. `workers` and `scheduler` are as for
    `rank`.
    """
    require_whole_number("The seed", seed)
    level, out = statistics.percentile(percentile).level, Path(out)
    checked = loaded(project, parameters)
    if distributions:
        checked = with_distributions(checked, Path(distributions).absolute())
    with feedback(checked, quiet) as (journal, on_progress):
        names = _substances(checked, substance, journal)
        design = _design(checked, names, samples, seed, journal)
        with open_workers(scheduler, workers, journal) as pool:
            own_notes = set(journal.notes)
            inquiry = open_inquiry(checked, None, start, end, journal, on_progress)
            of_project = set(journal.notes) - own_notes  # these go into the summary alone
            files.require_free(out, names, journal.inputs, overwrite)
            places, model = _places(inquiry, sites), of_substances(inquiry.model, names)
            question = Question(names, list(places.values()), level, inquiry.first)
            with open_store(out, "uncertainty", model, question, journal) as store:
                study = Study(model, design, question, list(places), store, journal, on_progress)
                found = study.run(pool)
                summary = _summary(inquiry, found.outcome, seed)
                answer = _answer(summary, found.outcome, journal, of_project)
                summary |= describe_provenance(store.provenance, journal)
                files.write_files(out, answer, found, model, summary, overwrite)
        for warning in answer.warnings:  # the figure may have added one
            journal.warn(warning)
    return answer


def _substances(project: schema.Project, chosen: str | None, journal: Journal) -> list[str]:
    """Those that an input bears on."""
    if not project.uncertainty:
        raise InputError(
            "The project has no distributions. Give a file of them with --distributions, or add "
            f"a table [uncertainty] with lines such as substances.ID.koc_l_kg = {EXAMPLE}"
        )
    known = variables_of(project)
    varied = {name for key in project.uncertainty for name in known[key].substances}
    reached = with_products(varied, project.substances)
    if chosen is not None:
        if (name := substance_in(project, chosen)) not in reached:
            raise InputError(f"No distribution bears on {name}. Add one to [uncertainty].")
        return [name]
    if others := [name for name in project.substances if name not in reached]:
        journal.note(f"Left out, as no distribution bears on them: {some_of(others)}.")
    return [name for name in project.substances if name in reached]


def _design(
    project: schema.Project, names: list[str], samples: int, seed: int, journal: Journal
) -> Design:
    substances = project.substances
    origins = [one for one in substances if with_products([one], substances) & {*names}]
    inputs = inputs_of(project, origins, journal)
    require_whole_number("The number of samples", samples, fewest_samples(len(inputs)))
    if samples > _MOST_SAMPLES:
        raise InputError(f"{samples:,} samples are too many. The limit is {_MOST_SAMPLES:,}.")
    return Design(inputs, latin_hypercube(len(inputs), int(samples), int(seed)))


def _places(inquiry: Inquiry, sites: Sites) -> dict[str, int]:
    places = dict(map(inquiry.place, listed_sites(sites, inquiry.model.sites)))
    for note in inquiry.remarks.notes:
        inquiry.journal.note(note)
    for warning in inquiry.remarks.warnings:
        inquiry.journal.warn(warning)
    return places


def _summary(inquiry: Inquiry, outcome: Outcome, seed: int) -> dict[str, Any]:
    return {
        "start": str(inquiry.days[0]),
        "end": str(inquiry.days[-1]),
        "samples": len(outcome.at_sites),
        "seed": int(seed),
        "failed_samples": [number + 1 for number in outcome.failures],
    }


def _answer(
    summary: dict[str, Any], outcome: Outcome, journal: Journal, hidden: set[str]
) -> Answer:
    title = (
        f"Uncertainty from {outcome.is_sound.sum():,} samples, {summary['start']} to "
        f"{summary['end']}: medians and 5 to 95 % intervals in µg/L"
    )

    def draw() -> "Figure":
        from shanel.report.uncertainty_figure import uncertainty_figure

        return uncertainty_figure(title, outcome)

    notes = [one for one in journal.notes if one not in hidden]
    remarks = Journal(notes=notes, warnings=journal.warnings)
    table = uncertainty_tables.interval_table(outcome)
    findings = uncertainty_tables.findings_of(outcome)
    sections = uncertainty_tables.sections_of(outcome, table)
    return Answer(title, table, remarks, draw, findings=findings, sections=sections)
