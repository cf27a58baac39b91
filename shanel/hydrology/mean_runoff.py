"""The catchment's long-term runoff, which sizes its channels."""

import numpy as np

from shanel.journal import Journal
from shanel.project.parameters import HydrologyParameters
from shanel.units import DAYS_PER_YEAR, M_PER_MM
from shanel.weather.forcing import Weather

_ASSUMED_MM_YEAR = 500.0
_LEAST_MM_YEAR = 10.0
_SAMPLED_CELLS = 200
BASEFLOW_SHARE = 0.6  # of the land's runoff, which passes through the groundwater; assumed


def share_reaching_rivers(parameters: HydrologyParameters) -> float:
    """Of the land's runoff in the long term. The rest leaves underground."""
    return 1 - BASEFLOW_SHARE * parameters.deep_loss_share


def mean_runoff_mm_year(
    parameters: HydrologyParameters, weather: Weather, year: np.ndarray, journal: Journal
) -> float:
    """What reaches the rivers. Given, or by Turc–Pike: evaporation = P / √(1 + (P / PET)²)."""
    if parameters.mean_runoff_mm_year:
        return parameters.mean_runoff_mm_year
    reaching = share_reaching_rivers(parameters)
    if weather.has_day(year).all():
        sample = weather.on(year, slice(None, None, 1 + len(weather.latitude) // _SAMPLED_CELLS))
        rain, pet = sample.precipitation_m.mean(), sample.pet_m.mean()
        runoff_m_day = rain * (1 - pet / np.hypot(rain, pet)) if rain else 0.0
        runoff = max(round(reaching * runoff_m_day * DAYS_PER_YEAR / M_PER_MM), _LEAST_MM_YEAR)
        basis = f"estimated from the weather of the year from {year[0]}"
    else:
        runoff = round(reaching * _ASSUMED_MM_YEAR)
        basis = "assumed for lack of a whole year of weather"
    if reaching < 1:
        basis += ", less what leaves underground"
    journal.note(f"Channels are sized for a mean runoff of {runoff:,.0f} mm a year, {basis}.")
    return float(runoff)
