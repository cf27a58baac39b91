"""Which columns of a monitoring table hold the results, their limits and their signs."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from shanel.errors import InputError
from shanel.formats import sample_dates
from shanel.formats.concentration_units import without_unit
from shanel.formats.headings import UNIT_HEADINGS, plain, quoted, with_units
from shanel.formats.lab_results import BELOW_LIMIT, is_sign
from shanel.formats.numbers import tidy
from shanel.formats.places import LAT, LON
from shanel.formats.table import Table
from shanel.journal import some_of

SITE = (
    "site", "site_name", "station", "station_name", "location", "sampling_point", "地点名", "地点",
    "地点名称", "測定地点", "測定地点名", "調査地点", "調査地点名", "採水地点", "採水地点名",
    "name", "名称", "site_id", "station_id", "地点番号", "地点コード",
)  # fmt: skip
AREA = with_units(("upstream_area", "catchment_area", "流域面積", "集水面積"), ["km2"])
AREA += ("area_km2",)
SUBSTANCE = (
    "substance", "substance_name", "substance_id", "chemical", "compound", "analyte", "determinand",
    "parameter", "物質名", "物質", "物質名称", "調査対象物質", "項目名", "項目", "測定項目",
)  # fmt: skip
_VALUE = (
    "concentration", "conc", "value", "result", "measured", "observed", "measurement", "濃度",
    "測定値", "実測値", "測定結果", "分析値", "検出値", "結果", "値", "mean", "平均値", "年平均値",
)  # fmt: skip
_DETECTION = (
    "detection_limit", "limit_of_detection", "lod", "mdl", "dl", "limit", "検出下限値", "検出下限",
    "検出限界", "下限値",
)  # fmt: skip
_QUANTIFICATION = (
    "quantification_limit", "limit_of_quantification", "loq", "mql", "reporting_limit",
    "定量下限値", "定量下限", "報告下限値", "報告下限",
)  # fmt: skip
_SIGN = ("qualifier", "sign", "flag", "operator", "不等号", "記号", "符号", "フラグ")
_OF_THE_SAMPLE = (*SITE, *AREA, *SUBSTANCE, *LON, *LAT, *UNIT_HEADINGS, *sample_dates.HEADINGS)
_HINTS_AT_LIMITS = re.compile(r"censor|below|detect|quantif|qualif|flag|lo[dq]$|下限|検出")


class Results(NamedTuple):
    """The columns that make up one column of results."""

    substance: str | None  # None where each row names its own
    value: int
    detection: int | None
    quantification: int | None
    sign: int | None


@dataclass(frozen=True)
class Substances:
    """The substances of a run, as names by id."""

    names: dict[str, str]

    def named(self, text: str) -> str | None:
        """By id or name as written, or else in any case, width and punctuation."""
        ways: tuple[Callable[[str], str], ...] = (str, _stem)
        for way in ways:
            wanted = way(text)
            found = [key for key, name in self.names.items() if wanted in (way(key), way(name))]
            if wanted and len(found) == 1:
                return found[0]
        return None

    def headings(self, key: str, words: Iterable[str]) -> list[str]:
        """Such as "LAS limit" and "limit of LAS"."""
        pairs = [(name, word) for name in (key, self.names[key]) for word in words]
        return [f"{one} {other}" for pair in pairs for one, other in (pair, pair[::-1])]

    def other_than(self, headings: Iterable[str]) -> list[str]:
        """So that a substance called x is not taken for a longitude."""
        return [heading for heading in headings if not self.named(heading)]

    def __str__(self) -> str:
        return some_of(self.names, 20)


def heading_test(substances: Substances) -> Callable[[str], bool]:
    keys = set(map(plain, (*_OF_THE_SAMPLE, *_VALUE)))
    return lambda heading: _stem(heading) in keys or bool(substances.named(heading))


def find_results(table: Table, substances: Substances, chosen: str | None) -> list[Results]:
    """`chosen` is the only substance that is wanted, and that of a table which names none."""
    if table.find(SUBSTANCE) is not None:
        return [_with_companions(table, None, _required_values(table, substances))]
    own = {key: _own_column(table, substances, key) for key in substances.names}
    found = {key: column for key, column in own.items() if column is not None}
    if not found:
        column = _required_values(table, substances)
        return [_with_companions(table, _sole_substance(table, substances, chosen), column)]
    if chosen and chosen not in found:
        raise table.no_column(chosen, None)
    results = [_of_substance(table, substances, key, column) for key, column in found.items()]
    if len(results) == 1:
        results = [_with_common_columns(table, results[0])]
    _refuse_stray_signs(table, results)
    return [one for one in results if chosen in (None, one.substance)]


def report_unread(table: Table, results: list[Results]) -> None:
    read = {*table.matching(_OF_THE_SAMPLE), *(column for one in results for column in one[1:])}
    unread = {one: text for one, text in enumerate(table.headings) if text and one not in read}
    if unread:
        table.journal.note(f"{table.path.name}: not read: {some_of(quoted(unread.values()), 12)}")
    by_row = results[0].substance is None  # or else ND is the result of another substance
    doubtful = [
        text
        for column, text in unread.items()
        if _HINTS_AT_LIMITS.search(_stem(text))
        or (by_row and any(BELOW_LIMIT.fullmatch(tidy(one)) for one in set(table.cells(column))))
    ]
    if doubtful:
        table.journal.warn(
            f"{table.path.name}: {some_of(quoted(doubtful))} was not read. If it marks non-detects "
            "or gives their limit, write them in the results themselves, as <0.01"
        )


def _stem(heading: str) -> str:
    return plain(without_unit(heading))


def _column(table: Table, names: Iterable[str]) -> int | None:
    """As `Table.find`, whatever unit a heading adds."""
    stems = [_stem(heading) for heading in table.headings]
    for name in filter(None, map(_stem, names)):
        if found := [column for column, stem in enumerate(stems) if stem == name]:
            return table.only(found)
    return None


def _own_column(table: Table, substances: Substances, key: str) -> int | None:
    if found := table.headed(lambda heading: substances.named(heading) == key):
        return table.only(found)
    return _column(table, substances.headings(key, _VALUE))


def _required_values(table: Table, substances: Substances) -> int:
    column = _column(table, _VALUE)
    if column is None:
        raise InputError(
            f"{table.path} has no column of results. {table.its_headings} Head the results "
            '"concentration", or, with no column "substance", by a substance of the run: '
            f"{substances}."
        )
    return column


def _sole_substance(table: Table, substances: Substances, chosen: str | None) -> str:
    if not chosen and len(substances.names) > 1:
        raise InputError(
            f'{table.path} does not say what was measured. Add a column "substance", or choose '
            f"with --substance from {substances}."
        )
    key = chosen or next(iter(substances.names))
    table.journal.note(f"{table.path.name} names no substance, and was taken to hold {key}")
    return key


def _of_substance(table: Table, substances: Substances, key: str, column: int) -> Results:
    kinds = (_DETECTION, _QUANTIFICATION, _SIGN)
    limit, other, sign = (_column(table, substances.headings(key, words)) for words in kinds)
    return Results(key, column, limit, other, sign)


def _with_companions(table: Table, substance: str | None, column: int) -> Results:
    """A table's only column of results owns the columns of limits and signs."""
    signs = [one for one in _sign_columns(table) if one != column]
    sign = table.only(signs, "keep one column of signs") if signs else _column(table, _SIGN)
    limits = _column(table, _DETECTION), _column(table, _QUANTIFICATION)
    return Results(substance, column, *limits, sign)


def _with_common_columns(table: Table, own: Results) -> Results:
    """By their headings alone, since a column of bare signs may be another substance's."""
    common = (_column(table, words) for words in (_DETECTION, _QUANTIFICATION, _SIGN))
    limit, other, sign = (b if a is None else a for a, b in zip(own[2:], common, strict=True))
    return Results(own.substance, own.value, limit, other, sign)


def _sign_columns(table: Table) -> list[int]:
    return [one for one in range(len(table.headings)) if any(map(is_sign, set(table.cells(one))))]


def _refuse_stray_signs(table: Table, results: list[Results]) -> None:
    """A < beside a result, if it were passed over, would turn a limit into a measurement."""
    for column in set(_sign_columns(table)) - {one.sign for one in results}:
        for one in results:
            if abs(one.value - column) == 1 and one.sign is None:
                raise InputError(
                    f'{table.path}: column {column + 1} holds < or >, beside "'
                    f'{table.headings[one.value]}". Head it "{one.substance} qualifier" if it '
                    "belongs to that column, or else remove it."
                )
