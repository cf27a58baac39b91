"""Which column of a PRTR table is which, from the words in its heading."""

import re
import unicodedata

from shanel.formats.headings import plain
from shanel.formats.places import LAT, LON
from shanel.formats.table import Table
from shanel.project.sources import PrtrColumns

MEDIA = ("water", "sewer", "air", "soil")

_NOT_AN_AMOUNT = r"名|先|コード|番号|\b(name|code|id|unit|body|basin)\b"
_NUMBERED = r"コード|番号|\b(code|id|no|number)\b"
# For each role: the words that mark its heading, best first, and the words that rule a heading out.
_ROLES: dict[str, tuple[list[str], str]] = {
    "facility": (
        [r"事業所の?名|工場名|^事業所$|^(facility|site|establishment)( name)?$",
         r"^name$|^名称$|^施設名|事業者の?名|^company( name)?$"],
        r"前回|カナ|かな|ふりがな|フリガナ",
    ),
    "substance": ([r"物質の?名|^(化学)?物質$|^(substance|chemical|pollutant)( name)?$"], _NUMBERED),
    "number": (
        [r"物質の?(番号|コード)|^(substance|chemical|pollutant) (number|no|code|id)$",
         r"管理番号", r"政令番号|号番号"],
        r"\bcas",
    ),
    "cas": ([r"^cas(\b|rn|番号|登録)"], r"^$"),
    "industry": (
        [r"主たる業種名?$|^業種名?称?$|^(industry|sector)( name)?$", r"業種|\bindustry\b"],
        r"従たる",
    ),
    "mesh_code": ([r"mesh|メッシュ"], r"^$"),
    "water": (
        [r"公共用水域|水域|\bwaters?\b"], _NOT_AN_AMOUNT + r"|\b(waste|ground) water|sewer|sewage"
    ),
    "sewer": (
        [r"下水道|\b(sewers?|sewage|sewerage|waste ?water)\b"],
        _NOT_AN_AMOUNT + r"|処理(場|施設)$|plant$",
    ),
    "air": ([r"大気|\b(air|atmosphere)\b"], _NOT_AN_AMOUNT),
    "soil": ([r"土壌|\b(soil|land)\b"], _NOT_AN_AMOUNT + r"|埋立|land fill"),
    "plant": (
        [r"処理(場|施設)の?(名称?)?$|下水道.*名称?$",
         r"\b(sewage|treatment|receiving) plant( name)?$|^wwtp$", r"^plant$"],
        r"廃棄物",
    ),
    "unit": ([r"^(\w*単位|units?( of measure)?)$"], r"^$"),
    "year": ([r"^(\w{0,4}年度|(fiscal |reporting )?year|fy)$"], r"^$"),
}  # fmt: skip
_POSITIONS = {"lon": LON, "lat": LAT}


def is_heading(text: str, columns: PrtrColumns) -> bool:
    named = [heading for heading in dict(columns).values() if heading]
    if plain(text) in map(plain, named) or text.casefold() in LON + LAT:
        return True
    words = _words(text)
    return any(re.search(pattern, words) for patterns, _ in _ROLES.values() for pattern in patterns)


def find_columns(table: Table, columns: PrtrColumns) -> dict[str, int]:
    """The column of each role that the table has."""
    found = {
        role: table.require([heading], f"columns.{role}") for role, heading in columns if heading
    }
    for role in [*_POSITIONS, *_ROLES]:
        if role not in found:
            column = _find(table, role, set(found.values()))
            if column is not None:
                found[role] = column
    if found.keys().isdisjoint(MEDIA):
        raise table.no_column("water", "columns.water (or sewer, air or soil)")
    if found.keys().isdisjoint(("facility", "industry")):
        raise table.no_column("facility", "columns.facility")
    for role, other in (("lon", "lat"), ("lat", "lon")):
        if role in found and other not in found:
            raise table.no_column(other, f"columns.{other}")
    return found


def _words(heading: str) -> str:
    """A heading as lower-case words, also from camelCase and snake_case."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading))
    text = re.sub(r"[\W_]+", " ", text.casefold()).strip()
    return re.sub(r"(?<=[^ -~]) (?=[^ -~])", "", text)  # a line break inside a Japanese word


def _find(table: Table, role: str, taken: set[int]) -> int | None:
    if role in _POSITIONS:
        return table.find(_POSITIONS[role])
    patterns, unless = _ROLES[role]
    can_be_named = role in PrtrColumns.model_fields
    remedy = f"give its heading as columns.{role}" if can_be_named else "rename all but one"
    words = [_words(" ".join(pair)) for pair in zip(table.headings, table.labels, strict=True)]
    for pattern in patterns:
        found = [
            column
            for column, heading in enumerate(table.headings)
            if column not in taken
            and (re.search(pattern, _words(heading)) or re.search(pattern, words[column]))
            and not re.search(unless, _words(heading))
        ]
        if found:
            return table.only(found, remedy)
    return None
