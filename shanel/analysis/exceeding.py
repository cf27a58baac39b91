"""When a value counts as above a threshold."""

import numpy as np

# Results are stored in single precision, in which a background of 0.1 is above a threshold of 0.1.
MARGIN = 1 + 1e-7


def exceeds(values: np.ndarray, threshold: float) -> np.ndarray:
    return values > np.float64(threshold * MARGIN)
