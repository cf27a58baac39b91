"""The reaches with the highest concentrations."""

import numpy as np

from shanel.catchment.network import Network


def worst_reaches(network: Network, values: np.ndarray, count: int) -> np.ndarray:
    """The highest peaks along the rivers: the stretch below an outfall counts once."""
    highest_above = np.zeros(network.size + 1)
    np.maximum.at(highest_above, network.receivers, values)
    below = np.append(values, 0.0)[network.receivers]
    peaks = np.flatnonzero((values > highest_above[:-1]) & (values >= below))
    return peaks[np.argsort(-values[peaks], kind="stable")[:count]]
