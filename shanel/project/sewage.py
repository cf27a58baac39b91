"""`[sewage]`: where wastewater goes."""

from typing import Annotated, Literal

from pydantic import Field

from shanel.project.base import Files, NotNegative, Positive, Section, Share
from shanel.project.catchment import ValueMap, number_or_map

WASTEWATER_M3_PERSON_DAY = 0.2  # SimpleTreat's figure

Treatment = Literal["none", "primary", "secondary", "advanced"]
ShareOrMap = Annotated[float | ValueMap, number_or_map(Share)]


class Sewage(Section):
    plants: Files | None = None
    """Your own table of plants, MLIT's P22, or the EU register."""
    coverage: ShareOrMap = 1.0
    """The share of wastewater that enters a sewer."""
    septic_share: ShareOrMap = 0.0
    """The share of the rest that passes a septic tank."""
    wastewater_m3_person_day: Annotated[NotNegative, Field(le=5)] = WASTEWATER_M3_PERSON_DAY
    """For plants with no given flow, and people with no sewer. The default is SimpleTreat's."""
    combined_share: Share = 0.0
    """The share of the sewers that also carry rain. A plant's own column goes before it."""
    overflow_threshold_mm: Positive = 5.0
    """The day's runoff from paved ground above which those overflow. The default is assumed."""
    storm_hours: Annotated[Positive, Field(le=24)] = 6.0
    """How long that runoff lasts. The default is assumed."""
