"""`shanel screen turbo`."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group


@group.screen.command()
def turbo(
    file: group.SubstanceFile,
    area_km2: Annotated[
        float | None, typer.Option("--area", metavar="KM2", help="The basin's area, in km².")
    ] = None,
    urban_share: Annotated[
        float | None,
        typer.Option("--urban", metavar="SHARE", help="The basin's built-up share, from 0 to 1."),
    ] = None,
    to_water_kg_year: Annotated[
        float | None,
        typer.Option(
            "--to-water", metavar="KG_YEAR", help="The nation's release to water, kg a year."
        ),
    ] = None,
    to_sewer_kg_year: Annotated[
        float | None,
        typer.Option(
            "--to-sewer", metavar="KG_YEAR", help="The nation's transfer to sewers, kg a year."
        ),
    ] = None,
    releases: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="The releases to water and sewers, by substance."),
    ] = None,
    from_project: Annotated[
        bool, typer.Option("--from-project", help="Take the basin and its releases from FILE.")
    ] = False,
    substance: group.Only = None,
    seed: options.Seed = 1,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Dry-weather concentration at a basin's outlet, by Turbo-SHANEL."""
    answer = shanel.screen.turbo(
        file,
        area_km2=area_km2,
        urban_share=urban_share,
        to_water_kg_year=to_water_kg_year,
        to_sewer_kg_year=to_sewer_kg_year,
        releases=releases,
        from_project=from_project,
        substance=substance,
        seed=seed,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)
