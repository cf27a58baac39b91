"""The commands that set results beside measurements, and scenarios beside the baseline."""

from pathlib import Path
from typing import Annotated

import typer

from shanel.cli import options
from shanel.cli.commands import app

NameInTable = Annotated[
    str | None, typer.Option(metavar="TEXT", help="What the table calls the substance.")
]
Unit = Annotated[
    str | None,
    typer.Option("--unit", metavar="UNIT", help="Such as mg/L or ug/L, if the table has none."),
]
Concentration = Annotated[str, typer.Option(metavar="KIND", help="total, dissolved or sediment.")]
DateOrder = Annotated[str | None, typer.Option(metavar="ORDER", help="day-first or month-first.")]


@app.command()
def monitoring(
    folder: options.Folder,
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A CSV file or workbook of measurements.")
    ],
    substance: options.OnlySubstance = None,
    name: NameInTable = None,
    unit: Unit = None,
    concentration: Concentration = "total",
    date_order: DateOrder = None,
    samples: Annotated[
        bool, typer.Option("--samples", help="List each measurement, and plot it on the series.")
    ] = False,
    scenario: options.Scenario = None,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare results with measured concentrations."""
    answer = options.results_in(folder, scenario).monitoring(
        table,
        substance=substance,
        name=name,
        unit=unit,
        concentration=concentration,
        date_order=date_order,
        samples=samples,
    )
    options.show(answer, out, overwrite)


@app.command()
def compare(
    folder: options.Folder,
    scenarios: Annotated[
        list[str] | None,
        typer.Option("--scenario", metavar="NAME", help="Only this scenario. May be repeated."),
    ] = None,
    substance: options.OnlySubstance = None,
    sites: options.Sites = None,
    statistic: Annotated[
        str, typer.Option(metavar="NAME", help="Such as mean, median, max or p90.")
    ] = "p95",
    start: options.Start = None,
    end: options.End = None,
    threshold: options.Threshold = None,
    min_area_km2: options.MinArea = 0,
    out: options.OutFiles = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare a run's scenarios with its baseline."""
    answer = options.results_in(folder).compare(
        scenarios=scenarios,
        substance=substance,
        sites=sites,
        statistic=statistic,
        start=start,
        end=end,
        threshold=threshold,
        min_area_km2=min_area_km2,
    )
    options.show(answer, out, overwrite)
