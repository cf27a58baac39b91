"""The page itself: its markup, style, scripts and data in one file."""

import base64
import hashlib
import html
import json
import tomllib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

from shanel.report.figure_words import LANGUAGES
from shanel.report.page import facts
from shanel.report.page.packing import for_json

_FOLDER = Path(__file__).parent
_SCRIPTS = (
    *("arrays", "elements", "words", "state", "colours", "view", "map_marks"),
    *("river_map", "charts"),
    *("answer", "explorer", "what_if", "sites", "sections", "checks", "about", "start"),
)


def document(content: dict[str, Any], language: str | None, plain_text: str) -> str:
    """`plain_text` is for a viewer that runs no scripts. With no language, the reader's is used."""
    data = for_json(content) | {"language": language, "words": words()}
    charts, script, hashes = _scripts()
    return Template(_read("page.html")).substitute(
        language=language or LANGUAGES[0],
        hashes=hashes,
        style=_read("page.css"),
        plain_text=html.escape(plain_text),
        # With no "<", nothing in a name can end the element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        charts=charts,
        script=script,
    )


@cache
def words() -> dict[str, dict[str, list[str]]]:
    """By section and key, in the order of `LANGUAGES`."""
    sections = tomllib.loads(_read("words.toml"))
    return sections | {"terms": facts.term_names(sections["terms"])}


@cache
def _scripts() -> tuple[str, str, str]:
    """Plotly's, the page's own, and the hashes by which the browser allows these alone."""
    plotly = find_spec("plotly")  # importing it would take longer than the whole page
    assert plotly and plotly.origin
    library = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    own = "".join(_read(f"scripts/{name}.js") for name in _SCRIPTS)
    scripts = library.read_text(encoding="utf-8"), f'"use strict";\n{own}'
    digests = (base64.b64encode(hashlib.sha256(one.encode()).digest()).decode() for one in scripts)
    return *scripts, " ".join(f"'sha256-{one}'" for one in digests)


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
