"""The soil under the plume: V-73 to V-76, X-63 to X-71 and V-96."""

from typing import NamedTuple

import numpy as np

from shanel.chemistry.media import PorousMedium
from shanel.chemistry.partitioning import bulk_water_ratio, phase_fractions
from shanel.chemistry.rates import decay_rate, hydrolysis_rate
from shanel.chemistry.volatility import air_water_ratio
from shanel.project.substance import Substance
from shanel.screening.boxes import mean_remaining
from shanel.screening.local.air import gas_velocity_m_day
from shanel.screening.local.scenario import DAYS, Scenario
from shanel.units import M3_PER_L, M_PER_MM, SECONDS_PER_DAY

_SERIES_BELOW = 1e-5  # of rate × time, where V-73 loses its digits


class Losses(NamedTuple):
    """The terms of V-76, each a day and of all that the soil holds."""

    volatilisation: float
    runoff: float
    leaching: float
    erosion: float
    resuspension: float
    decay: float


def losses_of(substance: Substance, scenario: Scenario) -> Losses:
    soil, medium = scenario.soil, scenario.soil.medium()
    _, dissolved, sorbed = phase_fractions(substance, medium)
    # X-69, with FSOA / SOAF written out, so that it holds in a soil with no air too.
    in_air = float(air_water_ratio(substance, soil.ph, soil.ionic_strength_mol_l))
    gas_over_bulk = in_air / bulk_water_ratio(substance, medium)
    depths_a_day = M_PER_MM / DAYS / soil.depth_m  # for 1 mm a year
    by_rain = scenario.air.rain_mm_year * depths_a_day * dissolved / soil.water_share
    return Losses(
        volatilisation=gas_over_bulk * gas_velocity_m_day(substance, scenario) / soil.depth_m,
        runoff=soil.runoff_share * by_rain,
        leaching=soil.infiltration_share * by_rain,
        erosion=soil.erosion_mm_year * depths_a_day * sorbed,
        resuspension=soil.resuspension_mm_year * depths_a_day * sorbed,
        decay=_decay_per_s(substance, soil.ph, dissolved) * SECONDS_PER_DAY,
    )


def soil_mg_kg(deposition_mg_m2_day: float, loss_per_day: float, scenario: Scenario) -> float:
    """Per wet mass, and the mean over the years from a clean soil: V-73 and V-74."""
    soil = scenario.soil
    days, kg_m2 = soil.years * DAYS, wet_kg_l(soil.medium()) / M3_PER_L * soil.depth_m
    lost = loss_per_day * days
    kept = (1 - mean_remaining(lost)) / lost if lost > _SERIES_BELOW else 1 / 2 - lost / 6
    return deposition_mg_m2_day / kg_m2 * days * kept


def dry_kg_l(medium: PorousMedium) -> float:
    return medium.solid_share * medium.solid_density_kg_l


def wet_kg_l(medium: PorousMedium) -> float:
    """V-75, with water of 1 kg/L."""
    return dry_kg_l(medium) + medium.water_share


def _decay_per_s(substance: Substance, ph: float, dissolved_share: float) -> float:
    """A half-life in soil is the overall one. Without it, what is dissolved hydrolyses."""
    lives = substance.half_life_days
    if lives.soil is not None:
        return decay_rate(lives.soil)
    return float(hydrolysis_rate(lives.hydrolysis, np.array(ph))) * dissolved_share
