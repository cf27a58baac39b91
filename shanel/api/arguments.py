"""Checks of arguments, which from Python may be of any type."""

from numbers import Integral, Real

from shanel.errors import InputError


def require_whole_number(what: str, value: object, least: int = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} is {value!r}. Give a whole number, {least} or more.")


def is_number_within(value: object, lowest: float, highest: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and lowest <= value <= highest  # type: ignore[operator]
