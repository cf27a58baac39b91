"""One step of transport down the network, on the hydrology's own volumes and flows.

Of the water that leaves a reach in a step, as much as the reach held leaves at the old
concentration, and the rest at the new one. Losses act on the new concentration too, so they are
right even where water passes many reaches in a step. The scheme conserves mass, is never
negative, and is linear in the load.
"""

import numpy as np

from shanel.compiling import kernel

TRACE_M3 = 1e-30  # added to volumes, so that a dry reach keeps its mass without dividing by zero
LEAST_STANDING_M3 = 1.0

# Rows of `terms`, which share an array since the loop reads them together: a step's inflow in kg,
# its rate × Δt, the m³ that the bed clears, and the m³ that seep away.
LOAD, DECAY, TO_BED, SEEPAGE = 0, 1, 2, 3
# Rows of `sums`, which add up over a period's steps: the kg that left, their concentration, the
# kg in the reach, and its concentration.
LEFT, CONCENTRATION, HELD, MIXED = 0, 1, 2, 3


@kernel
def advect(
    first: np.uint64,
    last: np.uint64,
    receivers: np.ndarray,
    volumes: tuple[np.ndarray, np.ndarray, np.ndarray],
    terms: np.ndarray,
    mass_kg: np.ndarray,
    arriving_kg: np.ndarray,
    sums: np.ndarray,
) -> float:
    """Moves on the cells from `first` to before `last`, and returns what left the last of them.

    A cell takes its `arriving_kg`, and adds what leaves it to its receiver's.
    """
    before_m3, after_m3, outflow_m3 = volumes
    left = 0.0
    for cell in range(first, last):
        before, after = before_m3[cell] + TRACE_M3, after_m3[cell] + TRACE_M3
        outflow = outflow_m3[cell]
        early = min(outflow, before)
        late = outflow - early
        left_early = mass_kg[cell] * (early / before)
        mixed = mass_kg[cell] - left_early + terms[LOAD, cell] + arriving_kg[cell]
        decaying = after * terms[DECAY, cell]
        cleared = decaying + terms[TO_BED, cell] + terms[SEEPAGE, cell]
        concentration = mixed * (1 / (after + late + cleared))
        left = left_early + late * concentration
        arriving_kg[cell] = 0.0
        arriving_kg[receivers[cell]] += left
        mass_kg[cell] = after * concentration
        sums[LEFT, cell] += left
        if outflow > 0:
            sums[CONCENTRATION, cell] += left / (outflow + TRACE_M3)
        elif after > LEAST_STANDING_M3:  # behind a dam that is shut
            sums[CONCENTRATION, cell] += concentration
        sums[HELD, cell] += after * concentration
        sums[MIXED, cell] += concentration
    return left
