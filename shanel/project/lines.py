"""The line of a TOML file that holds a key. `tomllib` does not tell."""

import re
import tomllib
from collections import Counter
from pathlib import Path

from shanel.errors import Faults
from shanel.project.dotted_keys import Parts, parts_of
from shanel.project.toml_text import read_text

Place = tuple[str | int, ...]  # keys, and positions in lists counted from 0

_PART = r"""(?:[\w-]+|"[^"]*"|'[^']*')"""
_DOTTED = rf"{_PART}(?:\s*\.\s*{_PART})*"
_HEADER = re.compile(rf"\s*(\[\[?)\s*({_DOTTED})\s*\]\]?\s*(?:#.*)?")
_ASSIGNMENT = re.compile(rf"\s*({_DOTTED})\s*=")


class Lines:
    def __init__(self, path: Path) -> None:
        self.path, self._first = path, _first_lines(Faults().attempt(read_text, path) or "")

    def number(self, place: Place) -> int:
        """Of the key, or else of the nearest table above it. 0 if there is none."""
        if place[:1] == ("uncertainty",) and place[1:]:  # whose keys are dotted ones
            place = (place[0], *_keys(str(place[1])), *place[2:])
        above = (place[:depth] for depth in range(len(place), 0, -1))
        return next((self._first[one] for one in above if one in self._first), 0)

    def lead(self, place: Place) -> str:
        """What a message about the place begins with."""
        number = self.number(place)
        return f"{self.path}, line {number}" if number else str(self.path)


def _first_lines(text: str) -> dict[Place, int]:
    first: dict[Place, int] = {}
    lengths: Counter[Place] = Counter()  # of the lists of tables, so far
    table: Place = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.fullmatch(line):
            place = table = _table(_keys(header[2]), header[1] == "[[", lengths)
        elif assignment := _ASSIGNMENT.match(line):
            place = (*table, *_keys(assignment[1]))
        else:
            continue
        for depth in range(len(place)):
            first.setdefault(place[: depth + 1], number)
    return first


def _table(keys: Parts, is_item: bool, lengths: Counter[Place]) -> Place:
    """A list of tables stands for its last."""
    place: Place = ()
    for depth, key in enumerate(keys, 1):
        place += (key,)
        lengths[place] += is_item and depth == len(keys)
        if lengths[place]:
            place += (lengths[place] - 1,)
    return place


def _keys(dotted: str) -> Parts:
    try:
        return parts_of(dotted)
    except tomllib.TOMLDecodeError:  # such as a line within a string
        return ()
