"""A PRTR source: the rows that it takes, and an allocation for each of their years."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from shanel.emissions.allocation import Allocation, Territory
from shanel.emissions.facilities import register_of_facilities
from shanel.emissions.industries import register_of_industries
from shanel.emissions.register_loads import allocate_register
from shanel.emissions.timing import Timing
from shanel.errors import InputError
from shanel.formats.addresses import PREFECTURES, prefecture_of
from shanel.formats.headings import plain
from shanel.formats.prtr import Facility, read_prtr
from shanel.journal import Journal, did_you_mean, some_of
from shanel.project.sources import Source

_NATION = ("全国", "全国計", "japan", "national", "nationwide")


def allocate_prtr(
    source: Source, territory: Territory, journal: Journal
) -> Iterator[tuple[Allocation, Timing]]:
    paths = source.prtr or []
    where = f"{source.label} ({some_of(path.name for path in paths)})"
    rows = read_prtr(paths, journal, columns=source.columns, substance=source.prtr_substance)
    if len({one.is_sum for one in rows}) > 1:
        raise InputError(f"{where}: give facilities and sums by industry a source each.")
    _warn_of_blanks(rows, source, where, journal)
    listed = {one.year for one in rows if one.year}
    rows = _of_prefectures(_of_industries(rows, source, where), source, where)
    years = _years(rows, listed, source, where, journal)
    for year in years:
        own = [one for one in rows if one.year == year or year is None]
        place = where if len(years) == 1 else f"{where}, {year}"
        if not own:
            journal.warn(f"{place}: none of this year's rows is taken, so it releases nothing.")
            continue
        if len(paths) > 1:
            _warn_of_repeats(own, place, journal)
        left_out = None
        if own[0].is_sum:
            register = register_of_industries(own, source, territory, place, journal)
        else:
            register, left_out = register_of_facilities(own, source, territory, place, journal)
        allocation = allocate_register(source.name, register, territory)
        timed = source if len(years) == 1 else _in_its_year(source, own[0], years, where, journal)
        yield replace(allocation, left_out=left_out), Timing(timed, None)


def _require(
    names: Collection[str], known: Collection[str], what: str, key: str, where: str
) -> None:
    listed = sorted(filter(None, known))
    if unknown := [name for name in names if name not in known]:
        hint = did_you_mean(unknown[0], listed)
        raise InputError(
            f'{where}: no {what} "{unknown[0]}" has this substance. Choose {key} among: '
            f"{some_of(listed, 50) or 'none, as the table has no such column'}. {hint}".rstrip()
        )


def _warn_of_blanks(rows: list[Facility], source: Source, where: str, journal: Journal) -> None:
    """A table for print gives a name on the first of its rows only."""
    for what, keys, is_used, cells in (
        ("industry", "industries and by_industry", source.industries or source.by_industry,
         (one.industry for one in rows)),
        ("prefecture", "prefectures", source.prefectures, (one.address.split()[0] for one in rows)),
    ):  # fmt: skip
        if is_used and 0 < (count := list(cells).count("")) < len(rows):
            journal.warn(
                f"{where}: the {what} is empty in {count:,} of {len(rows):,} rows, which are "
                f"passed over by {keys}. Fill it in on every row."
            )


def _of_industries(rows: list[Facility], source: Source, where: str) -> list[Facility]:
    """An industry that the source names takes its spelling, in whatever width or punctuation."""
    named = {plain(name): name for name in [*(source.industries or []), *source.by_industry]}
    spelling = {name: named.get(plain(name), name) for name in {one.industry for one in rows}}
    rows = [replace(one, industry=spelling[one.industry]) for one in rows]
    _require(source.industries or [], set(spelling.values()), "industry", "industries", where)
    _require(source.by_industry, set(spelling.values()), "industry", "by_industry", where)
    return [one for one in rows if source.industries is None or one.industry in source.industries]


def _of_prefectures(rows: list[Facility], source: Source, where: str) -> list[Facility]:
    """A table of the nation and its prefectures gives either."""
    regions = [one.address.split()[0] for one in rows]
    if source.prefectures:
        wanted = [prefecture_of(name) for name in source.prefectures]
        kept = set(wanted) & set(regions)  # one that releases none has no rows
        doubtful = [name for name in wanted if not (kept and name in PREFECTURES)]
        _require(doubtful, set(regions), "prefecture", "prefectures", where)
    else:
        kept = set(regions).intersection(_NATION) or set(regions)
    return [one for one, region in zip(rows, regions, strict=True) if region in kept]


def _years(
    rows: list[Facility], listed: set[int], source: Source, where: str, journal: Journal
) -> list[int | None]:
    """`listed` are the table's, in some of which the chosen `rows` may have nothing."""
    years = sorted({one.year for one in rows if one.year})
    if source.prtr_year and source.prtr_year not in years:
        raise InputError(
            f"{where} has no rows of this substance for {source.prtr_year}. Remove prtr_year, or "
            f"choose among: {some_of(years, 30) or 'none, as the table names no year'}."
        )
    if not years:
        return [None]
    if not source.prtr_year and len(listed) == 1:
        journal.note(f"{where}: the amounts of {years[0]} hold for the whole run.")
        return [None]
    if undated := [one.name for one in rows if not one.year]:
        raise InputError(
            f"{where}: the year is not given for {some_of(undated)}. Add a column for it."
        )
    return [source.prtr_year] if source.prtr_year else [*sorted(listed)]


def _in_its_year(
    source: Source, row: Facility, years: list[int | None], where: str, journal: Journal
) -> Source:
    month = source.first_month if "first_month" in source.model_fields_set else row.first_month
    journal.note(f"{where}: each year's amounts hold in that year, which starts in month {month}.")
    factors = {year: float(year == row.year) for year in years}
    return source.model_copy(update={"kg_per_year": factors, "first_month": month})


def _warn_of_repeats(rows: list[Facility], where: str, journal: Journal) -> None:
    """Files may overlap, or be of several years without saying so."""
    counts = Counter(
        (one.name, one.number, one.address, f"{one.lon} {one.lat}", bool(one.estimate_kg_year))
        for one in rows
    )
    if repeated := [name for (name, *_), count in counts.items() if count > 1]:
        journal.warn(
            f"{where}: listed more than once, and counted each time: {some_of(repeated)}. If the "
            "files are of different years, give each a column for the year."
        )
