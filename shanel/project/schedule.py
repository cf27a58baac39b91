"""A quantity that may change in time: one number, twelve monthly ones, or a dated series."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from shanel.project.base import DateOrder, Files, NotNegative, Section, as_file_table, by_shape


class SeriesFile(Section):
    file: Files
    """A table of dated values. A flow may also be MLIT's files."""
    column: str | None = None
    """Needed if more than one column, other than units and remarks, stands beside the dates."""
    date_column: str | None = None
    """The heading of the dates, where it is not a usual one."""
    date_order: DateOrder | None = None
    """Where the dates leave it open."""


def one_for_each_month(values: list[float]) -> list[float]:
    if len(values) != 12:
        raise ValueError(f"has {len(values)} numbers; give twelve, from January to December")
    return values


SeriesOrFile = Annotated[SeriesFile, BeforeValidator(as_file_table)]
Schedule = float | list[float] | SeriesFile


def schedule_of(number: Any) -> BeforeValidator:
    return by_shape(
        "a number, a list of twelve, or the name of a dated table",
        number=number,
        text=SeriesOrFile,
        listed=Annotated[list[number], AfterValidator(one_for_each_month)],
        table=SeriesFile,
    )


Amounts = Annotated[Schedule, schedule_of(NotNegative)]
