"""Building blocks of the schema."""

import re
from collections.abc import Callable
from datetime import date
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
)

from shanel.file_names import as_path, files_matching, find_file

LOWEST_LAND_M, HIGHEST_LAND_M = -450.0, 9000.0  # the Dead Sea's shore to Everest
HIGHEST_IONIC_STRENGTH_MOL_L = 1.0  # above seawater's, and beyond the reach of Davies' equation

# Such as "5", "1e3", "<0.01", "30%" and "5 m3/s", but not "2016.csv".
_QUOTED_NUMBER = re.compile(r"[-+<>]?\.?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?[%％]| [^.]+)?")


class Section(BaseModel):
    """A table of the project file. Unknown keys, NaN and infinity are errors.

    The docstring under a key is its meaning in the manual's reference.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def locate(value: Any, info: ValidationInfo) -> Path:
    """A path as written, with either kind of slash, relative to the project file."""
    if not isinstance(value, str | Path):
        raise ValueError("should be a file name in quotes")
    folder = (info.context or {}).get("folder", Path())
    if path := find_file(folder, str(value)):
        return path
    raise ValueError(
        f"there is no file {as_path(folder, str(value))}; paths are relative to the project file"
    )


def plain(value: Any, as_text: Callable[[Path], str] = lambda path: path.name) -> Any:
    """Dumped keys as JSON and TOML can hold them; by default, files by their names alone."""
    if isinstance(value, dict):
        return {str(key): plain(one, as_text) for key, one in value.items()}
    if isinstance(value, list):
        return [plain(one, as_text) for one in value]
    if isinstance(value, date):
        return value.isoformat()
    return as_text(value) if isinstance(value, Path) else value


def _no_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _no_percentage(value: Any) -> Any:
    if isinstance(value, int | float) and 1 < value <= 100:
        raise ValueError(f"is a share from 0 to 1; for {value:g} % write {value / 100:g}")
    return value


def as_list(value: Any) -> Any:
    """Lets one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def expanded(value: Any, info: ValidationInfo) -> list[Any]:
    """A name or a list of them, in which a pattern stands for all the files that it matches."""
    folder = Path((info.context or {}).get("folder", ""))
    names: list[Any] = []
    for one in as_list(value):
        if not (isinstance(one, str) and "*" in one):
            names.append(one)
        elif found := files_matching(folder, one):
            names += [
                file.relative_to(folder) if file.is_relative_to(folder) else file for file in found
            ]
        else:
            raise ValueError(
                f"no file matches {folder / one}; paths are relative to the project file"
            )
    return names


def as_file_table(value: Any) -> Any:
    """Lets `key = "name"` stand for `key = { file = "name" }`."""
    return {"file": value} if isinstance(value, str | Path | list) else value


def by_shape(
    expected: str, *, number: Any = None, text: Any = None, listed: Any = None, table: Any = None
) -> BeforeValidator:
    """For a key that takes several forms: checks a value as the one form that its shape means.

    A plain union would complain once for each form.
    """
    forms = [
        (int | float, number),
        (str | Path, text),
        (list | tuple, listed),
        (dict | Section, table),
    ]

    @cache
    def adapter(position: int) -> TypeAdapter:
        return TypeAdapter(forms[position][1])

    def check(value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, str) and number and _QUOTED_NUMBER.fullmatch(value):
            raise ValueError("should be a number alone, without quotes, commas or a unit")
        for position, (shape, form) in enumerate(forms):
            if form and isinstance(value, shape):
                try:
                    return adapter(position).validate_python(value, context=info.context)
                except ValidationError as error:
                    if not _is_numbers_for_file(value, error):
                        raise
        raise ValueError(f"should be {expected}")

    return BeforeValidator(check)


def _is_numbers_for_file(value: Any, error: ValidationError) -> bool:
    """Whether numbers, such as { jan = 1, feb = 2 }, were taken for the form that names a file."""
    items = list(value.values()) if isinstance(value, dict) else as_list(value)
    wants_file = any(fault["loc"][:1] == ("file",) for fault in error.errors())
    return wants_file and all(isinstance(item, int | float) for item in items)


File = Annotated[Path, BeforeValidator(locate)]
Files = Annotated[list[File], BeforeValidator(expanded), Field(min_length=1)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_no_switch)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1), BeforeValidator(_no_percentage)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Ph = Annotated[Number, Field(ge=0, le=14)]
IonicStrength = Annotated[NotNegative, Field(le=HIGHEST_IONIC_STRENGTH_MOL_L)]
Month = Annotated[int, Field(ge=1, le=12, strict=True)]
DateOrder = Literal["day-first", "month-first"]
