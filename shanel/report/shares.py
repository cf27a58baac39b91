"""An apportionment as tables, series and sentences."""

import numpy as np
import pandas as pd
import xarray

from shanel.analysis.quantities import UNITS, Unit
from shanel.emissions.contributors import Contributor
from shanel.report.layout import count, number
from shanel.simulation.apportionment import Apportionment, Question
from shanel.variables import SUBSTANCE_SERIES


def table_of(found: Apportionment, variable: str) -> pd.DataFrame:
    table = pd.DataFrame(list(found.means), columns=["contributor", "kind"])
    means, total = np.array(list(found.means.values())), found.total[found.counted].mean()
    table[f"mean{unit_of(variable).ending}"] = means
    table["share"] = means / (total or np.nan)
    return table


def daily_table_of(found: Apportionment, data: xarray.Dataset, variable: str) -> pd.DataFrame:
    part = f"part{unit_of(variable).ending}"
    table = data.isel(time=found.counted).to_dataframe(["time", "contributor"]).reset_index()
    names = {"time": "date", "contributor": "contributor", "part": part, "share": "share"}
    return table[list(names)].rename(columns=names)


def findings_of(found: Apportionment, question: Question) -> list[str]:
    unit, mean = unit_of(question.variable).shown, number(found.total[found.counted].mean())
    days = count(int(found.counted.sum()), "day")
    days += "" if question.above is None else f" above {question.above:g} {unit}"
    findings = [f"The mean {question.variable.replace('_', ' ')} on the {days} is {mean} {unit}."]
    if question.by != "source" and all(who.kind != question.by for who in found.means):
        origin = "passes a plant" if question.by == "plant" else "comes from a PRTR table"
        findings.append(f"None of the release {origin}, so the sources stand as they are.")
    return findings


def data_of(found: Apportionment, variable: str, days: np.ndarray) -> xarray.Dataset:
    unit = {"units": SUBSTANCE_SERIES[variable].unit}
    parts = np.array(list(found.daily.values())).reshape(-1, len(days)).T
    shares = parts / np.where(found.total > 0, found.total, np.nan)[:, None]
    return xarray.Dataset(
        {
            "total": ("time", found.total, unit),
            "part": (("time", "contributor"), parts, unit),
            "share": (("time", "contributor"), shares, {"units": "1"}),
        },
        {"time": days.astype("datetime64[ns]"), "contributor": labels_of(list(found.daily))},
    )


def unit_of(variable: str) -> Unit:
    return UNITS[SUBSTANCE_SERIES[variable].unit]


def labels_of(contributors: list[Contributor]) -> list[str]:
    """A source and a spill, say, may have one name."""
    names = [who.name for who in contributors]
    return [f"{name} ({kind})" if names.count(name) > 1 else name for name, kind in contributors]
