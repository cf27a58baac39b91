"""In steady flow a reach is a mixed tank, which passes on 1 / (1 + rate × residence time)."""

import numpy as np
import pytest
from builders import valley
from projects import DAY, Canal, Run, source, table, write_series

pytestmark = pytest.mark.usefixtures("no_reports")

CANAL = Canal()
LOAD = source((0, 0), kg_per_year=100)


def rate_per_day(folder, substance, river="", day=-1, end="2020-01-20"):
    no_bed = "settling_m_day = 0\npore_water_exchange_m_day = 0\ndispersion_m2_s = 0\n"
    keys = f"[substances.x]\n{substance}\n{LOAD}"
    run = Run(CANAL.project(folder, keys, river=no_bed + river, end=end))
    river = run.series()[day, 0]
    return ((river[..., 0] / river[..., 10]) ** 0.1 - 1) / CANAL.reach_days, run


def two_films(henry, molar_mass, wind=3.0):
    air = 0.01 * (0.3 + 0.2 * wind) * (18 / molar_mass) ** 0.335 * henry / (8.314 * 293.15)
    reaeration_m_day = 3.93 * CANAL.velocity**0.5 / CANAL.depth**0.5  # O'Connor and Dobbins
    water = (0.01 * (0.0004 + 0.00004 * wind**2) + reaeration_m_day / DAY) * (
        32 / molar_mass
    ) ** 0.25
    return DAY / (1 / air + 1 / water) / CANAL.depth


@pytest.mark.parametrize("henry", [0.5, 20, 1000])
def test_volatilisation_has_two_films_with_wind_and_current(tmp_path, henry):
    keys = f"koc_l_kg = 0\nmolar_mass_g_mol = 131\nhenry_pa_m3_mol = {henry}"
    rate, run = rate_per_day(tmp_path, keys)
    assert rate == pytest.approx(two_films(henry, 131), rel=2e-3)
    assert run.terms()["volatilised_from_water"] > 0


def test_only_the_neutral_dissolved_form_volatilises(tmp_path):
    keys = "koc_l_kg = 1e6\nmolar_mass_g_mol = 131\nhenry_pa_m3_mol = 1000\npka_acid = 7"
    rate, _ = rate_per_day(tmp_path, keys, "ph = 8\nsuspended_solids_mg_l = 10")
    assert rate == pytest.approx(two_films(1000, 131) / 11 / 2, rel=2e-3)


@pytest.mark.parametrize(("ph", "days"), [(6, 20), (7, 20), (8, 2), (9, 0.2), (10, 0.2)])
def test_hydrolysis_follows_the_ph_between_its_measurements(tmp_path, ph, days):
    keys = "koc_l_kg = 0\nhalf_life_days.hydrolysis = { 7 = 20, 9 = 0.2 }"
    rate, _ = rate_per_day(tmp_path, keys, f"ph = {ph}\nwater_temperature_c = 10")
    assert rate == pytest.approx(np.log(2) / days / 2, rel=1e-3)


def test_photolysis_falls_with_depth_and_follows_the_sun(tmp_path):
    keys = "koc_l_kg = 0\nhalf_life_days.photolysis = 0.5"
    rates, _ = rate_per_day(tmp_path, keys, day=slice(366, None), end="2021-12-31")
    x = 1.2 * 0.02 * 100 * CANAL.depth
    assert rates.mean() == pytest.approx(
        np.log(2) / 0.5 * (1 - 10**-x) / (x * np.log(10)), rel=2e-3
    )
    # FAO-56, table 2.6: at 52° N the top of the air gets 41.6 MJ/m² in mid June, 6.4 in December.
    assert rates[165] / rates[348] == pytest.approx(41.6 / 6.4, rel=0.03)


def test_water_temperature_is_given_by_month_or_by_date(tmp_path):
    keys = "koc_l_kg = 0\nhalf_life_days.water = 1"
    monthly = "water_temperature_c = [0, 30, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]"
    rates, _ = rate_per_day(tmp_path, keys, monthly, [20, 50], "2020-02-28")
    assert rates == pytest.approx(np.log(2) * np.array([0.25, 2]), rel=1e-4)
    write_series(tmp_path / "warmth.csv", {"2020-01-01": 30, "2020-01-09": 10, "2020-01-20": 10})
    rate, _ = rate_per_day(tmp_path, keys, 'water_temperature_c = "warmth.csv"')
    assert rate == pytest.approx(np.log(2) / 2, rel=1e-4)


def test_a_background_is_in_all_water_and_in_the_budget(tmp_path):

    inflow = table("inflows", (1, 0), m3_s=2)
    run = Run(
        valley(
            tmp_path,
            "[river]\npore_water_exchange_m_day = 0\n"
            "[substances.x]\nkoc_l_kg = 0\nbackground_ug_l = 3\n" + inflow,
        )
    )
    np.testing.assert_allclose(run.series(), 3, rtol=1e-6)
    assert run.terms()["inflow"] == pytest.approx(2 * 366 * DAY * 3e-6)
    assert run.terms()["background"] > 0
    assert not run.warnings


def test_an_inflow_brings_its_water_and_its_load(tmp_path):
    inflow = table("inflows", (0, 5), m3_s=30, concentration_ug_l="{ x = 8 }")
    run = Run(CANAL.project(tmp_path, "[substances.x]\nkoc_l_kg = 0\n" + inflow))
    assert run.discharge[-1, 0, [4, 5, -1]] == pytest.approx([10, 40, 40])
    assert run.series()[-1, 0, [3, 6, -1]] == pytest.approx([0, 6, 6], abs=1e-3)


def test_an_inflow_with_no_flow_of_its_own_is_what_the_given_flows_gain(tmp_path):
    inflow = table("inflows", (0, 0), concentration_ug_l="{ x = 8 }")
    flows = np.repeat([10.0, 40.0], 15)
    run = Run(CANAL.project(tmp_path, "[substances.x]\nkoc_l_kg = 0\n" + inflow, flows=flows))
    assert run.discharge[-1, 0] == pytest.approx(flows)
    assert run.series()[-1, 0, [3, -1]] == pytest.approx([8, 2], rel=1e-5)
