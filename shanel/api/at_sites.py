"""The analyses at sites: series, the regression of load on flow, and flow duration."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray

from shanel.analysis import estimates
from shanel.analysis.periods import Day
from shanel.analysis.quantities import IN_TIME, quantity_of
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Sites
from shanel.analysis.statistics import checked_number, parse_statistic, statistics_of
from shanel.analysis.steady_flow import warn_of_steady_flow
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.report.figure_words import axis_words, quantity_words, say
from shanel.units import SECONDS_PER_DAY
from shanel.variables import Variable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MG_S_PER_KG_DAY = 1e6 / SECONDS_PER_DAY
_DURATION_DAYS = (95, 185, 275, 355)
_LONGEST_YEAR = 366


def series_answer(
    run: SavedRun,
    variable: str | None,
    substance: str | None,
    sites: Sites,
    statistics: str | Sequence[str] | None,
    start: Day | None,
    end: Day | None,
    threshold: float | None,
) -> Answer:
    journal, periods = parts.journal_for(run), run.periods(start, end)
    quantity = quantity_of(run, variable, substance, periods, threshold, journal)
    places, limit = run.places(sites, journal), quantity.threshold
    values, times = quantity.series.at(list(places.values())), parts.times_of(periods)
    usual = ["mean", "min", "median", "p95", "max", *["days_above", "exceedance"] * bool(limit)]
    names = [statistics] if isinstance(statistics, str) else statistics or []
    chosen = [parts.chosen_statistic(name, periods, journal) for name in names]
    if not periods.is_daily:
        journal.note("These results are not daily: a value is the mean from its date to the next.")
    chosen = chosen or quantity.series.those_given([*map(parse_statistic, usual)], limit, journal)
    warn_of_steady_flow(run, journal, places)
    data = xarray.Dataset(
        {quantity.name: (("time", "site"), values, parts.described(IN_TIME[quantity.name]))},
        {"time": times} | parts.site_coordinates(run, places),
    )
    by_site = pd.DataFrame({"site": list(places)})
    cells = np.array(list(places.values()))
    figures = statistics_of(quantity.series, chosen, limit, cells)
    estimates.told(estimates.error_of([quantity.series], chosen, cells), journal)
    for statistic, found in zip(chosen, figures, strict=True):
        by_site[quantity.column_of(statistic)] = found
        data[statistic.column] = "site", found, parts.described(quantity.variable_of(statistic))
    days = {"site": np.repeat(list(places), len(times)), "date": np.tile(times, len(places))}
    table = by_site if statistics else pd.DataFrame(days | {quantity.column: values.T.ravel()})
    means = say("monthly means") if len(periods) > 1 and not periods.is_daily else ""
    title = parts.titled(run, quantity_words(quantity), periods, means)
    findings = [f"The threshold is {quantity.amount(limit)}."] if limit else []
    if not statistics:
        findings.append("These are the statistics. A .csv file holds the values themselves.")

    def draw() -> "Figure":
        from shanel.report.site_figures import series_figure

        curves = dict(zip(places, values.T, strict=True))
        return series_figure(title, periods, curves, axis_words(quantity), limit)

    return Answer(title, table, journal, draw, data, findings, shown=by_site)


def regression_answer(
    run: SavedRun,
    substance: str | None,
    sites: Sites,
    start: Day | None,
    end: Day | None,
    significance: float,
) -> Answer:
    from shanel.analysis.load_flow import fit_load_to_flow

    if not 0 < checked_number(significance, "significance", 0.05) < 1:
        raise InputError(f"The significance is {significance:g}. Give a share, such as 0.05.")
    journal, periods = parts.journal_for(run), run.periods(start, end)
    periods.require_daily("The regression")
    substance, places = run.substance(substance), run.places(sites, journal)
    flow = run.series("discharge", None, periods).at(list(places.values()))
    load = run.series("load", substance, periods).at(list(places.values())) * _MG_S_PER_KG_DAY
    fits = [fit_load_to_flow(*pair, significance) for pair in zip(flow.T, load.T, strict=True)]
    table = pd.DataFrame(fits)
    table.insert(0, "site", list(places))
    is_significant = (table["t"].abs() > table["t_critical"]).astype("boolean")
    after = list(table).index("t_critical") + 1
    table.insert(after, "significant", is_significant.mask(table["b"].isna()))
    _remark_on_fits(table, journal)
    variables = {
        "discharge": (flow, IN_TIME["discharge"]),
        "load": (load, IN_TIME["load"]._replace(unit="mg s-1")),
    }
    data = xarray.Dataset(
        {
            name: (("time", "site"), one, parts.described(kind))
            for name, (one, kind) in variables.items()
        },
        {"time": parts.times_of(periods)} | parts.site_coordinates(run, places),
    )
    title = parts.titled(run, f"load of {substance} against flow, L = aQ^b", periods)
    findings = [
        "L is in mg/s and Q in m³/s. Where b is below 1, a rising flow dilutes; above 1, it washes "
        f"more in. t tests b against 0, on both sides, at a significance of {significance:g}."
    ]

    def draw() -> "Figure":
        from shanel.report.site_figures import regression_figure

        return regression_figure(title, dict(zip(places, fits, strict=True)), flow, load)

    return Answer(title, table, journal, draw, data, findings, shown=table)


def _remark_on_fits(table: pd.DataFrame, journal: Journal) -> None:
    dropped = table[table["days_dropped"] > 0]
    if len(dropped):
        counts = map("{:,} at {}".format, dropped["days_dropped"], dropped["site"])
        journal.note(
            f"Days with no load or no flow have no logarithm, and are dropped: {some_of(counts)}."
        )
    if unfitted := table["site"][table["b"].isna()].tolist():
        journal.warn(
            f"There is no regression at {some_of(unfitted)}: it needs three days with a load, and "
            "a flow that varies."
        )
    if alike := table["site"][table["serial_correlation"] > 0].tolist():
        journal.note(
            f"The t-test takes the days for independent. At {some_of(alike)} each is like the one "
            "before (serial_correlation is above 0), so the standard error and p are too small."
        )


def flow_duration_answer(run: SavedRun, sites: Sites, start: Day | None, end: Day | None) -> Answer:
    journal, periods = parts.journal_for(run), run.periods(start, end)
    periods.require_daily("Flow duration")
    if not (years := periods.whole_years()):
        raise InputError(
            f"The 95, 185, 275 and 355-day flows are defined on calendar years, and {periods} "
            "holds no whole one. Take a longer period. The nearest percentiles are the statistics "
            "p74, p49, p25 and p3 of a series."
        )
    parts.note_part_years(periods, journal)
    places = run.places(sites, journal)
    warn_of_steady_flow(run, journal, places)
    flow = run.series("discharge", None, periods).at(list(places.values()))
    ranked = np.full((len(places), len(years), _LONGEST_YEAR), np.nan)
    for number, days in enumerate(years.values()):
        ranked[:, number, : len(flow[days])] = np.sort(flow[days], axis=0)[::-1].T
    table = pd.concat(
        [_duration_rows(site, list(years), own) for site, own in zip(places, ranked, strict=True)],
        ignore_index=True,
    )
    about = parts.described(Variable("m3 s-1", "flow that is reached on so many days of the year"))
    data = xarray.Dataset(
        {"discharge": (("site", "year", "days"), ranked, about)},
        parts.site_coordinates(run, places)
        | {"year": list(years), "days": np.arange(_LONGEST_YEAR) + 1},
    )
    title = parts.titled(
        run, "flow duration", " to ".join(map(str, sorted({min(years), max(years)})))
    )
    findings = [
        "The n-th largest daily flow of each calendar year: q95 is 豊水, q185 平水, q275 低水 and "
        "q355 渇水."
    ]

    def draw() -> "Figure":
        from shanel.report.site_figures import duration_figure

        return duration_figure(title, dict(zip(places, ranked, strict=True)), _DURATION_DAYS)

    return Answer(title, table, journal, draw, data, findings, shown=table)


def _duration_rows(site: str, years: list[int], ranked: np.ndarray) -> pd.DataFrame:
    """Each year, and then their mean."""
    columns = {"max_m3_s": ranked[:, 0]}
    columns |= {f"q{days}_m3_s": ranked[:, days - 1] for days in _DURATION_DAYS}
    columns |= {"min_m3_s": np.nanmin(ranked, axis=1), "mean_m3_s": np.nanmean(ranked, axis=1)}
    with_mean = {name: np.append(values, values.mean()) for name, values in columns.items()}
    return pd.DataFrame({"site": site, "year": [*map(str, years), "mean"]} | with_mean)
