"""How a dissolved substance divides into its neutral form and its ions."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from shanel.chemistry import Values
from shanel.project.substance import Substance

SETSCHENOW_L_MOL = 0.3
DEBYE_HUCKEL_A = 0.5  # (L/mol)^½ at 20 °C, X-33
DAVIES_L_MOL = 0.3


class Kind(StrEnum):
    NEUTRAL = "neutral"
    ACID = "acid"
    BASE = "base"
    AMPHOLYTE = "ampholyte"
    ZWITTERION = "zwitterion"


class Species(NamedTuple):
    """A quantity for each form of a substance."""

    neutral: Values
    anion: Values
    cation: Values


def kind_of(substance: Substance) -> Kind:
    """With both groups, the order of the two pKa tells an ampholyte from a zwitterion (X.2.1)."""
    acid, base = substance.pka_acid, substance.pka_base
    if acid is None:
        return Kind.NEUTRAL if base is None else Kind.BASE
    if base is None:
        return Kind.ACID
    return Kind.ZWITTERION if acid < base else Kind.AMPHOLYTE


def fractions(substance: Substance, ph: Values) -> Species:
    """Henderson–Hasselbalch, X-34 to X-42.

        neutral : anion : cation = 1 : 10^(pH − pKa acid) : 10^(pKa base − pH)

    A zwitterion's neutral form is the one with both charges.
    """
    acid = math.inf if substance.pka_acid is None else substance.pka_acid
    base = -math.inf if substance.pka_base is None else substance.pka_base
    # The cation gives way at the lower pKa and the anion appears at the higher, whichever group
    # each belongs to. That extends the guidance's equations to zwitterions.
    anion = np.power(10.0, ph - max(acid, base))
    cation = np.power(10.0, min(acid, base) - ph)
    total = 1 + anion + cation
    return Species(1 / total, anion / total, cation / total)


def neutral_activity_coefficient(ionic_strength_mol_l: float) -> float:
    """Setschenow, X-32: log γ = 0.3 I."""
    return 10 ** (SETSCHENOW_L_MOL * ionic_strength_mol_l)


def ion_activity_coefficient(ionic_strength_mol_l: float) -> float:
    """Davies for a single charge, X-33: log γ = −A (√I / (1 + √I) − 0.3 I)."""
    root = math.sqrt(ionic_strength_mol_l)
    return 10 ** (-DEBYE_HUCKEL_A * (root / (1 + root) - DAVIES_L_MOL * ionic_strength_mol_l))


def activity_capacities(substance: Substance, ph: Values, ionic_strength_mol_l: float) -> Species:
    """φ/γ: each species' concentration in water per unit of the substance's total activity."""
    neutral, anion, cation = fractions(substance, ph)
    of_neutral = neutral_activity_coefficient(ionic_strength_mol_l)
    of_ions = ion_activity_coefficient(ionic_strength_mol_l)
    return Species(neutral / of_neutral, anion / of_ions, cation / of_ions)


def water_capacity(substance: Substance, ph: Values, ionic_strength_mol_l: float) -> Values:
    """Σ φ/γ: the dissolved concentration per unit of total activity."""
    return sum(activity_capacities(substance, ph, ionic_strength_mol_l))
