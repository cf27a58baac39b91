"""The Python interface, from the signatures and docstrings of `shanel.__all__`."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import shanel

from .markdown import contents, prose

_INTRODUCTION = """\
These names are the whole public interface; the submodules are not part of it.
[Results](../results.md#in-python) has an example. A keyword means what the
[command's option](commands.md) of that name does, with `_` for `-`. One that may be repeated is in
the plural, and takes a value or a list; `--min-area` is `min_area_km2`.

| argument | takes |
| --- | --- |
| A file or a folder | Text or a `Path` |
| `project` | That, or what `load_project` returns |
| A day | `"2021-04-01"` or a `date` |
| A site | A name, `"outlet"`, `(lon, lat)` or `(lon, lat, area_km2)` |
| `quiet` | `True` keeps progress and warnings off standard error |"""
_WIDTH = 96


def paragraphs() -> Iterator[str]:
    public = {name: getattr(shanel, name) for name in shanel.__all__}
    yield from ("# Python", _INTRODUCTION)
    yield contents(f"shanel.{name}" for name in public)
    yield "## Functions"
    for name, one in public.items():
        if inspect.isfunction(one):
            yield from _function(f"shanel.{name}", one)
    for name, one in public.items():
        if inspect.ismodule(one):
            yield from (f"## `shanel.{name}`", _docstring(one))
            for inner in one.__all__:
                yield from _function(f"shanel.{name}.{inner}", getattr(one, inner))
    classes = {name: one for name, one in public.items() if inspect.isclass(one)}
    for name, one in classes.items():
        yield from _class(name, one, list(classes.values()))


def _class(name: str, cls: type, public: list[type]) -> Iterator[str]:
    yield f"## `shanel.{name}`"
    parents = [one for one in cls.__mro__[1:-1] if one in public or one.__module__ == "builtins"]
    yield f"A kind of `{parents[0].__name__}`." if parents else ""
    yield _docstring(cls)
    for member, value in inspect.getmembers(cls):
        if member.startswith("_") or any(getattr(one, member, None) is value for one in parents):
            continue
        if isinstance(value, property):
            yield from (f"### `{name}.{member}`", _docstring(value))
        elif inspect.isfunction(value):
            yield from _function(f"{name}.{member}", value)


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    yield f"### `{name}`"
    lines = textwrap.wrap(_signature(function), _WIDTH, subsequent_indent="    ")
    yield "\n".join(["```text", *lines, "```"])
    yield _docstring(function)


def _signature(function: Callable[..., Any]) -> str:
    """Without the arguments' annotations, whose aliases are not public."""
    signature = inspect.signature(function)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    arguments = inspect.Signature([one for one in bare if one.name != "self"])
    # As the source spells it: the names of libraries' classes change between versions.
    definition: Any = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    returned = ast.unparse(definition.returns).replace("'", "")
    return f"{function.__name__}{arguments} -> {returned}"


def _docstring(described: object) -> str:
    return prose(inspect.cleandoc(described.__doc__ or ""))
