"""`[hydrology]`, `[river]`, `[land]` and `[air]`. Their defaults are in `data/parameters.toml`."""

from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from shanel.project.base import (
    File,
    Files,
    IonicStrength,
    Month,
    NotNegative,
    Number,
    Ph,
    Positive,
    Section,
    Share,
    as_file_table,
    by_shape,
)
from shanel.project.scenarios import Factor
from shanel.project.schedule import Schedule, schedule_of
from shanel.project.substance import HalfLives

_PhOrMap = by_shape("a pH from 0 to 14, or the name of a raster", number=Ph, text=File)
WATER_TEMPERATURE_RANGE_C = (0.0, 45.0)
_WaterTemperature = Annotated[
    Number, Field(ge=WATER_TEMPERATURE_RANGE_C[0], le=WATER_TEMPERATURE_RANGE_C[1])
]


class GivenDischarge(Section):
    """A map of means, twelve monthly maps, or a daily cube."""

    file: Files
    """Rasters or NetCDF files of the flow out of each pixel."""
    variable: str | None = None
    """Needed only where a NetCDF has several maps that could be the flow."""
    unit: str | None = None
    """`"m3/s"`, `"L/s"`, `"m3/day"` or `"ft3/s"`. By default the file's own, or else m³/s."""
    losses_carry_load: bool = False
    """Whether water that is lost where the flow falls takes its share of the load."""


class LandUseTraits(Section):
    paved_share: Share
    """The part of this land use that is paved ground."""
    soil_factor: Positive
    """On `soil_capacity_mm`."""
    evaporation_factor: NotNegative
    """On the evaporation."""
    roughness_factor: Positive
    """On `overland_roughness`."""


class LandUses(Section):
    forest: LandUseTraits
    paddy: LandUseTraits
    cropland: LandUseTraits
    urban: LandUseTraits
    other: LandUseTraits


class HydrologyParameters(Section):
    discharge: Annotated[GivenDischarge, BeforeValidator(as_file_table)] | None = None
    """Given flows, which take the place of rainfall-runoff."""
    precipitation_factor: Annotated[Number, Field(ge=0.2, le=5)]
    """On the weather's precipitation, for where a gauge shows it to be off."""
    snow_temperature_c: Annotated[Number, Field(ge=-10, le=10)]
    """Where half of the precipitation is snow, and melting starts."""
    melt_mm_c_day: Positive
    """The melt for each degree above that."""
    evaporation_factor: Annotated[NotNegative, Field(le=5)]
    """On potential evaporation."""
    interception_mm: NotNegative
    """The most of a day's rain that evaporates before it reaches the soil."""
    paved_storage_mm: NotNegative
    """What a paved surface holds before it spills."""
    soil_capacity_mm: Annotated[Number, Field(ge=1)]
    """What the soil holds when it is full."""
    runoff_delay_days: Annotated[NotNegative, Field(le=4)]
    """That the soil's runoff takes to gather, on a slope of 5 %."""
    overland_threshold_mm: Positive
    """Half of so large a day's runoff flows overland."""
    overland_roughness: Positive
    """Manning's n of a whole hillside, with its hollows."""
    recharge_mm_day: Positive
    """The most that reaches the groundwater."""
    interflow_days: Positive
    """The time constant of interflow, on a slope of 5 %."""
    groundwater_days: Positive
    """The time constant of groundwater, on a slope of 5 %."""
    deep_loss_share: Share
    """The part of the groundwater's outflow that leaves underground."""
    soil_slope_exponent: Annotated[Number, Field(ge=0, le=2)]
    """Soil thins with this power of slope, above 5 %."""
    groundwater_slope_exponent: Annotated[Number, Field(ge=0, le=2)]
    """Groundwater quickens with this power of slope."""
    channel_roughness: Annotated[Positive, Field(le=1)]
    """Manning's n of the channels. A Strickler coefficient is its inverse."""
    mean_runoff_mm_year: Annotated[Number, Field(ge=10)] | None = None
    """What reaches the rivers, to size the channels. By default from the first year's weather."""
    land_use: LandUses
    """What each land use does to the values above. Open water has no soil."""


class RiverParameters(Section):
    ph: Annotated[float | Path, _PhOrMap] | None = None
    """From 0 to 14, or a raster. By default that of the guidance's fresh water, 7.6."""
    ionic_strength_mol_l: IonicStrength | None = None
    """By default that of the guidance's fresh water, 0.003."""
    water_temperature_c: Annotated[Schedule, schedule_of(_WaterTemperature)] | None = None
    """One value, twelve from January, or dated. By default it follows the air's."""
    dispersion_m2_s: NotNegative | None = None
    """Along the river, in reaches of any size. By default by Fischer's formula."""
    suspended_solids_mg_l: NotNegative
    """At mean flow."""
    solids_exponent: Annotated[Number, Field(ge=0, le=3)]
    """Solids rise with this power of flow."""
    organic_carbon_share: Share | None = None
    """Of the solids. By default the guidance's, 0.1."""
    settling_m_day: NotNegative
    """The velocity at which solids settle."""
    burial_mm_year: NotNegative
    """The bed's net growth."""
    pore_water_exchange_m_day: NotNegative
    """The velocity of diffusion between the water and the bed."""
    bed_depth_m: Annotated[Positive, Field(le=1)]
    """The bed's mixed layer."""
    lake_solids_mg_l: NotNegative
    """Suspended in lakes and behind dams, at any flow."""
    light_attenuation_per_cm: Positive
    """Decadic, for photolysis."""


class Erodibility(Section):
    forest: NotNegative
    paddy: NotNegative
    cropland: NotNegative
    urban: NotNegative
    other: NotNegative


class LandParameters(Section):
    topsoil_depth_m: Annotated[Positive, Field(le=2)]
    """The layer that a release to soil mixes into."""
    soil_ph: Ph | None = None
    """By default that of the guidance's soil, 5.9."""
    soil_carbon_share: Share | None = None
    """The topsoil's organic carbon. By default the guidance's, 0.04."""
    eroded_solids_mg_l: Erodibility
    """In the water that runs off overland, by land use."""
    subsoil_depth_m: NotNegative
    """The ground that interflow passes through."""
    subsoil_carbon_share: Share
    """Its organic carbon."""
    subsoil_decay_factor: NotNegative
    """Its rate of decay over the soil's."""
    aquifer_depth_m: NotNegative
    """The ground that groundwater passes through."""
    aquifer_carbon_share: Share
    """Its organic carbon."""
    aquifer_decay_factor: NotNegative
    """Its rate of decay over the soil's."""
    flooded_months: list[Month]
    """When paddies stand under water."""
    flood_depth_m: Annotated[NotNegative, Field(le=1)]
    """The depth of that water."""
    flooded_soil_depth_m: Annotated[Positive, Field(le=2)]
    """The soil that it is in equilibrium with."""
    paddy_drainage_mm_day: NotNegative
    """Over and through the levees, besides the runoff of rain."""
    paddy_percolation_mm_day: NotNegative
    """From a flooded paddy to the subsoil."""
    paved_film_mm: Positive
    """Dust on paved ground volatilises like soil this deep."""
    drain_hours: NotNegative
    """The time from a house to the river."""
    drain_solids_mg_l: NotNegative
    """Suspended in the drains."""
    drain_settling_share: Share
    """The part of those solids that settles, until rain flushes it."""


class AirParameters(Section):
    wind_m_s: Annotated[Positive, Field(le=30)]
    """At a height of 10 m."""
    aerosol_settling_m_day: NotNegative
    """The velocity of aerosol's dry deposition."""
    washout_ratio: Positive
    """The m³ of air that a m³ of rain clears of aerosol."""
    mixing_height_m: Annotated[Number, Field(ge=10)]
    """That a release to air mixes up to."""
    deposition_radius_km: Annotated[NotNegative, Field(le=100)]
    """How far that release is followed. With 0, all of it leaves."""


TABLES = ("hydrology", "river", "land", "air")


class SubstanceParameters(Section):
    half_life_days: HalfLives


class Parameters(Section):
    """A parameter file."""

    format_version: int
    hydrology: HydrologyParameters
    river: RiverParameters
    land: LandParameters
    air: AirParameters
    substances: dict[str, SubstanceParameters] = Field(default_factory=dict)
    scale: dict[str, Factor] = Field(default_factory=dict)  # by source
