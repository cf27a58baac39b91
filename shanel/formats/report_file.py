"""`report.html` ends in a checksum, so that shanel knows a page of its own wherever it is moved."""

import re
import zlib
from pathlib import Path

_SEAL = re.compile(rb"<!-- shanel report, crc32 ([0-9a-f]{8}) -->\n")
_SEAL_BYTES = 39


def write_page(path: Path, page: str) -> None:
    content = page.encode("utf-8", "backslashreplace")
    path.write_bytes(content + b"<!-- shanel report, crc32 %08x -->\n" % zlib.crc32(content))


def is_own_page(path: Path) -> bool:
    """Whether it is still as shanel wrote it."""
    try:
        content = path.read_bytes()
    except OSError:
        return False
    seal = _SEAL.fullmatch(content[-_SEAL_BYTES:])
    return seal is not None and int(seal[1], 16) == zlib.crc32(content[:-_SEAL_BYTES])
