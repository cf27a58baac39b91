"""What every analysis returns."""

import html
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from shanel.errors import InputError
from shanel.formats.csv_table import write_table
from shanel.formats.output_file import output_file, require_replaceable
from shanel.journal import Journal
from shanel.report.layout import joined, wrapped

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")


class Answer:
    """What an analysis found. `print` gives it as the command does.

    `title` says what it is. `table` is a pandas DataFrame, and `data` an xarray Dataset with the
    maps or series behind it, or None. `notes` lists what was assumed or left out, and `warnings`
    what may make the numbers wrong.
    """

    _OTHER_WAY = " For a GIS, use export."

    def __init__(
        self,
        title: str,
        table: "pandas.DataFrame",
        journal: Journal,
        draw: "Callable[[], Figure]",
        data: "xarray.Dataset | None" = None,
        findings: Sequence[str] = (),
        shown: "pandas.DataFrame | None" = None,
        sections: Sequence[list[str]] = (),
    ) -> None:
        """`findings` are the sentences that stand between the title and the table.

        `shown` is printed whole in place of the table, which is cut short if it is long. `sections`
        are blocks of lines that take its place in a terminal, if it is too wide.
        """
        self.title, self.table, self.data = title, table, data
        self.notes, self.warnings = list(journal.notes), list(journal.warnings)
        self._draw, self._findings, self._shown = draw, list(findings), shown
        self._sections = sections

    def figure(self) -> "Figure":
        """A new matplotlib figure, to change or to save."""
        from shanel.report.figures import finish

        figure = self._draw()
        finish(figure, Journal(warnings=self.warnings))
        return figure

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> Path:
        """Writes the table (.csv), the figure (.png, .svg, .pdf) or the data (.nc) to `path`.

        It returns that path. Without `overwrite`, only a file that is still as shanel wrote it is
        replaced.
        """
        path = Path(path)
        self._require_savable(path, overwrite)
        with output_file(path, overwrite) as unfinished:
            self._write(unfinished)
        return path

    def __str__(self) -> str:
        return self._text(self.warnings)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        from shanel.report.table_text import shown_part

        def paragraphs(texts: Sequence[str]) -> str:
            return "".join(f"<p>{html.escape(text)}</p>" for text in texts if text)

        rows, more = shown_part(*self._printed())
        picture = self._inline_picture()
        parts = (
            f"<h4>{html.escape(self.title)}</h4>",
            paragraphs(self._findings),
            picture,
            rows.to_html(index=False, border=0),
            paragraphs([more, *self._remarks(self.warnings)]),
        )
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _printed(self) -> tuple["pandas.DataFrame", bool]:
        return (self.table, False) if self._shown is None else (self._shown, True)

    def _inline_picture(self) -> str:
        from shanel.report.figures import as_data_address

        return f'<img style="max-width:100%" alt="" src="{as_data_address(self.figure())}">'

    def _remarks(self, warnings: Sequence[str]) -> list[str]:
        return [*(f"Warning: {one}" for one in warnings), *(f"Note: {one}" for one in self.notes)]

    def _text(self, warnings: Sequence[str] = ()) -> str:
        from shanel.report.table_text import table_lines

        findings = [line for one in self._findings for line in wrapped(one, "  ")]
        remarks = [line for one in self._remarks(warnings) for line in wrapped(one, "")]
        sections = self._sections or [table_lines(*self._printed())]
        return joined([[self.title, *findings], *sections, remarks])

    def _suffixes(self) -> list[str]:
        """Of the files that it can be saved as."""
        return [".csv", *PICTURES] + [".nc"] * (self.data is not None)

    def _require_savable(self, path: Path, overwrite: bool) -> None:
        if path.suffix.lower() not in self._suffixes():
            raise InputError(
                f"This answer cannot be saved as {path.name}. End the name in one of "
                f"{', '.join(self._suffixes())}.{self._OTHER_WAY}"
            )
        require_replaceable(path, overwrite)

    def _write(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if suffix in PICTURES:
            from shanel.report.figures import save_figure

            save_figure(self.figure(), path, suffix[1:])
        elif suffix == ".nc" and self.data is not None:
            from shanel.formats.cube import FILE_ATTRIBUTES

            unfilled = {name: {"_FillValue": None} for name in self.data.indexes}
            data = self.data.assign_attrs(FILE_ATTRIBUTES, title=self.title)
            data.to_netcdf(path, engine="netcdf4", encoding=unfilled)
        else:
            write_table(path, self.table)
