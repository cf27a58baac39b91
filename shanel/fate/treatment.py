"""Wastewater through sewers, plants and septic tanks."""

import numpy as np

from shanel.emissions.places import DRAINS, PLANTS, RIVER, SEPTIC, SEWERS, Loads, alike, times
from shanel.emissions.removal import Removal
from shanel.emissions.sewers import Sewers
from shanel.fate.ledger import Ledger
from shanel.project.sewage import Sewage
from shanel.units import HOURS_PER_DAY, M_PER_MM


def overflow_share(sewers: Sewers, settings: Sewage, paved_runoff_m: np.ndarray) -> np.ndarray:
    """Of the day's sewage, as (day, plant), by the runoff at the plant.

    During the hours of a storm, a combined sewer spills what it cannot carry, sewage and all.
    """
    threshold_m = settings.overflow_threshold_mm * M_PER_MM
    spilling = 1 - threshold_m / np.maximum(paved_runoff_m[:, sewers.cell], threshold_m)
    return sewers.combined_share * (settings.storm_hours / HOURS_PER_DAY) * spilling


def treat(
    loads: Loads, sewers: Sewers, removal: Removal, overflow: np.ndarray | None, ledger: Ledger
) -> None:
    """Turns the loads to sewers, plants and septic tanks into loads to the river and the drains."""
    if SEWERS in loads:
        sewage = loads.pop(SEWERS)
        if overflow is not None:
            ledger.move("overflow_to_river", sewers.in_cells(sewage * overflow), loads, RIVER)
            sewage = sewage * (1 - overflow)
        loads.add(PLANTS, sewage)
    received = loads.pop(PLANTS, None)
    ledger.lose("removed_at_plants", 0.0 if received is None else times(received, removal.removed))
    if received is not None:
        ledger.form(times(received, removal.degraded), "plant", PLANTS)
        effluent = alike(sewers.in_cells, times(received, 1 - removal.removed))
        ledger.move("plants_to_river", effluent, loads, RIVER)
    if SEPTIC in loads:
        received = loads.pop(SEPTIC)
        ledger.lose("removed_in_septic_tanks", times(received, removal.septic_removed))
        ledger.form(times(received, removal.septic_degraded), "plant", SEPTIC)
        loads.add(DRAINS, times(received, 1 - removal.septic_removed))
