"""A variable along the main stem, or along any path down the river."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.analysis import estimates, statistics
from shanel.analysis.periods import Day
from shanel.analysis.quantities import IN_TIME, Quantity, quantity_of
from shanel.analysis.reaches import RiverPath, cell_columns, river_path
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Site
from shanel.analysis.statistics import Statistic, statistics_of
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.journal import Journal
from shanel.report.figure_words import error_words, quantity_words, say
from shanel.report.layout import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MEAN, _EXCEEDANCE = Statistic("mean"), Statistic("exceedance")
_EVEN_ROWS = 8  # printed besides those where something happens


def profile_answer(
    run: SavedRun,
    variable: str | None,
    substance: str | None,
    ends: tuple[Site | None, Site | None],
    percentile: float,
    date: Day | None,
    start: Day | None,
    end: Day | None,
    threshold: float | None,
) -> Answer:
    journal, periods = parts.journal_for(run), parts.chosen_periods(run, date, start, end)
    quantity = quantity_of(run, variable, substance, periods, threshold, journal)
    first, last = (None if site is None else run.place(site, journal) for site in ends)
    path = river_path(run, first, last)
    if first is None:
        size = "more river cells" if run.rivers_only else "the larger area"
        journal.note(f"At each confluence, the path comes from the branch with {size}.")
    wanted = _statistics(quantity, statistics.percentile(percentile), date is not None, journal)
    if len(wanted) > 1:
        warn_of_steady_flow(run, journal)
    found = statistics_of(quantity.series, wanted, quantity.threshold, path.cells)
    curves = dict(zip(wanted, found, strict=True))
    columns = {quantity.column_of(one): values for one, values in curves.items()}
    if date is not None:
        columns = {quantity.column: curves[_MEAN]}
    flow = None
    if quantity.name != "discharge" and run.has("discharge"):
        (flow,) = statistics_of(run.series("discharge", None, periods), [_MEAN], None, path.cells)
        columns["mean_discharge_m3_s" if date is None else "discharge_m3_s"] = flow
    marks = _marks(path)
    table = pd.DataFrame(
        {"river_km": path.river_km} | cell_columns(run, path.cells) | columns | marks
    )
    subject = say("{what} along the main stem", what=quantity_words(quantity))
    if first or last:
        top, bottom = first.name if first else "the source", last.name if last else "the outlet"
        subject = f"{quantity_words(quantity)} from {top} to {bottom}"
    error = estimates.error_of([quantity.series], wanted, path.cells)
    if estimates.told(error, journal):
        subject += say(", with estimated percentiles") + error_words(error)
    title = parts.titled(run, subject, periods)
    findings = [
        f"{number(np.ptp(path.river_km))} km in {len(table):,} cells, of which a .csv file holds "
        "all. River km count up from the outlet."
    ]
    if quantity.threshold:
        findings.append(f"The threshold is {quantity.amount(quantity.threshold)}.")

    def draw() -> "Figure":
        from shanel.report.profile_figure import profile_figure

        return profile_figure(title, path, quantity, curves, flow)

    data = _dataset(run, path, quantity)
    return Answer(title, table, journal, draw, data, findings, _main_rows(table, list(marks)))


def _statistics(
    quantity: Quantity, high: Statistic, is_one_day: bool, journal: Journal
) -> list[Statistic]:
    if is_one_day:
        return [_MEAN]
    band = [Statistic("p", one) for one in sorted({high.level, round(100 - high.level, 10)})]
    wanted = [_MEAN, *band, *[_EXCEEDANCE] * bool(quantity.threshold)]
    return quantity.series.those_given(wanted, quantity.threshold, journal)


def _marks(path: RiverPath) -> dict[str, object]:
    sites, plants = ([list[str]() for _ in path.cells] for _ in range(2))
    for name, step in path.sites.items():
        sites[step].append(name)
    for step, plant, away_km in path.plants:
        plants[step].append(plant["name"] + f" ({number(away_km)} km up)" * bool(away_km))
    return {
        "tributary_km2": path.tributary_km2,
        "sites": ["; ".join(names) for names in sites],
        "plants": ["; ".join(names) for names in plants],
    }


def _main_rows(table: pd.DataFrame, marks: list[str]) -> pd.DataFrame:
    is_marked = table[marks].notna() & (table[marks] != "")
    is_shown = is_marked.any(axis="columns")
    is_shown.iloc[np.linspace(0, len(table) - 1, _EVEN_ROWS).astype(int)] = True
    unused = [name for name in marks if not is_marked[name].any()]
    return table[is_shown].drop(columns=["lon", "lat", "row", "column", *unused])


def _dataset(run: SavedRun, path: RiverPath, quantity: Quantity) -> xarray.Dataset:
    values, about = quantity.series.at(path.cells), parts.described(IN_TIME[quantity.name])
    return xarray.Dataset(
        {quantity.name: (("time", "river_km"), values, about)},
        {
            "time": parts.times_of(quantity.series.periods),
            "river_km": ("river_km", path.river_km, {"units": "km"}),
            "lon": ("river_km", run.lon_lat[0][path.cells], {"units": "degrees_east"}),
            "lat": ("river_km", run.lon_lat[1][path.cells], {"units": "degrees_north"}),
        },
    )
