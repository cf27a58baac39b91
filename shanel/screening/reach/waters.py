"""A reach or lake, and the water that enters the first. The source gives no values."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT, REFERENCE_TEMPERATURE_C
from shanel.project.base import IonicStrength, NotNegative, Number, Ph, Positive, Section, Share
from shanel.screening.parameters import (
    ASSUMED,
    GUIDANCE,
    OF_HALF_LIVES,
    as_in_grid_model,
    not_in_source,
    parameter,
)
from shanel.units import M2_PER_KM2, M3_PER_L, M_PER_KM

_MADE_UP = not_in_source("made up")


class Reach(Section):
    """The kind and each number may be a column of a table of reaches."""

    kind: Literal["river", "lake"] = parameter(
        "river", "", "a river settles by equations 17 to 21, and a lake by 22"
    )
    length_km: Positive = parameter(10.0, "km", _MADE_UP)
    width_m: Positive = parameter(30.0, "m", _MADE_UP)
    area_km2: Positive | None = parameter(None, "km²", "length × width, unless given")
    depth_m: Positive = parameter(1.0, "m", _MADE_UP)
    tributary_m3_s: NotNegative = parameter(0.0, "m³/s", "equation 1; it joins at the top")
    tributary_ug_l: NotNegative = parameter(0.0, "µg/L", "equation 1")
    tributary_solids_mg_l: NotNegative | None = parameter(
        None, "mg/L", not_in_source("the main stream's, unless given")
    )
    withdrawal_m3_s: NotNegative = parameter(0.0, "m³/s", not_in_source("taken at the bottom"))
    outflow_solids_mg_l: NotNegative | None = parameter(
        None, "mg/L", "equation 21; as in the inflow, unless given"
    )
    resuspension_as_printed: StrictBool = parameter(
        False, "", "true takes equation 18's c₂ / ρ, which overlooks the bed's pores"
    )
    deposition_g_m2_day: NotNegative = parameter(3.0, "g/m²/d", f"{ASSUMED}; a lake's, net")
    catch_kg_year: NotNegative = parameter(0.0, "kg/year", "equation 25")
    bed_ug_kg: NotNegative | None = parameter(
        None, "µg/kg dry", not_in_source("steady under this water, unless given")
    )
    bed_depth_m: Positive = parameter(0.02, "m", "the source's trial value")
    bed_porosity: Annotated[Share, Field(gt=0, lt=1)] = parameter(
        FRESHWATER_SEDIMENT.water_share, "", GUIDANCE
    )
    bed_density_kg_m3: Annotated[Number, Field(ge=1000, le=10_000)] = parameter(
        FRESHWATER_SEDIMENT.solid_density_kg_l / M3_PER_L, "kg/m³", f"{GUIDANCE}; of the grains"
    )
    bed_carbon_share: Share = parameter(FRESHWATER_SEDIMENT.organic_carbon_share, "", GUIDANCE)
    solids_carbon_share: Share = parameter(FRESHWATER.organic_carbon_share, "", GUIDANCE)
    pore_water_m_year: NotNegative | None = parameter(None, "m/year", "equation 24, unless given")
    volatilisation_m_day: NotNegative | None = parameter(
        None, "m/d", not_in_source("by two films; give 0 if the half-life includes it")
    )
    wind_m_s: NotNegative = as_in_grid_model("air", "wind_m_s", "m/s")
    light_attenuation_per_cm: Positive = as_in_grid_model(
        "river", "light_attenuation_per_cm", "1/cm"
    )
    water_temperature_c: Annotated[Number, Field(ge=-2, le=60)] = parameter(
        REFERENCE_TEMPERATURE_C, "°C", OF_HALF_LIVES
    )
    ph: Ph = parameter(FRESHWATER.ph, "", GUIDANCE)
    ionic_strength_mol_l: IonicStrength = parameter(
        FRESHWATER.ionic_strength_mol_l, "mol/L", GUIDANCE
    )

    @property
    def area_m2(self) -> float:
        if self.area_km2 is None:
            return self.length_km * M_PER_KM * self.width_m
        return self.area_km2 * M2_PER_KM2

    @property
    def volume_m3(self) -> float:
        return self.area_m2 * self.depth_m

    @property
    def bed_solids_kg_m3(self) -> float:
        return (1 - self.bed_porosity) * self.bed_density_kg_m3

    @model_validator(mode="after")
    def _has_water_for_its_load(self) -> Self:
        if self.tributary_ug_l and not self.tributary_m3_s:
            raise ValueError("tributary_ug_l needs the tributary's flow; give tributary_m3_s")
        return self


class Inflow(Section):
    m3_s: NotNegative = parameter(10.0, "m³/s", _MADE_UP)
    ug_l: NotNegative = parameter(1.0, "µg/L", _MADE_UP)
    solids_mg_l: NotNegative = as_in_grid_model("river", "suspended_solids_mg_l", "mg/L")


class Waters(Reach):
    """The one reach if there is no table, and otherwise what the table's empty cells stand for."""

    inflow: Inflow = Inflow()
