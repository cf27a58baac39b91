import numpy as np
import pytest
from builders import valley, write_raster
from projects import Canal, Run, source, table

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")

TRACER = "[substances.x]\nkoc_l_kg = 0\n"
LOAD = source((0, 2), kg_per_year=100)


def test_concentration_is_load_over_the_given_flow(tmp_path):
    canal, flows = Canal(), np.linspace(2, 40, 30)
    run = Run(canal.project(tmp_path, TRACER + LOAD, flows=flows))
    np.testing.assert_allclose(run.discharge[:, 0], np.tile(flows, (20, 1)), rtol=1e-6)
    assert run.series()[-1, 0, 3:] == pytest.approx(canal.ug_l(100) * 10 / flows[3:], rel=1e-3)
    assert not run.warnings


@pytest.mark.parametrize(("carry", "ratio"), [("false", 2), ("true", 1)])
def test_where_flow_falls_the_load_stays_or_leaves_with_it(tmp_path, carry, ratio):
    canal = Canal()
    path = canal.project(tmp_path, TRACER + LOAD, flows=np.repeat([10, 5], 15))
    given = f'{{ file = "flow.tif", losses_carry_load = {carry} }}'
    path.write_text(path.read_text().replace('"flow.tif"', given))
    assert Run(path).series()[-1, 0, -1] == pytest.approx(ratio * canal.ug_l(100), rel=1e-5)


def test_twelve_maps_are_the_months(tmp_path):
    canal = Canal(5)
    path = canal.project(tmp_path, TRACER + LOAD, end="2020-12-31")
    for month in range(1, 13):
        write_raster(tmp_path / f"q{month:02}.tif", np.full((1, 5), float(month)))
    files = [f"q{month:02}.tif" for month in range(1, 13)]
    path.write_text(path.read_text().replace('"flow.tif"', str(files)))
    middles = np.arange(12) * 30 + 20
    assert Run(path).series()[middles, 0, -1] == pytest.approx(
        canal.ug_l(1000) / np.arange(1, 13), rel=1e-4
    )


def test_a_runs_own_flows_give_its_concentrations_again(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 2000\nhalf_life_days = { water = 2, soil = 30 }\n"
    keys += source((1, 2), kg_per_year=10) + source(
        name="field", to="soil", spread_by="area", kg_per_year=300
    )
    first = Run(valley(tmp_path, keys))
    again = Run(valley(tmp_path, '[hydrology]\ndischarge = "out/flow.nc"\n' + keys), "again")
    np.testing.assert_allclose(again.discharge, first.discharge, rtol=1e-6)
    ratio = again.series()[5:, 1, -1] / first.series()[5:, 1, -1]
    assert np.median(np.abs(ratio - 1)) < 0.02
    np.testing.assert_array_equal(
        again.series("soil_concentration"), first.series("soil_concentration")
    )


def test_a_background_stays_uniform_on_noisy_flows_that_change_by_month(tmp_path):
    path = Canal(60).project(tmp_path, TRACER + "background_ug_l = 3\n", end="2020-12-31")
    random = np.random.default_rng(1)
    for month in range(1, 13):
        flows = random.uniform(1, 30) * random.uniform(0.95, 1.05, (1, 60))
        write_raster(tmp_path / f"q{month:02}.tif", flows)
    files = [f"q{month:02}.tif" for month in range(1, 13)]
    path.write_text(path.read_text().replace('"flow.tif"', str(files)))
    whole = Run(path).series()
    np.testing.assert_allclose(whole, 3, rtol=1e-6)
    state = Run(path, "first", end="2020-05-31").folder / "state.nc"
    np.testing.assert_array_equal(Run(path, "second", restart=state).series(), whole[152:])


def test_a_source_beside_a_river_only_network_snaps_within_3_km(tmp_path):
    run = Run(Canal().project(tmp_path, TRACER + source((2, 7), kg_per_year=100)))
    assert run.cubes["x"].local_release.values[0, 7] == 100
    with pytest.raises(shanel.InputError, match="outside the catchment"):
        Run(Canal().project(tmp_path, TRACER + source((4, 7), kg_per_year=100)))


@pytest.mark.parametrize(
    "release",
    [source((0, 2), to="soil", kg_per_year=1), table("sources", substance="x", air_ug_m3=1)],
)
def test_the_land_needs_weather(tmp_path, release):
    with pytest.raises(shanel.InputError, match=r"Give \[weather\]"):
        Run(Canal().project(tmp_path, TRACER + release))


def test_without_weather_a_release_to_air_is_shown_as_leaving(tmp_path):
    run = Run(Canal().project(tmp_path, TRACER + source((0, 2), to="air", kg_per_year=365.25)))
    assert run.terms()["air_export"] == run.terms()["emitted"] == pytest.approx(20)
    assert "leaves by air" in run.warnings


def test_a_load_that_ends_in_a_dry_reach_is_a_warning(tmp_path):
    run = Run(Canal(6).project(tmp_path, TRACER + LOAD, flows=[0, 0, 0, 1, 1, 1]))
    assert "no given flow" in run.warnings
    assert np.isfinite(run.series()).all()


def test_a_check_reads_the_flows(tmp_path):
    assert "Given flows: 10 m³/s" in str(shanel.check(Canal().project(tmp_path), quiet=True))
