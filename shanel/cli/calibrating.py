"""The command that fits parameters to gauges or to measured concentrations."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import comparing, options
from shanel.cli.commands import app

Files = Annotated[
    list[Path],
    typer.Option(
        "--out",
        metavar="FILE",
        help="The parameter file (.toml). Repeat it for the skill (.csv) or a figure (.png, .svg, "
        ".pdf).",
    ),
]
Keys = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY[=LOW:HIGH]", help="Fit this key, within bounds. May be repeated."),
]
Gauges = Annotated[
    list[str] | None,
    typer.Option("--gauge", metavar="NAME", help="Fit to this gauge only. May be repeated."),
]
Measurements = Annotated[
    Path | None,
    typer.Option(metavar="TABLE", help="Fit half-lives or sources to these concentrations."),
]


@app.command()
def calibrate(
    project: options.ProjectFile,
    out: Files,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="First day to fit.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="Last day to fit.")] = None,
    fit: Keys = None,
    gauges: Gauges = None,
    monitoring: Measurements = None,
    substance: options.OnlySubstance = None,
    name: comparing.NameInTable = None,
    unit: comparing.Unit = None,
    concentration: comparing.Concentration = "total",
    date_order: comparing.DateOrder = None,
    seed: options.Seed = 1,
    parameters: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from this file, and keep its keys.")
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Fit the flows to gauges, or half-lives and sources to measurements."""
    from shanel.api.calibrating import require_outputs

    loaded = shanel.load_project(project)
    file = require_outputs(out, overwrite, loaded, parameters, monitoring)
    calibration = shanel.calibrate(
        loaded,
        start=start,
        end=end,
        fit=fit,
        gauges=gauges,
        monitoring=monitoring,
        substance=substance,
        name=name,
        unit=unit,
        concentration=concentration,
        date_order=date_order,
        seed=seed,
        parameters=parameters,
    )
    options.show(calibration, out, overwrite)
    print(f'\nTo use these values:\n  shanel run "{project}" --out results --parameters "{file}"')
