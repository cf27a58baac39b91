"""The project file's keys, from the schema, its docstrings and the default parameters."""

import ast
import inspect
import json
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, get_args, get_origin, get_type_hints

from shanel.project.base import Section
from shanel.project.catchment import ValueMap
from shanel.project.schedule import SeriesFile
from shanel.project.schema import Project
from shanel.resources import DEFAULT_PARAMETERS

from .key_types import in_words
from .markdown import anchor, contents, prose, see, table

_INTRODUCTION = """\
[The project file](../project-file.md) says how the keys work together. A key's unit is in its name.
"Files" are a name, a list of names, or a pattern such as `"maps/*.zip"`. A default that is
*fitted* was chosen on [seven European basins](../validation.md#flow), and one that is *assumed* is
an ordinary value with no particular source. SimpleBox is RIVM's multimedia model, and the guidance
is that of [Chemistry](../chemistry.md)."""
# The tables in the order of the page, with the pages that explain them.
_PAGES = {
    "run": ["time"],
    "catchment": ["project-file", "maps"],
    "layers": ["project-file", "maps"],
    "weather": ["weather"],
    "gauges": ["weather", "calibration"],
    "sites": [],
    "sewage": ["sewage", "tables"],
    "substances": ["chemistry", "substances"],
    "sources": ["project-file", "prtr", "land", "time"],
    **{name: ["waterworks"] for name in ("withdrawals", "inflows", "lakes", "dams")},
    "hydrology": ["flow", "given-flows"],
    "river": ["river"],
    "land": ["land"],
    "air": ["land"],
    "scenarios": ["scenarios"],
    "measures": ["cuts"],
    "uncertainty": ["uncertainty"],
    "output": ["results"],
}
_FORMS: dict[type[Section], str] = {ValueMap: "map", SeriesFile: "dated table"}
_PARAMETERS = DEFAULT_PARAMETERS.read_text(encoding="utf-8")


def paragraphs() -> Iterator[str]:
    hints, meanings = get_type_hints(Project), meanings_of(Project)
    names = dict.fromkeys([*_PAGES, *Project.model_fields])
    sections = {name: one for name in names if (one := _section_in(hints[name]))}
    headings = {name: _heading(name, hints[name]) for name in sections}
    linked = _FORMS | {sections[name]: heading for name, heading in headings.items()}
    yield from ("# Project keys", _INTRODUCTION, contents(headings.values()))
    yield "## At the top"
    yield _table(Project, "", linked, [], [name for name in names if name not in sections])
    for name, section in sections.items():
        yield f"## `{headings[name]}`"
        yield f"{meanings[name]} {see(_PAGES.get(name, []))}".strip()
        yield from _with_inner_tables(section, name, linked)
    for section, name in _FORMS.items():
        yield f"## {name.capitalize()}"
        yield "A file's name alone is short for a table with only `file`."
        yield _table(section, name, linked, [], list(section.model_fields))


@cache
def meanings_of(section: type[Section]) -> dict[str, str]:
    """The docstrings under a table's keys. Reading them here keeps shanel's start quick."""
    meanings = {}
    for cls in reversed(section.__mro__[: section.__mro__.index(Section)]):
        definition: Any = ast.parse(inspect.getsource(cls)).body[0]
        for key, after in pairwise(definition.body):
            if isinstance(key, ast.AnnAssign) and isinstance(after, ast.Expr):
                meanings[ast.unparse(key.target)] = prose(ast.literal_eval(after.value))
    return meanings


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)


def _heading(name: str, annotation: Any) -> str:
    forms: dict[Any, str] = {list: f"[[{name}]]", dict: f"[{name}.NAME]"}
    return forms.get(get_origin(annotation), f"[{name}]")


def _with_inner_tables(section: type[Section], path: str, linked: dict[type, str]) -> Iterator[str]:
    inner: list[type[Section]] = []
    yield _table(section, path, linked, inner, list(section.model_fields))
    for one in inner:
        yield f"### `{linked[one]}`"
        yield from _with_inner_tables(one, linked[one], linked)


def _table(
    section: type[Section], path: str, linked: dict[type, str], inner: list[Any], keys: list[str]
) -> str:
    """Adds the tables within that have no heading yet to `linked` and `inner`."""
    hints, meanings = get_type_hints(section, include_extras=True), meanings_of(section)
    if unexplained := [key for key in keys if key not in meanings]:
        raise ValueError(f"Put a docstring under {unexplained} in {section.__name__}.")

    def name_table(one: type[Section], key: str) -> str:
        if not meanings_of(one):  # the key's own meaning covers those within it
            listed = f"`{{ {', '.join(one.model_fields)} }}`"
            each = _section_in(next(iter(one.model_fields.values())).annotation)
            is_nested = each and each not in _FORMS
            return f"{listed}, each a {name_table(each, f'{key}.NAME')}" if is_nested else listed
        if one not in linked:
            linked[one] = f"{path}.{key}"
            inner.append(one)
        return f"[{_FORMS.get(one, 'table')}](#{anchor(linked[one])})"

    rows = []
    for key in sorted(keys, key=lambda key: key != "name"):
        words = in_words(hints[key], lambda one, key=key: name_table(one, key))
        rows.append((f"`{key}`", words, _default(section, path, key), meanings[key]))
    return table(["key", "type", "default", "meaning"], rows)


def _default(section: type[Section], path: str, key: str) -> str:
    parameters = tomllib.loads(_PARAMETERS).get(path)
    if isinstance(parameters, dict) and key in parameters:
        return _parameter(path, key, parameters[key])
    field = section.model_fields[key]
    if field.is_required():
        return "" if path.endswith(".NAME") else "needed"  # the table above has their defaults
    value = field.get_default(call_default_factory=True)
    return "" if value in (None, [], {}) or isinstance(value, Section) else f"`{_toml(value)}`"


def _parameter(path: str, key: str, value: Any) -> str:
    """With its origin, which is the comment on its line."""
    below = _PARAMETERS.partition(f"[{path}]")[2]
    if line := re.search(rf"^{key} = .*  # (.*)", below, re.MULTILINE):
        return f"`{_toml(value)}`, {line[1]}"
    named = [f"{name}: {_parameter(f'{path}.{key}', name, one)}" for name, one in value.items()]
    return "<br>".join(named)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(one)}' for key, one in value.items())} }}"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value)
