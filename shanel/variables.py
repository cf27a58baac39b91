"""The one table of result variables: name, unit and meaning."""

import math
from typing import NamedTuple


class Variable(NamedTuple):
    unit: str  # as UDUNITS spells it
    description: str
    standard_name: str | None = None


# Means over each day, month or run. `[output] variables` chooses among these.
FLOW_SERIES = {
    "discharge": Variable(
        "m3 s-1", "flow out of the cell", "water_volume_transport_in_river_channel"
    ),
}
SUBSTANCE_SERIES = {
    "water_concentration": Variable("ug L-1", "total concentration in river water"),
    "dissolved_concentration": Variable("ug L-1", "dissolved concentration in river water"),
    "sediment_concentration": Variable("ug kg-1", "concentration in the bed, per dry mass"),
    "soil_concentration": Variable("ug kg-1", "concentration in the topsoil, per dry mass"),
    "load": Variable("kg day-1", "mass that the flow carries out of the cell"),
}
SERIES = FLOW_SERIES | SUBSTANCE_SERIES
MEDIA = tuple(name for name in SUBSTANCE_SERIES if name.endswith("_concentration"))

# Results with no daily values keep maps of these statistics of the days, as `discharge_p5`.
KEPT_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
PERCENTILE_ERROR = "percentile_error"


def kept_statistic(series: str, statistic: str) -> Variable:
    unit, subject, _ = SERIES[series]
    known = {
        "min": Variable(unit, f"lowest day: {subject}"),
        "max": Variable(unit, f"highest day: {subject}"),
        "days_above": Variable("1", f"days above the threshold: {subject}"),
        PERCENTILE_ERROR: Variable("1", f"bound on the percentiles' relative error: {subject}"),
    }
    estimate = Variable(unit, f"estimated percentile {statistic[1:]} of the days: {subject}")
    return known.get(statistic, estimate)


def rounded_up_percent(error: float) -> float:
    return math.ceil(1000 * error) / 10


def within(error: float) -> str:
    """A bound on a relative error."""
    return f"within {rounded_up_percent(error):g} %"


RELEASE_MAPS = ("local_release", "plant_release", "soil_release", "air_release")
# These do not change in time. The last two come from a check alone.
MAPS = {
    "upstream_area": Variable("km2", "area that drains through the cell"),
    "cell_area": Variable("km2", "part of the catchment that the cell stands for"),
    "reach_length": Variable("km", "length of river from the cell to its downstream cell"),
    "downstream_cell": Variable(
        "1", "downstream cell as row * columns + column, counted from 0; -1 at an outlet"
    ),
    "elevation": Variable("m", "mean height of the cell", "surface_altitude"),
    "local_release": Variable("kg year-1", "release to the river that passes no sewage plant"),
    "plant_release": Variable("kg year-1", "release to the river from sewage plants"),
    "soil_release": Variable("kg year-1", "release to soil and paved ground"),
    "air_release": Variable("kg year-1", "release to air"),
    "land_use_share": Variable("1", "share of the cell that a land use takes"),
    "layer_amount": Variable("1", "amount of a layer in the cell, in the unit of its file"),
}
