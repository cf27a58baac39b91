"""A model's defaults, with the user's file and single values over them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from shanel.api.projects import Location
from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.journal import Journal, did_you_mean, some_of
from shanel.project.dotted_keys import leaves_of, merged, nested
from shanel.project.faults import described, in_file
from shanel.project.toml_text import note_code_page, read_toml
from shanel.screening.parameters import Parameter, listed

FORMAT_VERSION = 1
_LARGEST = 1e20

Settings = Mapping[str, Any] | None
"""Values by dotted key, or in tables."""
Schema = TypeVar("Schema", bound=BaseModel)


def chosen(
    schema: type[Schema],
    file: Location | None,
    settings: Settings,
    journal: Journal,
    defaults: Schema | None = None,
) -> Schema:
    """The settings go before the file's values. What differs from the defaults is noted."""
    defaults, path = defaults or schema(), None if file is None else Path(file)
    from_file = {} if path is None else _read(path, journal)
    given = _tables_of(settings or {}, [one.key for one in listed(defaults)])
    try:
        parameters = schema.model_validate(merged(merged(defaults.model_dump(), from_file), given))
    except ValidationError as error:
        raise InputError("\n".join(_faults(error, schema, path, given))) from None
    before = {one.key: one.value for one in listed(defaults)}
    if changed := [one for one in listed(parameters) if one.value != before.get(one.key)]:
        _require_computable(changed)
        texts = (f"{one.key} = {as_text(one.value)}" for one in changed)
        journal.note(f"In place of the defaults: {some_of(texts, 30)}.")
    return parameters


def as_text(value: Any) -> str:
    """As it would be typed after --set."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_text, value))}]"
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)


def _require_computable(changed: list[Parameter]) -> None:
    for key, value, unit, _ in changed:
        if isinstance(value, float) and value and not 1 / _LARGEST <= abs(value) <= _LARGEST:
            given = f"{key} = {value:g} {unit}".rstrip()
            raise InputError(f"{given} is beyond what can be computed. Check its exponent.")


def _read(path: Path, journal: Journal) -> dict[str, Any]:
    content = read_toml(path)
    note_code_page(path, journal)
    require_format(path, content.pop("format_version", FORMAT_VERSION), FORMAT_VERSION)
    return content


def _tables_of(settings: Mapping[str, Any], known: list[str]) -> dict[str, Any]:
    if not isinstance(settings, Mapping):
        raise InputError('The settings should be values by key, such as {"air.wind_m_s": 5}.')
    tables: dict[str, Any] = {}
    for parts, value in leaves_of(settings):
        key = ".".join(map(str, parts))
        if not any(f"{key}.".startswith(f"{one}.") for one in known):
            ending = [one for one in known if one.endswith(f".{key}")]
            hint = did_you_mean(key, ending, 0) or did_you_mean(key, known)
            raise InputError(f"--set: there is no key {key}. {hint or '--defaults lists them.'}")
        tables = merged(tables, nested({key: value}))
    return tables


def _faults(
    error: ValidationError, schema: type[BaseModel], path: Path | None, given: dict[str, Any]
) -> list[str]:
    """Each under the name of where its value came from."""
    keys = [parts for parts, _ in leaves_of(given)]
    lines = []
    for place, message in described(error.errors(), schema):
        is_set = any(place[: len(key)] == key[: len(place)] for key in keys)
        lines += [f"--set: {message}"] if is_set or not path else in_file(path, [(place, message)])
    return lines
