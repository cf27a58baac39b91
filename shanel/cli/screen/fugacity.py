"""`shanel screen fugacity`."""

from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group

Level = Annotated[
    int,
    typer.Option(
        metavar="N",
        help="1: equilibrium. 2: with losses. 3: with transfer between media. 4: in time.",
    ),
]


@group.screen.command()
def fugacity(
    file: group.SubstanceFile,
    level: Level = 1,
    substance: group.Only = None,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Where a substance ends up in the unit world of Japan."""
    answer = shanel.screen.fugacity(
        file,
        level=level,
        substance=substance,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)
