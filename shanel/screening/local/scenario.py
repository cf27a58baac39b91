"""The parameters of the scenario around a source."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shanel.chemistry.atmosphere import Atmosphere
from shanel.chemistry.food_chain import CATTLE_GUT_PH, MEAT, MILK, Biotransfer
from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT, SEAWATER, SOIL, sediment_under
from shanel.chemistry.media import PorousMedium as Porous
from shanel.chemistry.media import SurfaceWater as Surface
from shanel.project.base import IonicStrength, NotNegative, Number, Ph, Positive, Section, Share
from shanel.project.substance import LogKow
from shanel.screening.local.plant_parameters import Cell, Crops, SomeShare
from shanel.screening.parameters import not_in_source, parameter
from shanel.units import M_PER_KM

DAYS = 365  # of the guidance's year
STANDARD_AIR_MG_M3_PER_KG_DAY = 2.78e-4  # EU Technical Guidance Document, at 100 m

_AIR = Atmosphere()
_PARTICLE_PH = "X-28 to X-30: 0.6 below the water's for acids, 4.5 for bases, 5 for ampholytes"


def _from_eu(what: str) -> str:
    return not_in_source(f"EU Technical Guidance Document, {what}")


def _from_simplebox(what: str) -> str:
    return not_in_source(f"SimpleBox, {what}")


class Air(Section):
    mg_m3_per_t_year: Positive = parameter(
        STANDARD_AIR_MG_M3_PER_KG_DAY * 1000 / DAYS,
        "mg/m3 per t/year",
        _from_eu("100 m from the source; a of X-50"),
    )
    radius_km: Annotated[Number, Field(gt=0, le=100)] = parameter(1, "km", "V-53: 1 to 10")
    fence_m: NotNegative = parameter(100, "m", "V-53: where the area starts")
    rainy_days: Annotated[Number, Field(gt=0, le=DAYS)] = parameter(100, "d/year", "V-49")
    rain_mm_year: NotNegative = parameter(1500, "mm/year", "V-61: 15 mm a rainy day")
    ground_over_column: Positive = parameter(2.4, "", "Kc of V-69")
    washout_ratio: NotNegative = parameter(2e5, "", "CEP of V-68")
    film_m_day: Positive = parameter(120, "m/d", _from_eu("over soil; KG of X-61"))
    settling_m_day: NotNegative = parameter(86.4, "m/d", _from_simplebox("of aerosol; Vd of V-58"))
    sorption: Literal["junge", "harner-bidleman"] = parameter("junge", "", "X-44")
    junge_pa: Positive = parameter(_AIR.junge_pa, "Pa", "X-45")
    solid_share: SomeShare = parameter(_AIR.solid_share, "m3/m3", "table X-14")
    aerosol_water_share: SomeShare = parameter(_AIR.aerosol_water_share, "m3/m3", "table X-14")
    cloud_share: SomeShare = parameter(_AIR.cloud_share, "m3/m3", "table X-14")
    aerosol_ph: Ph = parameter(_AIR.aerosol_ph, "", "table X-15")
    cloud_ph: Ph = parameter(_AIR.cloud_ph, "", "table X-15")
    ionic_strength_mol_l: IonicStrength = parameter(
        _AIR.ionic_strength_mol_l, "mol/L", "table X-17"
    )
    solid_density_kg_l: Positive = parameter(_AIR.solid_density_kg_l, "kg/L", "table X-19")
    organic_carbon_share: Share = parameter(_AIR.organic_carbon_share, "kg/kg", "table X-20")

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.radius_km * M_PER_KM <= self.fence_m:
            raise ValueError("radius_km does not reach beyond fence_m; raise it")
        return self

    def medium(self) -> Atmosphere:
        shared = self.model_dump(include=set(vars(_AIR)))
        return Atmosphere(**shared, by_junge=self.sorption == "junge")


class Soil(Section):
    years: Positive = parameter(10, "year", "V-73: the time of the mean")
    depth_m: Positive = parameter(0.2, "m", "V-74")
    ph: Ph = parameter(SOIL.ph, "", "table X-15")
    particle_ph: Ph | None = parameter(None, "", _PARTICLE_PH)
    ionic_strength_mol_l: IonicStrength = parameter(
        SOIL.ionic_strength_mol_l, "mol/L", "table X-17"
    )
    air_share: Share = parameter(SOIL.air_share, "m3/m3", "X-63")
    water_share: SomeShare = parameter(SOIL.water_share, "m3/m3", "X-63")
    solid_density_kg_l: Positive = parameter(SOIL.solid_density_kg_l, "kg/L", "table X-19")
    organic_carbon_share: Share = parameter(SOIL.organic_carbon_share, "kg/kg", "table X-20")
    air_film_m_day: NotNegative = parameter(0.48, "m/d", "KASLSA of X-61")
    water_film_m_day: Positive = parameter(4.8e-5, "m/d", "KASLSW of X-61")
    runoff_share: Share = parameter(0.25, "", _from_simplebox("of the rain; for V-89"))
    infiltration_share: Share = parameter(0.25, "", _from_simplebox("of the rain; for V-91"))
    erosion_mm_year: NotNegative = parameter(0.03, "mm/year", _from_simplebox("for V-94"))
    resuspension_mm_year: NotNegative = parameter(0, "mm/year", not_in_source("assumed, for V-95"))

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.air_share + self.water_share >= 1:
            raise ValueError("air_share and water_share leave no room for solids; lower one")
        if self.runoff_share + self.infiltration_share > 1:
            raise ValueError("runoff_share and infiltration_share are more than all the rain")
        return self

    def medium(self) -> Porous:
        return Porous(**self.model_dump(include=set(vars(SOIL))))


class Transfer(Section):
    intercept: Annotated[Number, Field(ge=-20, le=0)] = parameter(..., "", "X-91, X-92")
    least_log_d: LogKow = parameter(..., "", "X-91, X-92")
    most_log_d: LogKow = parameter(..., "", "X-91, X-92")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.least_log_d > self.most_log_d:
            raise ValueError("least_log_d is above most_log_d; swap them")
        return self

    def regression(self) -> Biotransfer:
        return Biotransfer(**self.model_dump())


class Cattle(Section):
    gut_ph: Ph = parameter(CATTLE_GUT_PH, "", "table X-16")
    beef_grass_kg_day: NotNegative = parameter(16.9, "kg/d", _from_eu("dry; for V-118"))
    dairy_grass_kg_day: NotNegative = parameter(16, "kg/d", "V-121, dry")
    grass_wet_over_dry: Positive = parameter(4, "", "V-121")
    soil_kg_day: NotNegative = parameter(0.41, "kg/d", "V-121, dry")
    air_m3_day: NotNegative = parameter(122, "m3/d", "V-121")
    beef: Transfer = Transfer(**MEAT._asdict())
    milk: Transfer = Transfer(**MILK._asdict())


class Water(Section):
    ph: Ph = parameter(FRESHWATER.ph, "", "table X-15")
    ionic_strength_mol_l: IonicStrength = parameter(
        FRESHWATER.ionic_strength_mol_l, "mol/L", "table X-17"
    )
    suspended_solids_mg_l: NotNegative = parameter(FRESHWATER.suspended_solids_mg_l, "mg/L", "X-95")
    organic_carbon_share: Share = parameter(FRESHWATER.organic_carbon_share, "kg/kg", "table X-20")

    def medium(self) -> Surface:
        return Surface(**self.model_dump(include=set(vars(FRESHWATER))))


class River(Water):
    flow_m3_s: Positive = parameter(20.85, "m3/s", "X-93; for a PRTR release it has 4.35")
    ecological_flow_m3_s: Positive = parameter(13.47, "m3/s", "X-97")


class Sea(Water):
    ph: Ph = parameter(SEAWATER.ph, "", "table X-15")
    ionic_strength_mol_l: IonicStrength = parameter(
        SEAWATER.ionic_strength_mol_l, "mol/L", "table X-17"
    )
    dilution: Annotated[Number, Field(ge=1)] = parameter(10, "", "V-124, of river water")
    flow_m3_s: Positive = parameter(43.5, "m3/s", "X-94, for a release to the sea")


class Sediment(Section):
    water_share: Annotated[Share, Field(gt=0, lt=1)] = parameter(
        FRESHWATER_SEDIMENT.water_share, "m3/m3", "table X-14"
    )
    solid_density_kg_l: Positive = parameter(
        FRESHWATER_SEDIMENT.solid_density_kg_l, "kg/L", "table X-19"
    )
    organic_carbon_share: Share = parameter(
        FRESHWATER_SEDIMENT.organic_carbon_share, "kg/kg", "table X-20"
    )
    ph: Ph | None = parameter(None, "", "table X-15: that of the water above")
    particle_ph: Ph | None = parameter(None, "", _PARTICLE_PH)
    ionic_strength_mol_l: IonicStrength | None = parameter(
        None, "mol/L", "table X-17: that of the water above"
    )

    def under(self, water: Water) -> Porous:
        return replace(sediment_under(water.medium()), **self.model_dump(exclude_none=True))


class Scenario(Section):
    air: Air = Air()
    soil: Soil = Soil()
    crops: Crops = Crops()
    cell: Cell = Cell()
    cattle: Cattle = Cattle()
    river: River = River()
    sea: Sea = Sea()
    sediment: Sediment = Sediment()
