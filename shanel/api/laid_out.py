"""An answer whose table is too wide for a terminal as it stands."""

from collections.abc import Sequence
from typing import Self

from shanel.api.answer import Answer
from shanel.report.layout import joined, wrapped


class LaidOut(Answer):
    _sections: Sequence[list[str]] = ()

    def _shown_as(self, sections: Sequence[list[str]]) -> Self:
        """Blocks of lines, to print in place of the table."""
        self._sections = sections
        return self

    def _text(self, warnings: Sequence[str] = ()) -> str:
        findings = [line for one in self._findings for line in wrapped(one, "  ")]
        remarks = [line for one in self._remarks(warnings) for line in wrapped(one, "")]
        return joined([[self.title, *findings], *self._sections, remarks])
