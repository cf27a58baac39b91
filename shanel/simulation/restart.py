"""Saving a run's state, and going on from one."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.fate.pathways import STORES
from shanel.formats.state import State
from shanel.journal import Journal, some_of
from shanel.project.base import plain
from shanel.project.parameters import TABLES
from shanel.project.schema import Project, Run
from shanel.simulation.lane import Lane
from shanel.simulation.model import Model, build_model, catchment_of, channel_runoff_mm_year
from shanel.simulation.stepping import Simulation
from shanel.units import ONE_DAY


def parameters_of(simulation: Simulation) -> dict[str, Any]:
    """The parameter tables in force, with files by their names alone."""
    project = simulation.model.project
    tables = plain(project.model_dump(include=set(TABLES)))
    tables["hydrology"]["mean_runoff_mm_year"] = simulation.mean_runoff_mm_year
    tables["substances"] = {
        f"{name}.half_life_days.{process}": plain(days)
        for name, substance in project.substances.items()
        for process, days in substance.half_life_days
    }
    tables["scale"] = {f"{one.name}.{one.substance}": one.factor for one in project.sources}
    return tables


def state_of(simulations: list[Simulation]) -> State:
    states = {
        lane.model.scenario: _state_of_lane(one, lane) for one in simulations for lane in one.cases
    }
    return replace(states.pop(""), scenarios=states)


def _state_of_lane(simulation: Simulation, lane: Lane) -> State:
    """Of the lanes that share their water, the first holds it."""
    spills = lane.spills
    plumes = {
        plume.spill.name: {name: river.state._asdict() for name, river in plume.rivers.items()}
        for plume in spills.moving
    }
    spilled = spills.earlier | {one.spill.name for one in spills.followed}
    return State(
        simulation.model.days[-1] + ONE_DAY,
        _digest(simulation.model.catchment),
        parameters_of(simulation) | {"lakes": _lakes(simulation.model), "spills": sorted(spilled)},
        simulation.water.state if lane is simulation.lanes[0] else {},
        {name: pathways.state for name, pathways in lane.substances.items()},
        plumes,
    )


def simulation_after(
    project: Project, run: Run, state: State, path: Path, journal: Journal
) -> Simulation:
    """With the channels of the run that left the state, but not yet its stores."""
    catchment = catchment_of(project, journal)
    if state.catchment_digest != _digest(catchment):
        raise InputError(
            f"{path} is the state of another catchment or grid. Give a state of this project, or "
            "run without --restart."
        )
    model = build_model(project, run, journal, catchment)
    if state.next_day != model.days[0]:
        journal.warn(
            f"{path.name} is the state on {state.next_day}, but the run starts on {model.days[0]}."
        )
    runoff = model.project.hydrology.mean_runoff_mm_year
    runoff = runoff or state.parameters["hydrology"]["mean_runoff_mm_year"]
    simulation = Simulation(model, runoff or channel_runoff_mm_year(model, journal))
    simulation.add_lane(model, journal)
    _warn_of_other_parameters(simulation, state, path, journal)
    return simulation


def resume(simulation: Simulation, whole: State, path: Path) -> None:
    for lane in simulation.cases:
        state = _of_scenario(whole, lane, path) if lane.model.scenario else whole
        if lane is simulation.lanes[0]:
            _restore_water(simulation, state, path, lane.journal)
        _restore_substances(lane, state, path)
        _restore_plumes(lane, state, path)
        lane.spills.earlier = set(state.parameters.get("spills", []))


def _of_scenario(whole: State, lane: Lane, path: Path) -> State:
    """It holds only what the scenario had changed."""
    shared = {name: one for name, one in whole.substances.items() if name in lane.substances}
    if own := whole.scenarios.get(lane.model.scenario):
        return replace(own, water=own.water or whole.water, substances=shared | own.substances)
    lane.journal.warn(f"it is not in {path.name}, so its changes begin on the run's first day.")
    return replace(whole, substances=shared)


def _warn_of_other_parameters(
    simulation: Simulation, state: State, path: Path, journal: Journal
) -> None:
    changed = [
        f"{table}.{key}"
        for table, keys in parameters_of(simulation).items()
        for key, value in keys.items()
        if state.parameters.get(table, {}).get(key, value) != value
    ]
    if changed:
        journal.warn(
            f"{path.name} was made with other values of {some_of(changed)}, so the first months "
            "are a transient. Give the same --parameters as before."
        )


def _restore_water(simulation: Simulation, state: State, path: Path, journal: Journal) -> None:
    """A lake's water cannot stand in a river's reach. A new lake starts as in a cold start."""
    lakes, earlier = _lakes(simulation.model), state.parameters.get("lakes", {})
    if gone := [name for cell, name in earlier.items() if cell not in lakes]:
        raise InputError(
            f"{path} holds the water of {some_of(gone)}, which this project does not have in that "
            "place. Keep its lakes and dams, or run without --restart."
        )
    new = [int(cell) for cell in lakes if cell not in earlier]
    stores = simulation.water.state
    filled = stores["channel_m3"][new]
    for name in stores.keys() & state.water.keys():
        stores[name][:] = state.water[name]
    stores["channel_m3"][new] = filled
    if new:
        names = some_of(lakes[str(cell)] for cell in new)
        journal.warn(f"{path.name} does not hold {names}, which starts filled with clean water.")


def _restore_substances(lane: Lane, state: State, path: Path) -> None:
    journal = lane.journal
    for name, pathways in lane.substances.items():
        if name not in state.substances:
            pathways.restore({})
            journal.warn(f"{name} is not in {path.name}, and starts at zero.")
            continue
        pathways.restore(state.substances[name])
        if not lane.model.weather and STORES.keys() & pathways.stores.mass_kg.keys():
            journal.warn(f"{name}: with no [weather], what {path.name} holds on land stays there.")
    if unused := [name for name in state.substances if name not in lane.substances]:
        journal.note(f"{path.name} also holds {some_of(unused)}, which this project does not.")


def _restore_plumes(lane: Lane, state: State, path: Path) -> None:
    model = lane.model
    spills = {spill.name: spill for spill in model.inventory.spills}
    for name, saved in state.plumes.items():
        plume = lane.spills.start(spills[name]) if name in spills else None
        pieces = len(next(iter(saved.values()))["water_kg"])
        if not plume or len(plume.path.cell_of_piece) != pieces:
            raise InputError(
                f"{path} holds the spill {name} on its way, which this project has not, or has on "
                "another river. Keep the spill and the channels as they were."
            )
        for substance in plume.rivers.keys() & saved.keys():
            for store, values in plume.rivers[substance].state._asdict().items():
                values[:] = saved[substance][store]
        if state.next_day != model.days[0]:
            lane.spills.finish(plume)
            lane.spills.followed.remove(plume)


def _lakes(model: Model) -> dict[str, str]:
    """Their names by cell."""
    return {str(one.cell): one.settings.name for one in model.works.lakes}


def _digest(catchment: Catchment) -> str:
    """Of the cells' positions and links, rounded so that it is the same on any machine."""
    corner = np.round(np.array(catchment.grid.bounds) * 1e4)
    digest = hashlib.sha256()
    for values in (corner, catchment.index, catchment.network.downstream):
        digest.update(values.astype("<i8").tobytes())
    return digest.hexdigest()
