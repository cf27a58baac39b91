"""What was released keeps working, and the command line and Python say it alike."""

import inspect

import pytest
import surface

import shanel

COMMANDS = {name: one for name, one in surface.commands().items() if not hasattr(one, "commands")}
# Python has `save`, `values`, `screen.defaults` and `Results.scenarios` for these.
ONLY_IN_COMMANDS = {"out", "overwrite", "as_json", "defaults", "folder", "scenario"}


@pytest.fixture(scope="module")
def present():
    return surface.present()


def test_nothing_released_is_gone_or_changed(present):
    gone = "\n".join(sorted(surface.released() - present))
    assert not gone, f"Users rely on these lines of tests/surface.txt. Keep them true:\n{gone}"


def test_all_that_is_public_is_listed(present):
    new = "\n".join(sorted(present - surface.released()))
    assert not new, (
        "These are new, and once released must work for ever. Hide them, or list them by running "
        f"`python tests/surface.py`:\n{new}"
    )


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_the_names_and_defaults_of_its_function(name):
    *group, word = name.replace("-", "_").split()
    owner = (
        shanel.screen if "screen" in group else shanel if word in dir(shanel) else shanel.Results
    )
    in_python = inspect.signature(getattr(owner, word)).parameters
    options = inspect.signature(COMMANDS[name].callback).parameters
    assert set(options) - set(in_python) <= ONLY_IN_COMMANDS
    assert set(in_python) - set(options) <= {"self", "quiet"}
    for key in (options.keys() & in_python.keys()) - {"file"}:
        assert str(options[key].default) == str(in_python[key].default), key
    assert all(one.help for one in COMMANDS[name].params)


def test_every_public_name_is_described_and_takes_options_by_keyword():
    for name, one in surface.public_names().items():
        members = surface.members(one) if inspect.isclass(one) else {}
        for member, value in {name: one, **members}.items():
            assert value.__doc__ if value else f"`{member}`" in described(one), (name, member)
            if inspect.isfunction(value):
                for argument in inspect.signature(value).parameters.values():
                    is_keyword = argument.kind is argument.KEYWORD_ONLY
                    assert is_keyword or argument.default is argument.empty, (member, argument)


def described(cls):
    return " ".join(one.__doc__ or "" for one in cls.__mro__)
