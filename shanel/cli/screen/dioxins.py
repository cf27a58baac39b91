"""`shanel screen teq`, `dioxin-dose` and `dioxin-fate`."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.screen import group

Congeners = Annotated[
    Path, typer.Argument(metavar="FILE", help="A table of the congeners' concentrations.")
]
Factors = Annotated[int, typer.Option(metavar="YEAR", help="WHO's factors of 1998 or 2005.")]
Food = Annotated[
    float,
    typer.Option(
        "--food", metavar="PG_KG_DAY", help="Intake with food, in pg-TEQ per kg of body and day."
    ),
]
Air = Annotated[
    float, typer.Option("--air", metavar="PG_M3", help="Yearly mean in air, in pg-TEQ/m3.")
]
Soil = Annotated[
    float, typer.Option("--soil", metavar="PG_G", help="Concentration in soil, in pg-TEQ/g.")
]
Table = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Show and save one table in full: concentrations, homologues, ratios, sensitivity, "
        "budget, reductions or doses.",
    ),
]


@group.screen.command()
def teq(
    file: Congeners,
    factors: Factors = 1998,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Toxic equivalents from measurements of dioxins' congeners."""
    answer = shanel.screen.teq(
        file, factors=factors, parameters=parameters, settings=group.settings_of(settings)
    )
    group.show(answer, as_json, out, overwrite)


@group.screen.command()
def dioxin_dose(
    food_pg_kg_day: Food,
    air_pg_m3: Air,
    soil_pg_g: Soil,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """The dose of dioxins absorbed from food, air and soil."""
    answer = shanel.screen.dioxin_dose(
        food_pg_kg_day=food_pg_kg_day,
        air_pg_m3=air_pg_m3,
        soil_pg_g=soil_pg_g,
        parameters=parameters,
        settings=group.settings_of(settings),
    )
    group.show(answer, as_json, out, overwrite)


@group.screen.command()
def dioxin_fate(
    table: Table = None,
    settings: group.Set = None,
    parameters: group.Parameters = None,
    defaults: group.Defaults = False,
    as_json: group.Json = False,
    out: group.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """How dioxins fall in Japan after a cut in emissions.

    Change the cut with --set scenario.cut=0.7.
    """
    answer = shanel.screen.dioxin_fate(
        table=table, parameters=parameters, settings=group.settings_of(settings)
    )
    group.show(answer, as_json, out, overwrite)
