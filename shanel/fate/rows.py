"""An array that a kernel takes as (period, cell): one row if all are alike, or none for zero."""

import numpy as np

from shanel.compiling import scalar, writable
from shanel.vectors import each, load

NO_ROWS = np.empty((0, 0))


def rows_of(values: np.ndarray | None) -> np.ndarray:
    if values is None:
        return NO_ROWS
    if values.ndim == 1 or not values.strides[0]:
        values = values[None] if values.ndim == 1 else values[:1]
    return values if values.flags.carray and values.dtype == float else writable(values)


@scalar
def in_rows(rows: np.ndarray, period: int, at: int) -> float:
    return load(rows[min(period, len(rows) - 1)], at) if len(rows) else each(0.0, at)
