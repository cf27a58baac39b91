"""`shanel screen reach`."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group

Reaches = Annotated[
    Path | None,
    typer.Option(
        metavar="TABLE", help="A row for each reach, from upstream down, headed by the keys."
    ),
]


@group.screen.command()
def reach(
    file: group.SubstanceFile,
    reaches: Reaches = None,
    substance: group.Only = None,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """What is lost along river reaches or in a lake, and by which route."""
    answer = shanel.screen.reach(
        file,
        reaches=reaches,
        substance=substance,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)
