"""The files that an uncertainty analysis writes into its folder."""

import json
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from shanel.api import study_folder
from shanel.api.answer import Answer
from shanel.ensembles.uncertain_outcome import Outcome
from shanel.ensembles.uncertain_statistics import Interval
from shanel.ensembles.uncertain_study import Found
from shanel.format_versions import require_format
from shanel.formats.csv_table import write_table
from shanel.formats.interval_maps import write_interval_maps
from shanel.formats.netcdf_file import require_spellable
from shanel.formats.output_file import is_as_written, output_file
from shanel.report.uncertainty_tables import ranking_table, sample_table
from shanel.simulation.maps import catchment_maps
from shanel.simulation.model import Model
from shanel.variables import MAPS, Variable
from shanel.version import __version__

FORMAT_VERSION = 1

_INTERVALS, _RANKING, _SAMPLES = "intervals.csv", "sensitivity.csv", "samples.csv"
_FIGURE, _SUMMARY = "uncertainty.png", "uncertainty.json"
_ENDS = {"lower": "5 % point", "median": "median", "upper": "95 % point"}


def require_free(out: Path, substances: Iterable[str], inputs: list[Path], overwrite: bool) -> None:
    paths = [out / name for name in _names(substances)]
    study_folder.require_free(paths, inputs, overwrite)
    for path in paths:
        require_spellable(path.absolute())
    _earlier_maps(out)  # refuses those of a later shanel


def write_files(
    out: Path, answer: Answer, found: Found, model: Model, summary: dict[str, Any], overwrite: bool
) -> None:
    """None is moved in until all are written."""
    names, earlier = _names(found.maps), _earlier_maps(out)
    with ExitStack() as stack:
        paths = {name: stack.enter_context(output_file(out / name, overwrite)) for name in names}
        for name in (_INTERVALS, _FIGURE):
            answer._write(paths[name])
        write_table(paths[_RANKING], ranking_table(found.outcome))
        write_table(paths[_SAMPLES], sample_table(found.outcome))
        for substance in found.maps:
            _write_maps(paths[_maps_name(substance)], substance, found, model, summary)
        whole = {"format_version": FORMAT_VERSION, **summary, "files": names}
        study_folder.write_record(paths[_SUMMARY], whole)
    for path in earlier:
        if path.name not in names and is_as_written(path):
            with suppress(OSError):
                path.unlink()


def _earlier_maps(out: Path) -> list[Path]:
    """Of the analysis that this one replaces."""
    if not is_as_written(out / _SUMMARY):
        return []
    summary = json.loads((out / _SUMMARY).read_text(encoding="utf-8"))
    require_format(out / _SUMMARY, summary["format_version"], FORMAT_VERSION)
    return [path for path in out.glob(_maps_name("*")) if path.name in summary["files"]]


def _names(substances: Iterable[str]) -> list[str]:
    return [_SUMMARY, _INTERVALS, _RANKING, _SAMPLES, _FIGURE, *map(_maps_name, substances)]


def _maps_name(substance: str) -> str:
    return f"intervals_{substance}.nc"


def _write_maps(
    path: Path, substance: str, found: Found, model: Model, summary: dict[str, Any]
) -> None:
    threshold = found.outcome.thresholds[substance]
    about = {
        "title": f"shanel uncertainty: {model.project.substances[substance].name or substance}",
        "source": f"shanel {__version__}",
        "history": f"sampled by shanel; see {_SUMMARY}",
        "time_coverage_start": summary["start"],
        "time_coverage_end": summary["end"],
        "samples": np.int32(found.outcome.is_sound.sum()),
    } | ({} if threshold is None else {"threshold_ug_l": threshold})
    maps = _described(found.maps[substance], found.outcome, threshold)
    maps["upstream_area"] = catchment_maps(model)["upstream_area"], MAPS["upstream_area"]
    write_interval_maps(path, model.catchment.grid, model.catchment.index, maps, about)


def _described(
    interval: Interval, outcome: Outcome, threshold: float | None
) -> dict[str, tuple[np.ndarray, Variable]]:
    maps = {}
    for number, statistic in enumerate(outcome.statistics):
        subject = f"{statistic.label} of the daily total concentration in river water"
        for end, label in _ENDS.items():
            meaning = Variable("ug L-1", f"{label} among the samples of the {subject}")
            maps[f"{statistic.column}_{end}"] = getattr(interval, end)[number], meaning
        if threshold is not None:
            meaning = Variable("1", f"probability that the {subject} is above the threshold")
            name = f"{statistic.column}_probability_above"
            maps[name] = interval.probability_above[number], meaning
    return maps
