"""Japan's PRTR data by facility as the ministries give it, and NITE's map of the facilities.

A year's zip holds 本紙.txt, with a row for each facility, and 別紙.txt, with a row for each of its
substances. Neither has headings, so they get them here, once the cells prove to be as expected.
"""

import re
import unicodedata
from pathlib import Path, PurePath

from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.formats.addresses import PREFECTURES
from shanel.formats.archive import is_zip, names_in
from shanel.formats.headings import plain
from shanel.formats.layout import is_numeric
from shanel.formats.sheet import Sheet
from shanel.formats.table import Table, make_table
from shanel.formats.text import read_bytes
from shanel.journal import Journal

_COVER, _AMOUNTS, _OTHER_INDUSTRIES = "本紙", "別紙", "他業種"
_AMOUNT_COLUMNS = {
    **{"整理番号": 0, "物質名称": 2, "物質番号": 3, "単位": 4, "大気": 5, "公共用水域": 6},
    **{"土壌": 8, "下水道": 13, "下水道終末処理施設の名称": 14},
}
# Counted from the facility's prefecture, which is column 15 until 2022 and 16 from 2023.
_COVER_COLUMNS = {"事業所名称": -3, "都道府県": 0, "市区町村": 1, "事業所所在地": 2, "業種": 4}
_PREFECTURE_COLUMNS = (15, 16)
_UNITS = {"1": "kg", "2": "mg-TEQ"}
_NUMBERS = ("整理番号", "整番号")  # a shapefile's names are short


def parts_of(path: Path, journal: Journal) -> list[Path]:
    """The covers and amounts in a year's zip. Any other file is its own only part."""
    if path.suffix.lower() != ".zip" or not is_zip(data := read_bytes(path, journal)):
        return [] if _kind(path) == _OTHER_INDUSTRIES else [path]
    names = [
        name for name in names_in(path, data, (".txt", ".csv")) if _kind(name) in (_COVER, _AMOUNTS)
    ]
    return [Path(f"{path}#{name}") for name in names] or [path]


def folder_of(path: Path) -> Path:
    """What the cover and the amounts of one year have in common."""
    file, part, *_ = split_name(path)
    return (file / part).parent


def is_headless(sheet: Sheet) -> bool:
    name = split_name(sheet.path)
    kind = _kind(PurePath(name.part or name.file)) or _kind(name.file)
    return bool(kind and sheet.rows) and any(map(is_numeric, sheet.rows[0][1][:4]))


def with_headings(sheet: Sheet) -> Table:
    is_cover = _COVER in unicodedata.normalize("NFC", sheet.path.name)
    columns = _cover_columns(sheet) if is_cover else _AMOUNT_COLUMNS
    width = max(columns.values()) + 1
    for line, cells in sheet.rows:
        if len(cells) < width:
            raise _other_layout(sheet, line, f"it has only {len(cells)} cells")
    rows = [(line, [cells[at].strip() for at in columns.values()]) for line, cells in sheet.rows]
    if not is_cover:
        unit = list(columns).index("単位")
        for line, cells in rows:
            if cells[unit] not in _UNITS or (cells[-1].isdecimal() and cells[-1] != "0"):
                raise _other_layout(sheet, line, "the unit or the sewage plant is out of place")
            cells[unit] = _UNITS[cells[unit]]
    return make_table(sheet, list(columns), rows)


def read_points(path: Path, journal: Journal) -> Table:
    """A map of facilities as a table. NITE's file has its year in its name: office_2022.zip."""
    from shanel.formats.vector import POINTS, read_features

    features = read_features(path, POINTS, None, journal)
    number = next((name for name in features if plain(str(name)) in _NUMBERS), None)
    if number is None:
        raise InputError(
            f'{path} has no attribute "整理番号" to join it to the amounts by. Give boundaries as '
            "municipalities, and save points with amounts as a table."
        )
    points = features.geometry.representative_point().to_crs("EPSG:4326")
    year = "".join(re.findall(r"(?<=office_)20\d\d", path.name)[:1])
    rows = [
        (line, [str(key), year, f"{lon:.7f}", f"{lat:.7f}"])
        for line, (key, lon, lat) in enumerate(
            zip(features[number], points.x, points.y, strict=True), 1
        )
    ]
    return make_table(Sheet(path, journal, ",", rows), ["整理番号", "年度", "lon", "lat"], rows)


def _kind(name: PurePath) -> str | None:
    stem = unicodedata.normalize("NFC", name.stem)
    if re.search("title|readme", stem, re.IGNORECASE):
        return None
    return next((kind for kind in (_COVER, _AMOUNTS, _OTHER_INDUSTRIES) if kind in stem), None)


def _cover_columns(sheet: Sheet) -> dict[str, int]:
    line, cells = sheet.rows[0]
    for at in _PREFECTURE_COLUMNS:
        fits = len(cells) > at + 4 and cells[at].strip() in PREFECTURES
        if fits and re.fullmatch(r"20\d\d", cells[1].strip()) and not is_numeric(cells[at + 4]):
            return {"整理番号": 0, "年度": 1} | {key: at + on for key, on in _COVER_COLUMNS.items()}
    raise _other_layout(sheet, line, "the year, the prefecture or the industry is out of place")


def _other_layout(sheet: Sheet, line: int, reason: str) -> InputError:
    return InputError(
        f"{sheet.path}, line {line}: this is not the PRTR data's layout since 2018 ({reason}). "
        "Download it again, or put a row of headings above it, with 整理番号 in both files."
    )
