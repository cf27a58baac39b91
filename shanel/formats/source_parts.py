"""`sources.nc`: each source's part of the mean maps, and of the days at the sites."""

import json
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.formats.chunk_file import ChunkFile
from shanel.formats.chunks import whole_chunk
from shanel.formats.netcdf_file import netcdf_file
from shanel.variables import SERIES

FORMAT_VERSION = 1
MOST_SITES = 100  # the project's first, besides the outlet

_NAMES = ("sources", "family", "sites")
_AT_SITES = "water_concentration_at_sites"


class SourceParts(NamedTuple):
    """Of one substance. The first axis is the part, and the parts add up to the whole."""

    sources: list[list[str]]  # those of each part. One with none is what no factor changes
    family: list[str]  # the substances that turn into each other, and so have the same parts
    sites: list[str]
    means: dict[str, np.ndarray]  # by variable, as (part, cell)
    at_sites: np.ndarray  # the total concentration in water, as (part, site, day)


def write_source_parts(
    path: Path, parts: dict[str, SourceParts], index: np.ndarray, about: dict[str, Any]
) -> None:
    """`index` has each cell's place in the grid. Each substance is a group."""
    with closing(ChunkFile(path)) as file:
        file.create()
        with file.defining() as dataset:
            dataset.setncatts(
                {"Conventions": "CF-1.8", "format_version": np.int32(FORMAT_VERSION)} | about
            )
            dataset.createDimension("cell", len(index))
            meaning = "row * columns + column, counted from 0"
            stored = _define(dataset, "grid_index", ("cell",), index.astype(float), "1", meaning)
            for number, (name, own) in enumerate(parts.items(), 1):
                stored |= _define_parts(dataset.createGroup(f"substance{number}"), name, own)
        for name, values in stored.items():
            file.store(name, [whole_chunk(values, values.dtype.str)])


def read_source_parts(path: Path, substance: str, index: np.ndarray) -> SourceParts:
    """With the cells in the order of `index`."""
    try:
        with netcdf_file(path) as dataset:
            dataset.set_auto_mask(False)
            require_format(path, dataset.format_version, FORMAT_VERSION)
            (group,) = (one for one in dataset.groups.values() if one.substance == substance)
            stored = dataset["grid_index"][:]
            cells = np.argsort(stored)[np.searchsorted(np.sort(stored), index)]
            means = {name: group[name][:][:, cells] for name in SERIES if name in group.variables}
            names = [json.loads(group.getncattr(key)) for key in _NAMES]
            return SourceParts._make([*names, means, group[_AT_SITES][:]])
    except InputError:
        raise
    except (OSError, AttributeError, IndexError, RuntimeError, ValueError):
        fault = "is damaged" if path.exists() else "is missing"
        raise InputError(f"{path} {fault}. Run the project again.") from None


def _define_parts(
    group: netCDF4.Dataset, substance: str, parts: SourceParts
) -> dict[str, np.ndarray]:
    names = {key: json.dumps(getattr(parts, key)) for key in _NAMES}
    group.setncatts({"substance": substance} | names)
    dimensions = ("part", "site", "day")
    for name, size in zip(dimensions, parts.at_sites.shape, strict=True):
        group.createDimension(name, size)
    unit, meaning, _ = SERIES["water_concentration"]
    daily = parts.at_sites.astype(np.float32)
    stored = _define(group, _AT_SITES, dimensions, daily, unit, f"daily {meaning}")
    for name, means in parts.means.items():
        unit, meaning, _ = SERIES[name]
        maps = means.astype(np.float32)
        stored |= _define(group, name, ("part", "cell"), maps, unit, f"mean {meaning}")
    return stored


def _define(
    group: netCDF4.Dataset,
    name: str,
    dimensions: tuple[str, ...],
    values: np.ndarray,
    unit: str,
    meaning: str,
) -> dict[str, np.ndarray]:
    """Returns what is to be stored, by its path in the file."""
    variable = group.createVariable(
        name, values.dtype, dimensions, "zlib", complevel=1, shuffle=True, chunksizes=values.shape
    )
    variable.setncatts({"units": unit, "long_name": meaning})
    return {f"{group.path}/{name}": values}
