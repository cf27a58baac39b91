"""What `plot` is asked for, checked before anything is drawn."""

from dataclasses import dataclass
from functools import cached_property

from shanel.analysis import quantities
from shanel.analysis.month_statistics import rows_of_month
from shanel.analysis.periods import Day, Periods
from shanel.analysis.quantities import DISSOLVED, MIXTURE, QUOTIENT, WATER
from shanel.analysis.reaches import counted_cells
from shanel.analysis.saved import SavedRun
from shanel.analysis.sites import Site, Sites, listed_sites
from shanel.analysis.statistics import parse_statistic
from shanel.api.answer_parts import chosen_statistic
from shanel.api.monitoring import Reading
from shanel.errors import InputError
from shanel.journal import Journal

_OF_NO_ONE_SUBSTANCE = ("discharge", "upstream_area", "elevation", MIXTURE)


@dataclass(frozen=True)
class Request:
    """The user's options, as they were given."""

    run: SavedRun
    given_variable: str | None
    substance: str | None
    statistic: str | None
    month: int | None
    given_sites: Sites
    start: Day | None
    end: Day | None
    threshold: float | None
    min_area_km2: float
    measured: Reading | None

    def check(self, journal: Journal) -> None:
        """A wrong option is an error, where a figure that does not apply is only left out."""
        run, periods = self.run, self.periods
        if self.substance is not None or (self.threshold is not None and self.subjects != [None]):
            run.substance(self.substance)
        if self.statistic is not None:
            chosen_statistic(self.statistic, periods, journal)
        if self.month is not None:
            rows_of_month(periods, self.month)
        quantities.given_threshold(self.threshold)
        run.places(self.given_sites, journal)
        counted_cells(run, self.min_area_km2, journal)

    @cached_property
    def variable(self) -> str:
        return quantities.chosen_variable(self.run, self.given_variable, with_fixed=True)

    @cached_property
    def periods(self) -> Periods:
        return self.run.periods(self.start, self.end)

    @property
    def sites(self) -> list[Site]:
        return listed_sites(self.given_sites, self.run.site_cells)

    @property
    def substances(self) -> list[str]:
        return [self.substance] if self.substance else list(self.run.summary["substances"])

    @property
    def subjects(self) -> list[str | None]:
        """The substances that the variable is drawn for."""
        return [None] if self.variable in _OF_NO_ONE_SUBSTANCE else [*self.substances] or [None]

    @property
    def names_a_map(self) -> bool:
        return any(one is not None for one in (self.given_variable, self.statistic, self.month))

    @property
    def threshold_in_water(self) -> float | None:
        """The one given, unless it is in the unit of another variable."""
        return self.threshold if self.variable in (WATER, DISSOLVED, QUOTIENT) else None

    def statistic_of(self, variable: str, substance: str | None, month: int | None) -> str:
        """By default the one that is set against a threshold, where the results can give it."""
        if self.statistic is not None:
            return parse_statistic(self.statistic).name
        if variable not in (WATER, DISSOLVED, QUOTIENT, MIXTURE):
            return "mean"
        is_kept = variable in (WATER, QUOTIENT) and month is None and self._keeps_p95(substance)
        return "p95" if self.periods.is_daily or is_kept else "mean"

    def _keeps_p95(self, substance: str | None) -> bool:
        try:
            return self.run.series(WATER, substance, self.periods).gives(parse_statistic("p95"))
        except InputError:  # which the figure itself will tell of
            return False
