"""The command that samples uncertain inputs."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import app

Distributions = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="TOML with [uncertainty], in place of the project's."),
]


@app.command()
def uncertainty(
    project: options.ProjectFile,
    out: options.OutFolder,
    samples: Annotated[int, typer.Option(metavar="N", help="How many runs to make.")] = 200,
    seed: options.Seed = 1,
    distributions: Distributions = None,
    substance: options.OnlySubstance = None,
    sites: options.Sites = None,
    percentile: options.Percentile = 95,
    start: options.Start = None,
    end: options.End = None,
    parameters: options.Parameters = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Give intervals for the concentrations, and rank the uncertain inputs."""
    answer = shanel.uncertainty(
        project,
        out,
        samples=samples,
        seed=seed,
        distributions=distributions,
        substance=substance,
        sites=sites,
        percentile=percentile,
        start=start,
        end=end,
        parameters=parameters,
        scheduler=scheduler,
        workers=workers,
        overwrite=overwrite,
    )
    print(answer._text())
    print(f"Wrote the tables, the maps and the figure into {out}", file=sys.stderr)
    if answer.warnings:
        print(f"Warnings: {len(answer.warnings)}. Read them above.", file=sys.stderr)
