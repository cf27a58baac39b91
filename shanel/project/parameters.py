"""`[hydrology]` and `[river]`. The defaults and their sources are in `data/parameters.toml`."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from shanel.project.base import NotNegative, Number, Positive, Section, Share, locate


class LandUseTraits(Section):
    sealed_share: Share
    soil_factor: Positive
    evaporation_factor: NotNegative
    roughness_factor: Positive


class LandUses(Section):
    forest: LandUseTraits
    paddy: LandUseTraits
    cropland: LandUseTraits
    urban: LandUseTraits
    other: LandUseTraits


class HydrologyParameters(Section):
    snow_temperature_c: Annotated[Number, Field(ge=-10, le=10)]
    melt_mm_c_day: Positive
    evaporation_factor: Annotated[NotNegative, Field(le=5)]
    interception_mm: NotNegative
    paved_storage_mm: NotNegative
    soil_capacity_mm: Annotated[Number, Field(ge=1)]
    overland_threshold_mm: Positive
    overland_roughness: Positive
    recharge_mm_day: Positive
    interflow_days: Positive
    groundwater_days: Positive
    slope_exponent: Annotated[Number, Field(ge=0, le=2)]
    channel_roughness: Annotated[Positive, Field(le=1)]  # a Strickler coefficient would be larger
    mean_runoff_mm_year: Annotated[Number, Field(ge=10)] | None = None
    land_use: LandUses


class RiverParameters(Section):
    ph: float | Path | None = None
    ionic_strength_mol_l: Annotated[Number, Field(ge=0, le=1)] | None = None
    water_temperature_c: Annotated[Number, Field(ge=0, le=45)] | None = None
    dispersion_m2_s: NotNegative | None = None
    suspended_solids_mg_l: NotNegative
    solids_exponent: Annotated[Number, Field(ge=0, le=3)]
    organic_carbon_share: Share | None = None
    settling_m_day: NotNegative
    burial_mm_year: NotNegative
    pore_water_exchange_m_day: NotNegative
    bed_depth_m: Annotated[Positive, Field(le=1)]

    @field_validator("ph", mode="before")
    @classmethod
    def _number_or_map(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, str) and value.replace(".", "").isdigit():
            raise ValueError("should be a number without quotes")
        if isinstance(value, str | Path):
            return locate(value, info)
        if value is None or (type(value) in (int, float) and 0 <= value <= 14):
            return value
        raise ValueError("should be a pH from 0 to 14, or the name of a raster")


class Parameters(Section):
    """A parameter file."""

    format_version: int
    hydrology: HydrologyParameters
    river: RiverParameters
