"""The result variables, from their table."""

from collections.abc import Iterator

from shanel import variables

from .markdown import prose, table


def paragraphs() -> Iterator[str]:
    yield "# Result variables"
    yield (
        "[Results](../results.md) describes the files that hold them, and "
        "[Analysing results](../analysis.md#variables-and-statistics) what is derived from them. "
        "Units are spelt as in the files: `ug L-1` is µg/L, and `1` a pure number."
    )
    yield "## Series"
    yield "Means over each day, each month or the run, as [`[output]`](keys.md#output) chooses."
    yield _table(variables.SERIES)
    yield "## Maps"
    yield "These do not change in time. Those of land use and layers come from `check` alone."
    yield _table(variables.MAPS)
    yield "## Statistics of the days"
    yield (
        "[Results without daily values](../results.md#statistics-of-the-days) have these maps. "
        "`discharge` has the same, but for the days above."
    )
    series = "water_concentration"
    percentiles = [f"p{level}" for level in variables.KEPT_PERCENTILES]
    kept = ["min", "max", *percentiles, variables.PERCENTILE_ERROR, "days_above"]
    yield _table({f"{series}_{one}": variables.kept_statistic(series, one) for one in kept})


def _table(named: dict[str, variables.Variable]) -> str:
    rows = [(f"`{name}`", f"`{one.unit}`", prose(one.description)) for name, one in named.items()]
    return table(["name", "unit", "meaning"], rows)
