"""Known half-lives and sources are found again from made-up samples, or else there is a warning."""

import numpy as np
import pandas as pd
import pytest
from builders import lon_lat
from manual import run_all
from projects import Canal, Run, field, source, spill, table

import shanel
from shanel.simulation import threads

pytestmark = pytest.mark.usefixtures("no_reports")

CANAL = Canal()
WATER = "substances.x.half_life_days.water"
X = "[substances.x]\nkoc_l_kg = 0\nmolar_mass_g_mol = 100\nhalf_life_days = { water = 1 }\n"
Y = "[substances.y]\nkoc_l_kg = 0\nmolar_mass_g_mol = 100\n"
TOWN = source((0, 0), name="town", kg_per_year=1000)
MILL = source((0, 15), name="Mill no. 2", kg_per_year=500)
SITES = (2, 8, 14, 20, 29)


def canal(folder, more=X + TOWN, **options):
    return CANAL.project(folder, more, **{"end": "2020-01-12"} | options)


def parameter_file(project, text, name="truth.toml"):
    (project.parent / name).write_text(text, "utf-8")
    return project.parent / name


def measured(project, truth="", sites=SITES, noise=0.0, limit=0.0, substance="x", by_site=0.0):
    """Ten days at each site, from a run with the `truth` as its parameter file."""
    run = Run(project, "truth", parameters=parameter_file(project, truth))
    series, random = run.series(substance=substance)[:, 0], np.random.default_rng(3)
    rows = ["lon,lat,date,substance,value,unit"]
    for number, site in enumerate(sites):
        lon, lat = lon_lat(0, site)
        for day in range(2, 12):
            value = series[day, site] * np.exp(random.normal(by_site * (-1) ** number, noise))
            result = f"<{limit}" if value < limit else value
            rows.append(f"{lon},{lat},2020-01-{day + 1:02},{substance},{result},ug/L")
    (project.parent / "measured.csv").write_text("\n".join(rows))
    return project.parent / "measured.csv"


def fit(project, samples, *keys, **options):
    return shanel.calibrate(project, monitoring=samples, fit=list(keys), quiet=True, **options)


def after(calibration):
    return dict(zip(calibration.values["key"], calibration.values["after"], strict=True))


def assert_covers(calibration, *truth, span):
    values = calibration.values
    assert ((values["low_95"] < [*truth]) & (values["high_95"] > [*truth])).all()
    assert (values["high_95"] / values["low_95"] < span).all()


def doubts(calibration):
    return " ".join(one for one in calibration.warnings if "Errors in the flows" not in one)


def test_exact_samples_give_the_half_life_and_the_factors(tmp_path):
    project = canal(tmp_path, X + "background_ug_l = 0.2\n" + TOWN + MILL)
    truth = f'{WATER} = 0.15\nscale = {{ town = 3, "Mill no. 2" = 0.4 }}'
    found = fit(project, measured(project, truth), "water", "scale.town", "scale.Mill no. 2")
    expected = {WATER: 0.15, "scale.town": 3, 'scale."Mill no. 2"': 0.4}
    assert after(found) == pytest.approx(expected, rel=0.005)
    assert not doubts(found)


def test_noisy_samples_with_non_detects_and_the_round_trip(tmp_path, monkeypatch):
    project = canal(tmp_path)
    samples = measured(project, f"{WATER} = 0.15\nscale.town = 2", noise=0.3, limit=1.5)
    assert 10 < samples.read_text().count("<") < 30
    found = fit(project, samples, "half_life_days.water", "town", end="2020-01-09")
    assert_covers(found, 0.15, 2, span=2)
    monkeypatch.chdir(tmp_path)
    command = "calibrate . --monitoring measured.csv --fit water --fit town --end 2020-01-09"
    (output,) = run_all([f"{command} --out fit.toml --out fit.png --out skill.csv".split()])
    assert output.endswith('shanel run "." --out results --parameters "fit.toml"\n')
    assert "35 results at 5 sites in the fit, and 15 others" in output
    skill = pd.read_csv("skill.csv")
    assert skill["samples"].head(4).tolist() == ["fitted", "fitted", "other", "other"]
    for when, parameters in (("before", None), ("after", "fit.toml")):
        with shanel.run(project, when, parameters=parameters, end="2020-01-09", quiet=True) as run:
            scores = run.monitoring(samples).table.drop(columns=["substance", "site"])
        own = skill.query("samples == 'fitted' and parameters == @when")[scores.columns]
        np.testing.assert_allclose(own, scores[1:], rtol=1e-4)


def test_a_run_with_the_file_gives_each_reported_value_on_any_number_of_threads(
    tmp_path, monkeypatch
):
    """With land, weather and a spin-up, and a source that is not fitted."""
    more = X.replace("water = 1", "water = 1, soil = 9") + source((1, 2), kg_per_year=1)
    more += source(name="農薬 散布", to="soil", spread_by="cropland", kg_per_year=100)
    rain = np.random.default_rng(1).exponential(5, 1096)
    project = field(tmp_path, more, rain=rain, end="2020-03-31", run="spinup_years = 1")
    days = pd.date_range("2020-01-05", periods=8, freq="10D").strftime("%Y-%m-%d")
    truth = parameter_file(project, 'substances.x.half_life_days.soil = 3\nscale."農薬 散布" = 2')
    with shanel.run(project, tmp_path / "truth", parameters=truth, quiet=True) as run:
        values = run.series(sites="outlet").data["water_concentration"].sel(time=days).values[:, 0]
    samples = tmp_path / "測定.csv"
    rows = {"site": "outlet", "date": [*days, "2020-02"], "x (ug/L)": [*values, values.mean()]}
    pd.DataFrame(rows).to_csv(samples, index=False)
    texts = []
    for count in (1, 2):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        found = fit(project, samples, "soil", "農薬 散布", seed=7)
        texts.append(found.save(tmp_path / "fitted.toml").read_bytes())
    assert texts[0] == texts[1]
    assert found.parameters["scale"].keys() == {"農薬 散布"}
    with shanel.run(project, tmp_path / "a", parameters=tmp_path / "fitted.toml") as run:
        model = run.monitoring(samples).data["model_ug_l"]
    np.testing.assert_allclose(found.data["after_ug_l"], model, rtol=1e-6)  # as results are stored
    assert not np.allclose(found.data["before_ug_l"], model, rtol=0.01)
    assert "fit the flows first" in " ".join(found.warnings)


def test_a_parent_is_fitted_to_its_product_from_a_steady_start(tmp_path):
    more = X + "products = { y = 0.8 }\n" + Y + TOWN
    project = Canal(8).project(tmp_path, more, end="2020-01-12", run="steady_start = true")
    samples = measured(project, f"{WATER} = 0.3", sites=(3, 7), substance="y")
    assert after(fit(project, samples, WATER))[WATER] == pytest.approx(0.3, rel=0.01)


def test_the_half_life_in_a_plant_beside_that_in_the_river(tmp_path):
    (tmp_path / "plants.csv").write_text(
        "name,lon,lat,population_served\nworks,{},{},10000".format(*lon_lat(0, 0))
    )
    more = X.replace("water = 1", "water = 1, plant = 1") + 'plant_removal = "simpletreat"\n'
    more += '[sewage]\nplants = "plants.csv"\n'
    project = canal(tmp_path, more + source(to="wastewater", g_per_person_year=100))
    truth = "[substances.x.half_life_days]\nwater = 0.2\nplant = 0.05"
    found = fit(project, measured(project, truth), "water", "plant")
    assert list(after(found).values()) == pytest.approx([0.2, 0.05], rel=0.01)


def test_a_spill_is_a_source_too(tmp_path):
    project = canal(tmp_path, X + TOWN + spill((0, 1), "2020-01-05T06:00:00", kg=20))
    found = fit(project, measured(project, "scale.spill = 4"), "spill")
    assert after(found)["scale.spill"] == pytest.approx(4, rel=0.002)


def test_a_second_fit_keeps_the_first_and_its_namesake(tmp_path):
    of_y = source((0, 0), name="town", substance="y", kg_per_year=10)
    project = canal(tmp_path, X + Y + TOWN + of_y)
    samples = measured(project, "scale.town.x = 5")
    first = parameter_file(project, "scale.town = 2\nriver.ph = 8", "first.toml")
    found = fit(project, samples, "scale.town", parameters=first)
    assert found.values["before"].tolist() == [2]
    assert found.parameters["scale"] == {"town": {"x": pytest.approx(5, rel=0.002), "y": 2}}
    assert found.parameters["river"] == {"ph": 8}


@pytest.mark.parametrize(
    ("truth", "options", "keys", "warning"),
    [
        (f"{WATER} = 300", {}, ["water"], "cannot be told from no decay"),
        ("", {"sites": (2, 8)}, ["Mill no. 2"], "next to nothing of that source reaches"),
        ("", {}, ["soil"], "no effect on the samples. It acts only on what reaches the land"),
        ("", {"sites": (12,)}, ["water", "town"], "trade off against each other, with 1 site"),
        ("", {"sites": (11, 13)}, ["water", "town"], "a change in one can be made up"),
        (f"{WATER} = 0.15", {}, ["water", "hydrolysis"], "a change in one can be made up"),
        ("", {"limit": 9}, ["town"], "the fitted value is no estimate"),
        ("", {"limit": 9}, ["town"], "say only that it is under"),
        ("scale.town = 1000", {}, ["town"], "scale.town is at its upper bound, 100"),
        ("", {"sites": (8,)}, ["town"], "too few sites to test the fit of scale.town"),
        ("", {"by_site": 0.5}, ["town"], "too high at some sites and too low at others"),
    ],
)
def test_what_the_samples_cannot_settle(tmp_path, truth, options, keys, warning):
    project = canal(tmp_path, X + TOWN + MILL)
    assert warning in doubts(fit(project, measured(project, truth, noise=0.2, **options), *keys))


def test_an_error_that_the_samples_of_a_day_share_widens_the_range(tmp_path):
    project = canal(tmp_path)
    samples = pd.read_csv(path := measured(project, noise=0.05))
    samples["value"] *= np.exp(np.tile([0.5, -0.5], 25))
    samples.to_csv(path, index=False)
    found = fit(project, path, "town")
    assert "Samples of the same day share an error" in " ".join(found.notes)
    of_ten_days = 2.262 * 0.5 / 3  # Student's t, and the standard error
    low, high = np.log(found.values.loc[0, ["low_95", "high_95"]].tolist())
    assert (high - low) / 2 == pytest.approx(of_ten_days, rel=0.05)


def test_one_undated_value_gives_a_factor_with_an_assumed_scatter(tmp_path):
    project = canal(tmp_path, X + MILL)
    mean = Run(project).series()[:, 0, -1].mean()
    (tmp_path / "one.csv").write_text(
        f"site,lon,lat,x (ug/L)\noutlet,,,{3 * mean}\n" + "spring,{},{},1".format(*lon_lat(0, 1))
    )
    found = fit(project, tmp_path / "one.csv", "Mill no. 2")
    row = found.values.loc[0, ["after", "low_95", "high_95"]].tolist()
    assert row == pytest.approx([3, 3 / 2**1.96, 3 * 2**1.96], rel=0.01)
    assert "Too few measured values (1)" in doubts(found)
    assert 'The model has 0 for results at "spring"' in doubts(found)
    assert "Errors in the flows go into the fitted values" in " ".join(found.notes)


def test_refusals(tmp_path):
    project = canal(tmp_path, X + Y + TOWN + MILL)
    samples = measured(project, sites=(2,))
    for options, message in [
        ({}, "Say with --fit .* scale.town"),
        ({"fit": "twon"}, 'Did you mean "town"'),
        ({"fit": "substances.y.half_life_days.water"}, "no key that can be fitted here"),
        ({"fit": "water=0:5"}, "should be greater than 0"),
        ({"fit": "town", "start": "2021-01-01"}, "no result to fit scale.town to"),
        ({"fit": "town", "gauges": "a"}, "either --gauge or --monitoring"),
        ({"fit": "town", "substance": "z"}, 'no substance "z"'),
        ({"fit": "town", "seed": -1}, "The seed is -1"),
    ]:
        with pytest.raises(shanel.InputError, match=message):
            shanel.calibrate(project, monitoring=samples, quiet=True, **options)
    with pytest.raises(shanel.InputError, match="the model has 0 for every measurement"):
        fit(canal(tmp_path, X + MILL), samples, "water")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--fit town --end 2020-13-01", "2020-13-01"),
        ("--fit town --start 2020-01-09 --end 2020-01-02", "Swap them"),
        ("--fit town=5", "should be two numbers, as in --fit scale.town=0.01:100"),
        ("--fit town --concentration sediment", "measured.csv: .* is a unit for water"),
    ],
)
def test_the_command_refuses_and_writes_nothing(tmp_path, monkeypatch, options, message):
    canal(tmp_path)
    (tmp_path / "measured.csv").write_text("site,date,x (ug/L)\noutlet,2020-01-05,1")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(shanel.InputError, match=message):
        run_all([f"calibrate . --monitoring measured.csv --out fit.toml {options}".split()])
    assert not (tmp_path / "fit.toml").exists()


def test_a_parameter_file_reaches_scenarios_questions_and_restarts(tmp_path):
    more = "[scenarios.half]\nscale = { town = 0.5 }\n"
    more += "[measures.less]\ncost = 1\nscale = { town = 0 }\n" + table("sites", (0, 29))
    project = canal(tmp_path, X + "threshold_ug_l = 100\n" + TOWN + MILL + more)
    file = parameter_file(project, f'{WATER} = 1e9\nscale = {{ town = 3, "Mill no. 2" = 0 }}')
    with shanel.run(project, tmp_path / "a", parameters=file, end="2020-01-06", quiet=True) as run:
        own, half = (
            float(one.substances["x"]["water_concentration"][-1, 0, -1])
            for one in (run, run.scenarios["half"])
        )
    assert (own, half) == pytest.approx((CANAL.ug_l(3000), CANAL.ug_l(1500)), rel=1e-5)
    assert run.summary["parameter_files"]["truth.toml"]["scale"]["town"] == 3
    assert "fitted or set in truth.toml" in " ".join(run.summary["notes"])
    options = {"parameters": file, "start": "2020-01-05", "quiet": True}
    total = shanel.apportion(project, **options).data["total"]
    assert total.values == pytest.approx(CANAL.ug_l(3000), rel=1e-5)
    allowed = shanel.allow(project, "outlet", **options).scenario["sources"][0]["kg_per_year"]
    assert allowed == pytest.approx(100 / CANAL.ug_l(1) - 3000, rel=0.002)
    plan = shanel.cut(project, threshold=CANAL.ug_l(1000), **options)
    assert plan.scenario["scale"]["town"] == pytest.approx(1 / 3, rel=0.01)
    assert not Run(project, restart=tmp_path / "a/state.nc", parameters=file).warnings
    assert (
        f"other values of {WATER}, scale.town"
        in Run(project, restart=tmp_path / "a/state.nc").warnings
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[scale]\ntwon = 2", 'line 2: scale.twon: there is no source "twon"; there are: town'),
        ("scale.town.y = 2", 'no such source of "y"; there are: x'),
        ("scale.town = -1", "greater than or equal to 0"),
        ("substances.z.half_life_days.water = 2", 'no substance "z"'),
        ("substances.x.koc_l_kg = 2", "koc_l_kg is not a known key"),
    ],
)
def test_a_key_that_the_project_lacks(tmp_path, text, message):
    project = canal(tmp_path, X + Y + TOWN)
    with pytest.raises(shanel.InputError, match=message):
        shanel.run(project, tmp_path / "out", parameters=parameter_file(project, text))
