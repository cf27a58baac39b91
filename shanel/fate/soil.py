"""One substance in the topsoil of each land use, and in the ground beneath.

A layer's capacity is the depth of pore water that would hold as much as its gas, water and solids
together. Whatever carries off pore water at v metres a day empties it at the rate v / capacity.
"""

from dataclasses import replace

from shanel.catchment.surfaces import SOILS
from shanel.chemistry.air_exchange import from_soil
from shanel.chemistry.partitioning import bulk_water_ratio, kd_m3_kg
from shanel.chemistry.rates import decay_rate, light_share
from shanel.chemistry.sorption import koc_in_bed
from shanel.chemistry.volatility import henry_constant
from shanel.emissions.places import RIVER
from shanel.fate.environment import Environment
from shanel.fate.ground import Ground
from shanel.fate.routes import Route, Routes
from shanel.project.substance import Substance
from shanel.units import KG_M3_PER_MG_L, M_PER_MM, SECONDS_PER_DAY

SUBSOIL, AQUIFER = "subsoil", "aquifer"
_TRACE_M = 1e-30


def soil_routes(substance: Substance, ground: Ground, environment: Environment) -> Routes:
    parameters = ground.parameters
    depth_m = parameters.topsoil_depth_m
    capacity_m = _capacity_m(substance, ground, depth_m, ground.soil.organic_carbon_share)
    routes = {use: _topsoil(use, substance, ground, capacity_m) for use in SOILS}
    routes["paddy"] = _paddy(routes["paddy"], substance, ground, environment)
    return routes | _underground(substance, ground)


def _capacity_m(substance: Substance, ground: Ground, depth_m: float, carbon_share: float) -> float:
    layer = replace(ground.soil, organic_carbon_share=carbon_share)
    return depth_m * bulk_water_ratio(substance, layer)


def _decay_per_day(substance: Substance) -> float:
    return decay_rate(substance.half_life_days.soil) * SECONDS_PER_DAY


def _topsoil(use: str, substance: Substance, ground: Ground, capacity_m: float) -> list[Route]:
    soil, per_m = ground.soil, 1 / capacity_m
    koc = koc_in_bed(substance, soil.ph, soil.ionic_strength_mol_l)
    solids_kg_m3 = getattr(ground.parameters.eroded_solids_mg_l, use) * KG_M3_PER_MG_L
    sorbed = solids_kg_m3 * float(kd_m3_kg(koc, soil.organic_carbon_share))
    to_air_m = from_soil(substance, soil, ground.air.wind_m_s) * SECONDS_PER_DAY
    return [
        Route("decay_in_soil", _decay_per_day(substance), "ground_warmth", process="soil"),
        Route("volatilised_from_land", to_air_m * per_m),
        Route("overland_to_river", per_m, "overland_m", RIVER),
        Route("erosion_to_river", sorbed * per_m, "overland_m", RIVER),
        Route("soil_to_subsoil", per_m, "to_interflow_m", SUBSOIL),
        Route("soil_to_aquifer", per_m, "to_groundwater_m", AQUIFER),
    ]


def _paddy(
    dry: list[Route], substance: Substance, ground: Ground, environment: Environment
) -> list[Route]:
    """Its flood water has the river's warmth and pH, and no shade."""
    parameters, lives = ground.parameters, substance.half_life_days
    depth_m, carbon = parameters.flood_depth_m, ground.soil.organic_carbon_share
    capacity_m = _capacity_m(substance, ground, parameters.flooded_soil_depth_m, carbon) + depth_m
    standing = depth_m / capacity_m  # the share in the flood water
    decay, _, *carried = _topsoil("paddy", substance, ground, capacity_m)
    # Flooded soil gives nothing to the air. Its water does, by a route of its own.
    flooded = [decay.rate * (1 - standing), 0.0, *(one.rate for one in carried)]
    routes = [one._replace(in_flood=rate) for one, rate in zip(dry, flooded, strict=True)]
    for term, mm_day, place in (
        ("soil_to_subsoil", parameters.paddy_percolation_mm_day, SUBSOIL),
        ("paddy_to_river", parameters.paddy_drainage_mm_day, RIVER),
    ):
        routes.append(Route(term, 0.0, to=place, in_flood=mm_day * M_PER_MM / capacity_m))
    if henry_constant(substance):
        to_air = SECONDS_PER_DAY / capacity_m
        routes.append(Route("volatilised_from_land", 0.0, "from_still_water_m_s", in_flood=to_air))
    if standing and parameters.flooded_months:
        light = float(light_share(environment.parameters.light_attenuation_per_cm, depth_m))
        for process, rate_s, driver in (
            ("water", decay_rate(lives.water), "water_warmth"),
            ("hydrolysis", float(bool(lives.hydrolysis)), "hydrolysis_s"),
            ("photolysis", decay_rate(lives.photolysis) * light, "season"),
        ):
            in_flood = standing * rate_s * SECONDS_PER_DAY
            routes.append(Route("decay_in_paddy_water", 0.0, driver, None, process, in_flood))
    return routes


def _underground(substance: Substance, ground: Ground) -> Routes:
    """A linear reservoir holds outflow × time constant, beside the ground's own capacity."""
    land, parameters = ground.land, ground.parameters
    assert land

    def decay(factor: float) -> Route:
        rate = _decay_per_day(substance) * factor
        return Route("decay_underground", rate, "ground_warmth", process="soil")

    def held_m(depth_m: float, carbon_share: float) -> float:
        return _capacity_m(substance, ground, depth_m, carbon_share) + _TRACE_M

    shallow = (
        land.interflow_days,
        held_m(parameters.subsoil_depth_m, parameters.subsoil_carbon_share),
    )
    deep = (
        land.groundwater_days,
        held_m(parameters.aquifer_depth_m, parameters.aquifer_carbon_share),
    )
    lost = land.parameters.deep_loss_share
    return {
        SUBSOIL: [
            decay(parameters.subsoil_decay_factor),
            Route("subsoil_to_river", 1.0, "interflow_m", RIVER, flushing=shallow),
        ],
        AQUIFER: [
            decay(parameters.aquifer_decay_factor),
            *[Route("groundwater_outflow", lost, "groundwater_m", flushing=deep)] * bool(lost),
            Route("aquifer_to_river", 1 - lost, "groundwater_m", RIVER, flushing=deep),
        ],
    }
