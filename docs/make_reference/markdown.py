"""The little Markdown that the pages need."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def prose(text: str) -> str:
    """Text from the code, in which a star outside backticks is no emphasis."""
    return re.sub(r"(`[^`]*`)|\*", lambda found: found[1] or r"\*", text)


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def contents(headings: Iterable[str]) -> str:
    return " · ".join(f"[`{one}`](#{anchor(one)})" for one in headings)


def see(pages: Sequence[str]) -> str:
    """Links to pages of the manual, such as "flow", under their own titles."""
    texts = {name: (DOCS / f"{name}.md").read_text("utf-8") for name in pages}
    links = [f"[{text.splitlines()[0][2:]}](../{name}.md)" for name, text in texts.items()]
    return f"See {'; '.join(links)}." if links else ""
