"""The commands and their options."""

import json
from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli.checking import Picture, check_and_draw
from shanel.cli.options import Overwrite, Scheduler

app = typer.Typer(
    help="Daily river flows and chemical concentrations, for any catchment. Try: shanel demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

ProjectFile = Annotated[
    Path, typer.Argument(metavar="PROJECT", help="A project file, or a folder with shanel.toml.")
]
Parameters = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A parameter file, as calibrate writes.")
]
ScenarioFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="TOML with [scenarios.*], in place of the project's."),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"shanel {shanel.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(out: Out = Path("shanel-demo")) -> None:
    """Run the example: a made-up basin with two substances."""
    print(shanel.demo(out=out))
    print("\nThis basin and its substances are made up. To start on your own: shanel init my-river")


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")]) -> None:
    """Copy the example into a folder, as a project to edit."""
    project = shanel.init(folder)
    print(f"Wrote {project} and its made-up data. Replace the data and edit that file, then:")
    print(f'  shanel check "{project}"')
    print(f'  shanel run "{project}" --out "{folder / "results"}"')


@app.command()
def check(project: ProjectFile, out: Picture = None, overwrite: Overwrite = False) -> None:
    """List all of a project's faults, and show and draw how its files were understood."""
    check_and_draw(project, out, overwrite)


@app.command()
def run(
    project: ProjectFile,
    out: Out,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="First day, e.g. 2016-04-01.")
    ] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="Last day.")] = None,
    restart: Annotated[
        Path | None, typer.Option(metavar="STATE", help="Go on from an earlier run's state.nc.")
    ] = None,
    parameters: Parameters = None,
    scenarios: ScenarioFile = None,
    scheduler: Scheduler = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Share separate basins among N processes. By default 1."),
    ] = None,
) -> None:
    """Simulate a project and its scenarios."""
    results = shanel.run(
        project,
        out,
        start=start,
        end=end,
        restart=restart,
        parameters=parameters,
        scenarios=scenarios,
        scheduler=scheduler,
        workers=workers,
    )
    print(results)


@app.command()
def substance(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="TOML with [substances.*] tables, or a table of substances."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print {id: {key: value}}.")] = False,
    ph: Annotated[float | None, typer.Option("--ph", help="The pH of the fresh water.")] = None,
) -> None:
    """Show what follows from a substance's properties, and why. With no file, list the library."""
    from rich.console import Console

    from shanel.api.substances import describe_substances, describe_table, is_table, list_library
    from shanel.cli.substance_table import print_library, print_rows, print_substance

    if file is None:
        if as_json:
            print(json.dumps(list_library(), indent=2))
        else:
            print_library(Console(), list_library())
        return
    remarks = Console(stderr=as_json, markup=False, emoji=False, highlight=False, soft_wrap=True)
    listing = describe_table(file, ph) if is_table(file) else None
    descriptions = listing.rows if listing else describe_substances(file, ph)
    if listing and not as_json:
        print_rows(Console(), listing)
    for remark in listing.remarks if listing else []:
        remarks.print(remark)
    for name, description in () if listing else descriptions.items():
        if not as_json:
            print_substance(Console(), name, description.name, description.values)
        for remark in description.remarks:
            remarks.print(f"{name}: {remark}")
        for reference in [] if as_json else description.references:
            remarks.print(f"  {reference}")
        if (description.remarks or description.references) and not as_json:
            print()
    if as_json:
        values = {
            name: {one.key: one.value for one in its.values} for name, its in descriptions.items()
        }
        print(json.dumps(values, indent=2))
