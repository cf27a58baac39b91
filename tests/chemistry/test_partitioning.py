from dataclasses import replace

import pytest

from shanel.chemistry.media import FRESHWATER, FRESHWATER_SEDIMENT, SEAWATER, SOIL
from shanel.chemistry.partitioning import bulk_water_ratio, phase_fractions, sorbed_fraction
from shanel.chemistry.volatility import air_water_ratio, henry_constant
from shanel.project.substance import Substance

RT = 8.314 * 293.15


@pytest.mark.parametrize("water", [FRESHWATER, SEAWATER])
def test_half_is_sorbed_where_kd_times_solids_is_one(water):
    # 2e5 L/kg × 0.1 × 50e-6 kg/L = 1
    assert sorbed_fraction(Substance(koc_l_kg=2e5, pka_acid=7), water) == pytest.approx(0.5)


def test_clear_water_sorbs_nothing():
    clear = replace(FRESHWATER, suspended_solids_mg_l=0)
    assert sorbed_fraction(Substance(log_kow=7), clear) == 0


def test_soil_and_bed_with_a_measured_koc():
    # H/RT = 1 and half is neutral, so the soil holds 0.2 × 0.5 + 0.3 + 0.5 × 1.5 × 0.04 × 100.
    substance = Substance(koc_l_kg=100, pka_acid=SOIL.ph, henry_pa_m3_mol=RT)
    assert bulk_water_ratio(substance, SOIL) == pytest.approx(3.4)
    assert phase_fractions(substance, SOIL) == pytest.approx((0.1 / 3.4, 0.3 / 3.4, 3 / 3.4))
    assert bulk_water_ratio(substance, FRESHWATER_SEDIMENT) == pytest.approx(0.9 + 2.5)


def test_a_tracer_stays_in_the_pore_water():
    assert phase_fractions(Substance(koc_l_kg=0), SOIL) == (0, 1, 0)


def test_only_the_neutral_form_enters_the_air():
    acid = Substance(log_kow=2, pka_acid=5, henry_pa_m3_mol=RT)
    assert air_water_ratio(acid, 7.0, 0.0) == pytest.approx(1 / 101)


def test_henrys_constant_is_given_or_derived_or_unknown():
    properties = {"vapour_pressure_pa": 30, "molar_mass_g_mol": 100, "solubility_mg_l": 600}
    assert henry_constant(Substance(**properties)) == pytest.approx(5)
    assert henry_constant(Substance(**properties, henry_pa_m3_mol=0)) == 0
    assert henry_constant(Substance(vapour_pressure_pa=30)) is None
