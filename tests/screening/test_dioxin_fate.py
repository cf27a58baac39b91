"""The four-box model of dioxins."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import shanel
from shanel.screening.dioxins.fate import simulate, steady_concentrations
from shanel.screening.dioxins.ratios import fall_of
from shanel.screening.dioxins.world import World


@pytest.fixture(scope="module")
def answer():
    return shanel.screen.dioxin_fate()


def pecdf_as_printed(day, state):
    """Appendix 5-2 for PeCDF, in the report's own variables: pg/m³ of air, soil, water and bed."""
    air, soil, water, bed = state
    liquid_pa = 3.9e-7 * np.exp(6.79 * (211.8 - 25) / 298.15)
    ratio = 6.11e7 * liquid_pa**1.14 * np.exp(11.13 * (1000 / 298.15 - 1000 / 288.15))
    c_air, c_pat, henry = air * ratio / (1 + ratio), air / (1 + ratio), 6.2e-6 / 0.0224
    kd_soil, koc = 10**5.9 * 0.05e-6, 10**6.35 * 1e-6  # m³/g
    d_solution = soil / (0.5 + 0.25 * 2.5e6 * kd_soil + 0.25 * henry)
    d_soil = d_solution * kd_soil
    e_diss = water / (1 + 10 * koc * 0.075)
    f_solution = bed / (0.8 + 0.2 * 2.5e6 * koc * 0.015)
    rain, net_rain = 1.7 / 365.25, 1.1 / 365.25
    deposit = rain * (c_air / henry + c_pat * 1e4) + 48 * c_pat
    rising = 0.47 * 0.75**0.33 * 8.64 * (d_solution * henry - c_air)
    rising += d_soil * 0.036 * 0.2 * (3 / 7) ** 3 * 1.05 * 24
    washed = net_rain * (d_solution + 10 * d_soil)
    sunk = 0.01 * (water - e_diss) - 1e-5 * 8.64 * (f_solution - e_diss) / 0.001
    land, wet, lake = 364_267e6, 42_246e6, 30_544e6
    emission = 1675e12 / 365.25 * (1 - 0.9 * min(day / (5 * 365.25), 1))
    into_water = 0.294e12 / 365.25 + deposit * wet + washed * land - sunk * lake
    return [
        (emission - deposit * (land + wet) + rising * land) / (379_539e6 * 500) - 0.061 * air,
        (deposit - rising - washed) / 0.05 - 1.1e-4 * soil,
        (into_water - net_rain * (land + wet) * water) / (lake * 35.7) - 0.0061 * water,
        (sunk - 0.01 * 10 * f_solution * koc * 0.015) / 0.1 - 5.5e-5 * bed,
    ]


def test_a_homologue_follows_the_printed_equations(answer):
    in_soil = 0.25 * 2.5e6 + (0.5 + 0.25 * 6.2e-6 / 0.0224) / (10**5.9 * 0.05e-6)
    per_unit = np.array([1, in_soil, 1000, 0.2 * 2.5e6 + 0.8 / (10**6.35 * 0.015e-6)])
    start, days = per_unit * [0.0732, 1.39, 0.0767, 1.6757], np.arange(56) * 365.25
    solved = solve_ivp(pecdf_as_printed, days[[0, -1]], start, "LSODA", days, rtol=1e-9, atol=1e-12)
    rows = [row for row in answer.values["homologues"] if row["homologue"] == "pecdf"]
    ours = np.array([list(row.values())[2:] for row in rows])
    assert ours == pytest.approx(solved.y.T / per_unit, rel=1e-6)


def test_the_start_and_the_emissions_are_the_published_ones(answer):
    assert answer.table.iloc[0, 1:].tolist() == pytest.approx([0.22, 9.5, 0.42, 6.8], rel=0.01)
    (emitted,) = (r for r in answer.values["budget"] if (r["term"], r["to"]) == ("emission", "air"))
    assert emitted["g_teq"] == pytest.approx(5001 * (5 * 0.55 + 50 * 0.1))


@pytest.mark.parametrize("cut_years", [0, 2.5, 80])
def test_every_box_conserves_mass(cut_years):
    settings = {
        "scenario": {"cut_years": cut_years, "water_cut": 0.5, "years": 12},
        "air.background_pg_m3": 0.02,
        "water.background_pg_l": 0.05,
    }
    terms = shanel.screen.dioxin_fate(table="budget", settings=settings).table
    gained, lost = (terms.groupby(side).g_teq.sum().to_dict() for side in ("to", "from"))
    assert len(gained) == 4
    assert gained == pytest.approx(lost, rel=1e-9)


def test_it_reaches_its_steady_solution(answer):
    course = simulate(World(), np.array([5000.0]))
    steady = steady_concentrations(course.system)
    assert course.concentrations[-1] == pytest.approx(steady, rel=1e-7)
    assert list(answer.values["steady"].values()) == pytest.approx(steady.sum(axis=0))


def test_reductions_are_of_the_mean_of_years_5_to_10(answer):
    course = simulate(World(), np.linspace(5, 10, 401))
    totals = course.concentrations.sum(axis=1)
    mean = (totals[1:-1] + totals[2:]).mean(axis=0) / 2
    assert fall_of(World()).reductions == pytest.approx(1 - mean / totals[0], abs=1e-4)


def test_the_ratios_are_reported_as_they_come(answer):
    ratios = answer.values["ratio_to_air"]
    assert 0.22 <= ratios["soil"] <= 0.27
    assert 0.9 <= ratios["water"] <= 1.3
    assert "outside the published 0.64 to 0.73" in str(answer)
    assert answer.values["ratios"][0]["soil_ratio"] is None  # with no cut, air rises
    assert json.loads(answer._json()) == answer.values


def test_no_ratio_is_given_to_a_slight_fall_in_air(answer):
    assert "far from balance" in " ".join(answer.warnings)
    slight = shanel.screen.dioxin_fate(settings={"scenario.cut": 0.7})
    assert 0 < slight.values["reduction"]["air"] < 0.1
    assert set(slight.values["ratio_to_air"].values()) == {None}
    assert "no ratios: air does not fall by 23%" in slight.warnings[0]
    with pytest.raises(shanel.InputError, match="at least 23%"):
        shanel.screen.dioxin_fate(
            settings={"scenario.cut": 0.7, "projection.use_model_ratios": True}
        )


@pytest.mark.parametrize("scenario", [{"cut": 0.1}, {"cut_years": 80}])
def test_a_small_or_slow_cut_has_ratios_if_air_starts_in_balance(scenario):
    fall = fall_of(World(scenario=scenario, air={"exchange_per_day": 0.27}))
    assert fall.reductions[0] < 0.15
    assert fall.ratios == pytest.approx(fall.reductions / fall.reductions[0])


def test_the_sensitivity_analysis_is_that_of_table_5(answer):
    rows = {(row["parameter"], row["factor"]): row for row in answer.values["sensitivity"]}
    assert len(rows) == 1 + 2 * (5 + 4)
    changes = {
        ("air.washout_ratio", 10): {"air": {"washout_ratio": 1e5}},
        ("air.settling_m_day", 0.5): {"air": {"settling_m_day": 24}},
        ("soil.organic_carbon_share", 2): {"soil": {"organic_carbon_share": 0.1}},
        ("sediment.boundary_layer_m", 0.2): {"sediment": {"boundary_layer_m": 2e-4}},
    }
    for key, change in changes.items():
        assert rows[key]["water_ratio"] == pytest.approx(fall_of(World(**change)).ratios[2])
    # Air forgets its start within weeks, so only what it is compared with doubles.
    left = [1 - rows[key]["air_reduction"] for key in (("none", 1), ("air at the start", 2))]
    assert left[1] == pytest.approx(left[0] / 2, rel=1e-4)


def test_doses_can_follow_the_models_own_ratios(answer):
    settings = {"projection": {"use_model_ratios": True, "targets_pg_m3": 0.8}}
    projected = shanel.screen.dioxin_fate(settings=settings)
    assert "doses may be too low" in projected.warnings[-1]
    (row,) = projected.values["reductions"]
    assert row["soil_reduction"] == pytest.approx(0.41 * answer.values["ratio_to_air"]["soil"])
    with pytest.raises(shanel.InputError, match="all to fall"):
        shanel.screen.dioxin_fate(settings=settings | {"scenario.cut": 0.2})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scenario.cut": 90}, "write 0.9"),
        ({"scenario.years": 8}, "mean_to_year"),
        ({"weather.rain_mm_year": 100}, "evaporation"),
        ({"soil.water_share": 0.8}, "porosity"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(shanel.InputError, match=message):
        shanel.screen.dioxin_fate(settings=settings)
