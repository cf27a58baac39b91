import json

import numpy as np
import pytest
from builders import position, valley, write_raster, write_weather
from projects import source

import shanel
from shanel.hydrology import channel
from shanel.simulation import stepping
from shanel.variables import RELEASE_MAPS

SUBSTANCE = """
[substances.x]
log_kow = 5.1
pka_acid = 7.2
half_life_days = { water = 3, sediment = 40 }
threshold_ug_l = 20
"""
SERIES = ["water_concentration", "dissolved_concentration", "sediment_concentration", "load"]


def works(kg=120, substance="x", at=(1, 2)):
    return source(at, name="works", substance=substance, kg_per_year=kg)


def run(project, name="out", **options):
    """The flow, the substance x if there is one, and the summary."""
    with shanel.run(project, project.parent / name, quiet=True, **options) as results:
        cubes = {name: cube.load() for name, cube in results.substances.items()}
        return results.flow.load(), cubes.get("x"), results.summary


def test_steady_rain_and_a_tracer_give_the_flow_and_concentration_of_arithmetic(tmp_path):
    keys = "[hydrology]\nevaporation_factor = 0\nsnow_temperature_c = -10\n"
    keys += "[substances.x]\nkoc_l_kg = 0\n"
    flow, x, _ = run(valley(tmp_path, keys + works(), run="spinup_years = 12", rain=8.64))
    expected = 0.1 * flow.upstream_area.values  # 8.64 mm a day on 1 km² is 0.1 m³/s
    np.testing.assert_allclose(flow.discharge[-1], expected, rtol=1e-4)
    assert flow.upstream_area.values[1] == pytest.approx(3 * np.arange(1, 11))
    micrograms_per_second = 120e9 / (365.25 * 86_400)
    river = x.water_concentration.values[-1, 1]
    np.testing.assert_allclose(river[2:], micrograms_per_second / expected[1, 2:] / 1000, rtol=2e-3)
    assert x["load"].values[-1, 1, -1] == pytest.approx(120 / 365.25, rel=1e-6)


def test_doubled_emissions_double_the_results(tmp_path):
    _, once, _ = run(valley(tmp_path, SUBSTANCE + works(120)))
    _, twice, _ = run(valley(tmp_path, SUBSTANCE + works(240)))
    for name in SERIES:
        np.testing.assert_allclose(twice[name], 2 * once[name], rtol=1e-7, atol=1e-30)
        assert once[name].max() > 0


def test_a_substance_is_the_same_alone_and_beside_another(tmp_path):
    _, alone, _ = run(valley(tmp_path, SUBSTANCE + works()))
    other = "[substances.a]\nkoc_l_kg = 1e5\n" + works(7, "a", (0, 0))
    _, beside, _ = run(valley(tmp_path, other + SUBSTANCE + works()))
    assert beside.equals(alone)


def test_budgets_agree_with_the_cubes_and_the_weather(tmp_path):
    flow, x, summary = run(valley(tmp_path, SUBSTANCE + works(), run="spinup_years = 1"))
    water, substance = summary["budgets"]["water"], summary["budgets"]["substances"]["x"]
    rain_mm = np.loadtxt(tmp_path / "weather.csv", delimiter=",", skiprows=1, usecols=1)[:366].sum()
    assert water["inputs"]["precipitation"] == pytest.approx(rain_mm * 30e3)
    assert water["outputs"]["river_outflow"] == pytest.approx(
        flow.discharge[:, 1, -1].sum() * 86_400
    )
    assert substance["inputs"]["emitted"] == pytest.approx(120 * 366 / 365.25)
    assert substance["outputs"]["river_outflow"] == pytest.approx(x["load"][:, 1, -1].sum())
    for budget in (water, substance):
        inputs, outputs, change = (
            sum(budget[k].values()) for k in ("inputs", "outputs", "storage_change")
        )
        assert outputs + change == pytest.approx(inputs, rel=1e-11)


def test_a_leak_fails_the_run_and_leaves_no_results(tmp_path, monkeypatch):
    def leaking(network, storage, state, inflow_m3, *others):
        return sound(network, storage, state, inflow_m3 * (1 - 1e-7), *others)

    sound = channel.route
    monkeypatch.setattr(channel, "route", leaking)
    with pytest.raises(shanel.BudgetError, match="water"):
        run(valley(tmp_path))
    assert not (tmp_path / "out").exists()


def test_the_summary_agrees_with_the_cube(tmp_path):
    flow, x, summary = run(valley(tmp_path, SUBSTANCE + works()))
    assert summary["outlet"]["mean_m3_s"] == pytest.approx(flow.discharge[:, 1, -1].mean())
    (worst,) = summary["substances"]["x"]["worst_reaches"]
    series = x.water_concentration.values[:, 1, 2]
    assert (worst["row"], worst["column"]) == (1, 2)
    assert (worst["mean_ug_l"], worst["highest_ug_l"]) == pytest.approx(
        (series.mean(), series.max())
    )
    assert 0 < worst["days_above_threshold"] == (series > 20).sum()
    assert set(summary["input_sha256"]) == {"shanel.toml", "directions.tif", "weather.csv"}


def test_results_do_not_depend_on_the_length_of_a_block(tmp_path, monkeypatch):
    project = valley(tmp_path, SUBSTANCE + works())
    flow, x, _ = run(project)
    monkeypatch.setattr(stepping, "_BLOCK_VALUES", 120 * 7)
    in_weeks = run(project)
    assert in_weeks[0].equals(flow)
    assert in_weeks[1].equals(x)


def test_spin_up_is_the_first_year_repeated_wherever_the_run_ends(tmp_path):
    project = valley(tmp_path, SUBSTANCE + works(), run="spinup_years = 1", end="2020-01-20")
    flow, x, _ = run(project)
    run(valley(tmp_path, SUBSTANCE + works()), "year")
    again = run(
        project, restart=tmp_path / "year" / "state.nc", start="2020-01-01", end="2020-01-20"
    )
    assert again[0].equals(flow)
    assert again[1].equals(x)
    assert "state on 2021-01-01" in again[2]["warnings"][0]


def test_spin_up_needs_a_year_of_weather(tmp_path):
    project = valley(tmp_path, run="spinup_years = 1", end="2020-01-20")
    write_weather(tmp_path / "weather.csv", days=100)
    with pytest.raises(shanel.InputError, match=r"2020-04-10.*spin-up"):
        run(project)


def test_a_run_in_two_parts_equals_the_unbroken_run(tmp_path):
    project = valley(tmp_path, SUBSTANCE + works(), run="spinup_years = 1")
    flow, x, _ = run(project)
    run(project, "first", end="2020-02-10")
    later_flow, later_x, _ = run(project, "second", restart=tmp_path / "first" / "state.nc")
    assert later_flow.discharge.equals(flow.discharge[41:])
    assert later_x[SERIES].equals(x[SERIES].isel(time=slice(41, None)))


def test_a_state_must_be_of_this_catchment_and_a_new_substance_starts_at_zero(tmp_path):
    run(valley(tmp_path), "first", end="2020-01-05")
    state = tmp_path / "first" / "state.nc"
    project = valley(tmp_path, SUBSTANCE + works())
    assert "starts at zero" in run(project, restart=state)[2]["warnings"][0]
    with pytest.raises(shanel.InputError, match="cannot be read as a state"):
        run(project, restart=tmp_path / "first" / "flow.nc")
    write_raster(tmp_path / "directions.tif", np.ones((3, 10), "uint8"))
    with pytest.raises(shanel.InputError, match="another catchment"):
        run(project, restart=state)


@pytest.mark.parametrize(("every", "rule"), [("month", "MS"), ("run", "YS")])
def test_means_over_months_and_the_run_equal_those_of_the_days(tmp_path, every, rule):
    period = {"start": "2020-01-15", "end": "2020-04-03"}
    flow, x, _ = run(valley(tmp_path, SUBSTANCE + works()), **period)
    output = f'[output]\nevery = "{every}"\nvariables = ["discharge", "load"]\n'
    mean_flow, mean_x, _ = run(valley(tmp_path, output + SUBSTANCE + works()), **period)
    np.testing.assert_allclose(
        mean_flow.discharge, flow.discharge.resample(time=rule).mean(), rtol=1e-5
    )
    np.testing.assert_allclose(
        mean_x["load"], x["load"].resample(time=rule).mean(), rtol=1e-5, atol=1e-30
    )
    assert set(mean_x.data_vars) == {"load", *RELEASE_MAPS}
    bounds = mean_x.time_bounds.values.astype("datetime64[D]").astype(str)
    assert (bounds[0, 0], bounds[-1, 1]) == ("2020-01-15", "2020-04-04")


def test_ph_is_set_for_the_project_or_by_a_map(tmp_path):
    def dissolved(ph):
        _, x, _ = run(
            valley(tmp_path, f"[river]\nph = {ph}\n" + SUBSTANCE + works()), end="2020-01-03"
        )
        return (x.dissolved_concentration / x.water_concentration).values[-1, 1, 2:]

    write_raster(tmp_path / "ph.tif", np.tile([6.0] * 5 + [9.0] * 5, (3, 1)))
    acid, alkaline = dissolved(6), dissolved(9)
    assert (acid < alkaline).all()
    np.testing.assert_allclose(dissolved('"ph.tif"'), [*acid[:3], *alkaline[3:]], rtol=1e-6)
    write_raster(tmp_path / "ph.tif", np.full((3, 10), 76.0))
    with pytest.raises(shanel.InputError, match="76 at row 1"):
        dissolved('"ph.tif"')


def test_a_parameter_file_goes_before_the_project(tmp_path):
    changed, _, _ = run(
        valley(tmp_path, "[hydrology]\ninterflow_days = 30\nsoil_capacity_mm = 99\n")
    )
    (tmp_path / "fit.toml").write_text("[hydrology]\ninterflow_days = 30\n")
    project = valley(tmp_path, "[hydrology]\ninterflow_days = 2\nsoil_capacity_mm = 99\n")
    assert run(project, parameters=tmp_path / "fit.toml")[0].equals(changed)
    assert not run(project)[0].equals(changed)


@pytest.mark.parametrize(("unit", "factor"), [("m3/s", 1), ("L/s", 1000), ("mm/day", 86.4 / 18)])
def test_a_gauge_that_recorded_the_model_scores_one(tmp_path, unit, factor):
    flow, _, _ = run(valley(tmp_path))
    record = (flow.discharge[100:, 1, 5] * factor).to_series().rename("discharge")
    record.rename_axis("date").to_csv(tmp_path / "gauge.csv")
    gauge = f'[[gauges]]\nname = "g"\nfile = "gauge.csv"\nunit = "{unit}"\narea_km2 = 18\n'
    scores = run(valley(tmp_path, gauge + position(0, 5)))[2]["gauges"]["g"]
    assert (scores["days"], scores["row"], scores["column"]) == (266, 1, 5)
    assert (scores["kge"], scores["nse"], scores["low_flow_ratio"]) == pytest.approx(
        (1, 1, 1), abs=1e-5
    )


def test_what_would_make_the_numbers_wrong_is_a_warning(tmp_path):
    volatile = "[substances.x]\nkoc_l_kg = 50\nvapour_pressure_pa = 900\nsolubility_mg_l = 0.001\n"
    warnings = " ".join(run(valley(tmp_path, volatile + works()))[2]["warnings"])
    assert "no Henry's constant" in warnings
    assert "above its solubility" in warnings


def test_a_rerun_replaces_its_own_files_and_no_others(tmp_path):
    out = tmp_path / "out"
    run(valley(tmp_path, SUBSTANCE + works()), end="2020-01-02")
    (out / "notes.txt").write_text("mine")
    run(valley(tmp_path), end="2020-01-02")
    assert {path.name for path in out.iterdir()} == {
        "flow.nc",
        "state.nc",
        "summary.json",
        "report.html",
        "notes.txt",
    }
    (out / "x.nc").write_text("mine")
    with pytest.raises(shanel.InputError, match="did not write"):
        run(valley(tmp_path, SUBSTANCE + works()))
    assert (out / "x.nc").read_text() == "mine"


def test_results_of_a_later_format_are_refused(tmp_path):
    _, _, summary = run(valley(tmp_path), end="2020-01-02")
    (tmp_path / "out" / "summary.json").write_text(json.dumps(summary | {"format_version": 2}))
    with pytest.raises(shanel.InputError, match="Upgrade"):
        shanel.open_results(tmp_path / "out")


@pytest.mark.parametrize("seed", range(6))
def test_random_terrain_and_parameters_close_the_budgets_with_nothing_negative(tmp_path, seed):
    random = np.random.default_rng(seed)
    names = (
        "soil_capacity_mm",
        "overland_roughness",
        "interflow_days",
        "groundwater_days",
        "channel_roughness",
    )
    values = 10 ** random.uniform([0, -2, -2, -1, -3], [3, 2, 2, 4, 0])
    keys = "[hydrology]\n" + "".join(f"{k} = {v}\n" for k, v in zip(names, values, strict=True))
    project = valley(tmp_path, keys + SUBSTANCE + works(), run=f"substeps = {seed + 1}")
    write_raster(tmp_path / "heights.tif", random.uniform(0, 10 ** (seed - 2.5), (9, 11)))
    write_raster(tmp_path / "use.tif", random.integers(1, 5, (9, 11), "uint8"))
    classes = "{ water = 1, urban = 2, paddy = 3, forest = 4 }"
    maps = f'elevation = "heights.tif"\nland_use = {{ file = "use.tif", classes = {classes} }}\n#'
    project.write_text(project.read_text().replace("flow_direction", maps))
    flow, x, summary = run(project)
    assert summary["catchment"]["basins"] > 1
    assert summary["budgets"]["water"]["relative_error"] < 1e-12
    assert summary["budgets"]["substances"]["x"]["relative_error"] < 1e-12
    for values in (flow.discharge, *(x[name] for name in SERIES)):
        assert np.isfinite(values).all()
        assert values.min() >= 0


def test_a_restart_guards_the_first_part_and_its_parameters(tmp_path):
    (tmp_path / "fit.toml").write_text("[hydrology]\ngroundwater_days = 400\n")
    project, state = valley(tmp_path), tmp_path / "first" / "state.nc"
    run(project, "first", end=np.datetime64("2020-01-05"), parameters=tmp_path / "fit.toml")
    assert "hydrology.groundwater_days" in run(project, restart=state)[2]["warnings"][0]
    assert not run(project, restart=state, parameters=tmp_path / "fit.toml")[2]["warnings"]
    with pytest.raises(shanel.InputError, match="would be lost"):
        run(project, "first", restart=state)
    with pytest.raises(shanel.InputError, match="after the project's end"):
        run(project, "third", restart=tmp_path / "out" / "state.nc")


def test_results_never_show_the_cubes_of_a_later_run(tmp_path):
    earlier = shanel.run(valley(tmp_path), tmp_path / "out", end="2020-01-02", quiet=True)
    run(valley(tmp_path), end="2020-01-03")
    with pytest.raises(shanel.InputError, match="later run"):
        earlier.flow.load()


def test_a_river_disperses_up_itself_but_not_up_its_side_streams(tmp_path):
    keys = "[river]\ndispersion_m2_s = 2000\n" + SUBSTANCE + works()
    _, x, _ = run(valley(tmp_path, keys, run="substeps = 24"), end="2020-01-10")
    assert x.water_concentration[-1, 1, 1] > 0
    assert not x.water_concentration[:, [0, 2], 1:].any()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("[substances.x]\nkoc_l_kg = 50\nvapour_pressure_pa = 1e4", "may be volatile"),
        ("[substances.x]\nkoc_l_kg = 4.5\nlog_kow = 5.5", "neither log Koc nor Kd"),
        ('[layers]\nPopulation = "directions.tif"', "not taken for people"),
    ],
)
def test_a_likely_slip_is_a_warning(tmp_path, keys, message):
    assert message in " ".join(shanel.check(valley(tmp_path, keys), quiet=True).summary["warnings"])


def test_a_run_takes_a_date_as_the_analyses_do(tmp_path):
    results = shanel.run(valley(tmp_path), tmp_path / "out", end="2020/1/9", quiet=True)
    assert results.summary["period"]["end"] == "2020-01-09"
