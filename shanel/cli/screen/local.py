"""`shanel screen local`."""

from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group

ToAir = Annotated[
    float | None, typer.Option("--to-air", metavar="KG_YEAR", help="The release to air, kg a year.")
]
ToRiver = Annotated[
    float | None,
    typer.Option("--to-river", metavar="KG_YEAR", help="The release to a river, kg a year."),
]
ToSea = Annotated[
    float | None,
    typer.Option("--to-sea", metavar="KG_YEAR", help="The release straight to the sea, kg a year."),
]


@group.screen.command()
def local(
    file: group.SubstanceFile,
    to_air_kg_year: ToAir = None,
    to_river_kg_year: ToRiver = None,
    to_sea_kg_year: ToSea = None,
    substance: group.Only = None,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Air, soil, food and water around one source, with and without ions."""
    answer = shanel.screen.local(
        file,
        to_air_kg_year=to_air_kg_year,
        to_river_kg_year=to_river_kg_year,
        to_sea_kg_year=to_sea_kg_year,
        substance=substance,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)
