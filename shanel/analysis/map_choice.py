"""Which maps an export holds, from the options that were given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shanel.analysis.periods import Periods
from shanel.analysis.quantities import (
    DISSOLVED,
    FISH,
    FIXED,
    IN_TIME,
    MIXTURE,
    QUOTIENT,
    WATER,
    Quantity,
    chosen_variable,
    in_words,
    quantity_of,
)
from shanel.analysis.saved import SavedRun, checked_threshold
from shanel.analysis.statistics import Statistic
from shanel.errors import InputError
from shanel.journal import Journal, some_of
from shanel.variables import MAPS, RELEASE_MAPS, SUBSTANCE_SERIES

STATIC = FIXED | {name: MAPS[name] for name in ("cell_area", "reach_length")}
_CHEMICAL = (*SUBSTANCE_SERIES, FISH, QUOTIENT, *RELEASE_MAPS)
_THRESHOLD_IN_UG_L = (WATER, DISSOLVED, QUOTIENT)
_DEFAULT_VARIABLES = ("upstream_area", "discharge", WATER)
_MEAN, _DAYS_ABOVE = Statistic("mean"), Statistic("days_above")
_OF_SUBSTANCES = (_MEAN, Statistic("p", 95), Statistic("max"))


@dataclass(frozen=True)
class MapOptions:
    """What is empty takes its default."""

    substances: Sequence[str]
    variables: Sequence[str]
    statistics: Sequence[Statistic]
    periods: Periods
    is_one_day: bool
    threshold: float | None
    difference: bool


class Subject(NamedTuple):
    """A variable and what is wanted of it. A map that does not change in time has no quantity."""

    variable: str
    substance: str | None = None
    quantity: Quantity | None = None
    statistics: Sequence[Statistic] = ()
    given_threshold: float | None = None

    @property
    def is_chemical(self) -> bool:
        return self.substance is not None or self.variable == MIXTURE


def chosen_subjects(run: SavedRun, options: MapOptions, journal: Journal) -> list[Subject]:
    """The river's own first, then substance by substance."""
    variables = _variables(run, options, journal)
    limits = _given_thresholds(variables, options.threshold)
    substances = [run.substance(name) for name in dict.fromkeys(options.substances)]
    if not set(variables) & set(_CHEMICAL):
        if substances:
            raise InputError(
                "None of these variables is one substance's. Drop the substance, or choose from: "
                f"{some_of(_CHEMICAL, 20)}."
            )
    elif not substances:
        substances = list(run.summary["substances"]) or [run.substance()]
    if len(substances) > 1 and set(limits) & set(_CHEMICAL):
        raise InputError(
            f"A threshold is for one substance. Say which is meant: {some_of(substances, 20)}."
        )
    subjects = []
    for name in variables:
        owners = substances if name in _CHEMICAL else [None]
        wanted = [Subject(name, one, given_threshold=limits.get(name)) for one in owners]
        subjects += wanted if name in STATIC else _in_time(run, wanted, options, journal)
    _require_all_used(run, subjects, options)
    subjects.sort(key=lambda one: [None, *substances].index(one.substance))
    return [one for one in subjects if one.statistics or not one.quantity]


def _variables(run: SavedRun, options: MapOptions, journal: Journal) -> list[str]:
    if options.variables:
        names = (name.replace("-", "_") for name in options.variables)
        checked = (one if one in STATIC else chosen_variable(run, one, True) for one in names)
        return list(dict.fromkeys(checked))
    first = next(iter(run.summary["substances"]), None)
    usual = [name for name in _DEFAULT_VARIABLES if first or name not in _CHEMICAL]
    if missing := [name for name in usual if not run.has(name, first)]:
        journal.note(f"Left out, as [output] variables lacks it: {some_of(missing)}.")
    return [name for name in usual if name not in missing]


def _given_thresholds(variables: list[str], given: float | None) -> dict[str, float]:
    """By variable. One number cannot be meant in several units."""
    if given is None:
        return {}
    in_time = [name for name in variables if name in IN_TIME]
    meant = in_time if len(in_time) == 1 else set(in_time) & set(_THRESHOLD_IN_UG_L)
    if not meant:
        raise InputError(
            f"A threshold is for {', '.join(_THRESHOLD_IN_UG_L)}, or for another series that is "
            "exported alone. Choose such variables, or drop the threshold."
        )
    return dict.fromkeys(meant, checked_threshold(given))


def _in_time(
    run: SavedRun, wanted: list[Subject], options: MapOptions, journal: Journal
) -> list[Subject]:
    """A substance that was not named is left out if it lacks what a quotient or fish need."""
    subjects, faults = [], []
    for one in wanted:
        notes = journal.within(str(one.substance)) if one.variable == QUOTIENT else journal
        try:
            quantity = quantity_in(run, one, options.periods, notes)
        except InputError as fault:
            faults.append(fault)
            continue
        statistics = _statistics(quantity, options, journal)
        subjects.append(one._replace(quantity=quantity, statistics=statistics))
    if faults and (options.substances or not subjects):
        raise faults[0]
    for reason in faults:
        journal.note(f"Left out: {reason}")
    return subjects


def quantity_in(run: SavedRun, subject: Subject, periods: Periods, journal: Journal) -> Quantity:
    given = subject.given_threshold
    return quantity_of(run, subject.variable, subject.substance, periods, given, journal)


def _statistics(quantity: Quantity, options: MapOptions, journal: Journal) -> list[Statistic]:
    if asked := list(dict.fromkeys(options.statistics)):
        usable = [one for one in asked if quantity.threshold or not one.needs_threshold]
        if usable != asked and (quantity.substance or options.variables):
            words = in_words(quantity.name, quantity.substance)
            journal.note(f"With no threshold, days above are not counted for {words}.")
        return usable
    if options.is_one_day:
        return [_MEAN]
    usual = [_MEAN] if quantity.name == "discharge" else [*_OF_SUBSTANCES]
    usual += [_DAYS_ABOVE] * bool(quantity.threshold)
    return quantity.series.those_given(usual, quantity.threshold, journal)


def _require_all_used(run: SavedRun, subjects: list[Subject], options: MapOptions) -> None:
    """An option that changes nothing would let the user take the file for what it is not."""
    quantities = [one.quantity for one in subjects if one.quantity]
    has_dates = options.is_one_day or len(options.periods) < len(run.periods())
    if not quantities and (options.statistics or has_dates):
        raise InputError(
            "None of these variables changes in time. Drop the statistic and the dates, or choose "
            f"from: {some_of(IN_TIME, 20)}."
        )
    any_threshold = next((one.threshold for one in quantities if one.threshold), None)
    for statistic in options.statistics:
        statistic.require_threshold(any_threshold)
