"""Numbers that stand for a missing value."""

import numpy as np
from numpy.typing import NDArray

# With either sign, where they cannot be a measurement.
SENTINELS = (
    99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768,
)  # fmt: skip
LEAST_FILL_VALUE = 1e19  # NetCDF files fill with 1e20 or 9.97e36


def is_no_data_code(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Numbers that hardly ever stand for a measurement, such as -99, 9999 and 1e20."""
    listed = np.isin(np.abs(values), (*SENTINELS, 65535))
    return (listed & ((values < 0) | (values >= 9999))) | (np.abs(values) > LEAST_FILL_VALUE)
