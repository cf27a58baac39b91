"""What can be asked of results by name: the saved variables, and those that follow from them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shanel.analysis.periods import Periods
from shanel.analysis.saved import SavedRun, checked_threshold
from shanel.analysis.series import Series
from shanel.analysis.statistics import Statistic, checked_number
from shanel.chemistry.bioconcentration import FITTED_LOG_KOW, estimated_bcf_l_kg
from shanel.errors import InputError
from shanel.journal import Journal, no_such, some_of
from shanel.variables import MAPS, RELEASE_MAPS, SERIES, Variable

WATER, DISSOLVED, FISH = "water_concentration", "dissolved_concentration", "fish_concentration"
QUOTIENT, MIXTURE = "risk_quotient", "mixture_risk"
IN_TIME = SERIES | {
    FISH: Variable("ug kg-1", "concentration in fish at equilibrium, per wet mass"),
    QUOTIENT: Variable("1", "concentration in river water over its threshold"),
    MIXTURE: Variable("1", "sum of the substances' risk quotients"),
}
FIXED = {name: MAPS[name] for name in (*RELEASE_MAPS, "upstream_area", "elevation")}


class Unit(NamedTuple):
    udunits: str
    shown: str
    ending: str  # of a column's name


UNITS = {
    one.udunits: one
    for one in (
        Unit("m3 s-1", "m³/s", "_m3_s"),
        Unit("ug L-1", "µg/L", "_ug_l"),
        Unit("ug kg-1", "µg/kg", "_ug_kg"),
        Unit("kg day-1", "kg/day", "_kg_day"),
        Unit("kg year-1", "kg/year", "_kg_year"),
        Unit("km2", "km²", "_km2"),
        Unit("m", "m", "_m"),
        Unit("1", "", ""),
    )
}


@dataclass(frozen=True)
class Quantity:
    name: str
    substance: str | None
    series: Series
    threshold: float | None = None  # in its own unit
    over_ug_l: float | None = None  # what a risk quotient is divided by

    @property
    def unit(self) -> Unit:
        return UNITS[IN_TIME[self.name].unit]

    @property
    def column(self) -> str:
        return self.name + self.unit.ending

    def amount(self, value: float) -> str:
        return f"{value:,.6g} {self.unit.shown}".rstrip()

    def column_of(self, statistic: Statistic) -> str:
        return statistic.column + ("" if statistic.needs_threshold else self.unit.ending)

    def variable_of(self, statistic: Statistic) -> Variable:
        unit = "1" if statistic.needs_threshold else self.unit.udunits
        return Variable(unit, f"{statistic.label}: {IN_TIME[self.name].description}")


def in_words(variable: str, substance: str | None) -> str:
    return variable.replace("_", " ") + (f" of {substance}" if substance else "")


def chosen_variable(run: SavedRun, variable: str | None, with_fixed: bool = False) -> str:
    """By default the concentration in water, or the flow of a run with no substance."""
    if variable is None:
        return WATER if run.summary["substances"] else "discharge"
    known = [*IN_TIME, *(FIXED if with_fixed else [])]
    name = variable.replace("-", "_")
    if name not in known:
        raise InputError(no_such("variable", variable, known))
    return name


def quantity_of(
    run: SavedRun,
    variable: str | None,
    substance: str | None,
    periods: Periods,
    threshold: float | None,
    journal: Journal,
) -> Quantity:
    """A threshold is in the variable's unit, but in µg/L for a risk quotient."""
    name = chosen_variable(run, variable)
    given = given_threshold(threshold)
    if name == MIXTURE:
        if substance is not None or given is not None:
            raise InputError(
                f"{MIXTURE} sums all substances, each over its own threshold_ug_l. Leave out the "
                f"substance and the threshold, or ask for {QUOTIENT}."
            )
        return mixture(run, periods, journal)
    if name == "discharge":
        return Quantity(name, None, run.series(name, None, periods), given)
    substance = run.substance(substance)
    if name == QUOTIENT:
        limits = {substance: _required_threshold(run, substance, given)}
        journal.note(f"The quotient is the concentration over {limits[substance]:g} µg/L.")
        quotients = _summed_quotients(run, limits, periods)
        if kept := run.series(WATER, substance, periods).kept:
            quotients = replace(quotients, kept=kept.over(limits[substance]))
        return Quantity(name, substance, quotients, 1.0, limits[substance])
    if name == FISH:
        return Quantity(name, substance, _in_fish(run, substance, periods, journal), given)
    limit = run.threshold(substance, given) if name in (WATER, DISSOLVED) else given
    return Quantity(name, substance, run.series(name, substance, periods), limit)


def given_threshold(value: float | None) -> float | None:
    return None if value is None else checked_threshold(checked_number(value, "threshold", 10))


def thresholds_of(run: SavedRun) -> dict[str, float]:
    limits = {name: run.threshold(name) for name in run.summary["substances"]}
    return {name: limit for name, limit in limits.items() if limit}


def mixture(run: SavedRun, periods: Periods, journal: Journal) -> Quantity:
    """Concentration addition. Summed day by day, since peaks need not fall on the same day."""
    limits = thresholds_of(run)
    if not limits:
        raise InputError("A mixture's risk needs substances with a threshold_ug_l, and none has.")
    if left_out := [name for name in run.summary["substances"] if name not in limits]:
        journal.warn(
            f"The mixture's risk leaves out {some_of(left_out, len(left_out))}, for lack of a "
            "threshold_ug_l, and so is too low."
        )
    terms = " + ".join(f"{name} / {limit:g} µg/L" for name, limit in limits.items())
    journal.note(f"The mixture's risk is {terms}, summed day by day.")
    return Quantity(MIXTURE, None, _summed_quotients(run, limits, periods), 1.0)


def bcf_l_kg(run: SavedRun, substance: str, journal: Journal) -> float | None:
    """The project's, or else an estimate, if there is a log Kow."""
    known = run.summary["substances"][substance]
    if (given := known["bcf_l_kg"]) is not None:
        journal.note(f"{substance}: fish hold {given:,g} L/kg times the dissolved concentration.")
        return given
    if (log_kow := known["log_kow"]) is None:
        return None
    estimate = estimated_bcf_l_kg(log_kow)
    journal.note(
        f"{substance}: with no bcf_l_kg, the factor for fish is estimated at {estimate:,.4g} L/kg "
        f"from log Kow {log_kow:g} (EU Technical Guidance Document, part II, equations 74 and 75)."
    )
    doubt = f"{substance}: the concentration in fish may be far off, as the estimate is for "
    if known["ionises"]:
        journal.warn(f"{doubt}neutral substances, and this one ionises. Give bcf_l_kg.")
    elif not FITTED_LOG_KOW[0] <= log_kow <= FITTED_LOG_KOW[1]:
        journal.warn(doubt + "a log Kow of {:g} to {:g}. Give bcf_l_kg.".format(*FITTED_LOG_KOW))
    return estimate


def _required_threshold(run: SavedRun, substance: str, given: float | None) -> float:
    if not (limit := run.threshold(substance, given)):
        raise InputError(
            f"A risk quotient needs a threshold, and {substance} has none. Give one, or set its "
            "threshold_ug_l in the project."
        )
    return limit


def _in_fish(run: SavedRun, substance: str, periods: Periods, journal: Journal) -> Series:
    factor = bcf_l_kg(run, substance, journal)
    if factor is None:
        raise InputError(
            f"The concentration in fish needs bcf_l_kg or log_kow in [substances.{substance}]. "
            "Add one, and run the project again."
        )
    dissolved = run.series(DISSOLVED, substance, periods)
    return Series(run, periods, lambda *part: factor * dissolved.read(*part).astype(float))


def _summed_quotients(run: SavedRun, limits: dict[str, float], periods: Periods) -> Series:
    parts = [(run.series(WATER, name, periods), limit) for name, limit in limits.items()]

    def read(cells: np.ndarray, part: Periods) -> np.ndarray:
        total = np.zeros((len(part), len(cells)))
        for series, limit in parts:
            total += np.divide(series.read(cells, part), limit, dtype=float)
        return total

    return Series(run, periods, read)
