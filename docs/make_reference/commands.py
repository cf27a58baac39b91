"""The commands and their options, from the typer app."""

import inspect
from collections.abc import Iterator
from typing import Any

import typer

from shanel.cli import app

from .markdown import anchor, prose, see, table

# The pages that explain a command, by its last word.
_PAGES = {
    page: names.split()
    for page, names in {
        "project-file": "init",
        "checking": "check",
        "results": "demo run",
        "substances": "substance",
        "analysis": "map series risk profile regression budget flow-duration",
        "monitoring": "monitoring",
        "scenarios": "compare",
        "gis": "export",
        "report": "report",
        "plots": "plot",
        "apportionment": "apportion",
        "calibration": "calibrate",
        "calibration-substances": "calibrate",
        "ranking": "rank",
        "uncertainty": "uncertainty",
        "cuts": "cut allow",
        "screen-dioxins": "teq dioxin-dose dioxin-fate",
        **{f"screen-{name}": name for name in ("fugacity", "intake", "local", "reach", "turbo")},
    }.items()
}


def all_commands() -> dict[str, Any]:
    """By their whole names, such as "shanel screen teq"."""

    def walk(name: str, command: Any) -> Iterator[tuple[str, Any]]:
        if not hasattr(command, "commands"):
            yield name, command
        for word, below in getattr(command, "commands", {}).items():
            yield from walk(f"{name} {word}", below)

    return dict(sorted(walk("shanel", typer.main.get_command(app))))


def paragraphs() -> Iterator[str]:
    commands = all_commands()
    yield "# Commands"
    yield (
        "Results go to standard output, and progress and warnings to standard error. The exit "
        "status is 0 on success, 2 for bad input, and 1 for any other failure. Every command takes "
        "`--help`, and `shanel --version` shows the version. The [guide](../guide.md) has examples."
    )
    summaries = {name: _help(command).split("\n\n")[0] for name, command in commands.items()}
    yield table(
        ["command", "does"],
        [(f"[`{name}`](#{anchor(name)})", summary) for name, summary in summaries.items()],
    )
    for name, command in commands.items():
        yield f"## `{name}`"
        yield f"{_help(command)} {see(_pages_of(name))}".strip()
        yield table(["argument or option", "default", "meaning"], _rows(command))


def _pages_of(name: str) -> list[str]:
    return [page for page, words in _PAGES.items() if name.split()[-1] in words]


def _help(command: Any) -> str:
    return prose(inspect.cleandoc(command.help))


def _rows(command: Any) -> Iterator[tuple[str, str, str]]:
    # Defaults are taken from the function, as click's way to say "none" depends on its version.
    declared = inspect.signature(command.callback).parameters
    for one in command.params:
        default = "needed" if one.required else _default(declared[one.name].default)
        yield f"`{_spelling(one)}`", default, prose(one.help or "")


def _spelling(parameter: Any) -> str:
    value = (parameter.metavar or parameter.name.upper()).strip()
    if parameter.param_type_name == "argument":
        return value
    flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def _default(value: object) -> str:
    return "" if value is None or value is False else f"`{value}`"
