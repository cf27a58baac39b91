"""The command `shanel screen`, and the options that its models share."""

import tomllib
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import shanel
from shanel.cli import options
from shanel.cli.commands import app
from shanel.errors import InputError

if TYPE_CHECKING:
    from shanel.api.screen.answer import Screening

screen = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(screen, name="screen", help="Screening models, which need no catchment.")


def _print_defaults(context: typer.Context, asked: bool) -> None:
    if asked:
        show(shanel.screen.defaults(context.info_name or ""), context.params.get("as_json", False))
        raise typer.Exit


SubstanceFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="TOML with [substances.*] tables, or a table of them."),
]
Only = Annotated[
    str | None,
    typer.Option("--substance", metavar="ID", help="Only this substance, or row of the table."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a default. May be repeated."),
]
Parameters = Annotated[
    Path | None, typer.Option(metavar="FILE", help="TOML with values in place of the defaults.")
]
# Options that are given are handled before those that are not, so this needs no other argument.
Defaults = Annotated[
    bool,
    typer.Option(
        "--defaults", callback=_print_defaults, help="List the parameters, and do nothing else."
    ),
]
Json = Annotated[bool, typer.Option("--json", is_eager=True, help="Print JSON, for programs.")]
Out = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Save the table (.csv) or figure (.png, .svg, .pdf). May be repeated.",
    ),
]


def settings_of(assignments: Sequence[str] | None) -> dict[str, Any]:
    """A value is read as in TOML, or else as text."""
    settings = {}
    for assignment in assignments or []:
        key, _, text = map(str.strip, unicodedata.normalize("NFKC", assignment).partition("="))
        if not (key and text):
            raise InputError(f"--set {assignment}: write KEY=VALUE, with no space around the =.")
        try:
            settings[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            settings[key] = text
    return settings


def show(
    answer: "Screening", as_json: bool, out: Sequence[Path] | None = None, overwrite: bool = False
) -> None:
    options.show(answer, out, overwrite, answer._json() if as_json else None)
