"""Speciation, partitioning and rates, as pure functions.

"The guidance" and numbers such as X-14 refer to MHLW, METI and MOE (2020), technical guidance on
risk assessment under the Chemical Substances Control Law, chapter X, version 1.0.
"""

import numpy as np
from numpy.typing import NDArray

Values = float | NDArray[np.float64]
"""One number, or one for each cell."""
