"""Warm-up, and the refusal of what cannot be fitted."""

import numpy as np
import pytest
from builders import valley, write_weather
from calibration.gauged import calibrate, gauged, scores, write_gauge
from projects import Canal, Run

import shanel
from shanel.calibration import flow_fit

pytestmark = pytest.mark.usefixtures("no_reports")

KEY = "interflow_days"


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(flow_fit, "_SEARCHES", ((0.1, 1),))


def test_with_no_spin_up_the_first_year_of_a_long_record_warms_up(tmp_path):
    project, _ = gauged(tmp_path, run="", end="2021-12-30")
    write_weather(tmp_path / "weather.csv", days=800)
    write_gauge(project, "mouth", np.linspace(0.2, 1, 800))
    calibration = calibrate(project, KEY, end="2022-02-28")
    fitted = scores(calibration, "fitted")
    assert (str(fitted["first_day"].date()), fitted["days"]) == ("2021-01-01", 365 + 59)
    assert set(calibration.table["period"]) == {"fitted"}
    assert "warms the model up" in " ".join(calibration.notes)


@pytest.mark.parametrize("start", [None, "2020-04-01"])
def test_days_in_the_first_year_are_fitted_after_a_spin_up(tmp_path, start):
    project, _ = gauged(tmp_path, run="", end="2021-03-31")
    calibration = calibrate(project, KEY, start=start)
    assert "set run.spinup_years = 1" in " ".join(calibration.warnings)
    project.write_text(project.read_text().replace("[run]", "[run]\nspinup_years = 1"))
    spun_up = Run(project).discharge[:, 1, -1]
    np.testing.assert_allclose(calibration.data["before_m3_s"][0], spun_up, rtol=1e-6)


def test_less_than_a_year_of_weather_is_fitted_with_warnings(tmp_path):
    project, _ = gauged(tmp_path, run="", end="2020-04-30")
    write_weather(tmp_path / "weather.csv", days=121)
    said = " ".join(calibrate(project, KEY).warnings)
    assert "no year of weather" in said
    assert "at most 121 days of mouth" in said


def test_a_gauge_with_too_few_days_is_left_out_and_still_scored(tmp_path):
    project, records = gauged(tmp_path, names=("upper", "mouth"))
    records["upper"][:356] = np.nan
    write_gauge(project, "upper", records["upper"])
    calibration = calibrate(project, KEY, end="2020-12-31")
    assert 'Gauge "upper" has 10 days to fit' in calibration.warnings[0]
    assert scores(calibration, "other", "before", "upper")["kge"] == pytest.approx(1, abs=1e-5)
    assert calibration.title == "Flows fitted to mouth"


def test_a_gauge_that_varies_in_the_warm_up_alone_is_left_out(tmp_path):
    project, _ = gauged(tmp_path, run="", end="2020-01-02", names=("upper", "mouth"))
    write_weather(tmp_path / "weather.csv", days=731)
    write_gauge(project, "upper", np.append(np.linspace(0.1, 0.3, 366), np.full(365, 0.25)))
    write_gauge(project, "mouth", np.linspace(0.2, 1, 731))
    calibration = calibrate(project, KEY, end="2021-12-31")
    assert "same flow, 0.25 m³/s, on all its days from 2021-01-01" in calibration.warnings[0]
    assert calibration.title == "Flows fitted to mouth"


def test_without_snow_its_keys_are_not_fitted(tmp_path):
    project, _ = gauged(tmp_path, run="", end="2020-12-31")
    rows = [
        f"{day},{day.item().day % 5 * 4},15" for day in np.arange("2020", "2021", dtype="M8[D]")
    ]
    (tmp_path / "weather.csv").write_text("\n".join(["date,precipitation,temperature", *rows]))
    calibration = calibrate(project)
    assert len(calibration.values) == 8
    assert "Snow is 0.0%" in " ".join(calibration.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "2021-01-01", "end": "2020-01-01"}, "before the start"),
        ({"start": "2021-12-20"}, "has 11 days to fit.*record is from 2020-01-01 to 2021-12-30"),
        ({"end": "2030-01-01"}, "(?s)weather.csv.*--end lengthen the run"),
        ({"start": "first of May"}, "is no date"),
        ({"gauges": "Mouth"}, '"mouth"'),
        ({"fit": "soil_capacity"}, "soil_capacity_mm"),
        ({"fit": "soil_capacity_mm=0:100"}, "soil_capacity_mm"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    project, _ = gauged(tmp_path)
    with pytest.raises(shanel.InputError, match=message):
        shanel.calibrate(project, quiet=True, **options)


def test_a_record_that_never_changes_is_refused(tmp_path):
    project, _ = gauged(tmp_path)
    write_gauge(project, "mouth", np.full(730, 0.5))
    with pytest.raises(shanel.InputError, match=r"has the same flow, 0\.5"):
        calibrate(project)


def test_a_project_with_no_gauge_or_with_given_flows_is_refused(tmp_path):
    with pytest.raises(shanel.InputError, match=r"shanel.toml has no gauge.*\[\[gauges\]\]"):
        calibrate(valley(tmp_path / "a"))
    with pytest.raises(shanel.InputError, match=r"hydrology\.discharge"):
        calibrate(Canal().project(tmp_path))


def test_an_earlier_start_is_named_among_what_a_run_needs(tmp_path):
    project, _ = gauged(tmp_path, run="")
    project.write_text(project.read_text().replace("2020-01-01", "2021-01-01"))
    calibration = calibrate(project, KEY, start="2020-01-01")
    assert "set run.spinup_years = 1 and give it --start 2020-01-01" in calibration.warnings[0]
    assert 'Gauge "mouth" is placed' in " ".join(calibration.notes)
    assert "has 366 days outside the run" in " ".join(calibrate(project, KEY).notes)
    with pytest.raises(shanel.InputError, match="Give --start too"):
        calibrate(project, KEY, end="2020-12-31")


def test_a_gauge_of_the_first_year_alone_is_not_lost_to_the_warm_up(tmp_path):
    project, records = gauged(tmp_path, run="", names=("upper", "mouth"))
    write_weather(tmp_path / "weather.csv", days=800)
    write_gauge(project, "mouth", np.linspace(0.2, 1, 800))
    write_gauge(project, "upper", records["upper"][:300])
    calibration = calibrate(project, KEY, end="2022-02-28")
    assert scores(calibration, "fitted", gauge="upper")["days"] == 300
