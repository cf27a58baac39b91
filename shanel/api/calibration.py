"""What a fit returns, and the files that it may be saved to."""

import math
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from shanel.api.answer import PICTURES, Answer
from shanel.calibration.unknowns import Fitted
from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.formats.output_file import output_file, require_replaceable
from shanel.formats.parameter_file import files_in, keys_in, parameter_text
from shanel.journal import Journal
from shanel.project.base import plain
from shanel.project.dotted_keys import dotted, leaves_of, merged, tables_of
from shanel.project.schema import FORMAT_VERSION, Project
from shanel.report.table_text import table_lines
from shanel.version import __version__

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_OTHER_FILES = (".csv", *PICTURES)
_FOREIGN = (".nc", ".jpg", ".jpeg", ".tif", ".tiff", ".xls", ".xlsx", ".html", ".json", ".gpkg")


class Origin(NamedTuple):
    """What a fit starts from."""

    project: Project  # with the parameter file's keys
    carried: dict[str, Any]  # those keys
    carried_from: str
    inputs: list[Path]


def origin_of(project: Project, parameters: Path | None, *more_inputs: Path) -> Origin:
    inputs = [*project._files, *files_in(project.model_dump()), *more_inputs]
    if parameters is None:
        return Origin(project, {}, "", inputs)
    return Origin(project, keys_in(parameters, project), parameters.name, inputs)


class Calibration(Answer):
    """A fit. `table` has the skill before and after, and `values` a row for each fitted key.

    `parameters` has the tables of the parameter file as a dict. `data` has the daily flows or the
    measurements, beside the model before and after.
    """

    def __init__(
        self,
        title: str,
        skill: pd.DataFrame,
        fitted: Sequence[Fitted],
        origin: Origin,
        journal: Journal,
        draw: "Callable[[], Figure]",
        *,
        findings: Sequence[str] = (),
        shown: pd.DataFrame | None = None,
        data: "xarray.Dataset | None" = None,
        inputs: Iterable[Path] = (),
    ) -> None:
        """The title, the findings and the journal's warnings also head the parameter file.

        `shown` is printed in place of `skill`. `inputs` are the files that the fit has read.
        """
        self.values = _values(fitted)
        sections = [table_lines(self.values, whole=True)]
        sections.append(table_lines(skill if shown is None else shown, whole=True))
        super().__init__(title, skill, journal, draw, data, findings, shown, sections)
        new = {one.unknown.key: float(one.value) for one in fitted}
        self._tables = merged(origin.carried, tables_of(new))
        self.parameters: dict[str, Any] = {"format_version": FORMAT_VERSION} | plain(
            self._tables, Path.as_posix
        )
        self._comments = {
            dotted(*parts): f"from {origin.carried_from}" for parts, _ in leaves_of(origin.carried)
        } | {one.unknown.key: _comment(one) for one in fitted}
        self._inputs = [*origin.inputs, *inputs]

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> Path:
        """Writes the skill (.csv), the figure (.png, .svg, .pdf) or else the parameter file.

        Without `overwrite`, only a file that is still as shanel wrote it is replaced.
        """
        path = Path(path)
        if not is_parameter_file(path):
            return super().save(path, overwrite=overwrite)
        self._require_savable(path, overwrite)
        header = [f"{self.title}, by shanel {__version__}.", *self._findings]
        header += [f"Warning: {one}" for one in self.warnings]
        with output_file(path, overwrite) as unfinished:
            text = parameter_text(header, self._tables, self._comments, path.absolute().parent)
            unfinished.write_text(text, encoding="utf-8")
        return path

    def _repr_html_(self) -> str:
        values = self.values.to_html(index=False, border=0, na_rep="")
        return super()._repr_html_().replace("<img ", f"{values}<img ", 1)

    def _require_savable(self, path: Path, overwrite: bool) -> None:
        require_free(path, self._inputs, overwrite)


def is_parameter_file(path: Path) -> bool:
    return path.suffix.lower() not in _OTHER_FILES


def require_free(path: Path, inputs: Iterable[Path], overwrite: bool) -> None:
    """An input is never replaced, whoever wrote it."""
    files = (split_name(one).file for one in inputs)
    if path.exists() and any(one.exists() and one.samefile(path) for one in files):
        raise InputError(f"{path} is an input of this fit. Choose another name for the result.")
    if path.suffix.lower() in _FOREIGN:
        raise InputError(
            f"A fit cannot be saved as {path.name}. End the name in .toml for the parameters, or "
            f"in one of {', '.join(_OTHER_FILES)}."
        )
    require_replaceable(path, overwrite)


def _values(fitted: Sequence[Fitted]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "key": one.unknown.key,
            "before": one.unknown.start,
            "after": one.value,
            **dict(zip(("low_95", "high_95"), one.range_95 or (), strict=False)),
            "lower_bound": one.unknown.low,
            "upper_bound": one.unknown.high,
            "at_bound": one.at_bound,
        }
        for one in fitted
    )


def _comment(fitted: Fitted) -> str:
    unknown = fitted.unknown
    parts = [
        "was not set" if math.isnan(unknown.start) else f"was {unknown.start:g}",
        fitted.range_95 and "95 % range {} to {}".format(*fitted.range_text),
        f"bounds {unknown.low:g} to {unknown.high:g}",
        fitted.at_bound and f"at its {fitted.at_bound} bound",
    ]
    return "; ".join(filter(None, parts))
