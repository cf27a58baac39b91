"""What a run returns."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from shanel.api.analyses import Analyses
from shanel.api.projects import Location
from shanel.errors import InputError
from shanel.formats.result_folder import FLOW, REPORT, SUMMARY, read_summary
from shanel.formats.scenario_results import file_of, summary_of
from shanel.formats.staging import UNFINISHED, settle
from shanel.journal import stamp_of
from shanel.report import text

if TYPE_CHECKING:
    import xarray

    from shanel.analysis.periods import Day
    from shanel.analysis.saved import SavedRun
    from shanel.analysis.sites import Sites
    from shanel.api.answer import Answer


class Results(Analyses):
    """A finished run, from `run` or `open_results`. `print` gives its summary.

    `folder` is where it is, and `summary` is `summary.json` as a dict. The NetCDF files are read as
    they are used. A `with` block closes them at its end.
    """

    def __init__(self, folder: Path, summary: dict[str, Any], scenario: str | None = None) -> None:
        self.folder = folder.absolute()
        self.summary = summary_of(summary, scenario)
        self._whole, self._scenario = summary, scenario
        self._shown_as = folder
        self._stamp = self._stamp_now()
        self._opened: dict[str, xarray.Dataset] = {}
        self._scenarios = {
            name: Results(folder, summary, name) for name in self.summary.get("scenarios", {})
        }

    @property
    def flow(self) -> "xarray.Dataset":
        """The discharge, and the maps of the network, as an xarray Dataset."""
        return self._open(FLOW)

    @property
    def substances(self) -> dict[str, "xarray.Dataset"]:
        """An xarray Dataset by substance id: concentrations, load and the maps of releases."""
        return {name: self._open(name) for name in self.summary["substances"]}

    @property
    def scenarios(self) -> dict[str, "Results"]:
        """The `Results` of each scenario, by name."""
        return dict(self._scenarios)

    def export(
        self,
        out: Location,
        *,
        variables: str | Sequence[str] | None = None,
        substances: str | Sequence[str] | None = None,
        statistics: str | Sequence[str] | None = None,
        date: "Day | None" = None,
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
        min_area_km2: float = 0,
        difference: bool = False,
        layer: str | None = None,
        overwrite: bool = False,
    ) -> "Answer":
        """Writes maps to `out`, a .gpkg, .tif, .geojson, .shp or .csv file, and lists them.

        `variables`, `substances` and `statistics` each take a name or a list; they and the other
        arguments are as for `map`. On a scenario's results, `difference` gives those less the
        baseline's. `layer` writes only "rivers", "cells", "plants", "sites" or "outline".
        """
        from shanel.api.export import export
        from shanel.report.gis_files import gis_file

        file, names = gis_file(Path(out), layer, overwrite), (substances, variables, statistics)
        return export(
            self._saved(), file, *names, date, start, end, threshold, min_area_km2, difference
        )

    def monitoring(
        self,
        table: Location,
        *,
        substance: str | None = None,
        name: str | None = None,
        unit: str | None = None,
        concentration: str = "total",
        date_order: str | None = None,
        samples: bool = False,
    ) -> "Answer":
        """Scores the run against a `table` of measurements, or with `samples` lists each one.

        `substance` picks one, and `name` is what the table calls it. `unit` is for a table with
        none. `concentration` is "total", "dissolved" or "sediment". `date_order` is "day-first" or
        "month-first", for dates that do not show which.
        """
        from shanel.api.monitoring import monitoring

        return monitoring(
            self._saved(), table, substance, name, unit, concentration, date_order, samples
        )

    def compare(
        self,
        *,
        scenarios: str | Sequence[str] | None = None,
        substance: str | None = None,
        sites: "Sites" = None,
        statistic: str = "p95",
        start: "Day | None" = None,
        end: "Day | None" = None,
        threshold: float | None = None,
        min_area_km2: float = 0,
    ) -> "Answer":
        """How each scenario changes a `statistic`, and the days and river above the threshold.

        `scenarios` takes a name or a list, and `substance` an id; by default all count.
        `threshold`, in µg/L, replaces one substance's own. Only reaches that drain `min_area_km2`
        count.
        """
        from shanel.api.comparing import comparison

        run = self._saved()
        periods = run.periods(start, end)
        return comparison(
            run, scenarios, substance, sites, statistic, threshold, min_area_km2, periods
        )

    def report(
        self,
        *,
        out: Location | None = None,
        language: str | None = None,
        monitoring: Location | None = None,
        substance: str | None = None,
        name: str | None = None,
        unit: str | None = None,
        concentration: str = "total",
        date_order: str | None = None,
        overwrite: bool = False,
    ) -> Path:
        """Writes the HTML report to `out`, by default the folder's `report.html`. Returns its path.

        `language` is "en" or "ja". `monitoring` is a table of measurements to set the model
        against, which is read with the options that follow it, as by the method of that name.
        """
        from shanel.api.monitoring import reading_of
        from shanel.api.reporting import report

        reading = reading_of(monitoring, substance, name, unit, concentration, date_order)
        target = self.folder / REPORT if out is None else Path(out)
        return report(self._saved(), target, language, reading, overwrite)

    def close(self) -> None:
        """Lets go of the files. On Windows, another run cannot replace them until then."""
        while self._opened:
            self._opened.popitem()[1].close()
        for scenario in self._scenarios.values():
            scenario.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def __str__(self) -> str:
        return text.of_run(self.summary, self._shown_as)

    def __repr__(self) -> str:
        scenario = f"of the scenario {self._scenario!r} " if self._scenario else ""
        return f"<shanel.Results {scenario}in {str(self.folder)!r}>"

    def _stamp_now(self) -> tuple[int, ...]:
        """Without the part that a backup or new permissions change."""
        return (stamp_of(self.folder / SUMMARY) or ())[:-1]

    def _require_same_run(self) -> None:
        if self._stamp_now() != self._stamp:
            raise InputError(
                f"A later run has replaced the results in {self.folder}. Give each run a "
                "folder of its own."
            )

    def _saved(self) -> "SavedRun":
        """What the analyses work on."""
        from shanel.analysis.saved import SavedRun

        self._require_same_run()
        return SavedRun(self.folder, self._whole, self._scenario)

    def _open(self, name: str) -> "xarray.Dataset":
        from shanel.formats.netcdf_file import netcdf_dataset

        if name not in self._opened:
            self._require_same_run()
            path = self.folder / file_of(self._whole, name, self._scenario)
            self._opened[name] = netcdf_dataset(path)
        return self._opened[name]


def open_results(folder: Location, *, scenario: str | None = None) -> Results:
    """The results that an earlier run wrote into `folder`, or those of one `scenario` in it."""
    settle(Path(folder))
    summary = read_summary(Path(folder))
    if summary is None and (Path(folder) / UNFINISHED).exists():
        raise InputError(
            f"The run into {folder} has not finished. Wait for it or, if it was stopped, give its "
            "command again."
        )
    if summary is None:
        raise InputError(
            f"{folder} holds no {SUMMARY} of shanel's. Give the folder of a finished run."
        )
    return Results(Path(folder), summary, scenario)
