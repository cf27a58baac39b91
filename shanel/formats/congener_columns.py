"""Which columns of a table of congeners hold which sample, its limits and its unit."""

import re
from collections.abc import Iterable

from shanel.errors import InputError
from shanel.formats.congener_layout import Layout, Role, role_of
from shanel.formats.congener_units import unit_in, without_unit
from shanel.formats.congener_values import Columns
from shanel.formats.headings import plain, quoted
from shanel.formats.layout import is_numeric
from shanel.formats.table import Table
from shanel.journal import some_of

_MAY_BE_SAMPLES = (Role.UNKNOWN, Role.SAMPLE, Role.NAME)
_RESULT_WORDS = re.compile(
    r"実測(?:濃度|値)?|濃度|測定値|測定結果|分析値|分析結果|\b(?:measured|conc(?:entration|\.)?|results?"
    r"|value)(?![a-z])",
    re.IGNORECASE,
)


def columns_with(table: Table, role: Role) -> list[int]:
    return table.headed(lambda heading: role_of(heading) is role)


def sample_columns(layout: Layout, keys: list[int]) -> dict[str, Columns]:
    """By the sample's name, which may be empty. `keys` are the columns that name a row's sample."""
    table = layout.table
    values = _value_columns(layout, keys)
    names = [_sample_name(table.headings[column]) for column in values]
    if len(values) > 1 and (not all(names) or len(set(names)) < len(names)):
        raise InputError(
            f"{table.path}: the columns of results do not each have a name of their own "
            f"({some_of(repr(table.headings[one]) for one in values)}); head each with its "
            "sample's name. In a CSV file, a name or number with a comma needs quotation marks"
        )
    roles = Role.DETECTION, Role.QUANTIFICATION, Role.FACTOR
    others = (_paired(table, names, columns_with(table, role)) for role in roles)
    return dict(zip(names, map(Columns, values, *others), strict=True))


def unit_of(layout: Layout, columns: Columns) -> str | None:
    """Of a sample's results. All that give a unit for them or their limits must agree."""
    table = layout.table
    beside = [*layout.names, *columns_with(table, Role.SAMPLE), *columns_with(table, Role.UNIT)[:1]]
    cells = {cell: None for column in beside for cell in table.cells(column)}
    own = _units([table.headings[columns.value], *cells])
    titles = [*table.titles, *(table.headings[column] for column in layout.names)]
    titled = _units(part for title in titles for part in re.split(r"[,、;]", title))
    plain_ones = [unit for unit in titled if "TEQ" not in unit]
    is_result = role_of(table.headings[columns.value]) is Role.RESULT
    units = own or plain_ones or ([] if is_result else titled)
    if any("TEQ" in unit for unit in units):
        raise _already_equivalents(table)
    units += _units(table.headings[column] for column in columns[1:3] if column is not None)
    if len({unit.partition("-")[0] for unit in units}) > 1:
        raise InputError(
            f"{table.path}: one sample's results and limits are in different units "
            f"({some_of(dict.fromkeys(units))}); give them all in one"
        )
    return units[0] if units else None


def _units(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(unit_in, texts))))


def _already_equivalents(table: Table) -> InputError:
    return InputError(
        f"{table.path} gives toxic equivalents (TEQ), which would be weighted twice; give the "
        'measured concentrations, under a heading such as "concentration (pg/g)" or 実測濃度'
    )


def _value_columns(layout: Layout, keys: list[int]) -> list[int]:
    """Those headed as results, or else all that are nothing else."""
    table = layout.table
    roles = {
        column: role_of(heading)
        for column, heading in enumerate(table.headings)
        if column not in (*keys, *layout.names) and (heading or any(table.cells(column)))
    }
    right = [column for column in roles if column > layout.names[-1]]
    headed = [column for column in right if roles[column] is Role.RESULT]
    values = headed or [column for column in right if roles[column] in _MAY_BE_SAMPLES]
    if not values and Role.EQUIVALENT in roles.values():
        raise _already_equivalents(table)
    if not values:
        raise InputError(
            f"{table.path} has no column of results to the right of the congeners. "
            f'{table.its_headings} Head the right one "concentration".'
        )
    for column in roles:
        if column not in values and any(map(is_numeric, table.cells(column))):
            _report_unread(table, column, is_left=column not in right)
    return values


def _report_unread(table: Table, column: int, is_left: bool) -> None:
    heading = table.headings[column]
    role, unread = role_of(heading), f'{table.path.name}: "{heading}" was not read'
    if not heading and not is_left:
        row = next(row for row, cell in enumerate(table.cells(column)) if is_numeric(cell))
        raise InputError(
            f"{table.path}, line {table.line(row)}: a number has no heading; add one, or put "
            "quotation marks around a name or number that holds a comma"
        )
    if heading and role in (*_MAY_BE_SAMPLES, Role.RESULT):
        remedy = "move it after the congeners" if is_left else 'add "concentration" to its heading'
        table.journal.warn(f"{unread}; if it is a sample, {remedy}")
    elif role in (Role.EQUIVALENT, Role.OTHER):
        table.journal.note(unread)


def _sample_name(heading: str) -> str:
    return " ".join(_RESULT_WORDS.sub(" ", without_unit(heading)).split()).strip("_-, ")


def _paired(table: Table, names: list[str], columns: list[int]) -> list[int | None]:
    """Each sample's column of limits or factors: under its name, or one for all, or in order."""
    owners = {column: _owner(table.headings[column], names) for column in columns}
    common = [column for column in columns if owners[column] is None]
    if len(common) == len(columns) == len(names):
        return [*columns]
    owned = [owner for owner in owners.values() if owner is not None]
    if len(common) > 1 or len(set(owned)) < len(owned):
        raise InputError(
            f"{table.path}: it is not clear which sample each of "
            f"{some_of(quoted(table.headings[one] for one in columns))} belongs to; keep one for "
            "all samples, or one for each with the sample's name in its heading"
        )
    by_name = {owner: column for column, owner in owners.items()}
    if common and len(names) > 1:
        table.journal.note(f'{table.path.name}: "{table.headings[common[0]]}" serves all samples')
    return [by_name.get(name, by_name.get(None)) for name in names]


def _owner(heading: str, names: list[str]) -> str | None:
    text = _sample_name(heading)
    found = [
        name
        for name in names
        if plain(name) and re.search(rf"(?<![a-zA-Z\d]){re.escape(name)}(?![a-zA-Z\d])", text)
    ]
    return max(found, key=len, default=None)
