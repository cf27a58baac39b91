"""The parameters of crops, and of their cells."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from shanel.chemistry.crop_uptake import Crop, Sap, Tissue
from shanel.project.base import IonicStrength, NotNegative, Number, Ph, Positive, Section, Share
from shanel.project.substance import LogKow
from shanel.screening.parameters import parameter

SomeShare = Annotated[Share, Field(gt=0)]
Volts = Annotated[Number, Field(ge=-0.5, le=0.5)]

_PLANT = Crop()


class Crops(Section):
    yield_kg_m2: Positive = parameter(3, "kg/m2", "V-106")
    weathering_per_day: NotNegative = parameter(0.03, "1/d", "V-106")
    exposure_days: Positive = parameter(60, "d", "V-106")
    wet_retained_share: Share = parameter(0.3, "", "V-108")
    dry_retained_share: Share = parameter(0.8, "", "V-108")
    conductance_m_day: NotNegative = parameter(86.4, "m/d", "V-112")
    leaf_area_m2: Positive = parameter(5, "m2", "V-112")
    leaf_volume_m3: Positive = parameter(0.002, "m3", "V-112")
    density_kg_m3: Positive = parameter(800, "kg/m3", "V-112")
    transpiration_m3_day: NotNegative = parameter(0.001, "m3/d", "V-112")
    metabolism_per_day: NotNegative = parameter(0, "1/d", "V-112")
    growth_per_day: Positive = parameter(0.035, "1/d", "V-112")
    lipophilic_log_d: Number = parameter(4, "", "V-98, V-112: VG applies from here")
    lipophilic_factor: Share = parameter(0.01, "", "VG of V-98 and V-112")


class CellPart(Section):
    ph: Ph = parameter(..., "", "table X-32")
    ionic_strength_mol_l: IonicStrength = parameter(..., "mol/L", "table X-32")
    water_share: SomeShare = parameter(..., "m3/m3", "table X-32")
    lipid_share: Share = parameter(..., "m3/m3", "table X-32")


class Lipids(Section):
    lipid_exponent: Annotated[Positive, Field(le=2)] = parameter(..., "", "b of X-89")
    least_log_kow: LogKow = parameter(..., "", "X-83, X-89")
    most_log_kow: LogKow = parameter(..., "", "X-83, X-89")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.least_log_kow > self.most_log_kow:
            raise ValueError("least_log_kow is above most_log_kow; swap them")
        return self


class Cell(Section):
    cytosol_potential_v: Volts = parameter(_PLANT.cytosol_potential_v, "V", "table X-31")
    vacuole_potential_v: Volts = parameter(
        _PLANT.vacuole_potential_v, "V", "table X-31 as printed; its own figures give +0.02"
    )
    xylem_potential_v: Volts = parameter(_PLANT.xylem_potential_v, "V", "table X-31")
    vacuole_share: Share = parameter(_PLANT.vacuole_share, "m3/m3", "table X-32")
    cell_wall_m_s: Positive = parameter(_PLANT.cell_wall_m_s, "m/s", "X-81")
    ion_permeability_ratio: SomeShare = parameter(_PLANT.ion_permeability_ratio, "", "X-84")
    root_density_kg_l: Positive = parameter(_PLANT.root_density_kg_l, "kg/L", "X-73")
    leaf_air_share: Annotated[Share, Field(lt=1)] = parameter(
        _PLANT.leaf_air_share, "m3/m3", "X-74"
    )
    cytosol: CellPart = CellPart(**_PLANT.cytosol._asdict())
    vacuole: CellPart = CellPart(**_PLANT.vacuole._asdict())
    xylem: CellPart = CellPart(**_PLANT.xylem._asdict())
    root: Lipids = Lipids(**_PLANT.root._asdict())
    leaf: Lipids = Lipids(**_PLANT.leaf._asdict())

    def plant(self) -> Crop:
        values = self.model_dump()
        values |= {key: Sap(**values[key]) for key in ("cytosol", "vacuole", "xylem")}
        values |= {key: Tissue(**values[key]) for key in ("root", "leaf")}
        return Crop(**values)
