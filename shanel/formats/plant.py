"""A sewage plant, whichever register it comes from."""

import math
from dataclasses import dataclass

NO_FIGURE = "no figure: serves nobody"


@dataclass(frozen=True)
class Plant:
    name: str
    lon: float
    lat: float
    population: float
    effluent_m3_day: float | None = None
    removal: float | None = None
    assumed: str | None = None  # what stands in for a population that was not given


def population_or_fallback(
    population: float, planned: float = math.nan, capacity: float = math.nan
) -> tuple[float, str | None]:
    """The people served, and what was assumed to get that figure. Unknown figures are NaN."""
    if population >= 0:
        return population, None
    if planned > 0:
        return planned, "planned population"
    if capacity > 0:
        return capacity, "capacity"
    return 0.0, NO_FIGURE
