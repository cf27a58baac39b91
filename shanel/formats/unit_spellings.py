"""Units as people write them, brought to one spelling before a reader looks for its own."""

import re
import unicodedata

# What may follow a slash in place of a year, in the usual spelling.
PART_OF_A_YEAR = "s|(?:sec|second|min|minute|hr|hour|day|wk|week|mo|month|quarter)s?|h|d"

_PREFIXES = {"u": "micro|マイクロ", "m": "milli|ミリ", "n": "nano|ナノ", "p": "pico|ピコ"}
_PREFIXES |= {"k": "kilo|キロ"}
_MEASURE = "g|lit|mol|グラム|リットル"
_SPELLINGS = {  # in this order
    **{f"(?:{words})(?={_MEASURE})": prefix for prefix, words in _PREFIXES.items()},
    "μ|mc(?=g)": "u",
    "kiloton(?:ne)?s?|キロトン": "kt",
    "gram(?:me)?s?|(?<![ァ-ヶー])グラム": "g",
    "(?<![ァ-ヶー])トン(?![ァ-ヶー])": "tonne",  # not that of アセトン
    "(?<![a-z])pounds?(?![a-z])": "lb",
    "lit(?:er|re)s?|リットル": "l",
    r"m\^3|m\*\*3|cubic[ _]?met(?:er|re)s?|立方メートル|立米": "m3",
    "[ _]per[ _]| ?[/∕] ?|毎": "/",
    r"(?:[ ·・._]|(?<=[gm3])|(?<=\b[lt]))(s|h|d|day|l|yr?)\^?[-−]1(?!\d)": r"/\1",
    "/秒": "/s", "/分": "/min", "/時間?": "/h", "/日": "/day", "/週": "/week", "/月": "/month",
    "/年": "/year",
}  # fmt: skip


def usual_spelling(text: str) -> str:
    """In lower case, with symbols for words and a slash for "per".

    >>> [usual_spelling(one) for one in ("Micrograms per litre", "kg d-1", "トン/年")]
    ['ug/l', 'kg/d', 'tonne/year']
    """
    text = unicodedata.normalize("NFKC", text).lower()
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    return text
