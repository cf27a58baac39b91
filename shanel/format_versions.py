"""Refusing a stored file whose layout this shanel does not know."""

from pathlib import Path

from shanel.errors import InputError


def require_format(path: Path, found: object, known: int) -> None:
    """`found` is the file's `format_version`. Check it before anything else in the file."""
    if found != known:
        shown = repr(found) if isinstance(found, str) else found
        raise InputError(
            f"{path} has format_version {shown}, and this shanel reads {known}. Upgrade shanel."
        )
