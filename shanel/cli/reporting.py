"""`shanel report`."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import app
from shanel.cli.comparing import Concentration, DateOrder, NameInTable, Unit


@app.command()
def report(
    folder: options.Folder,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default DIR/report.html.")
    ] = None,
    language: Annotated[
        str | None,
        typer.Option(metavar="en|ja", help="What it opens in. By default the reader's language."),
    ] = None,
    monitoring: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="Measured concentrations to set the model against."),
    ] = None,
    substance: Annotated[
        str | None, typer.Option(metavar="ID", help="Take only this substance from that table.")
    ] = None,
    name: NameInTable = None,
    unit: Unit = None,
    concentration: Concentration = "total",
    date_order: DateOrder = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write a run's report again: one HTML file with maps, charts and what-if sliders."""
    path = shanel.open_results(folder).report(
        out=out,
        language=language,
        monitoring=monitoring,
        substance=substance,
        name=name,
        unit=unit,
        concentration=concentration,
        date_order=date_order,
        overwrite=overwrite,
    )
    print(f"Wrote {path}. Open it in a browser.")
