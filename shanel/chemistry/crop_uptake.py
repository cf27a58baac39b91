"""Uptake by crops, with the ion trap: Trapp's (2009) cell model as in X-72 to X-90.

The guidance has one ion. An ampholyte's two are each given their own charge here.
"""

import math
from typing import NamedTuple

from shanel.chemistry.media import PorousMedium
from shanel.chemistry.neutral_form import ion_log_kow
from shanel.chemistry.speciation import Species, activity_capacities, fractions
from shanel.chemistry.volatility import RT_J_MOL, neutral_ratio
from shanel.project.substance import Substance

FARADAY_C_MOL = 96_485.0
MEMBRANE_LOG_M_S = -6.7  # at a Kow of 1, X-83


class Sap(NamedTuple):
    """A part of the cell, or the water outside it. The shares are of its volume."""

    ph: float
    ionic_strength_mol_l: float
    water_share: float = 1.0
    lipid_share: float = 0.0


class Tissue(NamedTuple):
    """How Kow stands for its lipids, X-83, X-89 and X-90."""

    lipid_exponent: float
    least_log_kow: float
    most_log_kow: float

    def within(self, log_kow: float) -> float:
        return min(max(log_kow, self.least_log_kow), self.most_log_kow)


class Crop(NamedTuple):
    """Tables X-31 and X-32. Each potential is against what lies outside that part."""

    cytosol: Sap = Sap(7.0, 0.3, 0.943, 0.02)
    vacuole: Sap = Sap(5.5, 0.3, 0.943, 0.02)
    xylem: Sap = Sap(5.5, 0.01)
    cytosol_potential_v: float = -0.12
    vacuole_potential_v: float = -0.02  # as printed; table X-31's own figures give +0.02
    xylem_potential_v: float = 0.12
    vacuole_share: float = 0.9  # of the cell's volume; the rest is cytosol
    cell_wall_m_s: float = 2.5e-4
    ion_permeability_ratio: float = 6.89e-4
    root_density_kg_l: float = 1.0
    leaf_air_share: float = 0.5
    root: Tissue = Tissue(0.77, -0.57, 8.2)
    leaf: Tissue = Tissue(0.95, -0.5, 4.5)


class Uptake:
    """The ratios of concentrations for one substance."""

    def __init__(
        self, substance: Substance, log_kow: float, crop: Crop, soil: PorousMedium
    ) -> None:
        self._substance, self._log_kow, self._crop = substance, log_kow, crop
        self._pore_water = Sap(soil.ph, soil.ionic_strength_mol_l)

    def rcf_l_kg(self) -> float:
        """The root over the pore water, X-72, X-73 and X-76."""
        root = self._crop.root
        cell = self._cytosol_over_soil(root) * self._cell_over_cytosol(root)
        return cell / self._crop.root_density_kg_l

    def tscf(self) -> float:
        """The xylem's sap over the pore water, X-75 and X-77."""
        crop = self._crop
        xylem = self._ratio(crop.leaf, crop.xylem, crop.cytosol, crop.xylem_potential_v)
        return xylem * self._cytosol_over_soil(crop.leaf)

    def k_leaf_air(self) -> float:
        """The leaf over the gas, X-74. It is infinite for a substance that does not evaporate."""
        crop = self._crop
        in_gas = neutral_ratio(self._substance) * self._activities(crop.leaf, crop.cytosol).neutral
        if not in_gas:
            return math.inf
        cells = self._cell_over_cytosol(crop.leaf) / float(in_gas)
        return crop.leaf_air_share + (1 - crop.leaf_air_share) * cells

    def _cytosol_over_soil(self, tissue: Tissue) -> float:
        crop = self._crop
        return self._ratio(
            tissue, crop.cytosol, self._pore_water, crop.cytosol_potential_v, crop.cell_wall_m_s
        )

    def _cell_over_cytosol(self, tissue: Tissue) -> float:
        crop = self._crop
        vacuole = self._ratio(tissue, crop.vacuole, crop.cytosol, crop.vacuole_potential_v)
        return 1 - crop.vacuole_share + crop.vacuole_share * vacuole

    def _ratio(
        self, tissue: Tissue, inside: Sap, outside: Sap, volts: float, wall_m_s: float = math.inf
    ) -> float:
        """Inside over outside when as much leaves as enters, X-78 to X-85."""
        membrane_m_s = 10 ** (tissue.within(self._log_kow) + MEMBRANE_LOG_M_S)
        neutral_m_s = 1 / (1 / membrane_m_s + 1 / wall_m_s)
        ion_m_s = 1 / (1 / (membrane_m_s * self._crop.ion_permeability_ratio) + 1 / wall_m_s)
        nernst = volts * FARADAY_C_MOL / RT_J_MOL  # of a cation

        def flux(source: Sap, uphill: float) -> float:
            neutral, anion, cation = self._activities(tissue, source)
            ions = anion * _against_field(-uphill) + cation * _against_field(uphill)
            return float(neutral_m_s * neutral + ion_m_s * ions)

        return flux(outside, nernst) / flux(inside, -nernst)

    def _activities(self, tissue: Tissue, sap: Sap) -> Species:
        """G: each species' activity per unit of total concentration, X-86 to X-90."""

        def room(log_kow: float) -> float:
            in_lipid = 10 ** (tissue.within(log_kow) * tissue.lipid_exponent)
            return sap.water_share + sap.lipid_share * in_lipid

        substance = self._substance
        neutral, anion, cation = activity_capacities(substance, sap.ph, sap.ionic_strength_mol_l)
        held = neutral * room(self._log_kow)
        held += (anion + cation) * room(ion_log_kow(substance, self._log_kow))
        return Species(*(share / held for share in fractions(substance, sap.ph)))


def _against_field(nernst: float) -> float:
    """N / (e^N − 1). The outward factor of X-80, that times e^N, is this of −N."""
    return nernst / math.expm1(nernst) if nernst else 1.0
