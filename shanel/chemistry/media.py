"""Environments, and the guidance's defaults for them.

Tables X-14 (volumes), X-15 (pH), X-17 (ionic strength), X-19 (density) and X-20 (organic carbon).
The suspended solids stand under equation X-96, and the soil's volumes under X-68.
"""

from dataclasses import dataclass, replace

REFERENCE_TEMPERATURE_C = 20.0  # of the guidance's environment, and of half-lives
RAIN_PH = 4.8  # and that of cloud


@dataclass(frozen=True)
class SurfaceWater:
    """Water with solids suspended in it."""

    ph: float
    ionic_strength_mol_l: float
    suspended_solids_mg_l: float
    organic_carbon_share: float  # of the solids' mass


@dataclass(frozen=True)
class PorousMedium:
    """Soil or bed sediment. The pH and ionic strength are those of the bulk pore water."""

    ph: float
    ionic_strength_mol_l: float
    air_share: float  # of the volume
    water_share: float  # of the volume
    solid_density_kg_l: float
    organic_carbon_share: float  # of the solids' mass
    particle_ph: float | None = None  # in place of that by

    @property
    def solid_share(self) -> float:
        return 1 - self.air_share - self.water_share


def sediment_under(water: SurfaceWater) -> PorousMedium:
    """The guidance's bed, whose pore water has the pH and ionic strength of the water above."""
    return PorousMedium(
        ph=water.ph,
        ionic_strength_mol_l=water.ionic_strength_mol_l,
        air_share=0.0,
        water_share=0.9,
        solid_density_kg_l=2.5,
        organic_carbon_share=0.1,
    )


FRESHWATER = SurfaceWater(
    ph=7.6, ionic_strength_mol_l=0.003, suspended_solids_mg_l=50.0, organic_carbon_share=0.1
)
SEAWATER = replace(FRESHWATER, ph=8.2, ionic_strength_mol_l=0.5)
FRESHWATER_SEDIMENT = sediment_under(FRESHWATER)
SOIL = PorousMedium(
    ph=5.9,
    ionic_strength_mol_l=0.03,
    air_share=0.2,
    water_share=0.3,
    solid_density_kg_l=1.5,
    organic_carbon_share=0.04,
)


def soil_with(ph: float | None, organic_carbon_share: float | None) -> PorousMedium:
    """The guidance's soil, but for the values that are given."""
    given = {"ph": ph, "organic_carbon_share": organic_carbon_share}
    return replace(SOIL, **{key: value for key, value in given.items() if value is not None})
