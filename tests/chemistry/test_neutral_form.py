import json
import math

import pytest
from typer.testing import CliRunner

import shanel
from shanel.chemistry.air_exchange import aerosol_share
from shanel.chemistry.atmosphere import Atmosphere, air_shares
from shanel.chemistry.caveats import doubts
from shanel.chemistry.crop_uptake import Crop, Uptake
from shanel.chemistry.description import describe
from shanel.chemistry.food_chain import biomagnification
from shanel.chemistry.media import SOIL
from shanel.chemistry.neutral_form import log_d_at, neutral_log_kow, solubility_at_mg_l
from shanel.chemistry.volatility import air_water_ratio, dimensionless_henry
from shanel.cli import app
from shanel.errors import InputError
from shanel.project.substance import Substance


def values_of(**keys):
    return {row.key: row.value for row in describe(Substance(**keys))}


@pytest.mark.parametrize(("group", "ph"), [({"pka_acid": 4}, 6), ({"pka_base": 9}, 7)])
def test_values_measured_at_a_ph_give_all_that_the_neutral_forms_do(group, ph):
    apparent = values_of(
        log_d={"value": 1, "ph": ph},
        apparent_henry_pa_m3_mol={"value": 0.01, "ph": ph},
        apparent_solubility_mg_l={"value": 505, "ph": ph},
        koc_l_kg=None,
        **group,
    )
    neutral = values_of(
        log_kow=1 + math.log10(101), henry_pa_m3_mol=1.01, solubility_mg_l=5, **group
    )
    assert apparent == pytest.approx(neutral, rel=1e-12, abs=0)


def test_an_apparent_henry_comes_back_at_its_ph_and_ionic_strength():
    measured = {"value": 0.3, "ph": 8, "ionic_strength_mol_l": 0.5}
    substance = Substance(pka_acid=6, apparent_henry_pa_m3_mol=measured)
    assert air_water_ratio(substance, 8, 0.5) == pytest.approx(dimensionless_henry(0.3))


@pytest.mark.parametrize(
    ("keys", "phrase"),
    [
        ({"pka_acid": 2.9}, "too high by 1.0"),
        ({"pka_acid": 7, "log_kow": 2}, "log_d is not used"),
        ({}, "as there is no pKa"),
    ],
)
def test_a_doubtful_log_d_is_said(keys, phrase):
    substance = Substance(log_d={"value": 1.5, "ph": 7.4}, **keys)
    assert phrase in " ".join(doubts(substance))
    assert neutral_log_kow(substance) >= 1.5


def test_the_ions_own_log_kow_is_the_floor_of_log_d():
    assert log_d_at(Substance(pka_acid=-3), 4, 12) == pytest.approx(0.5)
    assert log_d_at(Substance(pka_acid=-3, log_kow_ion=2), 4, 12) == pytest.approx(2)


def test_solubility_rises_with_the_ions_up_to_miscible():
    substance = Substance(pka_acid=4, solubility_mg_l=10)
    assert [solubility_at_mg_l(substance, ph) for ph in (4, 12)] == [20, 1e6]


def test_a_solid_is_less_on_aerosol_than_its_own_vapour_pressure_suggests():
    liquid_pa = 1e-4 * math.exp(6.79 * 100 / 293.15)
    solid = Substance(vapour_pressure_pa=1e-4, melting_point_c=120)
    assert aerosol_share(solid) == pytest.approx(1e-4 / (1e-4 + liquid_pa))
    assert aerosol_share(Substance(vapour_pressure_pa=1e-4, melting_point_c=-5)) == 0.5


def test_a_neutral_substance_follows_junge_or_harner_and_bidleman():
    substance = Substance(log_kow=7, henry_pa_m3_mol=1, vapour_pressure_pa=3e-4)
    assert air_shares(substance, Atmosphere(), False).particles == pytest.approx(0.25, rel=1e-3)
    sorbed = 2e-11 * 0.54 * 1e7 * 8.314 * 293.15 * 0.1 * 1.5
    found = air_shares(substance, Atmosphere(by_junge=False), False).particles
    assert found == pytest.approx(sorbed / (1 + sorbed), rel=1e-3)


@pytest.mark.parametrize(("one", "idle"), [("pka_acid", -15), ("pka_base", 20)])
def test_an_ampholyte_with_an_idle_group_enters_plants_as_an_acid_or_base(one, idle):
    other = "pka_base" if one == "pka_acid" else "pka_acid"
    single, both = (
        Uptake(Substance(henry_pa_m3_mol=1, **keys), 2, Crop(), SOIL)
        for keys in ({one: 6}, {one: 6, other: idle})
    )
    for factor in (Uptake.rcf_l_kg, Uptake.tscf, Uptake.k_leaf_air):
        assert factor(both) == pytest.approx(factor(single))


def test_biomagnification_goes_by_the_best_that_is_known():
    by_log_kow = [biomagnification(Substance(log_kow=one)) for one in (4.4, 4.5, 5, 8.5, 9.5)]
    assert by_log_kow == [1, 2, 10, 3, 1]
    assert biomagnification(Substance(log_kow=6, bcf_l_kg=3000)) == 2
    assert biomagnification(Substance(log_kow=8.5, bcf_l_kg=3000)) == 3
    assert biomagnification(Substance(log_kow=6, bcf_l_kg=3000, bmf=7)) == 7


def test_the_command_prints_what_follows_from_a_kd_and_a_log_d(tmp_path):
    file = tmp_path / "s.toml"
    file.write_text(
        "[substances.a]\npka_acid = 6\nlog_d = { value = 5, ph = 6 }\n"
        "koc_l_kg = { kd_l_kg = 12, organic_carbon_share = 0.04 }"
    )
    found = json.loads(CliRunner().invoke(app, ["substance", str(file), "--json"]).stdout)["a"]
    assert found["koc_l_kg"] == 300
    assert found["btf_meat"] == pytest.approx(2e5 / 11 * (1 + 10**-2.5) * 10**-7.6)


@pytest.mark.parametrize(
    "line", ["log_d = 2", "log_d = { value = 2 }", "koc_l_kg = { kd_l_kg = 2 }", 'koc_l_kg = "2"']
)
def test_an_incomplete_measurement_is_refused(tmp_path, line):
    file = tmp_path / "s.toml"
    file.write_text(f"[substances.a]\n{line}")
    with pytest.raises(InputError, match=line.split()[0]):
        shanel.substance(file)
