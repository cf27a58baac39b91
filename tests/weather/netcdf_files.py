"""Made-up weather grids."""

import netCDF4
import numpy as np


def even(values):
    """Each day's value on all of 2 by 2 pixels."""
    return np.array(values, float)[:, None, None] * np.ones((2, 2))


def write_grid(
    path,
    values,
    axes,
    unit="mm/day",
    times=None,
    since="days since 2020-01-01",
    calendar="standard",
    order=None,
    file_format="NETCDF4",
):
    """`values` are as (time, *axes). `order` is the order of the dimensions in the file."""
    values = np.ma.masked_invalid(np.asarray(values, float))
    axes = {"time": np.arange(len(values)) if times is None else times, **axes}
    order = order or list(axes)
    with netCDF4.Dataset(path, "w", format=file_format) as file:
        for name, positions in axes.items():
            file.createDimension(name, len(positions))
            file.createVariable(name, "f8", name)[:] = positions
        file["time"].setncatts({"units": since, "calendar": calendar})
        variable = file.createVariable("weather", "f8", order, fill_value=-1e30)
        variable.units = unit
        variable[:] = values.transpose([list(axes).index(name) for name in order])
    return path
