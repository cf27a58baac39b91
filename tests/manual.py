"""The manual's pages, and the examples in them."""

import re
import shlex
from itertools import pairwise
from pathlib import Path

from typer.testing import CliRunner

from docs.make_reference.commands import all_commands
from shanel.cli import app

ROOT = Path(__file__).parent.parent
PAGES = [
    "README.md",
    *sorted(one.relative_to(ROOT).as_posix() for one in ROOT.glob("docs/**/*.md")),
]
COMMANDS = all_commands()

_CODE = re.compile(
    r"^```(?P<language>\w*)\n(?P<block>(?s:.*?))^```"
    r"|^ {4}(?P<indented>.*)"
    r"|`(?P<inline>[^`]+)`",
    re.MULTILINE,
)
_SHANEL = re.compile(r"(?:^|[ /])shanel +([^\s&].*?)(?= &&| 2?>|$)", re.MULTILINE)
_PLACEHOLDER = re.compile(r"[A-Z][A-Z_=]*|…")


def read(*names):
    return "\n".join((ROOT / name).read_text(encoding="utf-8") for name in names)


def blocks_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)


def code_in(text):
    """In order: each Python block as text, and the arguments of each `shanel …` as a tuple."""
    for found in _CODE.finditer(text):
        if found["language"] == "python":
            yield found["block"]
        elif found["language"] not in ("toml", "csv", "text"):
            code = found["block"] or found["indented"] or (found["inline"] or "").replace("\n", " ")
            for line in _SHANEL.findall(code.replace("\\\n", "").replace("\\", "/")):
                arguments = tuple(shlex.split(line, comments=True))
                yield Mention(arguments) if found["inline"] and _is_part(arguments) else arguments


class Mention(tuple):
    """A command that a sentence names, with placeholders or without its arguments."""


def _is_part(arguments):
    names = {word for name in COMMANDS for word in name.split()}
    values = [word for word in arguments if word not in names and not word.startswith("-")]
    if values:
        return any(map(_PLACEHOLDER.fullmatch, values))
    if {"--help", "--version", "--defaults"} & set(arguments):
        return False
    command = command_of(arguments)
    return command is None or any(one.required for one in command.params)


def command_of(arguments):
    return COMMANDS.get(f"shanel {arguments[0]}") or COMMANDS.get(
        " ".join(["shanel", *arguments[:2]])
    )


def examples_in(page):
    return [one for one in code_in(read(page)) if not isinstance(one, Mention)]


def run_all(commands):
    outputs = []
    for arguments in commands:
        outcome = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        assert all(Path(name).exists() for flag, name in pairwise(arguments) if flag == "--out")
        outputs.append(outcome.stdout)
    return outputs
