"""Makes the pages of docs/reference from the code: `python -m docs.make_reference`."""

from pathlib import Path

from . import api, commands, keys, variables
from .markdown import DOCS

COMMAND = "python -m docs.make_reference"
_PAGES = {"keys.md": keys, "commands.md": commands, "variables.md": variables, "python.md": api}


def pages() -> dict[Path, str]:
    notice = f"<!-- Made from the code by `{COMMAND}`. Edit the code, not this page. -->"
    return {
        DOCS / "reference" / name: "\n\n".join([notice, *filter(None, module.paragraphs())]) + "\n"
        for name, module in _PAGES.items()
    }
