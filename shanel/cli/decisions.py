"""The commands that run a project to answer a question: apportion, cut and allow."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import app

Statistic = Annotated[
    str, typer.Option(metavar="NAME", help="mean, median, max, or a percentile such as p95.")
]
PlanFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Save the scenario (.toml), table (.csv) or figure (.png, .svg, .pdf). "
        "May be repeated.",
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
    project: options.ProjectFile,
    by: Annotated[
        str, typer.Option(metavar="WHAT", help="source, industry, facility or plant.")
    ] = "source",
    variable: Annotated[
        str, typer.Option(metavar="NAME", help="A concentration, or load.")
    ] = "water_concentration",
    substance: options.Substance = None,
    site: Annotated[str, typer.Option("--site", metavar="SITE", help=options.SITE)] = "outlet",
    start: options.Start = None,
    end: options.End = None,
    above: Annotated[
        float | None, typer.Option(metavar="VALUE", help="Count only the days with a higher total.")
    ] = None,
    top: Annotated[int, typer.Option(metavar="N", help="How many to follow day by day.")] = 8,
    daily: Annotated[bool, typer.Option("--daily", help="Give the table by day.")] = False,
    scenario: options.Scenario = None,
    scenarios: options.ScenarioFile = None,
    parameters: options.Parameters = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show who is responsible for what is found at a site."""
    answer = shanel.apportion(
        project,
        by=by,
        variable=variable,
        substance=substance,
        site=site,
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
    project: options.ProjectFile,
    substance: options.OnlySubstance = None,
    sites: options.Sites = None,
    statistic: Statistic = "p95",
    start: options.Start = None,
    end: options.End = None,
    threshold: options.Threshold = None,
    min_area_km2: TargetArea = None,
    parameters: options.Parameters = None,
    out: PlanFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the cheapest measures that meet the threshold."""
    plan = shanel.cut(
        project,
        substance=substance,
        sites=sites,
        statistic=statistic,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
        parameters=parameters,
    )
    options.show(plan, out, overwrite)


@app.command()
def allow(
    project: options.ProjectFile,
    at: Annotated[str, typer.Option(metavar="SITE", help=f"The outfall. {options.SITE}")],
    substance: options.Substance = None,
    sites: options.Sites = None,
    statistic: Statistic = "p95",
    start: options.Start = None,
    end: options.End = None,
    threshold: options.Threshold = None,
    min_area_km2: TargetArea = None,
    scenario: options.Scenario = None,
    scenarios: options.ScenarioFile = None,
    parameters: options.Parameters = None,
    out: PlanFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the most that a new outfall could release."""
    plan = shanel.allow(
        project,
        at,
        substance=substance,
        sites=sites,
        statistic=statistic,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
        scenario=scenario,
        scenarios=scenarios,
        parameters=parameters,
    )
    options.show(plan, out, overwrite)
