"""Known parameters are found again from simulated flows, and a run gives the reported skill."""

import tomllib

import numpy as np
import pytest
from calibration.gauged import calibrate, found, gauged, scores, write_gauge
from manual import run_all
from projects import Run, table

import shanel
from shanel.simulation import threads

pytestmark = pytest.mark.usefixtures("no_reports")

TRUTH = {
    "precipitation_factor": 0.88,
    "evaporation_factor": 1.3,
    "soil_capacity_mm": 90,
    "runoff_delay_days": 2.2,
    "overland_threshold_mm": 110,
    "recharge_mm_day": 1.2,
    "interflow_days": 3.5,
    "groundwater_days": 160,
    "snow_temperature_c": 1.4,
    "melt_mm_c_day": 4.5,
}


def test_all_ten_parameters_are_recovered_from_two_gauges_with_gaps(tmp_path):
    project, records = gauged(tmp_path, TRUTH, names=("upper", "mouth"))
    records["upper"][100:190] = records["mouth"][::3] = np.nan
    for name, m3_s in records.items():
        write_gauge(project, name, m3_s)
    calibration = calibrate(project, end="2021-06-30")
    assert found(calibration) == pytest.approx(TRUTH, rel=0.01)
    assert scores(calibration, "other", "before")["kge"] < 0.8
    assert scores(calibration, "other")["kge"] > 0.999
    assert scores(calibration, "fitted", gauge="upper")["days"] == 547 - 90
    assert not calibration.warnings


def test_noise_leaves_the_main_parameters_near_the_truth(tmp_path):
    truth = {key: TRUTH[key] for key in ("evaporation_factor", "interflow_days", "recharge_mm_day")}
    project, records = gauged(tmp_path, truth)
    noise = np.random.default_rng(2).normal(1, 0.1, 730)
    write_gauge(project, "mouth", records["mouth"] * noise)
    assert found(calibrate(project, *truth)) == pytest.approx(truth, rel=0.1)


def test_the_command_writes_a_file_with_which_a_run_has_the_reported_skill(tmp_path, monkeypatch):
    project, _ = gauged(tmp_path, TRUTH)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "first.toml").write_text("[river]\nph = 8\n[hydrology]\ninterflow_days = 4\n")
    options = "--fit precipitation_factor --fit soil_capacity_mm=300:500 --parameters first.toml"
    files = "--out fit.toml --out skill.csv --out fit.png"
    (printed,) = run_all([f"calibrate shanel.toml {options} {files}".split()])
    text = (tmp_path / "fit.toml").read_text("utf-8")
    tables = tomllib.loads(text)
    assert (tables["river"], tables["hydrology"]["interflow_days"]) == ({"ph": 8}, 4)
    assert tables["hydrology"]["soil_capacity_mm"] == pytest.approx(300, rel=0.01)
    assert "# Warning: hydrology.soil_capacity_mm is at its lower bound" in text
    assert "No days were kept to test the fit" in printed
    run = Run(project, parameters=tmp_path / "fit.toml")
    *_, after = np.genfromtxt("skill.csv", delimiter=",", names=True, encoding="utf-8-sig")
    for key in ("kge", "nse", "volume_error", "low_flow_ratio"):
        assert run.summary["gauges"]["mouth"][key] == pytest.approx(after[key], abs=1e-5)
    assert "Precipitation is multiplied by 0." in run.notes


def test_a_seed_gives_the_same_fit_on_any_number_of_threads(tmp_path, monkeypatch):
    project, _ = gauged(tmp_path, TRUTH, end="2020-12-31")
    flows = []
    for count in (1, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        calibration = calibrate(project, "interflow_days", "recharge_mm_day", seed=7)
        flows.append(calibration.data["after_m3_s"].values)
    np.testing.assert_array_equal(*flows)


def test_days_and_gauges_that_are_not_fitted_have_no_say(tmp_path):
    project, records = gauged(tmp_path, {"interflow_days": 3}, names=("upper", "mouth"))
    records["mouth"][:60] *= 3
    records["mouth"][500:] *= 3
    write_gauge(project, "mouth", records["mouth"])
    write_gauge(project, "upper", records["upper"] / 3)
    days = {"start": "2020-03-01", "end": "2021-05-14"}
    calibration = calibrate(project, "interflow_days", gauges="mouth", **days)
    assert found(calibration) == pytest.approx({"interflow_days": 3}, rel=1e-3)
    assert scores(calibration, "fitted")["days"] == 440
    assert scores(calibration, "other", gauge="upper")["volume_error"] == pytest.approx(2, rel=1e-3)
    said = " ".join(calibration.warnings)
    assert 'Gauge "upper", on its other days: the low flow is 3.00 times' in said
    assert "concentrations on dry days will be too low" in said


def test_a_gauge_with_too_little_water_is_warned_of(tmp_path):
    project, _ = gauged(tmp_path, {"precipitation_factor": 0.7}, end="2020-12-31")
    (warning,) = calibrate(project, "precipitation_factor").warnings
    assert "needs 0.70 times the precipitation" in warning


def test_the_moselle_beats_mhm_in_the_year_after_the_fit(cases):
    calibration = shanel.calibrate(
        cases / "moselle", start="1990-01-01", end="1990-12-31", quiet=True
    )
    later = scores(calibration, "other", gauge="Perl")
    assert (str(later["first_day"].date()), later["days"]) == ("1991-01-01", 365)
    assert min(later["kge"], later["nse"]) >= 0.90
    assert later["low_flow_ratio"] == pytest.approx(1, abs=0.2)


def test_a_steady_start_fills_a_large_dam_as_a_run_does(tmp_path):
    rule = "[[0.1, 0.05], [0.8, 0.3], [1, 0.6]]"
    dam = table("dams", (1, 4), surface_km2=3, volume_m3=150e6, release_rule=rule, start_share=0.3)
    truth = {"precipitation_factor": 1.1}
    project, _ = gauged(tmp_path, truth, dam, "steady_start = true", "2020-12-31")
    calibration = calibrate(project, *truth)
    assert found(calibration) == pytest.approx(truth, rel=0.01)
    run = Run(project, parameters=calibration.save(tmp_path / "fit.toml"))
    np.testing.assert_allclose(calibration.data["after_m3_s"][0], run.discharge[:, 1, -1], 1e-6)


def test_zeros_in_a_record_and_their_harm_are_warned_of(tmp_path):
    project, records = gauged(tmp_path, end="2020-12-31")
    records["mouth"][200:260] = 0
    write_gauge(project, "mouth", records["mouth"])
    said = " ".join(calibrate(project, "precipitation_factor").warnings)
    assert "no flow on 60 of its fitted days, between 2020-07-19 and 2020-09-16" in said
    assert "on its fitted days: the fit lowers the KGE" in said
    assert "the volume is off by -" in said


def test_a_gauge_that_a_dam_rules_is_warned_of(tmp_path):
    releases = str([0.1] * 6 + [0.2] * 6)
    dam = table(
        "dams", (1, 3), surface_km2=1, volume_m3=50e6, release_m3_s=releases, start_share=0.5
    )
    project, _ = gauged(tmp_path, more=dam, end="2020-12-31", names=("upper", "mouth"))
    (warning,) = calibrate(project, "interflow_days").warnings
    assert 'Gauge "upper" says nothing of the fitted keys' in warning
