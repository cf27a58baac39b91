"""Crops, grass, beef and milk, in mg per kg of fresh mass: V-98 to V-121."""

from shanel.chemistry.crop_uptake import Uptake
from shanel.chemistry.neutral_form import log_d_at
from shanel.project.substance import Substance
from shanel.screening.boxes import mean_remaining
from shanel.screening.local.air import Year
from shanel.screening.local.scenario import Scenario
from shanel.screening.local.soil import dry_kg_l, wet_kg_l
from shanel.units import M3_PER_L


def in_crops(
    substance: Substance, log_kow: float, year: Year, pore_water_mg_l: float, scenario: Scenario
) -> dict[str, float]:
    crops = scenario.crops
    uptake = Uptake(substance, log_kow, scenario.cell.plant(), scenario.soil.medium())
    rcf, tscf, k_leaf_air = uptake.rcf_l_kg(), uptake.tscf(), uptake.k_leaf_air()
    log_d = log_d_at(substance, log_kow, scenario.soil.ph)
    inside = crops.lipophilic_factor if log_d >= crops.lipophilic_log_d else 1.0  # VG
    # V-112: what enters a leaf in a day, over the mass that is cleared of it in a day.
    exchange_m3_day = crops.conductance_m_day * crops.leaf_area_m2
    cleared_m3_day = exchange_m3_day / k_leaf_air
    cleared_m3_day += crops.leaf_volume_m3 * (crops.metabolism_per_day + crops.growth_per_day)
    cleared_kg_day = cleared_m3_day * crops.density_kg_m3
    by_gas = year.mean("gas_mg_m3") * exchange_m3_day / cleared_kg_day
    by_roots = pore_water_mg_l / M3_PER_L * tscf * crops.transpiration_m3_day / cleared_kg_day
    by_particles = _from_particles(year, scenario)
    return {
        "root_crop_mg_kg": pore_water_mg_l * rcf * inside,  # V-98
        "leaf_crop_mg_kg": by_particles + (by_gas + by_roots) * inside,  # V-101
        "protected_crop_mg_kg": by_roots * inside,  # V-117
        "grass_mg_kg": by_particles + by_gas + by_roots,  # V-102
        "grass_by_particles_mg_kg": by_particles,
        "grass_by_gas_mg_kg": by_gas,
        "grass_by_roots_mg_kg": by_roots,
        "log_d_soil": log_d,
        "crop_correction": inside,
        "rcf": rcf,
        "tscf": tscf,
        "k_leaf_air": k_leaf_air,
    }


def in_cattle(
    substance: Substance, log_kow: float, around: dict[str, float], scenario: Scenario
) -> dict[str, float]:
    """V-118 and V-121, from the concentrations in grass, soil and air."""
    cattle, soil = scenario.cattle, scenario.soil.medium()
    in_dry_grass = around["grass_mg_kg"] * cattle.grass_wet_over_dry
    in_dry_soil = around["soil_mg_kg"] * wet_kg_l(soil) / dry_kg_l(soil)  # V-120
    others_mg_day = in_dry_soil * cattle.soil_kg_day + around["air_mg_m3"] * cattle.air_m3_day
    log_d = log_d_at(substance, log_kow, cattle.gut_ph)
    to_meat, to_milk = (one.regression().day_kg(log_d) for one in (cattle.beef, cattle.milk))
    return {
        "beef_mg_kg": to_meat * (in_dry_grass * cattle.beef_grass_kg_day + others_mg_day),
        "milk_mg_kg": to_milk * (in_dry_grass * cattle.dairy_grass_kg_day + others_mg_day),
        "log_d_gut": log_d,
        "btf_meat": to_meat,
        "btf_milk": to_milk,
    }


def _from_particles(year: Year, scenario: Scenario) -> float:
    """V-106 to V-108."""
    crops = scenario.crops
    mg_m2_day = crops.wet_retained_share * year.mean("wet_particles")
    mg_m2_day += crops.dry_retained_share * year.mean("dry_particles")
    days = crops.exposure_days * mean_remaining(crops.weathering_per_day * crops.exposure_days)
    return mg_m2_day * days / crops.yield_kg_m2
