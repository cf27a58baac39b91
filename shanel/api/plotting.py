"""A run's figures as files, for papers and talks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from shanel.api.answer import Answer
from shanel.api.answer_parts import journal_for
from shanel.api.plot_pictures import KINDS, Picture
from shanel.api.plot_request import Request
from shanel.errors import InputError
from shanel.file_names import folded, safe_part
from shanel.formats.output_file import output_file, require_replaceable, require_writable
from shanel.journal import Journal, no_such, some_of
from shanel.report import layout
from shanel.report.figure_words import LANGUAGES, in_language
from shanel.report.figures import finish, save_figure
from shanel.report.spill_animation import SpillAnimation

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 300


class Target(NamedTuple):
    folder: Path
    format: str
    language: str
    overwrite: bool


class _File(NamedTuple):
    kind: str
    path: Path
    picture: Picture


def plot(asked: Request, figures: str | Sequence[str] | None, target: Target) -> Answer:
    named = [figures] if isinstance(figures, str) else list(figures or [])
    choices = [("format", target.format, _FORMATS), ("language", target.language, LANGUAGES)]
    for what, name, known in [*choices, *(("figure", one, tuple(KINDS)) for one in named)]:
        if name not in known:
            raise InputError(no_such(what, name, known))
    journal = journal_for(asked.run)
    asked.check(journal)
    with in_language(target.language):
        files = list(_files(asked, named, target, journal))
        for file in files:
            require_replaceable(file.path, target.overwrite)
        require_writable(files[0].path)
        writer = _Writer(target, journal)
        for kind in KINDS:
            is_needed = kind in named or (kind == "map" and asked.names_a_map)
            writer.write_all([one for one in files if one.kind == kind], is_needed)
    written = writer.conclude()

    @in_language(target.language)
    def draw() -> Figure:
        return _figure_of(_drawn(written[0].picture, Journal()))

    table = pd.DataFrame([(one.kind, one.path.name) for one in written], columns=["figure", "file"])
    title = f"Wrote {layout.count(len(written), 'file')} into {target.folder}"
    return Answer(title, table, journal, draw, shown=table)


def _files(asked: Request, named: list[str], target: Target, journal: Journal) -> Iterator[_File]:
    taken: set[str] = set()
    for kind in (one for one in KINDS if one in (named or KINDS)):
        pictures = KINDS[kind](asked)
        if isinstance(pictures, str):
            if named:
                raise InputError(f'There is no "{kind}" figure, as {pictures}. Choose another.')
            journal.note(f'There is no "{kind}" figure, as {pictures}.')
            continue
        for picture in pictures:
            names = [kind, *picture.names, asked.run.scenario]
            stem = _unused("_".join(safe_part(one) for one in names if one), taken)
            suffix = "gif" if kind == "spill" else target.format
            yield _File(kind, target.folder / f"{stem}.{suffix}", picture)


def _unused(stem: str, taken: set[str]) -> str:
    numbered = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    stem = next(one for one in numbered if folded(one) not in taken)
    taken.add(folded(stem))
    return stem


class _Writer:
    def __init__(self, target: Target, journal: Journal) -> None:
        self._target, self._journal = target, journal
        self._written: list[_File] = []
        self._remarks: list[tuple[str, Journal]] = []  # by file

    def write_all(self, files: list[_File], is_needed: bool) -> None:
        """Those that the results can give. Of a kind that was asked for, there must be one."""
        faults = []
        for file in files:
            own = Journal()
            try:
                drawn = _drawn(file.picture, own)
            except InputError as fault:
                self._journal.warn(f"{file.path.name} was not drawn. {fault}")
                faults.append(fault)
            else:
                self._write(file, drawn)
                self._remarks.append((file.path.name, own))
        if is_needed and faults and len(faults) == len(files):
            raise faults[0]

    def conclude(self) -> list[_File]:
        """Each remark goes into the journal once, with the files that it is about."""
        journal = self._journal
        for kind, tell in (("notes", journal.note), ("warnings", journal.warn)):
            files_by_remark = defaultdict(list)
            for name, own in self._remarks:
                for remark in getattr(own, kind):
                    files_by_remark[remark].append(name)
            for remark, names in files_by_remark.items():
                if remark not in getattr(journal, kind):
                    tell(f"{some_of(names, 2)}: {remark}")
        return self._written

    def _write(self, file: _File, drawn: Figure | SpillAnimation) -> None:
        with output_file(file.path, self._target.overwrite) as unfinished:
            if isinstance(drawn, SpillAnimation):
                drawn.write(unfinished)
            else:
                save_figure(drawn, unfinished, self._target.format, _DOTS_PER_INCH)
        self._written.append(file)


def _drawn(picture: Picture, journal: Journal) -> Figure | SpillAnimation:
    made = picture.make()
    if not isinstance(made, Answer):
        finish(_figure_of(made), journal)
        return made
    figure = made.figure()
    journal.notes, journal.warnings = made.notes, made.warnings
    return figure


def _figure_of(drawn: Figure | SpillAnimation) -> Figure:
    return drawn.figure if isinstance(drawn, SpillAnimation) else drawn
