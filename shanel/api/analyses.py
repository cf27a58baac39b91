"""The analyses of `Results` that need nothing but the result folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shanel.analysis.periods import Day
    from shanel.analysis.saved import SavedRun
    from shanel.analysis.sites import Site, Sites
    from shanel.api.answer import Answer
    from shanel.api.projects import Location


class Analyses:
    """The methods of `Results` that read the folder's cubes, and answer from them."""

    def _saved(self) -> "SavedRun":
        raise NotImplementedError

    def map(
        self,
        *,
        variable: str | None = None,
        substance: str | None = None,
        statistic: str | None = None,
        month: int | None = None,
        date: "Day | None" = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
        min_area_km2: float = 0,
    ) -> "Answer":
        """A variable in every cell, on a `date` or as a `statistic` of the days.

        `variable` is by default "water_concentration", or "discharge" in a run with no substance.
        `substance` is needed if the run has several. `statistic` is "mean", "min", "max", "median",
        a percentile such as "p95", "days_above", "exceedance" or an n-day value such as "q355"; by
        default the mean, but "p95" for a risk. `threshold` replaces the substance's, in the
        variable's unit or in µg/L for a risk quotient. Only reaches that drain `min_area_km2`
        count. With a `month` from 1 to 12, the statistic is of that month in all the years.
        """
        from shanel.api.mapping import map_answer

        rest = date, start, end, threshold, min_area_km2, month
        return map_answer(self._saved(), variable, substance, statistic, *rest)

    def series(
        self,
        *,
        variable: str | None = None,
        substance: str | None = None,
        sites: "Sites" = None,
        statistics: str | Sequence[str] | None = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
    ) -> "Answer":
        """Daily values at `sites`, by default the run's and the outlet.

        With one or more `statistics`, the table holds those in place of the days. They, `variable`,
        `substance` and `threshold` are as for `map`.
        """
        from shanel.api.at_sites import series_answer

        run = self._saved()
        return series_answer(run, variable, substance, sites, statistics, start, end, threshold)

    def risk(
        self,
        *,
        substance: str | None = None,
        sites: "Sites" = None,
        percentile: float = 95,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
        min_area_km2: float = 0,
    ) -> "Answer":
        """How often, how far and where thresholds are exceeded, at `sites` and in the whole river.

        The risk quotient is the `percentile` of the days over the threshold. Without `substance`,
        it gives every one and their mixture. `threshold`, in µg/L, replaces one substance's own.
        Only reaches that drain `min_area_km2` count.
        """
        from shanel.api.risk import risk_answer

        run = self._saved()
        return risk_answer(run, substance, sites, percentile, start, end, threshold, min_area_km2)

    def profile(
        self,
        *,
        variable: str | None = None,
        substance: str | None = None,
        from_site: "Site | None" = None,
        to_site: "Site | None" = None,
        percentile: float = 95,
        date: "Day | None" = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
    ) -> "Answer":
        """A variable down the main stem, or `from_site` down `to_site`.

        It gives the mean and the band up to the `percentile` of the days, or the values of one
        `date`. `variable`, `substance` and `threshold` are as for `map`.
        """
        from shanel.api.profile import profile_answer

        run, ends = self._saved(), (from_site, to_site)
        return profile_answer(
            run, variable, substance, ends, percentile, date, start, end, threshold
        )

    def regression(
        self,
        *,
        substance: str | None = None,
        sites: "Sites" = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        significance: float = 0.05,
    ) -> "Answer":
        """A substance's load against the flow at `sites`, as L = aQ^b.

        b is tested against 0 and against 1, by two-sided t-tests at the level `significance`.
        """
        from shanel.api.at_sites import regression_answer

        return regression_answer(self._saved(), substance, sites, start, end, significance)

    def budget(self, *, substance: str | None = None) -> "Answer":
        """The budgets of water and all substances, or of one `substance`, over the whole run.

        It also gives the shares that leave by river, groundwater and withdrawal.
        """
        from shanel.api.budget import budget_answer

        return budget_answer(self._saved(), substance)

    def flow_duration(
        self, *, sites: "Sites" = None, start: "Day | None" = None, end: "Day | None" = None
    ) -> "Answer":
        """The 95, 185, 275 and 355-day flows at `sites`, by calendar year and on average."""
        from shanel.api.at_sites import flow_duration_answer

        return flow_duration_answer(self._saved(), sites, start, end)

    def plot(
        self,
        out: "Location",
        *,
        format: str = "png",
        language: str | None = None,
        figures: str | Sequence[str] | None = None,
        variable: str | None = None,
        substance: str | None = None,
        statistic: str | None = None,
        month: int | None = None,
        sites: "Sites" = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
        min_area_km2: float = 0,
        monitoring: "Location | None" = None,
        name: str | None = None,
        unit: str | None = None,
        concentration: str = "total",
        date_order: str | None = None,
        overwrite: bool = False,
    ) -> "Answer":
        """Writes the report's figures, and a GIF of each spill, into the folder `out`.

        `format` is "png", "svg" or "pdf". `language` is "en" or "ja"; by default the project's, or
        English. `figures` takes one or more of "map", "profile", "series", "sources", "budget",
        "gauge", "monitoring", "compare" and "spill". `variable`, `statistic`, `month`, `threshold`
        and `min_area_km2` are as for `map`, and `substance` picks one. `monitoring` is a table of
        measurements, with `name`, `unit`, `concentration` and `date_order` as for that method.
        """
        from shanel.api.monitoring import reading_of
        from shanel.api.plot_request import Request
        from shanel.api.plotting import Target, plot

        run, in_table = self._saved(), None if monitoring is None else substance
        measured = reading_of(monitoring, in_table, name, unit, concentration, date_order)
        what = variable, substance, statistic, month, sites, start, end, threshold, min_area_km2
        language = language or run.summary["project"].get("output", {}).get("language") or "en"
        target = Target(Path(out), format, language, overwrite)
        return plot(Request(run, *what, measured), figures, target)
