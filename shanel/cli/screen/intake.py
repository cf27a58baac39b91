"""`shanel screen intake`."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group


@group.screen.command()
def intake(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE|DIR", help="Substances (TOML or a table), or a finished run's folder."
        ),
    ],
    releases: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="kg a year to air and water, by substance and outfall."),
    ] = None,
    toxicity: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Tolerable intakes and cancer potencies.")
    ] = None,
    substance: group.Only = None,
    sites: options.Sites = None,
    scenario: options.Scenario = None,
    start: options.Start = None,
    end: options.End = None,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """A person's yearly intake, over what is tolerable."""
    answer = shanel.screen.intake(
        file if scenario is None else options.results_in(file, scenario),
        releases=releases,
        toxicity=toxicity,
        substance=substance,
        sites=sites,
        start=start,
        end=end,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)
