"""`state.nc`: every store at the end of a run, from which another can go on."""

import json
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.formats.chunk_file import ChunkFile
from shanel.formats.chunks import whole_chunk
from shanel.formats.netcdf_file import netcdf_file
from shanel.journal import Journal
from shanel.limits import require_axis, require_memory

FORMAT_VERSION = 1


Stores = dict[str, np.ndarray]


@dataclass(frozen=True)
class State:
    next_day: np.datetime64
    catchment_digest: str
    parameters: dict[str, Any]  # the parameter tables, the lakes and the spills so far
    water: Stores  # over cells
    substances: dict[str, Stores]
    plumes: dict[str, dict[str, Stores]]  # by spill and substance, over the pieces of its path
    scenarios: dict[str, "State"] = field(default_factory=dict)  # each is a group in the file


def write_state(path: Path, state: State, about: dict[str, Any]) -> None:
    with closing(ChunkFile(path)) as file:
        file.create()
        with file.defining() as dataset:
            dataset.setncatts({"Conventions": "CF-1.8"} | about)
            stores = _define_state(dataset, state)
            for number, (name, scenario) in enumerate(state.scenarios.items(), 1):
                group = dataset.createGroup(f"scenario{number}")
                group.scenario = name
                stores |= _define_state(group, scenario)
        for name, values in stores.items():
            file.store(name, [whole_chunk(values)])


def _define_state(dataset: netCDF4.Dataset, state: State) -> Stores:
    """Returns what is to be stored, by its path in the file."""
    dataset.setncatts(
        {
            "format_version": np.int32(FORMAT_VERSION),
            "next_day": str(state.next_day),
            "catchment_digest": state.catchment_digest,
            "parameters": json.dumps(state.parameters),
        }
    )
    found = _define(dataset, "", "cell", state.water, {})
    # An id need not be a name that CF allows, so variables carry it as an attribute.
    for number, (substance, stores) in enumerate(state.substances.items(), 1):
        found |= _define(dataset, f"substance{number}_", "cell", stores, {"substance": substance})
    for plume, (spill, substances) in enumerate(state.plumes.items(), 1):
        for number, (substance, stores) in enumerate(substances.items(), 1):
            labels = {"spill": spill, "substance": substance}
            found |= _define(dataset, f"plume{plume}_{number}_", f"piece{plume}", stores, labels)
    return found


def read_state(path: Path, journal: Journal) -> State:
    journal.read(path)
    try:
        with netcdf_file(path) as dataset:
            return _read(dataset, path)
    except InputError:
        raise
    except (OSError, AttributeError, RuntimeError, TypeError, ValueError):
        raise InputError(
            f"{path} cannot be read as a state. Give the state.nc of an earlier run."
        ) from None


def _define(
    dataset: netCDF4.Dataset, prefix: str, dimension: str, stores: Stores, labels: dict[str, str]
) -> Stores:
    for name, values in stores.items():
        if dimension not in dataset.dimensions:
            dataset.createDimension(dimension, len(values))
        store, _, unit = name.rpartition("_")
        variable = dataset.createVariable(
            prefix + name,
            "f8",
            (dimension,),
            zlib=True,
            complevel=1,
            shuffle=True,
            chunksizes=[len(values)],
        )
        about = {"units": unit, "long_name": f"store: {store.replace('_', ' ')}", "store": name}
        variable.setncatts(about | labels)
    return {f"{dataset.path}/{prefix}{name}": values for name, values in stores.items()}


def _read(dataset: netCDF4.Dataset, path: Path) -> State:
    require_format(path, dataset.format_version, FORMAT_VERSION)
    for variable in dataset.variables.values():
        require_axis(path, variable.size, f'values of "{variable.name}"')
    values = sum(variable.size for variable in dataset.variables.values())
    require_memory(8 * values, f"{path} says that it has {values:,} values", "Give another state.")
    dataset.set_auto_mask(False)
    state = State(
        np.datetime64(dataset.next_day),
        dataset.catchment_digest,
        json.loads(dataset.parameters),
        {},
        {},
        {},
        {group.scenario: _read(group, path) for group in dataset.groups.values()},
    )
    for variable in dataset.variables.values():
        substance, spill = (getattr(variable, label, None) for label in ("substance", "spill"))
        holder = state.substances if spill is None else state.plumes.setdefault(spill, {})
        stores = state.water if substance is None else holder.setdefault(substance, {})
        stores[variable.store] = variable[:]
    return state
