"""The commands that analyse a result folder."""

from typing import Annotated

import typer

from shanel.cli import options
from shanel.cli.commands import app

_STATISTICS = (
    "mean, min, max, median, a percentile such as p95, days_above, exceedance, or an n-day value "
    "such as q355"
)
Variable = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="water_concentration (the default), dissolved_, sediment_, soil_ or "
        "fish_concentration, load, discharge, risk_quotient or mixture_risk. For a map also "
        "local_, plant_, soil_ or air_release.",
    ),
]
Statistic = Annotated[str | None, typer.Option(metavar="NAME", help=f"{_STATISTICS}.")]
Statistics = Annotated[
    list[str] | None,
    typer.Option(
        "--statistic", metavar="NAME", help=f"In place of the days: {_STATISTICS}. May be repeated."
    ),
]
Month = Annotated[
    int | None,
    typer.Option(metavar="1-12", help="Map only this calendar month, pooled over the years."),
]
Limit = Annotated[
    float | None,
    typer.Option(metavar="VALUE", help="In the variable's unit; in µg/L for a risk quotient."),
]
From = Annotated[
    str | None,
    typer.Option("--from", metavar="SITE", help="A site's name or LON,LAT; else the source."),
]
To = Annotated[
    str | None, typer.Option("--to", metavar="SITE", help="A site downstream; else the outlet.")
]
Significance = Annotated[float, typer.Option(metavar="LEVEL", help="Of the t-test.")]


@app.command("map")
def map_(
    folder: options.Folder,
    variable: Variable = None,
    substance: options.Substance = None,
    statistic: Statistic = None,
    month: Month = None,
    date: options.Date = None,
    start: options.Start = None,
    end: options.End = None,
    threshold: Limit = None,
    min_area_km2: options.MinArea = 0,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Map a variable, on a date or as a statistic."""
    answer = options.results_in(folder, scenario).map(
        variable=variable,
        substance=substance,
        statistic=statistic,
        month=month,
        date=date,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
    )
    options.show(answer, out, overwrite)


@app.command()
def series(
    folder: options.Folder,
    variable: Variable = None,
    substance: options.Substance = None,
    sites: options.Sites = None,
    statistics: Statistics = None,
    start: options.Start = None,
    end: options.End = None,
    threshold: Limit = None,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show daily values at sites, and their statistics."""
    answer = options.results_in(folder, scenario).series(
        variable=variable,
        substance=substance,
        sites=sites,
        statistics=statistics,
        start=start,
        end=end,
        threshold=threshold,
    )
    options.show(answer, out, overwrite)


@app.command()
def risk(
    folder: options.Folder,
    substance: options.OnlySubstance = None,
    sites: options.Sites = None,
    percentile: options.Percentile = 95,
    start: options.Start = None,
    end: options.End = None,
    threshold: options.Threshold = None,
    min_area_km2: options.MinArea = 0,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show how often, how far and where thresholds are exceeded."""
    answer = options.results_in(folder, scenario).risk(
        substance=substance,
        sites=sites,
        percentile=percentile,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
    )
    options.show(answer, out, overwrite)


@app.command()
def profile(
    folder: options.Folder,
    variable: Variable = None,
    substance: options.Substance = None,
    from_site: From = None,
    to_site: To = None,
    percentile: options.Percentile = 95,
    date: options.Date = None,
    start: options.Start = None,
    end: options.End = None,
    threshold: Limit = None,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Follow a variable down the main stem, or between two sites."""
    answer = options.results_in(folder, scenario).profile(
        variable=variable,
        substance=substance,
        from_site=from_site,
        to_site=to_site,
        percentile=percentile,
        date=date,
        start=start,
        end=end,
        threshold=threshold,
    )
    options.show(answer, out, overwrite)


@app.command()
def regression(
    folder: options.Folder,
    substance: options.Substance = None,
    sites: options.Sites = None,
    start: options.Start = None,
    end: options.End = None,
    significance: Significance = 0.05,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Fit load to flow at sites, L = aQ^b, with a t-test."""
    answer = options.results_in(folder, scenario).regression(
        substance=substance, sites=sites, start=start, end=end, significance=significance
    )
    options.show(answer, out, overwrite)


@app.command()
def budget(
    folder: options.Folder,
    substance: options.OnlySubstance = None,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show the budgets, and the shares that leave the catchment."""
    answer = options.results_in(folder, scenario).budget(substance=substance)
    options.show(answer, out, overwrite)


@app.command()
def flow_duration(
    folder: options.Folder,
    sites: options.Sites = None,
    start: options.Start = None,
    end: options.End = None,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show the 95, 185, 275 and 355-day flows at sites."""
    answer = options.results_in(folder, scenario).flow_duration(sites=sites, start=start, end=end)
    options.show(answer, out, overwrite)
