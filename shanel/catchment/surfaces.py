"""What covers a cell: paved ground, open water, and the soil of each land use."""

import numpy as np

from shanel.project.parameters import LandUses

PAVED, OPEN_WATER = "paved", "water"
SOILS = tuple(LandUses.model_fields)


def surface_shares(land_use: dict[str, np.ndarray], traits: LandUses) -> dict[str, np.ndarray]:
    """Of each cell. They add up to 1."""
    soils = {name: land_use[name] * (1 - one.paved_share) for name, one in traits}
    paved = np.sum([land_use[name] - soils[name] for name in SOILS], axis=0)
    return soils | {PAVED: paved, OPEN_WATER: land_use[OPEN_WATER]}
