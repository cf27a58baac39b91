"""The analyses of a result folder, against numpy and scipy on the daily cubes."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from builders import lon_lat, write_raster
from exports import LATTICES, run_on
from matplotlib.collections import LineCollection
from projects import Canal, source
from saved_runs import MIDDLE, OUTLET, PLANT, THRESHOLDS, cube, mapped, valley_run
from scipy import stats

import shanel
from shanel.analysis import saved, series
from shanel.api.at_sites import _remark_on_fits
from shanel.api.budget import budget_answer
from shanel.chemistry.bioconcentration import estimated_bcf_l_kg
from shanel.formats import cube_reader
from shanel.journal import Journal

approx = pytest.approx
YEARS = slice(0, 366), slice(366, 731)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with valley_run(
        tmp_path_factory.mktemp("run"), "[scenarios.half]\nscale = { works = 0.5 }"
    ) as one:
        yield one


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [
        ("mean", lambda c: c.mean(0)),
        ("min", lambda c: c.min(0)),
        ("max", lambda c: c.max(0)),
        ("median", lambda c: np.median(c, 0)),
        ("p97.5", lambda c: np.percentile(c, 97.5, 0)),
        ("days_above", lambda c: (c > 30).sum(0)),
        ("exceedance", lambda c: (c > 30).mean(0)),
    ],
)
def test_a_map_equals_numpy_between_two_days(results, statistic, expected):
    answer = results.map(substance="x", statistic=statistic, start="2020-02-01", end="2021-01-01")
    values = expected(cube(results)[31:367])
    assert values.max() > 0
    np.testing.assert_allclose(mapped(answer), values, rtol=1e-13)
    table = answer.table
    np.testing.assert_allclose(table.iloc[:, -1], values[table["row"], table["column"]], rtol=1e-13)
    assert len(table) == 30 and table.iloc[:, -1].is_monotonic_decreasing


def test_a_maps_table_has_mesh_codes_where_the_grid_does(results, tmp_path):
    assert "mesh_code" not in results.map(substance="x").table
    table = run_on(LATTICES["jis"], tmp_path).map(variable="discharge").table
    assert table.set_index(["row", "column"]).loc[(2, 0), "mesh_code"] == 53394611


@pytest.mark.parametrize("free", [0, 10**9], ids=["no room for a scratch file", "room"])
def test_tiles_of_any_size_give_the_same_map(results, monkeypatch, free):
    monkeypatch.setattr(series.shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    monkeypatch.setattr(series, "_READ_VALUES", 3000)
    monkeypatch.setattr(series, "_TILE_VALUES", 1700)
    monkeypatch.setattr(cube_reader, "CHUNK_SIDE", 4)
    monkeypatch.setattr(cube_reader, "_BLOCK_VALUES", 700)
    summed = sum(cube(results, substance=name) / limit for name, limit in THRESHOLDS.items())
    answer = results.map(variable="mixture_risk")
    np.testing.assert_allclose(mapped(answer), np.percentile(summed, 95, 0), rtol=1e-13)
    assert "leaves out z" in answer.warnings[0]
    part = results.map(substance="x", statistic="median", start="2020-02-01")
    np.testing.assert_array_equal(mapped(part), np.median(cube(results)[31:], 0))


def test_maps_of_a_date_a_release_fish_and_the_355_day_flow(results):
    day = results.map(variable="load", substance="x", date="2021/1/2")
    np.testing.assert_array_equal(mapped(day), cube(results, "load")[367])
    release = results.map(variable="local_release", substance="z")
    assert mapped(release)[1, 7] == approx(5) == mapped(release).sum()
    fish = results.map(variable="fish_concentration", substance="x")
    assert mapped(fish) == approx(120 * cube(results, "dissolved_concentration").mean(0))
    low = results.map(variable="discharge", statistic="q355")
    flow = cube(results, "discharge")
    assert mapped(low) == approx(np.mean([np.sort(flow[one], 0)[-355] for one in YEARS], 0))
    assert "2022" in " ".join(low.notes)


def test_a_scenario_is_analysed_on_its_own_files(results):
    half = results.scenarios["half"]
    base, halved = (one.series(substance="x", sites="中の橋") for one in (results, half))
    assert halved.data["mean"].item() == approx(base.data["mean"].item() / 2)
    assert "scenario half" in halved.title
    assert half.flow.discharge.equals(results.flow.discharge)


def test_series_at_names_and_positions(results):
    answer = results.series(substance="x", sites=["中の橋", lon_lat(1, 6), "outlet"])
    expected = cube(results)[:, 1, [4, 6, 9]]
    np.testing.assert_array_equal(answer.data["water_concentration"], expected)
    np.testing.assert_array_equal(answer.table["water_concentration_ug_l"], expected.T.ravel())
    assert "21.0 km² drain" in " ".join(answer.notes)
    table = results.series(variable="discharge", sites=lon_lat(1, 6), statistics="p10").table
    assert table["p10_m3_s"].item() == approx(
        np.percentile(cube(results, "discharge")[:, 1, 6], 10)
    )


def test_risk_at_sites_and_in_the_whole_river(results):
    answer = results.risk(percentile=90, min_area_km2=2)
    table = answer.table.set_index(["substance", "site"])
    km = results.flow.reach_length.values * (results.flow.upstream_area.values >= 2)
    quotients = {name: cube(results, substance=name) / limit for name, limit in THRESHOLDS.items()}
    for name, days in (quotients | {"(mixture)": sum(quotients.values())}).items():
        high, site, river = (
            np.percentile(days, 90, 0),
            table.loc[name, "中の橋"],
            table.loc[name, "(whole river)"],
        )
        assert site["risk_quotient"] == approx(high[MIDDLE])
        assert site["days_above"] == (days[:, *MIDDLE] > 1).sum()
        assert site["exceedance"] == approx((days[:, *MIDDLE] > 1).mean())
        assert table.loc[name, "(worst reach)"]["risk_quotient"] == approx(high[km > 0].max())
        assert river["river_above_km"] == approx(km[high > 1].sum())
        assert river["river_ever_above_km"] == approx(km[days.max(0) > 1].sum())
        assert river["exceedance"] == approx(np.average((days > 1).mean(0), weights=km))
    assert 0 < table.loc["x", "(whole river)"]["river_above_km"] < km.sum()
    dissolved = cube(results, "dissolved_concentration", "y")[:, *OUTLET].mean()
    assert table.loc["y", "outlet"]["mean_fish_ug_kg"] == approx(10**1.85 * dissolved)
    assert table.loc["z", "outlet"][["risk_quotient", "mean_fish_ug_kg"]].isna().all()
    assert "ionises" in " ".join(answer.warnings)


def test_the_worst_reach_can_be_given_as_a_site(results):
    answer = results.risk(substance="x")
    site = re.search(r"(\S+)\s+\(LON,LAT,AREA_KM2", str(answer))[1]
    found = results.series(sites=site, substance="x", statistics="p95").table["p95_ug_l"].item()
    assert site.count(",") == 2 and site in str(results.map(substance="x", statistic="p95"))
    assert found == approx(np.percentile(cube(results), 95, 0).max())


def test_a_map_draws_what_is_above_the_threshold_last_and_says_how_much(results):
    figure = results.risk(substance="x", min_area_km2=2).figure()
    axes, counted = figure.axes[0], results.flow.upstream_area.values >= 2
    is_above = counted & (np.percentile(cube(results), 95, 0) > 30)
    every, raised = axes.findobj(LineCollection)
    assert (len(every.get_paths()), len(raised.get_paths())) == (counted.sum(), is_above.sum())
    assert raised.zorder > every.zorder and min(raised.get_linewidth()) >= 3
    km = results.flow.reach_length.values[is_above].sum()
    assert any(f"Above 1 in {km:.3g} of" in text.get_text() for text in axes.texts)
    assert "2 km²" in figure.get_supxlabel()


def test_a_quotients_title_names_its_threshold(results):
    assert "10 µg/L" in results.map(variable="risk_quotient", substance="x", threshold=10).title


def test_a_threshold_overrides_the_projects(results):
    row = results.risk(substance="z", threshold=0.5, sites="outlet").table.iloc[0]
    assert 0 < row["days_above"] == (cube(results, substance="z")[:, *OUTLET] > 0.5).sum()


@pytest.mark.parametrize(("log_kow", "log_bcf"), [(-2, 0.15), (4, 2.7), (8, 4.4), (12, 2.68)])
def test_the_estimated_factor_for_fish(log_kow, log_bcf):
    assert np.log10(estimated_bcf_l_kg(log_kow)) == approx(log_bcf)


def test_a_profile_runs_down_the_river(results):
    table = results.profile(substance="x", from_site="中の橋").table
    days = cube(results)[:, 1, 4:]
    assert table["river_km"].values == approx([5, 4, 3, 2, 1, 0], rel=1e-3)
    assert table["p5_ug_l"].values == approx(np.percentile(days, 5, 0))
    assert table["p95_ug_l"].values == approx(np.percentile(days, 95, 0))
    assert table["exceedance"].values == approx((days > 30).mean(0))
    assert table["plants"].tolist() == ["", "", f"{PLANT} (1 km up)", "", "", ""]
    assert table["tributary_km2"][1:].values == approx(2, rel=1e-2)
    table = results.profile(substance="x", to_site="中の橋", date="2020-01-31").table
    assert table["river_km"].values[-2:] == approx([6, 5], rel=1e-3)
    assert table["water_concentration_ug_l"].values[-5:] == approx(cube(results)[30, 1, :5])


def test_the_regression_equals_scipys(results):
    row = results.regression(sites="outlet", substance="y", significance=0.01).table.iloc[0]
    flow, load = cube(results, "discharge")[:, *OUTLET], cube(results, "load", "y")[:, *OUTLET]
    used = (flow > 0) & (load > 0)
    x, y = np.log10(flow[used]), np.log10(load[used] * 1e6 / 86400)
    line, concentration = stats.linregress(x, y), stats.linregress(x, y - x)
    assert (row["days"], row["days_dropped"]) == (used.sum(), (~used).sum())
    assert (row["a_mg_s"], row["b"]) == approx((10**line.intercept, line.slope))
    assert (row["r_squared"], row["t"]) == approx((line.rvalue**2, line.slope / line.stderr))
    assert (row["p"], row["p_against_1"]) == approx((line.pvalue, concentration.pvalue), 1e-9, 0)
    assert row["t_against_1"] == approx(concentration.slope / concentration.stderr)
    assert row["t_critical"] == approx(stats.t.ppf(0.995, used.sum() - 2))


def test_only_a_positive_serial_correlation_is_said_to_flatter_the_test():
    fits = {"site": ["up", "down"], "days_dropped": 0, "b": 1, "serial_correlation": [0.5, -0.5]}
    _remark_on_fits(pd.DataFrame(fits), journal := Journal())
    assert "At up each is like" in journal.notes[0]


def test_the_budget_names_the_sewers_export_and_the_outflow_ratio(results):
    outputs = {"sewer_export": 40, "removed_at_plants": 50, "river_outflow": 6, "burial": 4}
    budget = {"unit": "kg", "inputs": {"emitted": 100}, "outputs": outputs}
    budgets = {"substances": {"x": budget | {"storage_change": {}, "transfers": {}}}}
    summary = results.summary | {"budgets": results.summary["budgets"] | budgets}
    answer = budget_answer(saved.SavedRun(results.folder, summary), "x")
    text = " ".join(str(answer).split())
    assert "40.0% by sewer" in text and "(流出率) is 60.0%" in text
    assert "Outflow ratio: 60.0% of the 10 kg" in answer.figure().axes[0].get_title("left")


def test_a_site_above_every_source_has_no_regression(results):
    answer = results.regression(substance="z", sites="中の橋")
    assert answer.table[["b", "significant"]].isna().all(axis=None)
    assert "no regression at 中の橋" in answer.warnings[0]
    assert "821 at 中の橋" in " ".join(answer.notes)


@pytest.mark.parametrize("name", ["x", "y"])
def test_the_shares_that_leave(results, name):
    table = results.budget(substance=name).table.set_index(["part", "term"])
    budget = results.summary["budgets"]["substances"][name]
    outputs, emitted = budget["outputs"], sum(budget["inputs"].values())
    by_river = cube(results, "load", name)[:, *OUTLET].sum()
    reached = sum(kg for term, kg in budget["transfers"].items() if term.endswith("_to_river"))
    taken, deep = outputs["withdrawn_for_supply"], outputs.get("groundwater_outflow", 0)
    removed = outputs.get("removed_at_plants", 0)
    assert (removed if name == "x" else deep) > 0
    assert table.loc["leaves", "river"]["share_of_inputs"] == approx(by_river / emitted)
    assert table.loc["leaves", "groundwater"]["share_of_inputs"] == approx(deep / emitted)
    total = table.loc["leaves", "outflow"]
    assert total["share_of_released"] == approx((by_river + taken + deep) / (emitted - removed))
    assert total["share_of_river"] == approx((by_river + taken) / reached)
    fates = table.loc[["outputs", "storage_change"]].filter(like="share")
    assert fates.sum().values == approx(1)


def test_flow_duration_counts_down_each_whole_year(results):
    answer = results.flow_duration(sites="outlet")
    assert not answer.warnings
    flow = cube(results, "discharge")[:, *OUTLET]
    assert answer.table["year"].tolist() == ["2020", "2021", "mean"]
    for days in (95, 185, 275, 355):
        expected = [sorted(flow[year], reverse=True)[days - 1] for year in YEARS]
        assert answer.table[f"q{days}_m3_s"].tolist() == approx([*expected, np.mean(expected)])
    assert "2022" in " ".join(answer.notes)


@pytest.mark.parametrize(
    ("analysis", "options", "message"),
    [
        ("map", {"substance": None}, "which substance is meant: x, y, z"),
        ("map", {"statistic": "p101"}, "no statistic"),
        ("map", {"statistic": "risk_quotient"}, "Give it as the variable"),
        ("map", {"statistic": "p0.95"}, "for 95 % write p95"),
        ("map", {"variable": "load", "statistic": "days_above"}, "in water only"),
        ("map", {"threshold": "10"}, "such as threshold=10"),
        ("risk", {"percentile": 0.95}, "for 95 % write 95"),
        ("risk", {"percentile": "p95"}, "such as percentile=95"),
        ("risk", {"min_area_km2": "20"}, "such as min_area_km2=20"),
        ("map", {"variable": "lod"}, 'Did you mean "load"'),
        ("map", {"date": "2019-12-31"}, "outside the results"),
        ("map", {"date": "2020-02"}, "no date"),
        ("map", {"date": "2020-02-01", "statistic": "max"}, "either a date or"),
        ("map", {"substance": "z", "statistic": "exceedance"}, "needs a threshold"),
        ("map", {"substance": "z", "variable": "fish_concentration"}, "bcf_l_kg or log_kow"),
        ("map", {"variable": "mixture_risk"}, "sums all substances"),
        ("map", {"statistic": "q355", "start": "2021-01-02"}, "no whole"),
        ("series", {"sites": "中の端"}, "no site"),
        ("series", {"sites": "35.6,139.5"}, "longitude first"),
        ("series", {"sites": (10, 50)}, "more than 3 km"),
        ("series", {"start": "2021-01-02", "end": "2021-01-01"}, "before the start"),
        ("risk", {"threshold": float("nan")}, "above 0"),
        ("risk", {"substance": None, "threshold": 1}, "which substance"),
        ("risk", {"min_area_km2": 99}, "No reach drains"),
        ("profile", {"from_site": "outlet", "to_site": "中の橋"}, "Swap them"),
        ("regression", {"significance": 5}, "such as 0.05"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(results, analysis, options, message):
    with pytest.raises(shanel.InputError, match=message):
        getattr(results, analysis)(**{"substance": "x"} | options)


def test_monthly_results_give_weighted_means(results, tmp_path):
    more = '[output]\nevery = "month"\nvariables = ["water_concentration"]'
    monthly = valley_run(tmp_path, more)
    answer = monthly.map(substance="x", start="2020-02-01", end="2020-04-30")
    assert mapped(answer) == approx(cube(results)[31:121].mean(0))
    assert "mean_ug_l" in monthly.profile(substance="x").table
    for options, remedy in (
        ({"statistic": "p97"}, 'every = "day"'),
        ({"date": "2020-02-01"}, "Ask for 2020-02-01 to 2020-02-29"),
        ({"variable": "load"}, r"\[output\] variables"),
    ):
        with pytest.raises(shanel.InputError, match=remedy):
            monthly.map(substance="x", **options)


def test_on_river_cells_alone_a_position_goes_to_the_nearest(tmp_path):
    path = Canal().project(
        tmp_path, "[substances.x]\nkoc_l_kg = 1\n" + source((5, 1), kg_per_year=1)
    )
    directions = np.full((11, 30), 255, "uint8")
    directions[5] = 1
    write_raster(tmp_path / "directions.tif", directions, nodata=255)
    write_raster(tmp_path / "flow.tif", np.full((11, 30), 10.0))
    results = shanel.run(path, tmp_path / "out", quiet=True)
    answer = results.regression(sites=(*lon_lat(4, 7), 900))
    assert "nearest river" in " ".join(answer.notes)
    assert "a flow that varies" in answer.warnings[0]
    assert "river cells only" in results.risk(min_area_km2=5).warnings[0]
    for answer in (results.risk(), results.series(), results.map(statistic="p95")):
        assert "the same on every day" in answer.warnings[0]


def test_a_comparison_of_n_day_values_names_the_part_year(results):
    notes = results.compare(statistic="q355").notes
    assert any("whole calendar year: 2022" in one for one in notes)
