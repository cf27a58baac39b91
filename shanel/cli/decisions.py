"""The commands that run a project to answer a question: apportion, cut and allow."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import Parameters, ProjectFile, ScenarioFile, app

_SITE = "A site's name, outlet, LON,LAT or LON,LAT,AREA_KM2."
Statistic = Annotated[
    str, typer.Option(metavar="NAME", help="mean, median, max, or a percentile such as p95.")
]
PlanFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Save the scenario (.toml), table (.csv) or figure (.png, .svg). May be repeated.",
    ),
]
TargetArea = Annotated[
    float | None,
    typer.Option(
        "--min-area", metavar="KM2", help="Take all reaches that drain this much or more."
    ),
]


@app.command()
def apportion(
    project: ProjectFile,
    site: Annotated[str, typer.Option("--site", metavar="SITE", help=_SITE)] = "outlet",
    by: Annotated[
        str, typer.Option(metavar="WHAT", help="source, industry, facility or plant.")
    ] = "source",
    substance: options.Substance = None,
    variable: Annotated[
        str, typer.Option(metavar="NAME", help="A concentration, or load.")
    ] = "water_concentration",
    start: options.Start = None,
    end: options.End = None,
    above: Annotated[
        float | None, typer.Option(metavar="VALUE", help="Count only the days with a higher total.")
    ] = None,
    top: Annotated[int, typer.Option(metavar="N", help="How many to follow day by day.")] = 8,
    daily: Annotated[bool, typer.Option("--daily", help="Give the table by day.")] = False,
    scenario: options.Scenario = None,
    scenarios: ScenarioFile = None,
    parameters: Parameters = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show who is responsible for what is found at a site."""
    answer = shanel.apportion(
        project,
        site=site,
        by=by,
        substance=substance,
        variable=variable,
        start=start,
        end=end,
        above=above,
        top=top,
        daily=daily,
        scenario=scenario,
        scenarios=scenarios,
        parameters=parameters,
    )
    options.show(answer, out, overwrite)


@app.command()
def cut(
    project: ProjectFile,
    sites: options.Sites = None,
    min_area_km2: TargetArea = None,
    statistic: Statistic = "p95",
    substance: options.Substance = None,
    threshold: options.Threshold = None,
    start: options.Start = None,
    end: options.End = None,
    parameters: Parameters = None,
    out: PlanFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the cheapest measures that meet the threshold."""
    plan = shanel.cut(
        project,
        sites=sites,
        min_area_km2=min_area_km2,
        statistic=statistic,
        substance=substance,
        threshold=threshold,
        start=start,
        end=end,
        parameters=parameters,
    )
    options.show(plan, out, overwrite)


@app.command()
def allow(
    project: ProjectFile,
    at: Annotated[str, typer.Option(metavar="SITE", help=f"The outfall. {_SITE}")],
    sites: options.Sites = None,
    min_area_km2: TargetArea = None,
    statistic: Statistic = "p95",
    substance: options.Substance = None,
    threshold: options.Threshold = None,
    start: options.Start = None,
    end: options.End = None,
    scenario: options.Scenario = None,
    scenarios: ScenarioFile = None,
    parameters: Parameters = None,
    out: PlanFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the most that a new outfall could release."""
    plan = shanel.allow(
        project,
        at,
        sites=sites,
        min_area_km2=min_area_km2,
        statistic=statistic,
        substance=substance,
        threshold=threshold,
        start=start,
        end=end,
        scenario=scenario,
        scenarios=scenarios,
        parameters=parameters,
    )
    options.show(plan, out, overwrite)
