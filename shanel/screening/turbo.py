"""Turbo-SHANEL: a whole basin as one box, C = I·fw·kw / Q.

Ishikawa (AIST), development of AIST-SHANEL ver. 0.8, section 3.3.4, equation 6. It gives the form
of the model, and none of its constants.
"""

import math
from bisect import bisect_left
from typing import Annotated, NamedTuple, Self

from pydantic import Field, StrictBool, StrictInt, model_validator

from shanel.chemistry.media import FRESHWATER, SurfaceWater
from shanel.chemistry.partitioning import sorbed_fraction
from shanel.chemistry.rates import decay_rate
from shanel.chemistry.simple_treat import fate_in_plant
from shanel.project.base import IonicStrength, NotNegative, Ph, Positive, Section, Share
from shanel.project.substance import RemovalByTreatment, Substance
from shanel.screening.boxes import mean_remaining
from shanel.screening.parameters import (
    GUIDANCE,
    as_in_grid_model,
    not_in_source,
    parameter,
)
from shanel.screening.turbo_flow import Flow
from shanel.units import KG_M3_PER_UG_L, M_PER_KM, SECONDS_PER_YEAR

BY_HALF_LIFE = "half-life"
_HACK_KM, _HACK_EXPONENT = 1.27, 0.6  # Hack (1957), equation 3: 1.4·A^0.6 in miles


class River(Section):
    length_km: NotNegative | None = parameter(
        None, "km", not_in_source("if left out, 1.27·area^0.6 (Hack's law)")
    )
    velocity_m_s: Positive = parameter(0.3, "m/s", not_in_source("assumed, at low water"))
    suspended_solids_mg_l: NotNegative = as_in_grid_model("river", "suspended_solids_mg_l", "mg/L")
    organic_carbon_share: Share = parameter(FRESHWATER.organic_carbon_share, "", GUIDANCE)
    ph: Ph = parameter(FRESHWATER.ph, "", GUIDANCE)
    ionic_strength_mol_l: IonicStrength = parameter(
        FRESHWATER.ionic_strength_mol_l, "mol/L", GUIDANCE
    )


class Plants(Section):
    half_lives_days: list[Positive] = parameter(
        [15.0, 50.0, 150.0], "d", not_in_source("the EU's, by class of biodegradability")
    )
    removals: list[Share] = parameter(
        [0.92, 0.78, 0.53, 0.0],
        "",
        not_in_source("in each class; SimpleTreat at 1, 0.3, 0.1, 0 /h"),
    )
    by_half_life: StrictBool = parameter(
        False, "", not_in_source("true takes the class even where the removal is known")
    )

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.half_lives_days != sorted(set(self.half_lives_days)):
            raise ValueError("half_lives_days should rise")
        if len(self.removals) != len(self.half_lives_days) + 1:
            raise ValueError("removals needs one share for each of half_lives_days, and one beyond")
        return self


class Parameters(Section):
    national_urban_km2: Positive = parameter(
        20_000.0, "km²", not_in_source("Japan's building land (宅地), rounded")
    )
    draws: Annotated[StrictInt, Field(ge=100, le=10_000_000)] = parameter(
        100_000, "", not_in_source("of the Monte Carlo")
    )
    flow: Flow = Flow()
    river: River = River()
    plants: Plants = Plants()


class Load(NamedTuple):
    """What the basin's river and plants receive, in kg a year."""

    to_water: float
    to_sewer: float
    plant_removal: float | None = None  # of the basin's own plants, if it is known


class Outcome(NamedTuple):
    to_water_kg_year: float
    to_sewer_kg_year: float
    plant_removal: float
    removal_from: str
    emission_kg_year: float  # I
    dissolved_share: float  # fw
    remaining_share: float  # kw

    @property
    def passing_mg_s(self) -> float:
        """I·fw·kw. Over a flow in m³/s it is a concentration in µg/L."""
        kg_s = self.emission_kg_year / SECONDS_PER_YEAR
        return kg_s * self.dissolved_share * self.remaining_share / KG_M3_PER_UG_L


def national_share(area_km2: float, urban_share: float, parameters: Parameters) -> float:
    return area_km2 * urban_share / parameters.national_urban_km2


def travel_time_s(river: River, area_km2: float) -> float:
    """Down the whole main stream."""
    length_km = _HACK_KM * area_km2**_HACK_EXPONENT if river.length_km is None else river.length_km
    return length_km * M_PER_KM / river.velocity_m_s


def remaining_share(rate_per_s: float, time_s: float) -> float:
    """Of a release that is spread evenly along the river."""
    return mean_remaining(rate_per_s * time_s)


def plant_removal(substance: Substance, load: Load, plants: Plants) -> tuple[float, str]:
    """The share, and what it rests on."""
    given = substance.plant_removal
    given = given.secondary if isinstance(given, RemovalByTreatment) else given
    if not plants.by_half_life:
        if load.plant_removal is not None:
            return load.plant_removal, "project"
        if isinstance(given, float):
            return given, "plant_removal"
        if given or substance.half_life_days.plant:
            return 1 - fate_in_plant(substance).effluent, "SimpleTreat"
    half_life = substance.half_life_days.water or math.inf
    return plants.removals[bisect_left(plants.half_lives_days, half_life)], BY_HALF_LIFE


def outcome_of(substance: Substance, load: Load, area_km2: float, chosen: Parameters) -> Outcome:
    river = chosen.river
    water = SurfaceWater(
        river.ph,
        river.ionic_strength_mol_l,
        river.suspended_solids_mg_l,
        river.organic_carbon_share,
    )
    dissolved = 1 - sorbed_fraction(substance, water)
    rate = dissolved * decay_rate(substance.half_life_days.water)  # what is sorbed does not decay
    removal, basis = plant_removal(substance, load, chosen.plants)
    emission = load.to_water + load.to_sewer * (1 - removal)
    remaining = remaining_share(rate, travel_time_s(river, area_km2))
    return Outcome(load.to_water, load.to_sewer, removal, basis, emission, dissolved, remaining)
