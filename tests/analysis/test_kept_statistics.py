"""Monthly results against numpy on the daily cube of the same project."""

import shutil

import netCDF4
import numpy as np
import pytest
import rasterio
from saved_runs import MIDDLE, OUTLET, THRESHOLDS, cube, mapped, valley_run

import shanel
from shanel.simulation import recording
from shanel.variables import KEPT_PERCENTILES

MORE = "[scenarios.less]\nscale = { works = 0.7 }\n"
MONTHLY = MORE + '[output]\nevery = "month"'
END = "2020-12-31"


@pytest.fixture(scope="module")
def daily(tmp_path_factory):
    with valley_run(tmp_path_factory.mktemp("daily"), MORE, END) as results:
        yield results


@pytest.fixture(scope="module")
def monthly(tmp_path_factory):
    with valley_run(tmp_path_factory.mktemp("monthly"), MONTHLY, END) as results:
        yield results


def stated_error(answer):
    return float(answer.title.split("within ")[1].split(" %")[0]) / 100


@pytest.mark.parametrize("name", ["discharge", "x", "y", "z"])
def test_the_files_hold_the_days_statistics_within_their_stated_error(daily, monthly, name):
    variable = "discharge" if name == "discharge" else "water_concentration"
    days = cube(daily, variable, name)
    file = monthly.flow if name == "discharge" else monthly.substances[name]
    error = file[f"{variable}_percentile_error"].values + 1e-6
    for level in KEPT_PERCENTILES:
        true = np.percentile(days, level, 0)
        off = abs(file[f"{variable}_p{level}"].values - true)
        assert (off <= error * true + 1e-9 * days.max(0)).all()
    np.testing.assert_array_equal(file[f"{variable}_min"], days.min(0))
    np.testing.assert_array_equal(file[f"{variable}_max"], days.max(0))
    assert (f"{variable}_days_above" in file) == (name in THRESHOLDS)
    assert f"{variable}_p95" not in {*daily.flow, *daily.substances["x"]}


def test_a_map_is_of_the_days_and_not_of_the_months(daily, monthly):
    answer, days = monthly.map(substance="x", statistic="p95"), cube(daily)
    true = np.percentile(days, 95, 0)
    np.testing.assert_allclose(mapped(answer), true, rtol=stated_error(answer))
    assert not np.allclose(np.percentile(cube(monthly), 95, 0), true, rtol=0.05)
    assert "estimated during the run" in " ".join(answer.notes)
    exact = monthly.map(substance="x", statistic="exceedance")
    assert 0 < mapped(exact)[OUTLET] + mapped(exact)[MIDDLE] < 2
    np.testing.assert_array_equal(mapped(exact), (days > THRESHOLDS["x"]).mean(0))
    assert "within" not in exact.title


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("risk", {}),
        ("risk", {"percentile": 90}),
        ("profile", {}),
        ("profile", {"variable": "risk_quotient"}),
        ("profile", {"variable": "discharge"}),
        ("series", {"statistics": ["min", "median", "p99", "p100", "days_above"]}),
    ],
)
def test_tables_are_those_of_daily_results(daily, monthly, analysis, options):
    true, found = (getattr(one, analysis)(substance="x", **options) for one in (daily, monthly))
    assert list(found.table) == list(true.table)
    assert "sure to be within" in " ".join(found.notes)
    for column in true.table.select_dtypes("number"):
        is_estimate = column.startswith(("p", "median", "risk_quotient"))
        expected = pytest.approx(
            true.table[column], rel=0.044 if is_estimate else 1e-6, nan_ok=True
        )
        assert found.table[column].to_numpy() == expected


def test_risk_gives_what_it_can_for_another_threshold_and_no_mixture(daily, monthly):
    true, found = (one.risk(substance="x", threshold=11) for one in (daily, monthly))
    assert found.table["days_above"].isna().all()
    assert "own threshold_ug_l only" in " ".join(found.notes)
    for column, error in (("risk_quotient", stated_error(found)), ("river_ever_above_km", 0)):
        np.testing.assert_allclose(found.table[column], true.table[column], rtol=error)
    together = monthly.risk()
    assert set(together.table["substance"]) == {"x", "y", "z"}
    assert "mixture is left out" in together.warnings[0]


def test_scenarios_are_compared_with_a_warning(daily, monthly):
    true, found = daily.compare(), monthly.compare()
    np.testing.assert_allclose(found.table["p95_ug_l"], true.table["p95_ug_l"], stated_error(found))
    np.testing.assert_array_equal(found.table["days_above"], true.table["days_above"])
    assert "a small change may be missed" in found.warnings[0]
    assert not monthly.compare(statistic="mean").warnings


def test_an_export_says_which_bands_are_estimates(daily, monthly, tmp_path):
    bands = []
    for name, results in (("daily.tif", daily), ("monthly.tif", monthly)):
        table = results.export(tmp_path / name).table
        with rasterio.open(tmp_path / name) as source:
            bands.append(source.read())
    is_estimate = table["meaning"].str.contains("estimated within").to_numpy()
    assert (is_estimate == table["name"].str.contains("p95")).all()
    np.testing.assert_allclose(bands[1][is_estimate], bands[0][is_estimate], 0.044, 1e-9)
    np.testing.assert_allclose(bands[1][~is_estimate], bands[0][~is_estimate], 1e-6)


def test_the_summary_gives_the_95th_percentile(daily, monthly):
    outlet = monthly.summary["substances"]["x"]["outlet"]
    true = np.percentile(cube(daily)[:, *OUTLET], 95)
    assert outlet["p95_ug_l"] == pytest.approx(true, rel=outlet["p95_error"])
    assert "p95 is of the days, and within" in str(monthly)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"statistic": "p97"}, "they keep min, p1, p5"),
        ({"statistic": "q355"}, "they keep min, p1, p5"),
        ({"statistic": "max", "start": "2020-02-01"}, "whole run only"),
        ({"statistic": "days_above", "threshold": 11}, "own threshold_ug_l only"),
        ({"statistic": "exceedance", "variable": "risk_quotient", "threshold": 11}, "own thr"),
        ({"statistic": "days_above", "variable": "discharge", "threshold": 1}, "own thr"),
        ({"statistic": "p95", "variable": "dissolved_concentration"}, "no statistics of this"),
        ({"statistic": "p95", "variable": "fish_concentration"}, "no statistics of this"),
        ({"variable": "mixture_risk", "substance": None}, "no statistics of this"),
    ],
)
def test_what_was_not_kept_is_refused(monthly, options, words):
    with pytest.raises(shanel.InputError, match=f'{words}.*every = "day"'):
        monthly.map(**{"substance": "x"} | options)


def test_results_without_the_maps_still_give_means(daily, monthly, tmp_path):
    folder = shutil.copytree(monthly.folder, tmp_path / "older")
    with netCDF4.Dataset(folder / "x.nc", "a") as file:
        file.renameVariable("water_concentration_percentile_error", "gone")
    older = shanel.open_results(folder)
    np.testing.assert_allclose(mapped(older.map(substance="x")), cube(daily).mean(0), 1e-6)
    with pytest.raises(shanel.InputError, match="needs daily values"):
        older.risk(substance="x")


def test_counts_that_are_kept_on_disk_give_the_same_files(monthly, tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "MOST_COUNTS_IN_MEMORY", 20_000)
    with valley_run(tmp_path, MONTHLY, END) as on_disk:
        assert on_disk.summary["file_crc32"] == monthly.summary["file_crc32"]
    assert {path.name for path in on_disk.folder.iterdir()} == {
        path.name for path in monthly.folder.iterdir()
    }
