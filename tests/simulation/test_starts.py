"""Restarts, equilibrium and linearity, on a valley with every pathway."""

import numpy as np
import pytest
from builders import valley
from pathways import WORKS, everything
from projects import Canal, Run, field, source, table

import shanel
from shanel.simulation import stepping
from shanel.variables import SUBSTANCE_SERIES

pytestmark = pytest.mark.usefixtures("no_reports")


def cubes(run):
    return np.array([run.series(name, one) for one in "xy" for name in SUBSTANCE_SERIES])


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    project = everything(folder, end="2020-02-29", run="spinup_years = 1")
    return project, Run(project)


@pytest.mark.parametrize("last", ["2020-01-03", "2020-01-05", "2020-01-06", "2020-02-20"])
def test_a_run_in_two_parts_is_the_unbroken_run(unbroken, last):
    project, whole = unbroken
    first = Run(project, f"until {last}", end=last)
    second = Run(project, f"after {last}", restart=first.folder / "state.nc")
    np.testing.assert_array_equal(
        np.concatenate([first.discharge, second.discharge]), whole.discharge
    )
    np.testing.assert_array_equal(
        np.concatenate([cubes(first), cubes(second)], axis=1), cubes(whole)
    )
    assert "other values" not in second.warnings
    assert "outside the run" not in second.warnings


def test_no_pathway_depends_on_the_length_of_a_block(tmp_path, monkeypatch):
    project = everything(tmp_path, end="2020-05-31")
    whole = Run(project)
    monkeypatch.setattr(stepping, "_BLOCK_VALUES", 120 * 7)
    np.testing.assert_array_equal(cubes(Run(project)), cubes(whole))


def test_every_pathway_is_linear_and_in_the_budget(tmp_path):
    first, second = np.random.default_rng(3).uniform(0.1, 3, (2, 7))
    one, other, both = (
        Run(everything(tmp_path, scale, "2020-02-15")) for scale in (first, second, first + second)
    )
    np.testing.assert_allclose(cubes(both), cubes(one) + cubes(other), rtol=1e-6, atol=1e-30)
    assert cubes(both).min() >= 0
    assert {term for term, kg in both.terms().items() if not kg > 0} == {"sewer_import"}
    assert len(both.terms()) > 35


def test_a_state_cannot_lose_a_lake_or_a_moving_spill(tmp_path):
    state = Run(everything(tmp_path), end="2020-01-05").folder / "state.nc"
    with pytest.raises(shanel.InputError, match="holds the water of lakes"):
        Run(everything(tmp_path, works=""), "next", restart=state)
    project = everything(tmp_path)
    project.write_text(project.read_text().replace('name = "spill"', 'name = "leak"'))
    with pytest.raises(shanel.InputError, match="on its way"):
        Run(project, "next", restart=state)


def test_a_new_lake_starts_filled(tmp_path):
    state = Run(valley(tmp_path), end="2020-01-05").folder / "state.nc"
    run = Run(valley(tmp_path, WORKS), "next", restart=state)
    assert "starts filled" in run.warnings
    assert run.discharge[0, 1, 3] > 0


def test_the_steady_start_is_where_a_long_spin_up_ends(tmp_path):
    steady = Run(everything(tmp_path, run="steady_start = true"))
    project = everything(tmp_path, run="spinup_years = 250")
    np.testing.assert_allclose(cubes(steady), cubes(Run(project)), rtol=2e-3)
    assert "equilibrium" not in steady.warnings
    assert "found in round" in steady.notes


PERSISTENT = "[substances.x]\nkoc_l_kg = 1e7\nhalf_life_days.soil = 7305\n" + source(
    to="soil", spread_by="cropland", kg_per_year=30
)


def test_a_persistent_substance_starts_at_input_over_loss(tmp_path):
    run = Run(field(tmp_path, PERSISTENT, run="steady_start = true"))
    expected = 20 / np.log(2) * 1e9 / (1e6 * 0.1 * 750)
    assert run.series("soil_concentration")[[0, -1], 0, 0] == pytest.approx(expected, rel=1e-4)


def test_a_soil_that_is_still_filling_after_the_spin_up_is_a_warning(tmp_path):
    run = Run(field(tmp_path, PERSISTENT, end="2020-01-02", run="spinup_years = 20"))
    assert "the soil 50% (time constant 29 years)" in run.warnings


@pytest.mark.parametrize(("years", "warned"), [(0, True), (1, True), (12, False)])
def test_a_bed_that_is_still_filling_is_a_warning(tmp_path, years, warned):
    keys = "[substances.x]\nkoc_l_kg = 1e6\n" + source((1, 0), kg_per_year=1)
    run = Run(valley(tmp_path, keys, f"spinup_years = {years}", "2020-03-01"))
    assert ("the bed" in run.warnings) == warned


def test_a_lake_that_is_still_filling_with_substance_is_a_warning(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\n" + source((0, 0), kg_per_year=100)
    keys += table("lakes", (0, 1), surface_km2=50, volume_m3=4 * 10 * 86_400 * 366)
    run = Run(Canal(3).project(tmp_path, keys, run="spinup_years = 2"))
    assert f"the water {1 - np.exp(-0.5):.0%} (time constant 4.0 years)" in run.warnings


def test_a_steady_start_waits_for_a_dam_to_fill(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\n" + source((0, 0), kg_per_year=100)
    keys += table("dams", (0, 1), surface_km2=20, volume_m3=6e8, release_m3_s=8, start_share=0.2)
    canal = Canal(3)
    run = Run(canal.project(tmp_path, keys, run="steady_start = true"))
    assert run.series()[0, 0, -1] == pytest.approx(canal.ug_l(100), rel=1e-3)


def test_a_store_that_nothing_leaves_has_no_steady_state(tmp_path):
    keys = PERSISTENT.replace("half_life_days.soil = 7305", "")
    run = Run(field(tmp_path, keys, end="2020-01-02", run="steady_start = true"))
    assert "no steady state in some cells' stores (cropland)" in run.warnings
    assert run.series("soil_concentration").max() < 1
