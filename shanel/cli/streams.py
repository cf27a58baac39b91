"""Printing to consoles and pipes that are not Unicode, as on Japanese Windows."""

import codecs
import io
import sys

_STAND_INS = {"²": "2", "³": "3", "µ": "u", "°": "", "·": "*", "×": "x", "−": "-", "…": "..."}


def tolerate_any_text() -> None:
    codecs.register_error("shanel", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="shanel")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    refused = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(character, "?") for character in refused), error.end
