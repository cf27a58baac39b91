"""The arguments and options that commands share, and the printing of an answer."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shanel

if TYPE_CHECKING:
    from shanel import Answer, Results

SITE = "A site's name, outlet, LON,LAT or LON,LAT,AREA_KM2."

ProjectFile = Annotated[
    Path, typer.Argument(metavar="PROJECT", help="A project file, or a folder with shanel.toml.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")]
Parameters = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A parameter file, as calibrate writes.")
]
Substance = Annotated[
    str | None, typer.Option(metavar="ID", help="The substance, if there are several.")
]
OnlySubstance = Annotated[str | None, typer.Option(metavar="ID", help="Only this substance.")]
ScenarioFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="TOML with [scenarios.*], in place of the project's."),
]
Scenario = Annotated[
    str | None, typer.Option(metavar="NAME", help="A scenario, in place of the project itself.")
]
Sites = Annotated[
    list[str] | None, typer.Option("--site", metavar="SITE", help=f"{SITE} May be repeated.")
]
Percentile = Annotated[
    float, typer.Option(metavar="P", help="Of the days, in per cent: 95, not 0.95.")
]
Date = Annotated[
    str | None, typer.Option("--date", metavar="DATE", help="One day, in place of statistics.")
]
Start = Annotated[str | None, typer.Option(metavar="DATE", help="First day, e.g. 2016-04-01.")]
End = Annotated[str | None, typer.Option(metavar="DATE", help="Last day.")]
Threshold = Annotated[
    float | None, typer.Option(metavar="UG_L", help="In µg/L, in place of threshold_ug_l.")
]
MinArea = Annotated[
    float,
    typer.Option("--min-area", metavar="KM2", help="Only reaches that drain this much or more."),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same numbers.")]
OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
OutFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Save the table (.csv), figure (.png, .svg, .pdf) or data (.nc). May be repeated.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, e.g. tcp://10.0.0.5:8786."),
]
Workers = Annotated[
    int | None,
    typer.Option(metavar="N", help="Use at most N processes. By default one on each core."),
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace a file even if it is not as shanel wrote it.")
]


def results_in(folder: Path, scenario: str | None = None) -> "Results":
    return shanel.open_results(folder, scenario=scenario)


def show(
    answer: "Answer",
    out: Sequence[Path] | None = None,
    overwrite: bool = False,
    json: str | None = None,
) -> None:
    """No file is written unless all of them may be. `json` is printed alone, for the text."""
    for path in out or []:
        answer._require_savable(path, overwrite)
    print(json or answer._text())
    try:
        for path in out or []:
            print(f"Wrote {answer.save(path, overwrite=overwrite)}", file=sys.stderr)
    finally:
        for warning in answer.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        for note in answer.notes if json else []:
            print(f"Note: {note}", file=sys.stderr)
