"""Saved results against measured concentrations."""

from collections import Counter
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, get_args

import numpy as np
import pandas as pd
import xarray

from shanel.analysis.agreement import Pairs, scores
from shanel.analysis.periods import Periods
from shanel.analysis.quantities import UNITS
from shanel.analysis.sampling import Placed, Sampled, sample_run
from shanel.analysis.saved import SavedRun
from shanel.api.answer import Answer
from shanel.api.answer_parts import journal_for, titled
from shanel.api.projects import Location
from shanel.errors import InputError
from shanel.formats.monitoring import Monitoring, read_monitoring
from shanel.journal import Journal, no_such, some_of
from shanel.project.base import DateOrder
from shanel.report import agreement_text
from shanel.report.figure_words import say
from shanel.variables import SERIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALL = "(all)"
_VARIABLES = {
    "total": "water_concentration",
    "dissolved": "dissolved_concentration",
    "sediment": "sediment_concentration",
}
_DATE_ORDERS = get_args(DateOrder)
_KINDS = {"=": "value", "<": "below", ">": "above"}
_FAR_OFF = 300  # as a mistake of mg for µg would be


class Reading(NamedTuple):
    """A table of measurements, and the user's options for it."""

    path: Path
    substance: str | None
    name: str | None
    unit: str | None
    concentration: str
    date_order: str | None

    @property
    def variable(self) -> str:
        if self.concentration not in _VARIABLES:
            raise InputError(no_such("concentration", self.concentration, _VARIABLES))
        return _VARIABLES[self.concentration]

    def read(self, names: dict[str, str], journal: Journal) -> Monitoring:
        """`names` are those of all the substances, by id."""
        if self.date_order not in (None, *_DATE_ORDERS):
            raise InputError(no_such("date order", str(self.date_order), _DATE_ORDERS))
        if self.substance and self.name:
            names = names | {self.substance: str(self.name)}
        return read_monitoring(
            self.path,
            journal,
            names,
            substance=self.substance,
            unit=self.unit,
            sediment=self.variable == "sediment_concentration",
            date_order=self.date_order,
        )


def monitoring(
    run: SavedRun,
    location: Location,
    substance: str | None,
    name: str | None,
    unit: str | None,
    concentration: str,
    date_order: str | None,
    samples: bool,
) -> Answer:
    reading = Reading(path_of_table(location), substance, name, unit, concentration, date_order)
    names = {key: one["name"] or key for key, one in run.summary["substances"].items()}
    if substance is not None or name is not None or not names:
        reading = reading._replace(substance=run.substance(substance))
    journal, path, variable = journal_for(run), reading.path, reading.variable
    sampled = sample_run(run, reading.read(names, journal), variable, journal)
    require_samples(sampled, path, journal)
    _warn_of_zeros(sampled, journal)
    warn_if_far_off(sampled, sampled.pairs, "the bias", journal)
    udunits, shown_unit, ending = UNITS[SERIES[variable].unit]
    periods = run.periods()
    rows = _rows(run, periods, sampled, ending)
    what = say(f"{concentration} concentration")
    title = titled(run, say("model against {file}: {what}", file=path.name, what=what))

    def draw() -> "Figure":
        from shanel.report.agreement_figure import agreement_figure
        from shanel.report.agreement_series import series_figure

        if samples:
            return series_figure(title, sampled, periods, shown_unit)
        return agreement_figure(title, sampled.pairs, rows["substance"].to_numpy(), shown_unit)

    data = _dataset(rows, ending, udunits, sampled.left_out)
    findings = agreement_text.findings(sampled.pairs, sampled.left_out)
    if samples:
        return Answer(title, rows, journal, draw, data, findings)
    table = _scores(sampled, rows)
    sections = agreement_text.sections(table.to_dict("records"))
    return Answer(title, table, journal, draw, data, findings, sections=sections)


def reading_of(
    table: Location | None,
    substance: str | None,
    name: str | None,
    unit: str | None,
    concentration: str,
    date_order: str | None,
) -> Reading | None:
    """For a command to which measurements are an option."""
    options = substance, name, unit, concentration, date_order
    if table is None and options != (None, None, None, "total", None):
        raise InputError(
            "The substance, name, unit, concentration and date order are those of a table of "
            "measurements. Give one with --monitoring, or leave them out."
        )
    return None if table is None else Reading(path_of_table(table), *options)


def path_of_table(table: Location) -> Path:
    if not isinstance(table, str | PathLike):
        raise InputError(
            f"The measurements must be the name of a file, not a {type(table).__name__}. Save them "
            'as CSV, as with frame.to_csv("measured.csv", index=False), and give that name.'
        )
    return Path(table)


def require_samples(placed: Placed | Monitoring, path: Path, journal: Journal) -> None:
    if not placed.samples:
        reasons = agreement_text.left_out(placed.left_out) or "It has none of this substance."
        raise InputError(
            "\n".join([f"No result in {path} can be compared. {reasons}", *journal.warnings])
        )


def _warn_of_zeros(sampled: Sampled, journal: Journal) -> None:
    pairs, lines = sampled.pairs, np.array([sample.line for sample in sampled.samples])
    if (nothing := (pairs.model == 0) & (pairs.relation != "<")).any():
        journal.warn(
            f"The model has 0 for the result on line {some_of(np.unique(lines[nothing]))}, which "
            "is outside every factor but cannot enter the bias. A source may be missing, or the "
            "site on the wrong stream."
        )


def warn_if_far_off(placed: Placed, pairs: Pairs, swayed: str, journal: Journal) -> None:
    lines = np.array([sample.line for sample in placed.samples])
    ratio = np.where(pairs.is_value & (pairs.model > 0), pairs.ratio, 1)
    if (far := np.abs(np.log(ratio)) > np.log(_FAR_OFF)).any():
        journal.warn(
            f"The model is off by a factor of over {_FAR_OFF} on line "
            f"{some_of(np.unique(lines[far]))}, which sways {swayed}. Check the unit and the site."
        )


def _rows(run: SavedRun, periods: Periods, sampled: Sampled, ending: str) -> pd.DataFrame:
    samples, pairs = sampled.samples, sampled.pairs
    lon, lat = run.grid.centres(run.index[sampled.cells])
    first = np.array([sample.first_day for sample in samples])
    last = np.array([sample.last_day for sample in samples])
    return pd.DataFrame(
        {
            "substance": [sample.substance for sample in samples],
            "site": sampled.sites,
            "first_day": np.where(np.isnat(first), periods.start, first),
            "last_day": np.where(np.isnat(last), periods.end, last),
            "kind": [_KINDS[sample.relation] for sample in samples],
            f"measured{ending}": pairs.measured,
            f"model{ending}": pairs.model,
            "ratio": np.where(pairs.is_value, pairs.ratio, np.nan),
            "agrees": np.where(pairs.is_value, pairs.within(2), pairs.within(1)),
            "line": [sample.line for sample in samples],
            "lon": lon,
            "lat": lat,
            "upstream_area_km2": run.static("upstream_area")[sampled.cells],
        }
    )


def _scores(sampled: Sampled, rows: pd.DataFrame) -> pd.DataFrame:
    groups = {(_ALL, _ALL): np.arange(len(rows))}
    groups |= {
        (key, _ALL): part.index.to_numpy() for key, part in rows.groupby("substance", sort=False)
    }
    for key, part in rows.groupby("substance", sort=False):
        groups |= {
            (key, site): one.index.to_numpy() for site, one in part.groupby("site", sort=False)
        }
    return pd.DataFrame(
        {"substance": substance, "site": site, **scores(sampled.pairs.where(chosen))}
        for (substance, site), chosen in groups.items()
    )


def _dataset(rows: pd.DataFrame, ending: str, unit: str, left_out: Counter[str]) -> xarray.Dataset:
    data = xarray.Dataset({name: ("sample", column.to_numpy()) for name, column in rows.items()})
    for name in ("measured", "model"):
        data[f"{name}{ending}"].attrs["units"] = unit
    return data.assign_attrs(left_out=left_out.total())
