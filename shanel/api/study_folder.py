"""What a ranking and an uncertainty analysis share in writing their folders."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.formats.output_file import require_replaceable


def require_free(paths: Iterable[Path], inputs: Iterable[Path], overwrite: bool) -> None:
    """Before the work, which may take long. An input is never replaced."""
    read = {split_name(path).file.resolve() for path in inputs}
    for path in paths:
        if path.resolve() in read:
            raise InputError(f"{path} is read, and would be replaced. Choose another --out.")
        require_replaceable(path, overwrite)


def write_record(path: Path, record: dict[str, Any]) -> None:
    text = json.dumps(record, ensure_ascii=False, indent=2, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
