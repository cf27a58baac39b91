"""`shanel plot`."""

from pathlib import Path
from typing import Annotated

import typer

from shanel.cli import analyses, comparing, options
from shanel.cli.commands import app

Figures = Annotated[
    list[str] | None,
    typer.Option(
        "--figure",
        metavar="KIND",
        help="Only map, profile, series, sources, budget, gauge, monitoring, compare or spill. "
        "May be repeated.",
    ),
]


@app.command()
def plot(
    folder: options.Folder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the figures.")],
    format: Annotated[str, typer.Option(metavar="png|svg|pdf", help="A spill is a GIF.")] = "png",
    language: Annotated[
        str | None, typer.Option(metavar="en|ja", help="By default the project's, or English.")
    ] = None,
    figures: Figures = None,
    variable: analyses.Variable = None,
    substance: options.OnlySubstance = None,
    statistic: analyses.Statistic = None,
    month: analyses.Month = None,
    sites: options.Sites = None,
    start: options.Start = None,
    end: options.End = None,
    threshold: analyses.Limit = None,
    min_area_km2: options.MinArea = 0,
    scenario: options.Scenario = None,
    monitoring: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Measurements to set the model against.")
    ] = None,
    name: comparing.NameInTable = None,
    unit: comparing.Unit = None,
    concentration: comparing.Concentration = "total",
    date_order: comparing.DateOrder = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write the report's figures for a paper, and an animation of each spill."""
    answer = options.results_in(folder, scenario).plot(
        out,
        format=format,
        language=language,
        figures=figures,
        variable=variable,
        substance=substance,
        statistic=statistic,
        month=month,
        sites=sites,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
        monitoring=monitoring,
        name=name,
        unit=unit,
        concentration=concentration,
        date_order=date_order,
        overwrite=overwrite,
    )
    options.show(answer)
