"""Saving a run's state, and going on from one."""

import hashlib
from pathlib import Path

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.formats.state import State
from shanel.journal import Journal, some_of
from shanel.simulation.model import Model
from shanel.simulation.stepping import Simulation
from shanel.units import ONE_DAY


def state_of(simulation: Simulation) -> State:
    return State(
        simulation.model.days[-1] + ONE_DAY,
        _digest(simulation.model.catchment),
        simulation.parameters(),
        simulation.water.state,
        {name: river.state._asdict() for name, river in simulation.rivers.items()},
    )


def resume(model: Model, state: State, path: Path, journal: Journal) -> Simulation:
    if state.catchment_digest != _digest(model.catchment):
        raise InputError(
            f"{path} is the state of another catchment or grid. Give a state of this project, or "
            "run without --restart."
        )
    if state.next_day != model.days[0]:
        journal.warn(
            f"{path.name} is the state on {state.next_day}, but the run starts on {model.days[0]}."
        )
    earlier_runoff = state.parameters["hydrology"]["mean_runoff_mm_year"]
    simulation = Simulation(model, model.project.hydrology.mean_runoff_mm_year or earlier_runoff)
    _warn_of_other_parameters(simulation, state, path, journal)
    _restore(simulation.water.state, state.water)
    for name, river in simulation.rivers.items():
        if name in state.substances:
            _restore(river.state._asdict(), state.substances[name])
        else:
            journal.warn(f"{name} is not in {path.name}, and starts at zero.")
    if unused := [name for name in state.substances if name not in simulation.rivers]:
        journal.note(f"{path.name} also holds {some_of(unused)}, which this project does not.")
    return simulation


def _warn_of_other_parameters(
    simulation: Simulation, state: State, path: Path, journal: Journal
) -> None:
    changed = [
        f"{table}.{key}"
        for table, keys in simulation.parameters().items()
        for key, value in keys.items()
        if state.parameters[table].get(key, value) != value
    ]
    if changed:
        journal.warn(
            f"{path.name} was made with other values of {some_of(changed)}, so the first months "
            "are a transient. Give the same --parameters as before."
        )


def _restore(stores: dict[str, np.ndarray], saved: dict[str, np.ndarray]) -> None:
    for name, values in saved.items():
        stores[name][:] = values


def _digest(catchment: Catchment) -> str:
    """Of the cells' positions and links, rounded so that it is the same on any machine."""
    corner = np.round(np.array(catchment.grid.bounds) * 1e4)
    digest = hashlib.sha256()
    for values in (corner, catchment.index, catchment.network.downstream):
        digest.update(values.astype("<i8").tobytes())
    return digest.hexdigest()
