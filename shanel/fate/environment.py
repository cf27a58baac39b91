"""The river as every substance finds it: its pH, bed, solids, warmth and mixing."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.catchment.network import Network
from shanel.catchment.resampling import fill_holes, resample_surface
from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT
from shanel.chemistry.rates import temperature_factor
from shanel.errors import InputError
from shanel.fate.bed import Bed
from shanel.fate.dispersion import exchange_volumes
from shanel.formats.raster import read_raster
from shanel.hydrology.channel import Geometry, Routing
from shanel.journal import Journal
from shanel.project.parameters import RiverParameters
from shanel.units import KG_M3_PER_MG_L, M3_PER_L, M_PER_MM, SECONDS_PER_DAY, SECONDS_PER_YEAR


class Conditions(NamedTuple):
    """As (day, cell)."""

    solids_kg_m3: np.ndarray
    rate_factor: np.ndarray  # over the rates at 20 °C
    exchange_m3: np.ndarray  # by dispersion, in each step


def water_temperature_c(air_c: np.ndarray) -> np.ndarray:
    """Stefan and Preud'homme's (1993) regression for daily means, and never below freezing."""
    return np.maximum(5.0 + 0.75 * air_c, 0.0)


@dataclass(frozen=True)
class Environment:
    network: Network
    geometry: Geometry
    parameters: RiverParameters
    ph: np.ndarray

    @property
    def ionic_strength_mol_l(self) -> float:
        given = self.parameters.ionic_strength_mol_l
        return FRESHWATER.ionic_strength_mol_l if given is None else given

    @property
    def organic_carbon_share(self) -> float:
        """Of suspended solids, and so of the bed that is made of them."""
        given = self.parameters.organic_carbon_share
        return FRESHWATER.organic_carbon_share if given is None else given

    @property
    def bed(self) -> Bed:
        parameters, sediment = self.parameters, FRESHWATER_SEDIMENT
        solids_kg_m3 = sediment.solid_share * sediment.solid_density_kg_l / M3_PER_L
        return Bed(
            area_m2=self.geometry.width_m * self.network.length_m,
            solids_kg_m2=solids_kg_m3 * parameters.bed_depth_m,
            pore_water_m=sediment.water_share * parameters.bed_depth_m,
            settling_m_s=parameters.settling_m_day / SECONDS_PER_DAY,
            burial_kg_m2_s=solids_kg_m3 * parameters.burial_mm_year * M_PER_MM / SECONDS_PER_YEAR,
            exchange_m_s=parameters.pore_water_exchange_m_day / SECONDS_PER_DAY,
        )

    def conditions(self, routing: Routing, air_temperature_c: np.ndarray) -> Conditions:
        parameters, geometry = self.parameters, self.geometry
        discharge = routing.discharge_m3_s
        solids = (discharge / geometry.mean_flow_m3_s) ** parameters.solids_exponent
        solids *= parameters.suspended_solids_mg_l * KG_M3_PER_MG_L
        if parameters.water_temperature_c is None:
            temperature = water_temperature_c(air_temperature_c)
        else:
            temperature = np.full(discharge.shape, parameters.water_temperature_c)
        exchange = exchange_volumes(
            discharge,
            routing.volume_m3[1:].reshape(len(discharge), routing.substeps, -1).mean(axis=1),
            self.network.length_m,
            geometry.width_m,
            geometry.slope,
            -1.0 if parameters.dispersion_m2_s is None else parameters.dispersion_m2_s,
            SECONDS_PER_DAY / routing.substeps,
        )
        exchange *= self.network.is_main_branch  # a river does not disperse up its side streams
        return Conditions(solids, np.asarray(temperature_factor(temperature)), exchange)


def river_ph(given: float | Path | None, catchment: Catchment, journal: Journal) -> np.ndarray:
    """In each cell."""
    if not isinstance(given, Path):
        return np.full(catchment.network.size, FRESHWATER.ph if given is None else given)
    footprint = catchment.footprint
    raster = read_raster(given, catchment.fallback_crs, journal, footprint.grid)
    if len(wrong := np.flatnonzero((raster.values <= 0) | (raster.values > 14))):
        raise InputError(
            f"{given}: {raster.values.flat[wrong[0]]:g} at {raster.place_of(wrong[0])} "
            "is no pH. Scale the map to pH units, and declare its no-data value."
        )
    surface = resample_surface(raster, footprint.grid)
    return footprint.mean(fill_holes(surface, footprint.inside, str(given), journal))
