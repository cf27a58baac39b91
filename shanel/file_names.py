"""File names as people write them, and what may follow one after #.

That is a sheet, a file in a zip, or a setting: `book.xlsx#2016`, `rain.csv#decimal=comma`. As part
of the name, it reaches the reader from a project key, a table's cell or a command alike.
"""

import re
import unicodedata
import zlib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from shanel.errors import InputError

_LONGEST_PART_BYTES = 60  # so that three parts and more fit into the 255 of a name
_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_SETTING = re.compile(r"#\s*(decimal|encoding)\s*=\s*([^#]*)", re.IGNORECASE)
# What TOML makes of a backslash and a letter in double quotes.
_ESCAPES = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\x1b": "/e"})


class FileName(NamedTuple):
    file: Path  # on the disk
    part: str = ""  # a sheet, a file in a zip, or both with # between
    decimal_mark: str | None = None
    encoding: str | None = None


def split_name(path: Path) -> FileName:
    """A # that belongs to the name of a file or folder on the disk is left alone."""
    file, rest = next(
        ((file, rest) for file, rest in _splits(str(path)) if _is_file(file)), ("", "")
    )
    if not rest:
        return FileName(path)
    settings = {key.lower(): value.strip().lower() for key, value in _SETTING.findall(rest)}
    decimal, encoding = settings.get("decimal"), settings.get("encoding")
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        raise InputError(f"{path}: write #decimal=point or #decimal=comma")
    if encoding is not None and not _is_encoding(encoding):
        raise InputError(f"{path}: that encoding is not known; write one such as #encoding=cp1251")
    part = _SETTING.sub("", rest)[1:].replace("\\", "/")
    return FileName(Path(file), part, _DECIMAL_MARKS.get(decimal or ""), encoding)


def find_file(folder: Path, written: str) -> Path | None:
    """The file that Windows would open, with whatever follows its name."""
    text = written.translate(_ESCAPES).replace("\\", "/")
    for spelling in dict.fromkeys([text, re.sub("[¥￥]", "/", text)]):
        for name, rest in _splits(spelling):
            if file := _in_any_case(folder / name):
                return Path(f"{file}{rest}")
    return None


def as_path(folder: Path, written: str) -> Path:
    """Where a file was looked for."""
    return folder / written.translate(_ESCAPES).replace("\\", "/")


def folded(name: str) -> str:
    """Windows ignores case, and macOS may store が as か and its mark."""
    return unicodedata.normalize("NFC", name).casefold()


def safe_part(name: str) -> str:
    """Any name as a part of a file's name that every system allows. A long one is cut."""
    whole = re.sub(r"[^\w+]+", "-", unicodedata.normalize("NFC", name)).strip("-").encode()
    if len(whole) <= _LONGEST_PART_BYTES:
        return whole.decode() or "unnamed"
    return (
        f"{whole[:_LONGEST_PART_BYTES].decode(errors='ignore')}-{zlib.crc32(whole) % 0x10000:04x}"
    )


def _splits(text: str) -> list[tuple[str, str]]:
    places = [match.start() for match in re.finditer("#", text)]
    return [(text[:place], text[place:]) for place in [len(text), *reversed(places)]]


def _is_file(path: str | Path) -> bool:
    try:
        return Path(path).is_file()
    except OSError:  # a name that the system does not allow
        return False


def _in_any_case(path: Path) -> Path | None:
    if _is_file(path):
        return path
    found = Path(path.anchor)
    try:
        for part in path.relative_to(found).parts:
            if (found / part).exists():
                found /= part
            else:
                (found,) = (one for one in found.iterdir() if folded(one.name) == folded(part))
    except (OSError, ValueError):  # none, or several
        return None
    return found if _is_file(found) else None


def _is_encoding(name: str) -> bool:
    try:
        return "a,1".encode(name).decode(name) == "a,1"
    except (LookupError, ValueError):
        return False


def files_matching(folder: Path, text: str) -> list[Path]:
    """In order of name. A * in the last part of the path stands for any letters, in any case."""
    if "*" not in text:
        return [file] if (file := find_file(folder, text)) else []
    for name, rest in _splits(text):
        if files := _matching(folder, name):
            return [Path(f"{file}{rest}") for file in files]
    return []


def _matching(folder: Path, text: str) -> list[Path]:
    path = as_path(folder, text)
    pattern = folded(path.name).replace("[", "[[]")
    try:
        return sorted(
            file
            for file in path.parent.iterdir()
            if fnmatchcase(folded(file.name), pattern)
            and not file.name.startswith(("~$", "."))  # left by Excel and macOS
            and file.is_file()
        )
    except (OSError, ValueError):  # no such folder, or a name that the system does not allow
        return []
