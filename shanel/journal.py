"""What a run has to tell its user besides the numbers."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple


class Point(NamedTuple):
    """Where a row of a table says that it is."""

    name: str
    lon: float
    lat: float


Stamp = tuple[int, int, int, int]


def stamp_of(path: Path) -> Stamp | None:
    """What changes when a file does, the last even if its time is put back. None if it is gone."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class Journal:
    """Collects notes, warnings and the files that were read, each once and in order.

    A note says what was assumed, filled or snapped as a matter of course. A warning says what
    may make the numbers wrong.
    """

    on_warning: Callable[[str], None] | None = None
    on_news: Callable[[str], None] | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # By kind, for a map.
    points: dict[str, dict[Point, None]] = field(default_factory=dict, compare=False)
    stamps: dict[Path, Stamp | None] = field(default_factory=dict)  # as they were first read

    @property
    def inputs(self) -> list[Path]:
        return list(self.stamps)

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            if self.on_warning:
                self.on_warning(message)

    def tell(self, message: str) -> None:
        """For what has no bearing on the numbers, and is not kept with them."""
        if self.on_news:
            self.on_news(message)

    def read(self, path: Path) -> None:
        if path not in self.stamps:
            self.stamps[path] = stamp_of(path)

    def locate(self, kind: str, points: Iterable[Point]) -> None:
        """`kind` is a plural, such as "plants"."""
        self.points.setdefault(kind, {}).update(dict.fromkeys(points))

    def muted(self) -> "Journal":
        """For steps whose remarks would only follow from an earlier fault."""
        return Journal(points=self.points)

    def within(self, label: str) -> "Journal":
        """For a variant of the project. What is new there is passed on under the label."""
        return _Within(parent=self, label=label, stamps=self.stamps)


@dataclass(kw_only=True)
class _Within(Journal):
    parent: Journal
    label: str

    def note(self, message: str) -> None:
        if message not in self.parent.notes:
            self.parent.note(f"{self.label}: {message}")

    def warn(self, message: str) -> None:
        if message not in self.parent.warnings:
            self.parent.warn(f"{self.label}: {message}")


def some_of(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def percent(share: float) -> str:
    """To two digits, and never with an exponent."""
    return format(Decimal(f"{100 * share:.2g}"), "f") + " %"


def did_you_mean(name: str, known: list[str], cutoff: float = 0.6) -> str:
    """A question that offers the nearest known name, or nothing if none is near."""
    nearest = get_close_matches(name, known, n=1, cutoff=cutoff)
    return f'Did you mean "{nearest[0]}"?' if nearest else ""


def no_such(what: str, name: str, known: Collection[str]) -> str:
    hint = did_you_mean(str(name), list(known))
    return f'There is no {what} "{name}". Choose from: {some_of(known, 20)}. {hint}'.rstrip()
