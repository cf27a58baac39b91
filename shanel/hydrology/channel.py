"""River flow as a kinematic wave, A = α·Q^0.6, in a wide rectangular channel.

With u = Q^0.2, a reach holds α·Δx·u³ and lets Δt·u⁵ out in a step. The outflow is taken from the
reach's balance, so water is conserved exactly.
"""

from typing import NamedTuple

import numpy as np

from shanel.catchment.network import Network
from shanel.compiling import kernel
from shanel.hydrology.kinematic_wave import remaining
from shanel.units import SECONDS_PER_DAY

# Width = 7.3607 · (mean flow)^0.52425: a fit to European rivers, used by ePiE.
_WIDTH_FACTOR, _WIDTH_EXPONENT = 7.3607, 0.52425
_LEAST_WIDTH_M = 0.2
_ONE, _VECTOR = np.uint64(1), np.uint64(8)


class Geometry(NamedTuple):
    mean_flow_m3_s: np.ndarray
    width_m: np.ndarray
    slope: np.ndarray
    storage: np.ndarray  # α·Δx: the volume of the reach at 1 m³/s


class Routing(NamedTuple):
    """A block of days, as (step, cell) or (day, cell)."""

    volume_m3: np.ndarray  # at the start of each step, and at the end of the last
    outflow_m3: np.ndarray  # in each step
    discharge_m3_s: np.ndarray  # each day's mean

    @property
    def substeps(self) -> int:
        return len(self.outflow_m3) // len(self.discharge_m3_s)


def geometry(
    mean_flow_m3_s: np.ndarray, slope: np.ndarray, length_m: np.ndarray, roughness: float
) -> Geometry:
    """By Manning's formula, α = (n · width^(2/3) / √slope)^0.6."""
    width = np.maximum(_WIDTH_FACTOR * mean_flow_m3_s**_WIDTH_EXPONENT, _LEAST_WIDTH_M)
    alpha = (roughness * width ** (2 / 3) / np.sqrt(slope)) ** 0.6
    return Geometry(mean_flow_m3_s, width, slope, alpha * length_m)


def steady_volume(storage: np.ndarray, flow_m3_s: np.ndarray) -> np.ndarray:
    return storage * flow_m3_s**0.6


def route(
    network: Network,
    storage: np.ndarray,
    volume_m3: np.ndarray,
    inflow_m3: np.ndarray,
    substeps: int,
) -> Routing:
    """Advances `volume_m3`. `inflow_m3` is each day's, and enters evenly over the day."""
    days, cells = inflow_m3.shape
    steps = days * substeps
    routing = Routing(
        np.empty((steps + 1, cells)), np.empty((steps, cells)), np.zeros((days, cells))
    )
    routing.volume_m3[0] = volume_m3
    _route(network.level_starts, network.receivers, storage, inflow_m3, *routing)
    volume_m3[:] = routing.volume_m3[-1]
    return routing


@kernel
def _route(
    level_starts: np.ndarray,
    receivers: np.ndarray,
    storage: np.ndarray,
    inflow_m3: np.ndarray,
    volume_m3: np.ndarray,
    outflow_m3: np.ndarray,
    discharge_m3_s: np.ndarray,
) -> None:
    days, cells = inflow_m3.shape
    substeps = len(outflow_m3) // days
    step_s = SECONDS_PER_DAY / substeps
    known = np.zeros(cells + 1)
    for step in range(days * substeps):
        day = step // substeps
        after, outflow = volume_m3[step + 1], outflow_m3[step]
        for cell in range(cells):
            known[cell] = volume_m3[step, cell] + inflow_m3[day, cell] * (1 / substeps)
        for level in range(len(level_starts) - 1):
            # Unsigned indices spare the test for negative ones, which would stop vectorisation.
            first, last = level_starts[level], level_starts[level + 1]
            # Whole vectors beat a remainder. Cells past the level are solved again later.
            padded = first + (last - first + _VECTOR - _ONE) // _VECTOR * _VECTOR
            for cell in range(first, min(padded, level_starts[-1])):
                after[cell] = remaining(step_s, storage[cell], known[cell])
            for cell in range(first, last):
                outflow[cell] = known[cell] - after[cell]
                known[receivers[cell]] += outflow[cell]
        for cell in range(cells):
            discharge_m3_s[day, cell] += outflow[cell] * (1 / SECONDS_PER_DAY)
