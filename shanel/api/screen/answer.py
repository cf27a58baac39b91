"""What every screening model returns."""

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from shanel.api.answer import Answer
from shanel.errors import InputError
from shanel.journal import Journal

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


class Screening(Answer):
    """What a screening model found. `values` is a dict of what `--json` prints.

    Its `data` is None, and `figure` raises InputError if the model has none.
    """

    _OTHER_WAY = ""

    def __init__(
        self,
        title: str,
        table: "pandas.DataFrame",
        values: dict[str, Any],
        journal: Journal,
        draw: "Callable[[], Figure] | None" = None,
        findings: Sequence[str] = (),
        shown: "pandas.DataFrame | None" = None,
        sections: Sequence[list[str]] = (),
    ) -> None:
        """In `values`, what is unknown or infinite is None."""
        super().__init__(title, table, journal, draw or _no_figure, None, findings, shown, sections)
        self.values, self._has_figure = values, draw is not None

    def _json(self) -> str:
        return json.dumps(self.values, indent=2, allow_nan=False)

    def _inline_picture(self) -> str:
        return super()._inline_picture() if self._has_figure else ""

    def _suffixes(self) -> list[str]:
        return super()._suffixes() if self._has_figure else [".csv"]


def _no_figure() -> "Figure":
    raise InputError("This answer has no figure. Its numbers are in its table.")
