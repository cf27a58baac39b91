"""`spills.nc`: each plume along its path at a number of times, in a group of its own."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from shanel.errors import InputError
from shanel.format_versions import require_format
from shanel.formats.disk import writing
from shanel.formats.netcdf_file import ONE_AT_A_TIME, netcdf_file

FORMAT_VERSION = 1
_VARIABLES = {
    "hours": (("frame",), "h", "time since the spill began"),
    "distance": (("piece",), "km", "river from the spill to the lower end of the piece"),
    "cell": (("piece",), "1", "cell of the piece as row * columns + column, counted from 0"),
    "water_concentration": (("frame", "piece"), "ug L-1", "total concentration from the spill"),
}


class Frames(NamedTuple):
    spill: int  # its place among the summary's spills
    substance: str  # the spilled one, or a product
    hours: np.ndarray
    km: np.ndarray
    grid_index: np.ndarray  # of each piece's cell
    ug_l: np.ndarray  # (frame, piece)


def write_frames(path: Path, plumes: Iterable[Frames], about: dict[str, Any]) -> None:
    with writing(path), ONE_AT_A_TIME, netcdf_file(path, "w") as dataset:
        dataset.setncatts({"Conventions": "CF-1.8", "title": "shanel results: spills"} | about)
        dataset.format_version = np.int32(FORMAT_VERSION)
        for number, frames in enumerate(plumes, 1):
            _write_group(dataset.createGroup(f"plume{number}"), frames)


def _write_group(group: netCDF4.Group, frames: Frames) -> None:
    group.setncatts({"spill": np.int32(frames.spill), "substance": frames.substance})
    group.createDimension("frame", len(frames.hours))
    group.createDimension("piece", len(frames.km))
    for (name, (axes, unit, meaning)), values in zip(_VARIABLES.items(), frames[2:], strict=True):
        variable = group.createVariable(name, values.dtype, axes, zlib=True, complevel=1)
        variable.setncatts({"units": unit, "long_name": meaning})
        variable[:] = values


def read_frames(path: Path) -> list[Frames]:
    try:
        with ONE_AT_A_TIME, netcdf_file(path) as dataset:
            require_format(path, dataset.format_version, FORMAT_VERSION)
            dataset.set_auto_mask(False)
            return [
                Frames(int(group.spill), group.substance, *(group[name][:] for name in _VARIABLES))
                for group in dataset.groups.values()
            ]
    except (OSError, AttributeError, IndexError, RuntimeError):
        raise InputError(
            f"{path} is missing, or not as shanel wrote it. Run the project again."
        ) from None
