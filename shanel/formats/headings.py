"""Headings compared as people mean them: in any case, width and punctuation."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

UNIT_HEADINGS = ("単位", "unit", "units")


def plain(text: str) -> str:
    """Only the letters and digits, so that `Discharge (m³/s)` equals `discharge_m3_s`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def is_japanese(text: str) -> bool:
    return bool(re.search("[ぁ-ヿ一-鿿]", text))


def is_cas_heading(text: str) -> bool:
    return bool(re.fullmatch("cas(?:rn|no|nr|number|番号|登録番号)?", plain(text)))


def speaks_of_units(title: str) -> bool:
    return bool(re.search(r"単位|\bunits?\b", title.lower()))


def with_units(names: Iterable[str], units: Iterable[str]) -> tuple[str, ...]:
    """Each name alone, and followed by each way of writing its unit."""
    endings = ["", *(f"_{unit}" for unit in units)]
    return tuple(name + ending for name in names for ending in endings)


def nearest(
    wanted: str, candidates: Iterable[str], most: int = 1, cutoff: float = 0.6
) -> list[str]:
    """The candidates most like the wanted text, best first; none if none is like it."""
    by_key = {plain(candidate): candidate for candidate in candidates}
    key = plain(wanted)
    holding = [other for other in by_key if key and key in other]
    close = difflib.get_close_matches(key, by_key, n=most, cutoff=cutoff)
    return [by_key[other] for other in dict.fromkeys(close + holding)][:most]


def quoted(texts: Iterable[str]) -> list[str]:
    return [f'"{" ".join(text.split())[:60]}"' for text in texts if text]
