"""What the analyses of saved results share in making their answers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray

from shanel.analysis.periods import Day, Periods
from shanel.analysis.quantities import MIXTURE, QUOTIENT
from shanel.analysis.reaches import cell_columns
from shanel.analysis.saved import SavedRun
from shanel.analysis.statistics import Statistic, parse_statistic
from shanel.errors import InputError
from shanel.formats.cube import attributes_of, axes, grid_mapping, on_grid
from shanel.journal import Journal, some_of
from shanel.report.figure_words import period_words, say, title_of
from shanel.report.layout import count
from shanel.variables import Variable


def journal_for(run: SavedRun) -> Journal:
    journal = Journal()
    if warnings := run.summary["warnings"]:
        journal.note(f"The run itself gave {count(len(warnings), 'warning')}: see summary.json.")
    return journal


def titled(run: SavedRun, subject: str, *details: Periods | str) -> str:
    words = (period_words(one) if isinstance(one, Periods) else one for one in details)
    scenario = say("scenario {name}", name=run.scenario) if run.scenario else ""
    return title_of(subject, *words, scenario)


def chosen_periods(run: SavedRun, date: Day | None, start: Day | None, end: Day | None) -> Periods:
    if date is None:
        return run.periods(start, end)
    if start is not None or end is not None:
        raise InputError("Give either a date, or a start and an end.")
    return run.periods().on(date)


def chosen_statistic(name: str, periods: Periods, journal: Journal) -> Statistic:
    if (variable := str(name).replace("-", "_")) in (QUOTIENT, MIXTURE):
        raise InputError(
            f"{variable} has a value on every day. Give it as the variable, with a statistic such "
            "as p95 or mean."
        )
    statistic = parse_statistic(name)
    if statistic.kind == "q":
        note_part_years(periods, journal)
    return statistic


def note_part_years(periods: Periods, journal: Journal) -> None:
    years = np.unique(periods.starts.astype("datetime64[Y]")).astype(str)
    if parts := [year for year in years if int(year) not in periods.whole_years()]:
        journal.note(f"Left out of the n-day values, as no whole calendar year: {some_of(parts)}.")


def described(variable: Variable) -> dict[str, str]:
    """The attributes of a variable that is no map."""
    return {key: one for key, one in attributes_of(variable).items() if key != "grid_mapping"}


def maps_dataset(
    run: SavedRun, maps: Mapping[str, tuple[np.ndarray, Variable]], **leading: list[str]
) -> xarray.Dataset:
    """Values of cells on the grid. `leading` names the axes that come before the cells."""
    plane = {name: (name, *axis) for name, axis in axes(run.grid).items()}
    dataset = xarray.Dataset(coords={**leading, **plane})
    dataset["crs"] = (), np.int32(0), grid_mapping(run.grid)
    for name, (values, variable) in maps.items():
        on_map = on_grid(values, run.grid, run.index, np.float64)
        dataset[name] = (*leading, *plane), on_map, attributes_of(variable)
    return dataset


def site_coordinates(run: SavedRun, sites: dict[str, int]) -> dict[str, Any]:
    where = cell_columns(run, np.array(list(sites.values())))
    return {
        "site": list(sites),
        "lon": ("site", where["lon"], {"units": "degrees_east"}),
        "lat": ("site", where["lat"], {"units": "degrees_north"}),
    }


def times_of(periods: Periods) -> np.ndarray:
    return periods.starts.astype("datetime64[s]")
