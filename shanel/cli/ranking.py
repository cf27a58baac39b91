"""The command that ranks the substances of a table."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import app

Table = Annotated[
    Path, typer.Argument(metavar="TABLE", help="A CSV file or workbook, with a row per substance.")
]
Joined = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="TABLE", help="Add its emissions, thresholds or properties. May be repeated."
    ),
]
Like = Annotated[
    str | None,
    typer.Option(metavar="ID", help="Emit as this substance of the project. By default its first."),
]


@app.command()
def rank(
    project: options.ProjectFile,
    table: Table,
    out: options.OutFolder,
    join: Joined = None,
    like: Like = None,
    sites: options.Sites = None,
    percentile: options.Percentile = 95,
    start: options.Start = None,
    end: options.End = None,
    min_area_km2: options.MinArea = 0,
    parameters: options.Parameters = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Rank a table of substances by their risk in the river."""
    answer = shanel.rank(
        project,
        table,
        out,
        join=join,
        like=like,
        sites=sites,
        percentile=percentile,
        start=start,
        end=end,
        min_area_km2=min_area_km2,
        parameters=parameters,
        scheduler=scheduler,
        workers=workers,
        overwrite=overwrite,
    )
    options.show(answer)
