"""Zips, unpacked within a limit."""

import copy
import struct
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path, PurePosixPath

from shanel.code_pages import encoding_of
from shanel.errors import InputError

MOST_UNPACKED_BYTES = 1_000_000_000

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
ZIP_FAULTS = (
    zipfile.BadZipFile, zlib.error, struct.error, RuntimeError, EOFError, OSError, ValueError,
    OverflowError,
)  # fmt: skip
_LITTER = ("._", "~$")  # how the files start that macOS and Excel leave beside others
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800  # flags of a member


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(data: bytes) -> bool:
    if not is_zip(data):
        return data.startswith(_OLD_WORKBOOK)
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))
    except ZIP_FAULTS:
        return False


def names_in(path: Path, data: bytes, suffixes: Collection[str]) -> list[PurePosixPath]:
    """Of the files that `unzip` would give. None is unpacked."""
    if is_workbook(data):
        return []
    with _opened(path, data) as archive:
        names = dict.fromkeys(map(member_name, archive.infolist()))
    return [name for name in names if _fits(name, suffixes)]


def unzip(path: Path, data: bytes, suffixes: Collection[str]) -> dict[PurePosixPath, bytes]:
    """The files of a zip that have one of the suffixes. A workbook's parts are not its files."""
    if is_workbook(data):
        return {}
    return unpack(path, data, lambda name: _fits(name, suffixes))


def unpack(
    path: Path, data: bytes, wanted: Callable[[PurePosixPath], bool]
) -> dict[PurePosixPath, bytes]:
    with _opened(path, data) as archive:
        members = [(name, one) for one in archive.infolist() if wanted(name := member_name(one))]
        size = sum(member.file_size for _, member in members)
        if size <= MOST_UNPACKED_BYTES:
            return {name: _content(archive, member) for name, member in members}
    raise InputError(
        f"{path} unpacks to {size / 1e9:.1f} GB, and the limit is {MOST_UNPACKED_BYTES / 1e9:g} GB;"
        " cut the table to the region that you need"
    )


def member_name(member: zipfile.ZipInfo) -> PurePosixPath:
    """Windows writes names in its own code page, which zipfile takes for CP437."""
    name = member.orig_filename
    if not member.flag_bits & _UTF8_NAME and not name.isascii():
        raw = name.encode("cp437")
        if (encoding := encoding_of(raw)) != "cp1252":
            name = raw.decode(encoding, "replace")
    return PurePosixPath(name.replace("\\", "/"))


def _fits(name: PurePosixPath, suffixes: Collection[str]) -> bool:
    return name.suffix.lower() in suffixes and name.name[:2] not in _LITTER


@contextmanager
def _opened(path: Path, data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            yield archive
    except ZIP_FAULTS as error:
        raise InputError(
            f"{path} cannot be unpacked ({error}); download it again, or unpack it yourself"
        ) from error


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never unpacks more than a byte past the declared size, which may be false."""
    if member.flag_bits & _ENCRYPTED:
        raise ValueError("it has a password")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is packed by an unusual method")  # which zipfile cannot stop midway
    longer = copy.copy(member)
    longer.file_size += 1
    with archive.open(longer) as file:
        content = file.read(longer.file_size)
    if len(content) != member.file_size:
        raise ValueError("a file in it is not of the size that it declares")
    return content
