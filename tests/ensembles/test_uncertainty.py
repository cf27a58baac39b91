"""`shanel uncertainty` against closed forms and plain runs."""

import json
import math
import shutil
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from builders import lon_lat, position, valley, write_raster
from conventions import assert_follows_cf
from projects import Canal, Run, source, spill, table, write_series

import shanel
from shanel.ensembles import runner
from shanel.ensembles.store import Store

CANAL = Canal(6)
TRACER = "[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = 4\n" + source((0, 1), kg_per_year=1000)
EMISSION = '[uncertainty]\nscale.sources = { distribution = "log-normal", factor = 3 }\n'


def analyse(project, name="out", **options):
    options = {"samples": 20, "workers": 1, "quiet": True} | options
    return shanel.uncertainty(project, project.parent / name, **options)


def read(folder, name):
    return pd.read_csv(folder / name)


@pytest.fixture(scope="module")
def tracer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracer")
    project = CANAL.project(folder, TRACER + EMISSION, end="2020-01-08")
    return analyse(project, samples=200, start="2020-01-06"), folder / "out"


def test_a_log_normal_emission_gives_a_log_normal_concentration(tracer):
    """Each end lies within its stratum, which at 5 % is 0.05 standard deviations wide."""
    answer, _ = tracer
    logs = NormalDist(math.log(CANAL.ug_l(1000)), math.log(3) / 1.96)
    assert list(answer.table.statistic) == ["mean", "p95"]
    for row in answer.table.itertuples():
        expected = [math.exp(logs.inv_cdf(one)) for one in (0.05, 0.5, 0.95)]
        assert [row.lower_ug_l, row.median_ug_l, row.upper_ug_l] == pytest.approx(expected, 0.015)
        assert row.upper_from_ug_l < expected[2] < row.upper_to_ug_l
        assert row.project_ug_l == pytest.approx(CANAL.ug_l(1000))
        assert row.probability_above == pytest.approx(1 - logs.cdf(math.log(4)), abs=1 / 200)
    assert "are not varied" in str(answer)
    assert "The flow is the same on every day" in " ".join(answer.warnings)


def test_the_maps_hold_the_same_and_open_in_a_gis(tracer, tmp_path):
    answer, out = tracer
    path, row = out / "intervals_x.nc", answer.table.iloc[1]
    for name in ("lower_ug_l", "median_ug_l", "upper_ug_l", "probability_above"):
        with rasterio.open(f'netcdf:"{path}":p95_{name.removesuffix("_ug_l")}') as maps:
            assert maps.read(1)[0] == pytest.approx([0] + 5 * [row[name]], 1e-4)
            assert (maps.crs.to_epsg(), maps.bounds.left) == (3035, 4_321_000)
    with xr.open_dataset(path) as maps:
        assert (maps.format_version, maps.samples) == (1, 200)
    assert_follows_cf(path, tmp_path)


BY_HAND = """
[sewage]
plants = "plants.csv"
coverage = 0.7
septic_share = 0.5
[layers]
population = "people.tif"
[substances.x]
molar_mass_g_mol = 200
log_kow = {log_kow}
pka_acid = {pka_acid}
vapour_pressure_pa = {vapour_pressure_pa}
solubility_mg_l = 10
septic_removal = {septic_removal}
plant_removal = "simpletreat"
half_life_days = {{ water = {water}, plant = {plant} }}
products = {{ y = {y} }}
[substances.y]
molar_mass_g_mol = 100
koc_l_kg = 50
plant_removal = {{ secondary = {secondary} }}
"""
VARIED = {
    "substances.x.log_kow": 4.0,
    "substances.x.pka_acid": 7.0,
    "substances.x.vapour_pressure_pa": 1e-3,
    "substances.x.septic_removal": 0.3,
    "substances.x.half_life_days.water": 1.0,
    "substances.x.half_life_days.plant": 0.2,
    "substances.x.products.y": 0.5,
    "substances.y.plant_removal.secondary": 0.4,
    "scale.homes": 1.0,
    "scale.air": 1.0,
    "scale.spill": 1.0,
}


def town(folder, values, more=""):
    """With the values written in, and each factor multiplied into its source's amount."""
    own = {key.split(".")[-1]: value for key, value in values.items()}
    keys = BY_HAND.format(**own) + table("sites", (1, 6), name="=橋")
    keys += source(name="homes", to="wastewater", g_per_person_year=own["homes"])
    keys += table("sources", name="air", substance="x", air_ug_m3='"air.tif"')
    keys += spill((1, 2), "2020-01-10T06:00:00", kg=0.001 * own["spill"])
    project = valley(folder, keys + more, end="2020-01-20")
    write_raster(folder / "people.tif", np.full((3, 10), 100.0))
    write_raster(folder / "air.tif", np.full((3, 10), 0.01 * own["air"]))
    plant = "works,{},{},2000".format(*lon_lat(1, 4))
    (folder / "plants.csv").write_text(f"name,lon,lat,population_served\n{plant}")
    return project


def test_a_sample_is_a_plain_run_of_the_project_edited_by_hand(tmp_path):
    lines = [
        f'{key} = {{ distribution = "uniform", low = {0.8 * one}, high = {1.2 * one} }}'
        for key, one in VARIED.items()
    ]
    project = town(tmp_path / "sampled", VARIED, "\n".join(["[uncertainty]", *lines]))
    answer = analyse(project, samples=21, percentile=90)
    sample = read(project.parent / "out", "samples.csv").iloc[7]
    plain = Run(town(tmp_path / "plain", {key: float(sample[key]) for key in VARIED}))
    for name in "xy":
        for site, column in (("=橋", 6), ("outlet", 9)):
            days = plain.series(substance=name)[:, 1, column]
            found = [sample[f"{name} {one}_ug_l at {site}"] for one in ("mean", "p90")]
            assert found == pytest.approx([days.mean(), np.percentile(days, 90)], 1e-6)
    assert "no effect" not in " ".join(answer.warnings)
    with xr.open_dataset(project.parent / "out/intervals_y.nc") as maps:
        assert "p90_probability_above" not in maps
        assert maps.p90_median[1, 9] == pytest.approx(answer.table.median_ug_l.iloc[-1], 1e-6)
    ranking = read(project.parent / "out", "sensitivity.csv")
    assert ranking.groupby("substance").input.nunique().to_dict() == {"x": 10, "y": 11}
    assert set(ranking.site) == {"'=橋", "outlet"}


def test_the_ranking_finds_what_matters_at_each_site(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\nlog_kow = 3\nhalf_life_days = { water = 1 }\n"
    keys += source((0, 0), name="small", kg_per_year=1)
    keys += source((0, 4), name="large", kg_per_year=100)
    keys += f'[[sites]]\nname = "between"\narea_km2 = 3\n{position(0, 2)}[uncertainty]\n'
    for key in ("scale.small", "scale.large"):
        keys += f'{key} = {{ distribution = "log-normal", factor = 1.5 }}\n'
    keys += 'substances.x.log_kow = { distribution = "normal", sd = 1 }\n'
    keys += 'substances.x.half_life_days.water = { distribution = "log-normal", factor = 5 }'
    answer = analyse(CANAL.project(tmp_path, keys, end="2020-01-05"), samples=60)
    ranking = read(tmp_path / "out", "sensitivity.csv").query("statistic == 'mean' and above_noise")
    between, outlet = (list(ranking.input[ranking.site == one]) for one in ("between", "outlet"))
    assert between == ["scale.small", "substances.x.half_life_days.water"]
    assert outlet == ["scale.large", "substances.x.half_life_days.water"]
    (idle,) = [one for one in answer.warnings if "no effect" in one]
    assert idle.startswith("substances.x.log_kow has no effect")
    assert "koc_l_kg is given" in idle


def test_failed_samples_are_reported_with_their_bias(tmp_path):
    """Below its pka_base, a pka_acid makes a zwitterion, whose Koc cannot be estimated."""
    keys = TRACER.replace("koc_l_kg = 0", "log_kow = 2\npka_base = 5\npka_acid = 6") + EMISSION
    keys += 'substances.x.pka_acid = { distribution = "uniform", low = 4, high = 8 }'
    project = CANAL.project(tmp_path, keys, end="2020-01-03")
    answer = analyse(project, samples=40)
    samples = read(tmp_path / "out", "samples.csv")
    failed = samples["substances.x.pka_acid"] < 5
    assert list(samples.failure.notna()) == list(failed)
    assert answer.table.median_ug_l[0] == pytest.approx(samples["x mean_ug_l at outlet"].median())
    (warning,) = [one for one in answer.warnings if "10 of the 40 samples failed" in one]
    assert all(one in warning for one in ("bias", "have low substances.x.pka_acid.", "zwitterion"))
    summary = json.loads((tmp_path / "out/uncertainty.json").read_text(encoding="utf-8"))
    assert summary["failed_samples"] == list(samples["sample"][failed])
    with pytest.raises(shanel.InputError, match="5 of the 20 samples failed, which leaves too few"):
        analyse(project)


def contents(out):
    with xr.open_dataset(out / "intervals_x.nc") as maps:
        tables = [
            (out / f"{one}.csv").read_bytes() for one in ("intervals", "samples", "sensitivity")
        ]
        return tables, maps.p95_upper.values.tobytes()


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    keys = TRACER.replace("koc_l_kg = 0", "koc_l_kg = 1e4") + EMISSION
    keys += 'substances.x.koc_l_kg = { distribution = "log-normal", factor = 3 }'
    project = valley(tmp_path_factory.mktemp("serial"), keys, end="2020-01-30")
    analyse(project, seed=5)
    return project, contents(project.parent / "out")


def test_two_workers_give_the_numbers_of_one(serial):
    pytest.importorskip("distributed")
    project, expected = serial
    analyse(project, "two", seed=5, workers=2)
    assert contents(project.parent / "two") == expected


def test_it_goes_on_after_an_interruption_and_afresh_with_another_seed(serial, monkeypatch):
    (project, expected), written, write = serial, [], Store.write

    def interrupted(store, recipe, outcome):
        if len(written) == 9 and runner.MOST_LANES == 5:
            raise KeyboardInterrupt
        write(store, recipe, outcome)
        written.append(json.dumps(recipe))

    monkeypatch.setattr(Store, "write", interrupted)
    monkeypatch.setattr(runner, "MOST_LANES", 5)
    with pytest.raises(KeyboardInterrupt):
        analyse(project, "resumed", seed=5)
    monkeypatch.setattr(runner, "MOST_LANES", 7)
    analyse(project, "resumed", seed=5)
    assert len(written) == len(set(written)) == 20 + 2 + 2  # probes, medians and the project
    assert contents(project.parent / "resumed") == expected
    analyse(project, "resumed", seed=6)
    assert contents(project.parent / "resumed")[1] != expected[1]


def test_a_users_file_is_kept(tracer, tmp_path):
    shutil.copytree(tracer[1].parent, tmp_path, dirs_exist_ok=True, ignore=lambda *_: ["out"])
    (tmp_path / "samples.csv").write_text("mine")
    with pytest.raises(shanel.InputError, match=r"samples\.csv is there already"):
        analyse(tmp_path / "shanel.toml", ".")
    assert (tmp_path / "samples.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("more", "options", "message"),
    [
        ("", {}, "has no distributions"),
        (EMISSION, {"samples": 5}, "20 or more"),
        (EMISSION, {"samples": 10**9}, "limit is 100,000"),
        (EMISSION, {"seed": -1}, "0 or more"),
        (EMISSION, {"percentile": 0.95}, "in per cent"),
        (EMISSION, {"sites": "bridge"}, "no site"),
        (EMISSION + "[substances.y]\nkoc_l_kg = 1", {"substance": "y"}, "No distribution bears"),
    ],
)
def test_bad_options_are_refused(tmp_path, more, options, message):
    with pytest.raises(shanel.InputError, match=message):
        analyse(CANAL.project(tmp_path, TRACER + more), **options)


@pytest.mark.parametrize(
    ("amount", "is_filling"), [({"kg_per_year": 9}, True), ({"series": "kg.csv"}, False)]
)
def test_only_a_lasting_release_is_far_from_equilibrium_as_in_a_run(tmp_path, amount, is_filling):
    write_series(tmp_path / "kg.csv", {"2020-01-02": 30})
    keys = "[substances.x]\nkoc_l_kg = 1e5\n" + source((0, 1), **amount) + EMISSION
    project = CANAL.project(tmp_path, keys, end="2020-01-08", river="settling_m_day = 2.5")
    assert ("equilibrium" in Run(project, "run").warnings) == is_filling
    assert ("equilibrium" in " ".join(analyse(project).warnings)) == is_filling
