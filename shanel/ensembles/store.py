"""Finished members, a file each in the result folder, so that none is run twice."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from shanel.ensembles.members import Finished, Recipe
from shanel.formats.checkpoint import read_checkpoint, write_checkpoint
from shanel.formats.disk import writing
from shanel.formats.staging import claimed
from shanel.journal import Journal
from shanel.simulation.model import Model
from shanel.simulation.provenance import Provenance
from shanel.version import code_digest

_NAME_LENGTH = 24  # Windows allows a path 260 letters


class Store:
    """A file is named after all that its numbers depend on, so others are never mixed in."""

    def __init__(self, folder: Path, made_from: Any, provenance: Provenance) -> None:
        self.folder, self.provenance = folder, provenance
        self._fingerprint = _digest([made_from, provenance.describe(), code_digest()])

    def read(self, recipe: Recipe) -> Finished | None:
        """None if it has not finished, or its file is damaged."""
        content = read_checkpoint(*self._place(recipe))
        return content and Finished(*content)

    def write(self, recipe: Recipe, outcome: Finished) -> None:
        path, key = self._place(recipe)
        with writing(path):
            self.folder.mkdir(exist_ok=True)
            write_checkpoint(path, key, outcome)

    def keep_only(self, recipes: Iterable[Recipe]) -> None:
        kept = {self._place(recipe)[0] for recipe in recipes}
        for path in set(self.folder.glob("?" * _NAME_LENGTH + ".npz*")) - kept:
            with suppress(OSError):
                path.unlink()

    def _place(self, recipe: Recipe) -> tuple[Path, str]:
        key = _digest([self._fingerprint, recipe])
        return self.folder / f"{key[:_NAME_LENGTH]}.npz", key


@contextmanager
def open_store(
    out: Path, kind: str, model: Model, settings: Any, journal: Journal
) -> Iterator[Store]:
    """Keeps other runs out of the folder.

    Members depend on the project, the files that the journal has read so far, and `settings`: plain
    data that holds whatever else the ensemble's two functions go by.
    """
    with claimed(out):
        made_from = [model.run.model_dump(mode="json"), settings]
        store = Store(out / f".shanel-{kind}", made_from, Provenance(model.project, journal))
        try:
            yield store
        except (KeyboardInterrupt, OSError):
            if store.folder.exists():
                journal.tell(f"What has finished is kept in {out}. The same command goes on.")
            raise


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
