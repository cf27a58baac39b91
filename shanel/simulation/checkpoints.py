"""Saving a run now and then, so that the same command can go on from there."""

import hashlib
import json
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any

from shanel.formats.checkpoint import read_checkpoint, write_checkpoint
from shanel.project.schema import Run
from shanel.simulation.provenance import Provenance
from shanel.version import code_digest

LEAST_INTERVAL_S = 10.0
INTERVAL_OVER_COST = 30  # so that they take about 3 % of the time at most


class Checkpoints:
    def __init__(self, path: Path, provenance: Provenance, run: Run) -> None:
        self.path, self._provenance, self._run = path, provenance, run
        self._due = monotonic() + LEAST_INTERVAL_S

    def load(self) -> Any:
        """None unless there is one of this very run."""
        return read_checkpoint(self.path, self._fingerprint) if self.path.exists() else None

    def save_if_due(self, take: Callable[[], Any]) -> None:
        if (start := monotonic()) >= self._due:
            self._provenance.require_same_grids()
            write_checkpoint(self.path, self._fingerprint, take())
            end = monotonic()
            self._due = end + max(LEAST_INTERVAL_S, INTERVAL_OVER_COST * (end - start))

    @cached_property
    def _fingerprint(self) -> str:
        """Of all that the numbers depend on, shanel's own code included."""
        made_from = [self._provenance.describe(), self._run.model_dump(mode="json"), code_digest()]
        return hashlib.sha256(json.dumps(made_from).encode()).hexdigest()
