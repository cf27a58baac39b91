"""`summary.json`: a run's main figures, and what it was made from."""

from typing import Any

import numpy as np

from shanel.analysis.running_statistics import RunningStatistics
from shanel.analysis.skill import LOW_FLOW_QUANTILE, skill
from shanel.analysis.worst_reaches import worst_reaches
from shanel.catchment.snapping import LEAST_RIVER_KM2
from shanel.emissions.inventory import Spill
from shanel.project.base import plain
from shanel.simulation.emission_summary import describe_substance
from shanel.simulation.lane import Lane
from shanel.simulation.model import Model
from shanel.simulation.recording import FlowRecorder, SubstanceRecorder
from shanel.simulation.scenarios import changes_water
from shanel.simulation.spill_report import describe_passages
from shanel.simulation.stepping import Simulation
from shanel.units import M2_PER_KM2, M_PER_KM, SECONDS_PER_DAY

_WORST_REACHES = 3


def describe_inputs(model: Model) -> dict[str, Any]:
    """What is known before the first day is simulated."""
    return {
        "period": {
            "start": str(model.days[0]),
            "end": str(model.days[-1]),
            "days": len(model.days),
            "spinup_years": model.run.spinup_years,
            "steady_start": model.run.steady_start,
            "substeps": model.run.substeps,
        },
        "catchment": _catchment(model),
        "sewage": _sewage(model),
        "plants": _plants(model),
        "gauges": {gauge.name: _place(model, gauge.cell) for gauge in model.gauges},
        "sites": {name: _place(model, cell) for name, cell in model.sites.items()},
        "waterworks": _waterworks(model),
        "substances": {name: describe_substance(model, name) for name in model.project.substances},
        "spills": [_spill(model, spill) for spill in model.inventory.spills],
    }


def describe_scenario(base: Model, model: Model) -> dict[str, Any]:
    changes = plain(base.project.scenarios[model.scenario].model_dump(exclude_unset=True))
    return {"changes": changes, "changes_water": changes_water(base, model)}


def describe_run(
    simulation: Simulation, lane: Lane, flow: FlowRecorder, recorder: SubstanceRecorder
) -> dict[str, Any]:
    model, mean_flow = lane.model, flow.statistics.mean
    summary = describe_inputs(model)
    at_outlet, *at_gauges = flow.site_discharge_m3_s
    summary["outlet"] = _place(model, model.catchment.network.outlets[0]) | {
        "mean_m3_s": at_outlet.mean(),
        "low_m3_s": np.quantile(at_outlet, LOW_FLOW_QUANTILE),
        "highest_m3_s": at_outlet.max(),
    }
    for gauge, simulated in zip(model.gauges, at_gauges, strict=True):
        summary["gauges"][gauge.name] |= skill(simulated, gauge.observed_m3_s)
    for name, substance in summary["substances"].items():
        estimates = recorder.estimates.get(name, {})
        substance |= _concentrations(model, recorder.concentrations[name], estimates, mean_flow)
    summary["budgets"] = {
        "water": simulation.water_budget().as_dict(),
        "substances": {name: lane.budget(name).as_dict() for name in model.project.substances},
    }
    for name, cell in model.sites.items():
        summary["sites"][name]["mean_m3_s"] = mean_flow[cell]
    _add_operation(summary["waterworks"], simulation, mean_flow)
    for plume in lane.spills.followed:
        described = summary["spills"][model.inventory.spills.index(plume.spill)]
        described["passages"] = describe_passages(model, plume)
        described["share_still_in_water"] = plume.share_in_water()
    return summary


def _place(model: Model, cell: int) -> dict[str, Any]:
    catchment = model.catchment
    lon, lat = catchment.lon_lat
    row, column = divmod(int(catchment.index[cell]), catchment.grid.columns)
    return {
        "lon": round(float(lon[cell]), 6),
        "lat": round(float(lat[cell]), 6),
        "row": row,
        "column": column,
        "upstream_area_km2": catchment.network.upstream_area_m2[cell] / M2_PER_KM2,
    }


def _catchment(model: Model) -> dict[str, Any]:
    catchment, network = model.catchment, model.catchment.network
    return {
        "cells": network.size,
        "area_km2": network.area_m2.sum() / M2_PER_KM2,
        "basins": len(network.outlets),
        "rivers_only": catchment.rivers_only,
        "crs": catchment.grid.crs.name,
        "cell_size_m": round(catchment.grid.typical_size_m()),
        "land_use": {
            name: np.average(shares, weights=catchment.network.area_m2)
            for name, shares in catchment.land_use.items()
        },
        "layers": {name: amounts.sum() for name, amounts in catchment.layers.items()},
    }


def _sewage(model: Model) -> dict[str, Any]:
    sewers = model.sewers
    return {
        "plants": int(sewers.inside.sum()),
        "people_served": sewers.served.sum(),
        "coverage": np.average(sewers.coverage, weights=sewers.population + 1e-300),
        "wastewater_m3_day": sewers.wastewater_m3_s.sum() * SECONDS_PER_DAY,
    }


def _plants(model: Model) -> list[dict[str, Any]]:
    """Those in the catchment, at their own positions. Names need not be unique."""
    sewers, plants = model.sewers, []
    for number in np.flatnonzero(sewers.inside):
        plant, removals = sewers.plants[number], model.inventory.removal.items()
        plants.append(
            {"name": plant.name}
            | _place(model, sewers.cell[number])
            | {"lon": plant.lon, "lat": plant.lat, "people_served": sewers.served[number]}
            | {"removal": {name: one.removed[number] for name, one in removals}}
        )
    return plants


def _waterworks(model: Model) -> dict[str, Any]:
    works = model.works
    withdrawals = {
        one.settings.name: _place(model, one.cell)
        | {"use": one.settings.use, "return_share": back.share}
        for one, back in zip(works.withdrawals, works.returns, strict=True)
    }
    return {
        "inflows": {one.settings.name: _place(model, one.cell) for one in works.inflows},
        "withdrawals": withdrawals,
        "lakes": {one.settings.name: _place(model, one.cell) for one in works.lakes},
    }


def _add_operation(works: dict[str, Any], simulation: Simulation, mean_flow: np.ndarray) -> None:
    water, days = simulation.water, len(simulation.model.days)
    for described, taken, short, days_short in zip(
        works["withdrawals"].values(), *water.supply, strict=True
    ):
        described["mean_m3_s"] = taken / (days * SECONDS_PER_DAY)
        described["shortfall_m3_s"] = short / (days * SECONDS_PER_DAY)
        described["days_short"] = int(days_short)
    for lake, lowest, volume_days, days_empty in zip(
        water.works.lakes, *water.storage, strict=True
    ):
        works["lakes"][lake.settings.name] |= {
            "mean_outflow_m3_s": mean_flow[lake.cell],
            "mean_fill": volume_days / days / lake.settings.volume_m3,
            "lowest_fill": lowest / lake.settings.volume_m3,
            "days_empty": int(days_empty),
        }


def _spill(model: Model, spill: Spill) -> dict[str, Any]:
    given = spill.source.model_dump(mode="json", include={"name", "substance", "kg", "at", "hours"})
    return given | _place(model, spill.cell) | {"passages": []}


def _concentrations(
    model: Model,
    statistics: RunningStatistics,
    estimates: dict[str, np.ndarray],
    mean_flow: np.ndarray,
) -> dict[str, Any]:
    network, mean = model.catchment.network, statistics.mean
    has_threshold = statistics.threshold is not None

    def reach(cell: int) -> dict[str, Any]:
        return _place(model, cell) | {
            "mean_discharge_m3_s": mean_flow[cell],
            "mean_ug_l": mean[cell],
            "highest_ug_l": statistics.highest[cell],
            "days_above_threshold": int(statistics.days_above[cell]) if has_threshold else None,
            **{key: values[cell] for key, values in estimates.items()},
        }

    # In a smaller stream, the concentration hangs on where exactly its sources are put.
    is_river = network.is_large(LEAST_RIVER_KM2, [one.cell for one in model.works.inflows])
    is_river |= model.catchment.rivers_only
    above_km = network.length_m[statistics.days_above > 0].sum() / M_PER_KM
    return {
        "highest_ug_l": statistics.highest.max(),
        "outlet": reach(network.outlets[0]),
        "sites": {site: reach(cell) for site, cell in model.sites.items()},
        "worst_reaches": [reach(cell) for cell in worst_reaches(network, mean, _WORST_REACHES)],
        "worst_river_reaches": [
            reach(cell) for cell in worst_reaches(network, mean * is_river, _WORST_REACHES)
        ],
        "river_km": network.length_m.sum() / M_PER_KM,
        "river_km_ever_above_threshold": above_km if has_threshold else None,
    }
