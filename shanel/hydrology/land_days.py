"""The kernel that takes each cell's water through all the stores of `land`, day by day."""

from typing import NamedTuple

import numpy as np

from shanel.compiling import kernel, scalar
from shanel.hydrology import delay, flow_paths, linear_reservoir, overland, snow, soil, surface
from shanel.hydrology.linear_reservoir import Retention
from shanel.vectors import SUMS, WIDTH, add_up, load, span, store
from shanel.weather.forcing import Forcing

_BAND = 512  # cells, whose stores stay in the processor's cache through a block's days
_FALLEN, _EVAPORATED, _FROM_GROUNDWATER = 0, 1, 2  # rows of the sums, in m³


class Traits(NamedTuple):
    area_m2: np.ndarray
    paved_m2: np.ndarray
    water_m2: np.ndarray
    soil_m2: np.ndarray
    capacity_m: np.ndarray
    pet_factor: np.ndarray
    delay: np.ndarray
    overland: np.ndarray
    interflow: Retention
    groundwater: Retention
    evaporation_factor: float
    snow_temperature_c: float
    melt_m_k: float
    paved_storage_m: float
    open_water_range_m: float
    interception_m: float
    overland_threshold_m: float
    recharge_m: float
    deep_loss_share: float


class LandState(NamedTuple):
    snow_m: np.ndarray
    paved_m: np.ndarray
    open_water_m: np.ndarray
    soil_m: np.ndarray
    overland_m: np.ndarray
    interflow_m: np.ndarray
    groundwater_m: np.ndarray


class Runoff(NamedTuple):
    """Each day's depths, as (day, cell), over the paved ground or over the soil."""

    paved_m: np.ndarray
    to_interflow_m: np.ndarray
    to_groundwater_m: np.ndarray
    overland_m: np.ndarray  # this and the next two reach the river
    interflow_m: np.ndarray
    groundwater_m: np.ndarray  # but for its deep_loss_share


@kernel
def advance_land(
    traits: Traits,
    state: LandState,
    due_m: np.ndarray,
    forcing: Forcing,
    runoff: Runoff,
    inflow_m3: np.ndarray,
) -> np.ndarray:
    """Fills `runoff` and `inflow_m3`. Returns the rows of partial sums."""
    days, cells = inflow_m3.shape
    sums = np.zeros((3, SUMS))
    for first in range(0, cells, _BAND):
        for day in range(days):
            last = min(first + _BAND, cells)
            _band(first, last, day, traits, state, due_m, forcing, runoff, inflow_m3, sums)
    return sums


@scalar
def _band(
    first: int,
    last: int,
    day: int,
    traits: Traits,
    state: LandState,
    due_m: np.ndarray,
    forcing: Forcing,
    runoff: Runoff,
    inflow_m3: np.ndarray,
    sums: np.ndarray,
) -> None:
    """`runoff.overland_m` holds the soil's runoff, and then what sets out overland."""
    whole, inflow, quick = last - (last - first) % WIDTH, inflow_m3[day], runoff.overland_m[day]
    for cell in range(first, whole, WIDTH):
        _at_the_surface(span(cell, WIDTH), day, traits, state, forcing, runoff, inflow, sums)
    for cell in range(whole, last):
        _at_the_surface(cell, day, traits, state, forcing, runoff, inflow, sums)
    for cell in range(first, whole, WIDTH):
        _down_the_hillside(span(cell, WIDTH), day, traits, state, due_m, runoff, inflow, sums)
    for cell in range(whole, last):
        _down_the_hillside(cell, day, traits, state, due_m, runoff, inflow, sums)
    for at in range(np.uint64(first), np.uint64(last)):
        depth, outflow = overland.advance(state.overland_m[at], quick[at], traits.overland[at])
        state.overland_m[at], quick[at] = depth, outflow
        inflow[at] += outflow * traits.soil_m2[at]


@scalar
def _at_the_surface(
    at: int,
    day: int,
    traits: Traits,
    state: LandState,
    forcing: Forcing,
    runoff: Runoff,
    inflow_m3: np.ndarray,
    sums: np.ndarray,
) -> None:
    fallen, warmth = load(forcing.precipitation_m[day], at), load(forcing.temperature_c[day], at)
    pet = load(forcing.pet_m[day], at) * traits.evaporation_factor
    pack, water = snow.advance(
        load(state.snow_m, at), fallen, warmth, traits.snow_temperature_c, traits.melt_m_k
    )
    puddles, paved, from_paved = surface.advance(
        load(state.paved_m, at), water, pet, traits.paved_storage_m
    )
    level, spill, from_water = surface.advance(
        load(state.open_water_m, at), water, pet, traits.open_water_range_m
    )
    demand, capacity = pet * load(traits.pet_factor, at), load(traits.capacity_m, at)
    moisture, excess, from_soil = soil.advance(
        load(state.soil_m, at), water, demand, capacity, traits.interception_m
    )
    store(state.snow_m, at, pack)
    store(state.paved_m, at, puddles)
    store(state.open_water_m, at, level)
    store(state.soil_m, at, moisture)
    store(runoff.paved_m[day], at, paved)
    store(runoff.overland_m[day], at, excess)
    paved_m2, water_m2 = load(traits.paved_m2, at), load(traits.water_m2, at)
    store(inflow_m3, at, paved * paved_m2 + spill * water_m2)
    from_soil_m3 = from_soil * load(traits.soil_m2, at)
    add_up(sums[_FALLEN], fallen * load(traits.area_m2, at))
    add_up(sums[_EVAPORATED], from_paved * paved_m2 + from_water * water_m2 + from_soil_m3)


@scalar
def _down_the_hillside(
    at: int,
    day: int,
    traits: Traits,
    state: LandState,
    due_m: np.ndarray,
    runoff: Runoff,
    inflow_m3: np.ndarray,
    sums: np.ndarray,
) -> None:
    gathered = delay.advance(due_m, at, load(runoff.overland_m[day], at), traits.delay)
    quick, middle, deep = flow_paths.divide(
        gathered, traits.overland_threshold_m, traits.recharge_m
    )
    interflow = _through_reservoir(state.interflow_m, at, middle, traits.interflow)
    groundwater = _through_reservoir(state.groundwater_m, at, deep, traits.groundwater)
    store(runoff.overland_m[day], at, quick)
    store(runoff.to_interflow_m[day], at, middle)
    store(runoff.to_groundwater_m[day], at, deep)
    store(runoff.interflow_m[day], at, interflow)
    store(runoff.groundwater_m[day], at, groundwater)
    soil_m2 = load(traits.soil_m2, at)
    reaching = interflow + (1 - traits.deep_loss_share) * groundwater
    store(inflow_m3, at, load(inflow_m3, at) + reaching * soil_m2)
    add_up(sums[_FROM_GROUNDWATER], groundwater * soil_m2)


@scalar
def _through_reservoir(
    store_m: np.ndarray, at: int, inflow_m: float, retention: Retention
) -> float:
    of_store, of_inflow = load(retention.of_store, at), load(retention.of_inflow, at)
    kept, outflow = linear_reservoir.advance(load(store_m, at), inflow_m, of_store, of_inflow)
    store(store_m, at, kept)
    return outflow
