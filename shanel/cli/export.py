"""`shanel export`."""

from pathlib import Path
from typing import Annotated

import typer

from shanel.cli import options
from shanel.cli.commands import app


def _repeatable(name: str, metavar: str, text: str) -> typer.models.OptionInfo:
    return typer.Option(name, metavar=metavar, help=f"{text} May be repeated.")


@app.command()
def export(
    folder: options.Folder,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="Ends in .gpkg, .tif, .geojson, .shp or .csv.")
    ],
    variables: Annotated[
        list[str] | None, _repeatable("--variable", "NAME", "Such as load or risk_quotient.")
    ] = None,
    substances: Annotated[
        list[str] | None, _repeatable("--substance", "ID", "All by default.")
    ] = None,
    statistics: Annotated[
        list[str] | None, _repeatable("--statistic", "NAME", "Such as mean, p95 or days_above.")
    ] = None,
    date: options.Date = None,
    start: options.Start = None,
    end: options.End = None,
    threshold: Annotated[
        float | None,
        typer.Option(
            metavar="VALUE", help="For one substance: in µg/L, or a lone variable's unit."
        ),
    ] = None,
    min_area_km2: options.MinArea = 0,
    scenario: options.Scenario = None,
    difference: Annotated[
        bool, typer.Option("--difference", help="The scenario less the baseline.")
    ] = False,
    layer: Annotated[
        str | None, typer.Option(metavar="NAME", help="rivers, cells, plants, sites or outline.")
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write maps of the results for a GIS or a spreadsheet."""
    answer = options.results_in(folder, scenario).export(
        out,
        variables=variables,
        substances=substances,
        statistics=statistics,
        date=date,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
        difference=difference,
        layer=layer,
        overwrite=overwrite,
    )
    options.show(answer)
