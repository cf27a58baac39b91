"""Japanese addresses, as far as they name a prefecture and a municipality."""

import re
from typing import NamedTuple

from shanel.formats.headings import is_japanese
from shanel.formats.numbers import tidy
from shanel.project.substance_table import folded

# In the order of their codes (JIS X 0401).
PREFECTURES = tuple(
    name + {"北海": "道", "東京": "都", "京都": "府", "大阪": "府"}.get(name, "県")
    for name in re.findall(
        r"\w+",
        """北海 青森 岩手 宮城 秋田 山形 福島 茨城 栃木 群馬 埼玉 千葉 東京 神奈川 新潟 富山
        石川 福井 山梨 長野 岐阜 静岡 愛知 三重 滋賀 京都 大阪 兵庫 奈良 和歌山 鳥取 島根
        岡山 広島 山口 徳島 香川 愛媛 高知 福岡 佐賀 長崎 熊本 大分 宮崎 鹿児島 沖縄""",
    )
)
_PREFECTURE = re.compile("|".join(PREFECTURES))
_SHORT = {name[:-1]: name for name in PREFECTURES}
_POSTCODE = re.compile(r"^〒?\d{3}[-‐−ー]?\d{4}")
# Municipalities are written with either form of these.
_VARIANTS = str.maketrans("ヶヵ檜龍竈﨑髙惠曾鷗驒條", "ケカ桧竜釜崎高恵曽鴎騨条")


class Address(NamedTuple):
    """Each part as the table gives it, or empty."""

    prefecture: str = ""
    municipality: str = ""
    street: str = ""  # which may start with the other two
    code: str = ""  # of the municipality

    def __str__(self) -> str:
        return " ".join(filter(None, self))

    def split(self) -> tuple[str, str]:
        """The prefecture, and the rest from the municipality on, both as they are compared."""
        prefecture, parts = prefecture_of(self.prefecture), []
        for part in (self.municipality, self.street):
            text = _POSTCODE.sub("", compared(part))
            if found := _PREFECTURE.match(text):
                prefecture, text = found[0], text[found.end() :]
            parts.append(text)
        municipality, street = parts
        if not street or not is_japanese(municipality or street):
            return prefecture, municipality or street
        return prefecture, municipality + street.removeprefix(municipality)


def compared(name: str) -> str:
    return folded(name).translate(_VARIANTS)


def prefecture_of(cell: str) -> str:
    """東京, 13 and 13東京都 are 東京都. Any other region keeps its name."""
    text = compared(cell)
    if text.isascii() and text.isdigit() and len(text) <= 2 and 0 < int(text) <= len(PREFECTURES):
        return PREFECTURES[int(text) - 1]
    found = _PREFECTURE.search(text)
    return found[0] if found else _SHORT.get(text, text)


def municipality_codes(cells: list[str]) -> list[str]:
    """Japan's codes have five digits, or six with a check digit. Spreadsheets drop a first 0."""
    codes = [re.sub(r"[.,]0{1,2}$|[,. ']", "", tidy(cell)) for cell in cells]
    filled = [code.zfill(6) for code in codes if code]
    if any(len(code) == 6 for code in codes) and all(map(_has_check_digit, filled)):
        return [code and code.zfill(6)[:5] for code in codes]
    return [code.zfill(5) if len(code) == 4 else code for code in codes]


def _has_check_digit(code: str) -> bool:
    if not re.fullmatch("[0-9]{6}", code):
        return False
    weighted = sum(
        int(digit) * weight for digit, weight in zip(code, range(6, 1, -1), strict=False)
    )
    return (11 - weighted % 11) % 10 == int(code[5])
