"""Which maps an export holds, from the options that were given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shanel.analysis.periods import DAILY_REMEDY, Day, Periods
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, parse_statistic
from shanel.errors import InputError
from shanel.journal import Journal, no_such, some_of
from shanel.variables import RELEASE_MAPS, SERIES, SUBSTANCE_SERIES

STATIC = ("upstream_area", "cell_area", "reach_length", "elevation", *RELEASE_MAPS)
_IN_WATER = ("water_concentration", "dissolved_concentration")  # what a threshold is for
_DEFAULT_VARIABLES = ("upstream_area", "discharge", "water_concentration")
_MEAN, _DAYS_ABOVE = Statistic("mean"), Statistic("days_above")
_OF_SUBSTANCES = (_MEAN, Statistic("p", 95), Statistic("max"))


@dataclass(frozen=True)
class MapOptions:
    """What is empty takes its default."""

    substances: Sequence[str] = ()
    variables: Sequence[str] = ()
    statistics: Sequence[str] = ()
    date: Day | None = None
    start: Day | None = None
    end: Day | None = None
    threshold: float | None = None
    difference: bool = False


class Subject(NamedTuple):
    """A variable and what is wanted of it. A map that does not change in time has no statistic."""

    variable: str
    substance: str | None
    statistics: list[Statistic]
    threshold: float | None


def chosen_periods(run: SavedRun, options: MapOptions) -> Periods:
    if options.date is None:
        return run.periods(options.start, options.end)
    if options.statistics or options.start or options.end:
        raise InputError("A date is one day, so it takes no statistic, start or end. Drop either.")
    return run.periods().on(options.date)


def chosen_subjects(
    run: SavedRun, options: MapOptions, periods: Periods, journal: Journal
) -> list[Subject]:
    subjects = []
    for variable, substance in _pairs(run, options, journal):
        has_threshold = substance and variable in _IN_WATER
        threshold = run.threshold(str(substance), options.threshold) if has_threshold else None
        subject = Subject(variable, substance, [], threshold)
        if variable in SERIES:
            subject.statistics.extend(_statistics(subject, options, periods, journal))
        if subject.statistics or variable in STATIC:
            subjects.append(subject)
    _require_all_used(subjects, options, periods)
    return subjects


def _pairs(run: SavedRun, options: MapOptions, journal: Journal) -> list[tuple[str, str | None]]:
    """Variables with their substances: the river's own first, then substance by substance."""
    variables = list(dict.fromkeys(options.variables or _DEFAULT_VARIABLES))
    for variable in variables:
        if variable not in (known := [*SERIES, *STATIC]):
            raise InputError(no_such("variable", variable, known))
    chemical = [one for one in variables if one in SUBSTANCE_SERIES or one in RELEASE_MAPS]
    named = [run.substance(name) for name in dict.fromkeys(options.substances)]
    substances = named or list(run.summary["substances"])
    if options.variables and chemical and not substances:
        run.substance()  # says that there is none
    pairs: list[tuple[str, str | None]] = [(one, None) for one in variables if one not in chemical]
    pairs += [(variable, substance) for substance in substances for variable in chemical]
    if options.variables:
        return pairs
    if missing := {variable for variable, substance in pairs if not run.has(variable, substance)}:
        journal.note(f"Left out, as [output] variables lacks it: {some_of(sorted(missing))}.")
    return [pair for pair in pairs if pair[0] not in missing]


def _statistics(
    subject: Subject, options: MapOptions, periods: Periods, journal: Journal
) -> list[Statistic]:
    if options.statistics:
        asked = list(dict.fromkeys(map(parse_statistic, options.statistics)))
        usable = [one for one in asked if subject.threshold or not one.needs_threshold]
        if usable != asked and (subject.substance or options.variables):
            what = f"{subject.substance or ''} {subject.variable}".strip()
            journal.note(f"{what} has no threshold, so days above one are not counted.")
        return usable
    if options.date is not None or subject.substance is None:
        return [_MEAN]
    if not periods.is_daily:
        journal.note(
            "Only means are given. Percentiles, maxima and days above a threshold need daily "
            f"values, which these results do not hold. {DAILY_REMEDY}"
        )
        return [_MEAN]
    return [*_OF_SUBSTANCES, _DAYS_ABOVE] if subject.threshold else [*_OF_SUBSTANCES]


def _require_all_used(subjects: list[Subject], options: MapOptions, periods: Periods) -> None:
    """An option that changes nothing would let the user take the file for what it is not."""
    used = {statistic for subject in subjects for statistic in subject.statistics}
    unused = [one for one in map(parse_statistic, options.statistics) if one not in used]
    has_threshold = any(subject.threshold for subject in subjects)
    if not has_threshold and (options.threshold is not None or _count_days(unused)):
        raise InputError(
            f"A threshold is for {' or '.join(_IN_WATER)}. Export one of these, with a threshold "
            "given here or as the substance's threshold_ug_l in the project."
        )
    if not used and (unused or options.date or options.start or options.end):
        raise InputError(
            "None of these variables changes in time. Drop the statistic and the dates, or choose "
            f"from: {some_of(SERIES, 20)}."
        )
    if options.substances and not any(subject.substance for subject in subjects):
        raise InputError(
            "None of these variables is a substance's. Drop the substance, or choose from: "
            f"{some_of(SUBSTANCE_SERIES, 20)}."
        )
    for subject in subjects:
        for statistic in subject.statistics:
            statistic.check(periods, subject.threshold)


def _count_days(statistics: list[Statistic]) -> bool:
    return any(one.needs_threshold for one in statistics)
