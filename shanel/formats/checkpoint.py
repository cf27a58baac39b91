"""A snapshot on disk: a zip of arrays, and the JSON that says where each belongs.

It holds data alone, so one from elsewhere cannot run code.
"""

import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from shanel.formats.disk import replacing

FORMAT_VERSION = 1
_SMALL_BYTES = 2**16  # a spill has thousands of small arrays, so these share one member
_DAMAGED = (OSError, ValueError, TypeError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile)


def write_checkpoint(path: Path, fingerprint: str, content: Any) -> None:
    arrays: dict[str, Any] = {"small": bytearray()}
    tree = json.dumps(_packed(content, arrays)).encode()
    arrays |= {"format_version": FORMAT_VERSION, "fingerprint": fingerprint}
    with replacing(path) as file:
        np.savez(file, tree=np.frombuffer(tree, np.uint8), **arrays)


def read_checkpoint(path: Path, fingerprint: str) -> Any:
    """None if it is damaged, or of a run with another fingerprint."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if (arrays["format_version"], arrays["fingerprint"]) != (FORMAT_VERSION, fingerprint):
                return None
            return _unpacked(json.loads(arrays["tree"].tobytes()), arrays, arrays["small"])
    except _DAMAGED:
        return None


def _packed(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.nbytes < _SMALL_BYTES:
        start = len(arrays["small"])
        arrays["small"] += value.tobytes()
        return {"small": [start, len(arrays["small"]), value.dtype.str, value.shape]}
    if isinstance(value, np.ndarray):
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, dict):  # as pairs, since a key may be a tuple
        return {"pairs": [[key, _packed(one, arrays)] for key, one in value.items()]}
    if isinstance(value, list | tuple):
        return [_packed(one, arrays) for one in value]
    return value.item() if isinstance(value, np.generic) else value


def _unpacked(value: Any, arrays: Any, small: np.ndarray) -> Any:
    if isinstance(value, list):
        return [_unpacked(one, arrays, small) for one in value]
    if not isinstance(value, dict):
        return value
    if "small" in value:
        start, stop, dtype, shape = value["small"]
        return np.frombuffer(small[start:stop].copy(), dtype).reshape(shape)
    if "array" in value:
        return arrays[value["array"]]
    return {
        tuple(key) if isinstance(key, list) else key: _unpacked(one, arrays, small)
        for key, one in value["pairs"]
    }
