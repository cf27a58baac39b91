"""The unit world of Japan. The source gives level I alone, and so none of the rates."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from shanel.chemistry.air_exchange import SOIL_AIR_FILM_M_S, SOIL_WATER_FILM_M_S
from shanel.chemistry.media import FRESHWATER, REFERENCE_TEMPERATURE_C
from shanel.project.base import IonicStrength, NotNegative, Number, Ph, Positive, Section, Share
from shanel.screening.parameters import (
    ASSUMED,
    GUIDANCE,
    OF_HALF_LIVES,
    as_in_grid_model,
    not_in_source,
    parameter,
)
from shanel.units import SECONDS_PER_DAY

_TABLE_3, _TABLE_4 = "table 3", "table 4"
_ADULT = not_in_source("assumed, for a Japanese adult")

Density = Annotated[Number, Field(ge=100, le=10_000)]  # catches kg/L


class Air(Section):
    volume_m3: Positive = parameter(4.86e14, "m³", _TABLE_4)
    residence_days: Positive = parameter(4.0, "d", ASSUMED)
    wind_m_s: NotNegative = as_in_grid_model("air", "wind_m_s", "m/s")
    rain_mm_year: NotNegative = parameter(1700.0, "mm/year", ASSUMED)
    washout_ratio: Positive = as_in_grid_model("air", "washout_ratio", "m³/m³")


class Soil(Section):
    volume_m3: Positive = parameter(1.09e10, "m³", "table 4: 3 cm deep")
    area_m2: Positive = parameter(3.63e11, "m²", _TABLE_4)
    density_kg_m3: Density = parameter(1500.0, "kg/m³", _TABLE_4)
    organic_carbon_share: Share = parameter(0.02, "", _TABLE_4)
    air_film_m_day: NotNegative = parameter(SOIL_AIR_FILM_M_S * SECONDS_PER_DAY, "m/d", GUIDANCE)
    water_film_m_day: Positive = parameter(SOIL_WATER_FILM_M_S * SECONDS_PER_DAY, "m/d", GUIDANCE)
    runoff_mm_year: NotNegative = parameter(1100.0, "mm/year", ASSUMED)
    erosion_mm_year: NotNegative = parameter(0.1, "mm/year", ASSUMED)


class Water(Section):
    volume_m3: Positive = parameter(1.23e12, "m³", "table 4: 10 m deep")
    area_m2: Positive = parameter(1.23e11, "m²", "table 4; also the sediment's")
    residence_days: Positive = parameter(40.0, "d", ASSUMED)
    light_attenuation_per_cm: Positive = as_in_grid_model(
        "river", "light_attenuation_per_cm", "1/cm"
    )


class Biota(Section):
    volume_m3: Positive = parameter(6.15e5, "m³", _TABLE_4)
    density_kg_m3: Density = parameter(1000.0, "kg/m³", _TABLE_4)


class SuspendedSolids(Section):
    volume_m3: Positive = parameter(6.15e6, "m³", _TABLE_4)
    density_kg_m3: Density = parameter(1500.0, "kg/m³", _TABLE_4)
    organic_carbon_share: Share = parameter(0.04, "", _TABLE_4)
    settling_m_day: NotNegative = as_in_grid_model("river", "settling_m_day", "m/d")


class Sediment(Section):
    volume_m3: Positive = parameter(3.69e9, "m³", "table 4: 3 cm deep")
    density_kg_m3: Density = parameter(1500.0, "kg/m³", _TABLE_4)
    organic_carbon_share: Share = parameter(0.04, "", _TABLE_4)
    resuspended_share: Share = parameter(0.4, "", f"{ASSUMED}; the rest of what settles is buried")
    pore_water_exchange_m_day: NotNegative = as_in_grid_model(
        "river", "pore_water_exchange_m_day", "m/d"
    )


class Emission(Section):
    """With none given, `World.emitted_kg_year` has a unit emission."""

    air: NotNegative | None = parameter(None, "kg/year", f"{ASSUMED}: 1,000 if none is given")
    water: NotNegative | None = parameter(None, "kg/year", f"{ASSUMED}: 1,000 if none is given")
    soil: NotNegative | None = parameter(None, "kg/year", f"{ASSUMED}: 1,000 if none is given")


class Initial(Section):
    air: NotNegative = parameter(0.0, "kg", f"{ASSUMED}; level 4")
    water: NotNegative = parameter(0.0, "kg", f"{ASSUMED}; level 4")
    soil: NotNegative = parameter(0.0, "kg", f"{ASSUMED}; level 4")
    sediment: NotNegative = parameter(0.0, "kg", f"{ASSUMED}; level 4")


class Person(Section):
    air_m3_day: NotNegative = parameter(15.0, "m³/d", _ADULT)
    water_l_day: NotNegative = parameter(2.0, "L/d", _ADULT)
    fish_g_day: NotNegative = parameter(100.0, "g/d", _ADULT)
    soil_g_day: NotNegative = parameter(0.1, "g/d", _ADULT)


class World(Section):
    amount_kg: Positive = parameter(1000.0, "kg", f"{ASSUMED}; level 1")
    emission_kg_year: Emission = Emission()
    advection: bool = parameter(True, "", "table 1; with false, nothing flows out or is buried")
    years: Annotated[Positive, Field(le=1e4)] = parameter(10.0, "years", f"{ASSUMED}; level 4")
    emission_years: NotNegative | None = parameter(None, "years", f"{ASSUMED}: all; level 4")
    steps: Annotated[int, Field(ge=1, le=10_000)] = parameter(100, "", f"{ASSUMED}; level 4")
    initial_kg: Initial = Initial()
    temperature_k: Annotated[Number, Field(ge=200, le=400)] = parameter(298.0, "K", _TABLE_3)
    gas_constant: Positive = parameter(8.31, "Pa·m³/mol/K", _TABLE_3)
    decay_temperature_c: Annotated[Number, Field(ge=-30, le=60)] = parameter(
        REFERENCE_TEMPERATURE_C, "°C", OF_HALF_LIVES
    )
    ph: Ph = parameter(FRESHWATER.ph, "", GUIDANCE)
    ionic_strength_mol_l: IonicStrength = parameter(
        FRESHWATER.ionic_strength_mol_l, "mol/L", GUIDANCE
    )
    air: Air = Air()
    soil: Soil = Soil()
    water: Water = Water()
    biota: Biota = Biota()
    suspended_solids: SuspendedSolids = SuspendedSolids()
    sediment: Sediment = Sediment()
    person: Person = Person()

    @property
    def emitted_kg_year(self) -> dict[str, float]:
        given = self.emission_kg_year.model_dump(exclude_none=True)
        return given or dict.fromkeys(Emission.model_fields, 1000.0)

    @model_validator(mode="after")
    def _has_something(self) -> Self:
        is_emitted = any(self.emitted_kg_year.values()) and self.emission_years != 0
        if not (is_emitted or any(self.initial_kg.model_dump().values())):
            raise ValueError("Nothing is emitted; give an emission_kg_year and years above 0")
        return self
