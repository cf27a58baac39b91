"""Checks on the names by which the tables of a project refer to each other."""

import re
from collections.abc import Collection
from difflib import get_close_matches

# Not one of shanel's own files, and not one that Windows keeps for a device.
_RESERVED = re.compile(r"flow|state|sources|spills|con|prn|aux|nul|(com|lpt)[\d¹²³]", re.IGNORECASE)


def fault_if_unknown(name: str, known: Collection[str], what: str) -> str | None:
    if name in known:
        return None
    nearest = get_close_matches(name, known, n=1, cutoff=0.8)
    listed = ", ".join(dict.fromkeys(known))
    hint = f'did you mean "{nearest[0]}"?' if nearest else f"there are: {listed}"
    return f'there is no {what} "{name}"; {hint if known else "define it"}'


def is_file_name(name: str) -> bool:
    return bool(re.fullmatch(r"\w[\w,+-]{0,59}", name)) and not _RESERVED.fullmatch(name)
