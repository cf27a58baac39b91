"""Turbo-SHANEL against closed forms, and against the grid model."""

import math

import numpy as np
import pytest
from projects import Canal, source
from scipy import stats

import shanel
from shanel.chemistry.simple_treat import fate_in_plant
from shanel.project.substance import Substance
from shanel.screening.turbo import Plants
from shanel.screening.turbo_flow import DURATION_DAYS, fitted_log_sd

YEAR = 365.25 * 86_400
BASIN = {"area_km2": 1000, "urban_share": 0.2, "to_water_kg_year": 1e5, "to_sewer_kg_year": 1e6}
X = "koc_l_kg = 2e5\nhalf_life_days = { water = 2 }\nthreshold_ug_l = 1"


def turbo(folder, keys=X, **options):
    (folder / "s.toml").write_text(f"[substances.x]\n{keys}")
    return shanel.screen.turbo(folder / "s.toml", **BASIN | options)


def duration(mean, *flows):
    figures = {f"flow.q{days}_m3_s": one for days, one in zip(DURATION_DAYS, flows, strict=False)}
    return {"flow.mean_m3_s": mean} | figures


def test_the_monte_carlo_meets_the_closed_form(tmp_path):
    mg_s = (1e5 + 1e6 * 0.08) * 200 / 20_000 * 1e6 / YEAR
    dissolved = 1 / (1 + 2e5 * 0.1 * 15e-6)
    days = np.linspace(0, 1.27e3 * 1000**0.6 / 0.3 / 86_400, 100_001)
    passing = mg_s * dissolved * np.mean(0.5 ** (dissolved * days / 2))
    median_flow = 1.15 * 1e9 / YEAR * math.exp(-(0.55**2) / 2)
    exact = stats.lognorm(0.55, scale=passing / median_flow)  # the inverse of a log-normal
    found = turbo(tmp_path).values["substances"]["x"]
    for key, share in (("median_ug_l", 0.5), ("p75_ug_l", 0.75), ("p95_ug_l", 0.95)):
        assert found[key] == pytest.approx(exact.ppf(share), rel=0.015)  # 4 standard errors
    assert found["at_q355_ug_l"] == pytest.approx(exact.ppf(355 / 366), rel=1e-4)
    assert found["exceedance"] == pytest.approx(exact.sf(1), abs=0.006)


def test_the_seed_decides_the_draws(tmp_path):
    assert turbo(tmp_path).values == turbo(tmp_path).values != turbo(tmp_path, seed=2).values


@pytest.mark.parametrize("log_sd", [0.1, 0.8, 2.0])
def test_the_fit_recovers_the_spread_of_drawn_years(log_sd):
    years = np.random.default_rng(0).lognormal(-(log_sd**2) / 2, log_sd, (30, 365))
    ranked = -np.sort(-years)
    fits = [fitted_log_sd(1, {days: one[days - 1] for days in DURATION_DAYS}) for one in ranked]
    assert np.mean(fits) == pytest.approx(log_sd, rel=0.03)


def test_the_fit_maximises_the_likelihood_of_a_censored_year():
    flows, counts = [13, 20, 30, 50], [10, 79, 89, 89, 94]
    edges = [0, *flows, np.inf]
    between = np.repeat(np.column_stack([edges[:-1], edges[1:]]), counts, axis=0)
    spreads = np.linspace(0.3, 1.5, 1201)
    flow = stats.lognorm(spreads[:, None], scale=45 * np.exp(-(spreads[:, None] ** 2) / 2))
    unseen = np.log(flow.cdf(between[:, 1]) - flow.cdf(between[:, 0])).sum(axis=1)
    best = spreads[np.argmax(flow.logpdf(flows).sum(axis=1) + unseen)]
    figures = dict(zip(DURATION_DAYS, flows[::-1], strict=True))
    assert fitted_log_sd(45, figures) == pytest.approx(best, abs=0.002)


def test_equal_figures_are_a_steady_flow_and_a_poor_fit_is_said(tmp_path):
    assert turbo(tmp_path, settings=duration(5, 5, 5, 5, 5)).values["basin"]["log_sd"] == 0.01
    assert "fits the figures poorly" in str(turbo(tmp_path, settings=duration(90, 12, 11, 10, 9)))


@pytest.mark.parametrize(
    ("keys", "forced", "removal"),
    [
        ("half_life_days.water = 15", False, 0.92),
        ("half_life_days.water = 16", False, 0.78),
        ("half_life_days.water = 150", False, 0.53),
        ("half_life_days.water = 151", False, 0),
        ("", False, 0),
        ("half_life_days.water = 1\nplant_removal = 0", False, 0),
        ("plant_removal = { secondary = 0.4 }", False, 0.4),
        ("half_life_days.plant = 0.02888", False, pytest.approx(0.92, abs=0.005)),
        ("half_life_days.water = 1\nplant_removal = 0.3", True, 0.92),
    ],
)
def test_removal_in_plants(tmp_path, keys, forced, removal):
    answer = turbo(tmp_path, f"koc_l_kg = 0\n{keys}", settings={"plants.by_half_life": forced})
    assert answer.values["substances"]["x"]["plant_removal"] == removal


def test_the_classes_are_simpletreats():
    for per_hour, removal in zip((1, 0.3, 0.1), Plants().removals, strict=False):
        substance = Substance(koc_l_kg=0, half_life_days={"plant": math.log(2) / per_hour / 24})
        assert 1 - fate_in_plant(substance).effluent == pytest.approx(removal, abs=0.006)


def test_a_table_of_substances_with_a_table_of_releases(tmp_path):
    (tmp_path / "s.csv").write_text("name,CAS,log Kow\na,50-00-0,2\nb,,\nc,,3\n")
    rows = "物質名,業種,公共用水域 (t/年),下水道 (t/年)\n"
    rows += "50-00-0,化学,1,2\nA,繊維,3,4\nb,化学,1,1\nd,化学,1,1"
    (tmp_path / "r.csv").write_text(rows, "cp932")
    basin = {"area_km2": 1000, "urban_share": 0.2}
    answer = shanel.screen.turbo(tmp_path / "s.csv", releases=tmp_path / "r.csv", **basin)
    columns = ["substance", "to_water_kg_year", "to_sewer_kg_year"]
    assert answer.table[columns].to_numpy().tolist() == [["a", 40, 60]]
    for words in ("Skipped b: Koc", "Skipped c: r.csv has no row", "no such id or name: d."):
        assert words in " ".join(answer.warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"urban_share": 30}, "0.3 for 30 %"),
        ({"area_km2": math.nan}, "--area is nan"),
        ({"area_km2": None}, "--area and"),
        ({"area_km2": 1e6}, "more than the nation's"),
        ({"to_water_kg_year": -1}, "--to-water is -1"),
        ({"releases": "r.csv"}, "either"),
        ({"from_project": True}, "Leave out --urban"),
        ({"seed": -1}, "--seed"),
        ({"settings": duration(45, 13, 20, 30, 50)}, "should fall"),
        ({"settings": duration(45, 50)}, "needs all"),
        ({"settings": duration(0.045, 50, 30, 20, 13)}, "check the units"),
        ({"settings": {"plants.removals": [0.5]}}, "one share for each"),
    ],
)
def test_bad_input(tmp_path, options, words):
    with pytest.raises(shanel.InputError, match=words):
        turbo(tmp_path, **options)


def test_on_a_steady_canal_it_is_the_grid_model(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\n" + source((0, 1), kg_per_year=100)
    project = Canal(cells=5).project(tmp_path, keys)
    with shanel.run(project, tmp_path / "out", quiet=True) as results:
        steady = float(results.substances["x"].dissolved_concentration[-1, 0, -1])
    with pytest.raises(shanel.InputError, match="river cells only"):
        shanel.screen.turbo(project, from_project=True)
    answer = shanel.screen.turbo(
        project, from_project=True, area_km2=300, settings={"flow.log_sd": 1e-9}
    )
    assert answer.values["substances"]["x"]["p95_ug_l"] == pytest.approx(steady, rel=1e-4)


@pytest.mark.parametrize(("case", "end"), [("tama", None), ("moselle", "1989-12-31")])
def test_it_agrees_with_the_grid_model_on_real_rivers(cases, tmp_path, case, end):
    with shanel.run(cases / case, tmp_path, end=end, quiet=True) as results:
        grid = results.series(
            variable="dissolved_concentration", sites="outlet", statistics=["p75", "p95"]
        )
    found, columns = shanel.screen.turbo(cases / case, from_project=True), ["p75_ug_l", "p95_ug_l"]
    assert np.abs(np.log10(found.table[columns] / grid.table[columns]).to_numpy()).max() < 1


def test_an_acid_is_held_against_its_solubility_at_the_rivers_ph(tmp_path):
    acid = "koc_l_kg = 0\npka_acid = 2\nsolubility_mg_l = 1e-8"
    said = [" ".join(turbo(tmp_path, acid, settings={"river.ph": ph}).warnings) for ph in (2, 9)]
    assert ["above the solubility" in one for one in said] == [True, False]
