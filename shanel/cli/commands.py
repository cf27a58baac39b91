"""The app, and the commands that start, check and run a project."""

from pathlib import Path
from typing import Annotated

import typer

import shanel
from shanel.cli import options
from shanel.cli.checking import Picture, check_and_draw

app = typer.Typer(
    help="Daily river flows and chemical concentrations, for any catchment. Try: shanel demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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
def demo(out: options.OutFolder = Path("shanel-demo")) -> None:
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
def check(
    project: options.ProjectFile, out: Picture = None, overwrite: options.Overwrite = False
) -> None:
    """List all of a project's faults, and show and draw how its files were understood."""
    check_and_draw(project, out, overwrite)


@app.command()
def run(
    project: options.ProjectFile,
    out: options.OutFolder,
    start: options.Start = None,
    end: options.End = None,
    restart: Annotated[
        Path | None, typer.Option(metavar="STATE", help="Go on from an earlier run's state.nc.")
    ] = None,
    scenarios: options.ScenarioFile = None,
    parameters: options.Parameters = None,
    scheduler: options.Scheduler = None,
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
    ph: Annotated[
        float | None, typer.Option("--ph", metavar="PH", help="The pH of the fresh water.")
    ] = None,
) -> None:
    """Show what follows from a substance's properties, and why. With no file, list the library."""
    from shanel.cli import substance_table

    if file is None:
        substance_table.show_library(as_json)
    else:
        substance_table.show_substances(file, ph, as_json)
