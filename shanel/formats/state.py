"""`state.nc`: every store at the end of a run, from which another can go on."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from shanel.errors import InputError
from shanel.journal import Journal

FORMAT_VERSION = 1


@dataclass(frozen=True)
class State:
    next_day: np.datetime64
    catchment_digest: str
    parameters: dict[str, Any]  # the [hydrology] and [river] tables
    water: dict[str, np.ndarray]  # by store, over cells
    substances: dict[str, dict[str, np.ndarray]]


def write_state(path: Path, state: State, about: dict[str, Any]) -> None:
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts(
            {
                "Conventions": "CF-1.8",
                "format_version": np.int32(FORMAT_VERSION),
                "next_day": str(state.next_day),
                "catchment_digest": state.catchment_digest,
                "parameters": json.dumps(state.parameters),
            }
            | about
        )
        dataset.createDimension("cell", len(next(iter(state.water.values()))))
        for name, values in state.water.items():
            _write(dataset, name, values, {"store": name})
        # An id need not be a name that CF allows, so variables carry it as an attribute.
        for number, (substance, stores) in enumerate(state.substances.items(), 1):
            for name, values in stores.items():
                labels = {"store": name, "substance": substance}
                _write(dataset, f"substance{number}_{name}", values, labels)


def read_state(path: Path, journal: Journal) -> State:
    journal.read(path)
    try:
        with netCDF4.Dataset(path) as dataset:
            return _read(dataset, path)
    except (OSError, AttributeError, RuntimeError):
        raise InputError(
            f"{path} cannot be read as a state. Give the state.nc of an earlier run."
        ) from None


def _write(dataset: netCDF4.Dataset, name: str, values: np.ndarray, labels: dict[str, str]) -> None:
    store, _, unit = labels["store"].rpartition("_")
    variable = dataset.createVariable(name, "f8", ("cell",), zlib=True, complevel=1)
    variable.setncatts({"units": unit, "long_name": f"store: {store.replace('_', ' ')}"} | labels)
    variable[:] = values


def _read(dataset: netCDF4.Dataset, path: Path) -> State:
    if dataset.format_version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a later shanel. Upgrade shanel.")
    dataset.set_auto_mask(False)
    state = State(
        np.datetime64(dataset.next_day),
        dataset.catchment_digest,
        json.loads(dataset.parameters),
        {},
        {},
    )
    for variable in dataset.variables.values():
        substance = getattr(variable, "substance", None)
        stores = state.water if substance is None else state.substances.setdefault(substance, {})
        stores[variable.store] = variable[:]
    return state
