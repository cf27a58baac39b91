"""Writing a run's report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from shanel.analysis.saved import SavedRun
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.errors import InputError
from shanel.formats.output_file import output_file, require_replaceable
from shanel.formats.report_file import is_own_page, write_page
from shanel.formats.result_folder import REPORT, read_summary
from shanel.journal import Journal, no_such
from shanel.report import text
from shanel.report.figure_words import LANGUAGES
from shanel.report.page.content import content_of
from shanel.report.page.document import document

if TYPE_CHECKING:
    from shanel.api.monitoring import Reading

_MOST_SAMPLES = 5000  # that are drawn; the scores count all


def report_of_run(folder: Path) -> None:
    """Into the folder of a run that is about to be published."""
    summary = read_summary(folder)
    assert summary
    write_page(folder / REPORT, _page(SavedRun(folder, summary), None, None))


def report(
    run: SavedRun, path: Path, language: str | None, reading: "Reading | None", overwrite: bool
) -> Path:
    if run.scenario:
        raise InputError(
            f'These are the results of the scenario "{run.scenario}". The report of the whole run '
            "holds all its scenarios."
        )
    if language not in (None, *LANGUAGES):
        raise InputError(no_such("language", str(language), LANGUAGES))
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is no name for a report. End it in .html.")
    overwrite = overwrite or is_own_page(path)
    require_replaceable(path, overwrite)
    page = _page(run, language, reading and _measurements(run, reading))
    with output_file(path, overwrite) as unfinished:
        write_page(unfinished, page)
    return path


def _page(run: SavedRun, language: str | None, measurements: dict[str, Any] | None) -> str:
    content: dict[str, Any] = content_of(run) | {"measurements": measurements}
    if run.summary["substances"]:
        warn_of_steady_flow(run, Journal(warnings=content["warnings"]))
    language = language or run.summary["project"].get("output", {}).get("language")
    return document(content, language, text.of_run(run.summary, None))


def _measurements(run: SavedRun, reading: "Reading") -> dict[str, Any]:
    from shanel.api.answer_parts import journal_for  # these bring xarray, which a run does without
    from shanel.api.monitoring import monitoring

    answer, usual = monitoring(run, *reading, samples=False), journal_for(run)
    assert answer.data is not None
    samples = answer.data.to_dataframe()
    samples = samples.rename(columns=lambda name: name.partition("_ug_")[0])
    samples["day"] = samples["first_day"].dt.strftime("%Y-%m-%d")
    drawn = samples[["substance", "site", "day", "kind", "measured", "model"]]
    step = -(-len(drawn) // _MOST_SAMPLES)
    thinned = [f"One result in {step} is drawn. The scores count all."] * (step > 1)
    return {
        "file": reading.path.name,
        "variable": reading.variable,
        "samples": drawn[::step].to_dict("records"),
        "scores": answer.table[1:].to_dict("records"),
        "leftOut": answer.data.attrs["left_out"],
        "warnings": [one for one in answer.warnings if one not in usual.warnings],
        "notes": [one for one in answer.notes if one not in usual.notes] + thinned,
    }
