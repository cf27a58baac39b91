"""A reach or lake, and the water that enters the first. The source gives no values."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT
from shanel.project.base import NotNegative, Number, Ph, Positive, Section, Share
from shanel.screening.parameters import not_in_source, parameter
from shanel.units import M2_PER_KM2, M_PER_KM

_MADE_UP, _ASSUMED = not_in_source("made up"), not_in_source("assumed")
_AS_GRID, _GUIDANCE = not_in_source("as in the grid model"), not_in_source("the CSCL guidance's")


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
    deposition_g_m2_day: NotNegative = parameter(3.0, "g/m²/d", f"{_ASSUMED}; a lake's, net")
    catch_kg_year: NotNegative = parameter(0.0, "kg/year", "equation 25")
    bed_ug_kg: NotNegative | None = parameter(
        None, "µg/kg dry", not_in_source("steady under this water, unless given")
    )
    bed_depth_m: Positive = parameter(0.02, "m", "the source's trial value")
    bed_porosity: Annotated[Share, Field(gt=0, lt=1)] = parameter(
        FRESHWATER_SEDIMENT.water_share, "", _GUIDANCE
    )
    bed_density_kg_m3: Annotated[Number, Field(ge=1000, le=10_000)] = parameter(
        2500.0, "kg/m³", f"{_GUIDANCE}; of the grains"
    )
    bed_carbon_share: Share = parameter(FRESHWATER_SEDIMENT.organic_carbon_share, "", _GUIDANCE)
    solids_carbon_share: Share = parameter(FRESHWATER.organic_carbon_share, "", _GUIDANCE)
    pore_water_m_year: NotNegative | None = parameter(None, "m/year", "equation 24, unless given")
    volatilisation_m_day: NotNegative | None = parameter(
        None, "m/d", not_in_source("by two films; give 0 if the half-life includes it")
    )
    wind_m_s: NotNegative = parameter(3.0, "m/s", _AS_GRID)
    light_attenuation_per_cm: Positive = parameter(0.02, "1/cm", _AS_GRID)
    water_temperature_c: Annotated[Number, Field(ge=-2, le=60)] = parameter(
        20.0, "°C", not_in_source("that of the half-lives")
    )
    ph: Ph = parameter(FRESHWATER.ph, "", _GUIDANCE)
    ionic_strength_mol_l: Annotated[NotNegative, Field(le=1)] = parameter(
        FRESHWATER.ionic_strength_mol_l, "mol/L", _GUIDANCE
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
    solids_mg_l: NotNegative = parameter(15.0, "mg/L", _AS_GRID)


class Waters(Reach):
    """The one reach if there is no table, and otherwise what the table's empty cells stand for."""

    inflow: Inflow = Inflow()
