"""All that users may rely on, a line each. `python tests/surface.py` adds what is new."""

import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import typer
from pydantic import BaseModel

import shanel
from shanel.cli import app
from shanel.project.parameters import Parameters
from shanel.project.schema import Project
from shanel.project.substance import MeasuredKd
from shanel.variables import MAPS, SERIES

LIST = Path(__file__).with_name("surface.txt")


def released():
    return set(LIST.read_text(encoding="utf-8").splitlines())


def present():
    lines = {line for name, command in commands().items() for line in _command(name, command)}
    for name, one in public_names().items():
        lines |= {*(_function(name, one) if inspect.isfunction(one) else _class(name, one))}
    lines |= {*_keys("project key ", Project), *_keys("parameter file key ", Parameters)}
    lines |= {*_keys("project key substances.*.koc_l_kg.", MeasuredKd)}  # read as one number
    for model in set(shanel.screen.__all__) - {"defaults"}:
        lines |= {f"setting {model} {key}" for key in shanel.screen.defaults(model).values}
    return lines | {f"variable {name} in {one.unit}" for name, one in (SERIES | MAPS).items()}


def commands(name="shanel", command=None):
    """By their whole names, such as "shanel screen teq"."""
    found = {name: command or typer.main.get_command(app)}
    for word, below in getattr(found[name], "commands", {}).items():
        found |= commands(f"{name} {word}", below)
    return found


def public_names():
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (shanel, shanel.screen)
        for name in module.__all__
        if name != "screen"
    }


def members(cls):
    """The public ones. Those that only an instance has are None."""
    found = {}
    for own in reversed([one for one in cls.__mro__ if one.__module__.startswith("shanel")]):
        found = dict.fromkeys(re.findall(r"\bself\.(\w+)", inspect.getsource(own))) | found
        found |= vars(own)
    return {name: one for name, one in found.items() if not name.startswith("_")}


def _command(name, command):
    yield f"command {name}"
    for place, one in enumerate(command.params, 1):
        # From the function, as click's types and its way to say "none" depend on its version.
        function = inspect.unwrap(command.callback)
        default = inspect.signature(function).parameters[one.name].default
        takes = f"{_type(get_type_hints(function)[one.name])}, {_default(default)}"
        is_argument = one.param_type_name == "argument"
        for spelling in [f"argument {place}"] if is_argument else one.opts + one.secondary_opts:
            yield f"command {name} {spelling}: {takes}"


def _type(annotation):
    if get_origin(annotation) is list:
        return f"repeated {_type(get_args(annotation)[0])}"
    return _type(get_args(annotation)[0]) if get_args(annotation) else annotation.__name__


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return f"default {value.as_posix() if isinstance(value, Path) else value!r}"


def _function(name, function):
    yield f"python {name}()"
    parameters = inspect.signature(function).parameters.values()
    for place, one in enumerate([one for one in parameters if one.name != "self"], 1):
        kind = "keyword" if one.kind is one.KEYWORD_ONLY else f"{one.kind.description} {place}"
        yield f"python {name}({one.name}): {kind}, {_default(one.default)}"


def _class(name, cls):
    """Without its constructor, and what it has from a built-in class."""
    public = public_names().values()
    parent = next(one for one in cls.__mro__[1:] if one in public or one.__module__ == "builtins")
    yield f"python {name}: a kind of {parent.__name__}"
    if hasattr(cls, "__enter__"):
        yield f"python {name}: a context manager"
    for member, value in members(cls).items():
        if inspect.isfunction(value):
            yield from _function(f"{name}.{member}", value)
        else:
            yield f"python {name}.{member}"


def _keys(path, annotation):
    """`*` stands for a name that the user chooses."""
    if get_origin(annotation) is Literal:
        yield from (f"{path.rstrip('.')} = {choice!r}" for choice in get_args(annotation))
    elif get_origin(annotation) is dict:
        names, values = get_args(annotation)
        yield from _keys(f"{path}*", names)
        yield from _keys(f"{path}*.", values)
    elif get_origin(annotation) is not None:
        for argument in get_args(annotation):
            yield from _keys(path, argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{path}{field.alias or name}"
            yield from _keys(f"{path}{field.alias or name}.", field.annotation)


if __name__ == "__main__":
    lines = sorted(present() | (released() if LIST.exists() else set()))
    LIST.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
