"""Interflow and groundwater: dS/dt = inflow − S/τ, integrated exactly over each day."""

from typing import NamedTuple

import numpy as np

from shanel.compiling import kernel


class Retention(NamedTuple):
    """The shares that are in the store at the day's end."""

    of_store: np.ndarray  # exp(−1/τ)
    of_inflow: np.ndarray  # τ·(1 − exp(−1/τ))


def retention(time_constant_days: np.ndarray) -> Retention:
    rate = 1 / time_constant_days
    return Retention(np.exp(-rate), np.minimum(-np.expm1(-rate) / rate, 1.0))


@kernel
def advance(
    store_m: np.ndarray, inflow_m: np.ndarray, of_store: np.ndarray, of_inflow: np.ndarray
) -> np.ndarray:
    """The outflow, as (day, cell)."""
    outflow_m = np.empty(inflow_m.shape)
    for day in range(inflow_m.shape[0]):
        for cell in range(inflow_m.shape[1]):
            store, inflow = store_m[cell], inflow_m[day, cell]
            kept = store * of_store[cell] + inflow * of_inflow[cell]
            store_m[cell] = kept
            outflow_m[day, cell] = store + inflow - kept
    return outflow_m
