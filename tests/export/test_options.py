"""What an export holds, and what it refuses."""

import sys
from pathlib import Path

import numpy as np
import pyogrio
import pytest
from exports import LATTICES, P95, bands, cube, run_on

import shanel
from shanel.cli import main

SUFFIXES = [".gpkg", ".tif", ".geojson", ".shp", ".csv"]


def exported(results, folder, **options):
    results.export(folder / "map.tif", **options)
    return bands(folder / "map.tif")


def assert_maps(found, expected):
    assert list(found) == list(expected)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-6, err_msg=name)


def days_above(values, threshold):
    return np.where(np.isnan(values[0]), np.nan, (values > threshold).sum(axis=0))


def test_the_default_maps_equal_numpys(results, tmp_path):
    water = cube(results)
    assert 0 < np.nanmax(days_above(water, 20)[1, -1]) < len(water)
    other = {
        f"洗剤,b_water_concentration_{one}_ug_l": water[0] * 0 for one in ("mean", "p95", "max")
    }
    expected = {
        "upstream_area_km2": results.flow.upstream_area.values,
        "discharge_mean_m3_s": cube(results, "discharge").mean(axis=0),
        "x_water_concentration_mean_ug_l": water.mean(axis=0),
        P95: np.percentile(water, 95, axis=0),
        "x_water_concentration_max_ug_l": water.max(axis=0),
        "x_water_concentration_days_above": days_above(water, 20),
    }
    assert_maps(exported(results, tmp_path), expected | other)


def test_statistics_over_a_period_with_a_threshold_of_ones_own(results, tmp_path):
    water, load = cube(results)[31:60], cube(results, "load")[31:60]
    found = exported(
        results,
        tmp_path,
        substances="x",
        variables=["water_concentration", "load"],
        statistics=["p99.5", "exceedance"],
        start="2020-02-01",
        end="2020-02-29",
        threshold=35,
    )
    expected = {
        "x_water_concentration_p99_5_ug_l": np.percentile(water, 99.5, axis=0),
        "x_water_concentration_exceedance": days_above(water, 35) / 29,
        "x_load_p99_5_kg_day": np.percentile(load, 99.5, axis=0),
    }
    assert_maps(found, expected)


def test_one_day(results, tmp_path):
    found = exported(results, tmp_path, variables="discharge", date="2020-02-01")
    assert_maps(found, {"discharge_20200201_m3_s": cube(results, "discharge")[31]})


def test_a_scenario_and_its_difference_from_the_baseline(results, tmp_path):
    half, base = results.scenarios["half"], cube(results)
    options = {"substances": "x", "variables": "water_concentration", "statistics": "days_above"}
    name, days = "x_water_concentration_days_above", days_above(base / 2, 20)
    assert_maps(exported(half, tmp_path, **options), {name: days})
    change = {f"{name}_change": days - days_above(base, 20)}
    assert_maps(exported(half, tmp_path, difference=True, **options), change)


def test_monthly_results_give_only_means_for_a_part_of_the_run_and_say_why(tmp_path):
    results = run_on(LATTICES["jis"], tmp_path, more='[output]\nevery = "month"')
    answer = results.export(tmp_path / "map.tif", substances="x", start="2020-02-01")
    assert "no daily values: p95, max, days_above" in answer.notes[1]
    *_, (name, mean) = bands(tmp_path / "map.tif").items()
    assert name == "x_water_concentration_mean_ug_l"
    np.testing.assert_allclose(mean, np.average(cube(results)[1:], 0, [29, 31]), rtol=1e-6)
    with pytest.raises(shanel.InputError, match='every = "day"'):
        results.export(tmp_path / "map.tif", statistics="p95", start="2020-02-01")


def test_variables_that_were_not_saved_are_left_out_unless_asked_for(tmp_path):
    results = run_on(LATTICES["jis"], tmp_path, more='[output]\nvariables = ["load"]')
    assert "discharge, water_concentration" in results.export(tmp_path / "map.gpkg").notes[1]
    with pytest.raises(shanel.InputError, match="holds no discharge"):
        results.export(tmp_path / "map.gpkg", variables="discharge")


def test_the_command_exports_flow_alone_with_no_option(tmp_path, monkeypatch, capsys):
    folder = run_on(LATTICES["degrees"], tmp_path, substances=False).folder
    for suffix in SUFFIXES:
        out = tmp_path / f"map{suffix}"
        monkeypatch.setattr(sys, "argv", ["shanel", "export", str(folder), "--out", str(out)])
        with pytest.raises(SystemExit, match="0"):
            main()
        assert f"Wrote {out}" in capsys.readouterr().out
    assert list(bands(tmp_path / "map.tif")) == ["upstream_area_km2", "discharge_mean_m3_s"]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("map.kml", {}, "End it in one of"),
        ("map.tif", {"layer": "rivers"}, "no layers"),
        ("map.shp", {"layer": "river"}, 'Did you mean "rivers"'),
        ("map.csv", {"variables": "dischage"}, 'Did you mean "discharge"'),
        ("map.csv", {"substances": "y"}, "no substance"),
        ("map.csv", {"substances": "x", "variables": "discharge"}, "Drop the substance"),
        ("map.csv", {"variables": "elevation"}, "no map of elevation"),
        ("map.csv", {"variables": "cell_area", "statistics": "max"}, "changes in time"),
        ("map.csv", {"variables": ["load", "discharge"], "threshold": 1}, "A threshold is for"),
        ("map.csv", {"threshold": 10}, "for one substance. Say which is meant: x, 洗剤,b"),
        ("map.csv", {"threshold": 10, "substances": ["x", "洗剤,b"]}, "for one substance"),
        ("map.csv", {"threshold": "30", "substances": "x"}, "number"),
        ("map.csv", {"threshold": 10, "variables": "mixture_risk"}, "its own threshold_ug_l"),
        ("map.csv", {"substances": "洗剤,b", "variables": "risk_quotient"}, "needs a threshold"),
        ("map.csv", {"variables": "fish_concentration"}, "bcf_l_kg"),
        ("map.csv", {"statistics": 95}, "such as p95"),
        ("map.csv", {"min_area_km2": 1e6}, "smaller area"),
        ("map.csv", {"substances": "洗剤,b", "statistics": "days_above"}, "threshold_ug_l"),
        ("map.csv", {"date": "2020-01-05", "statistics": "max"}, "either a date or a statistic"),
        ("map.csv", {"date": "2021-01-05"}, "outside the results"),
        ("map.csv", {"difference": True}, "Choose one: half"),
    ],
)
def test_what_cannot_be_meant_is_refused(results, name, options, words, tmp_path):
    with pytest.raises(shanel.InputError, match=words):
        results.export(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_only_an_unchanged_export_is_replaced_unasked(results, suffix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "地図 #1!;a" / f"the map!{suffix}"
    results.export(path)
    results.export(path, variables="discharge")
    path.write_bytes(b"my own")
    with pytest.raises(shanel.InputError, match="--overwrite"):
        results.export(path)
    assert path.read_bytes() == b"my own"
    results.export(path, overwrite=True)
    assert path.stat().st_size > 500
    assert list(tmp_path.iterdir()) == [path.parent]
    assert all(one.name.startswith("the map!.") for one in path.parent.iterdir())


def test_an_old_spatial_index_does_not_outlive_its_shapefile(results, tmp_path):
    (tmp_path / "map.qix").write_bytes(b"old")
    results.export(tmp_path / "map.shp", overwrite=True)
    assert not (tmp_path / "map.qix").exists()


@pytest.mark.parametrize("earlier", [True, False])
def test_a_shapefile_is_replaced_whole_or_not_at_all(results, earlier, tmp_path, monkeypatch):
    if earlier:
        results.export(tmp_path / "map.shp")
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    replace, locked = Path.replace, tmp_path / "map.dbf"

    def replace_as_on_windows(source, target):
        if target == locked or (source == locked and earlier):
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    with pytest.raises(shanel.InputError, match=r"map\.dbf"):
        results.export(tmp_path / "map.shp", layer="cells")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_answer_lists_the_fields_and_draws_the_leading_map(results, tmp_path):
    answer = results.export(tmp_path / "map.gpkg")
    assert list(answer.table["name"]) == list(
        pyogrio.read_info(tmp_path / "map.gpkg", "rivers")["fields"]
    )
    assert "95th percentile" in answer.figure().get_suptitle()


def test_the_meanings_are_in_the_shown_units(results, tmp_path):
    meanings = " ".join(results.export(tmp_path / "map.tif").table["meaning"])
    assert "days above the threshold of 20 µg/L" in meanings


def test_a_least_area_leaves_out_small_reaches_but_no_site(results, tmp_path):
    area = results.flow.upstream_area.values
    water = np.where(area >= 13, np.percentile(cube(results), 95, axis=0), np.nan)
    np.testing.assert_allclose(exported(results, tmp_path, min_area_km2=13)[P95], water, rtol=1e-6)
    results.export(tmp_path / "map.gpkg", min_area_km2=13)
    for layer in ("rivers", "cells"):
        found = pyogrio.read_dataframe(tmp_path / "map.gpkg", layer)
        np.testing.assert_allclose(found[P95], water[area >= 13], rtol=1e-6)
    (site,) = pyogrio.read_dataframe(tmp_path / "map.gpkg", "sites").to_dict("records")
    assert site["upstream_area_km2"] < 13
    assert site[P95] > 0
