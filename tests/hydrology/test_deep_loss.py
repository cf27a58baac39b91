"""Groundwater that leaves the catchment, against closed forms written from the docs."""

import re

import numpy as np
import pytest
from builders import valley, write_raster
from projects import DAY, YEAR, Run, field, paths, source

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")

RAIN_M, AREA_M2 = 0.01, 30e6
ON_SOIL = "[substances.x]\nkoc_l_kg = 1\n" + source(to="soil", spread_by="area", kg_per_year=30)


def recharge_m(runoff_m):
    return paths(runoff_m)[2]


def steady_field(folder, keys, rain=RAIN_M * 1000, run="spinup_years = 8", evaporation=0):
    project = field(folder, ON_SOIL, rain=rain, run=run)
    keys += f"\nevaporation_factor = {evaporation}"
    project.write_text(project.read_text().replace("evaporation_factor = 0", keys))
    return Run(project)


@pytest.mark.parametrize("share", [0.3, 1])
def test_a_share_of_the_recharge_and_of_its_load_leaves_underground(tmp_path, share):
    run = steady_field(tmp_path, f"deep_loss_share = {share}")
    water, terms = run.terms("water"), run.terms()
    lost = share * recharge_m(RAIN_M) / RAIN_M
    assert water["groundwater_outflow"] / water["precipitation"] == pytest.approx(lost, rel=1e-4)
    assert run.discharge[-1].max() == pytest.approx((1 - lost) * RAIN_M * AREA_M2 / DAY, rel=2e-3)
    leached = terms["soil_to_aquifer"]
    assert terms["groundwater_outflow"] == pytest.approx(share * leached, rel=1e-3)
    assert terms["aquifer_to_river"] == pytest.approx((1 - share) * leached, rel=1e-3)
    assert terms["groundwater_outflow"] / terms["emitted"] == pytest.approx(lost, rel=1e-3)
    assert "leaves by groundwater" in " ".join(run.text.split())


def test_by_default_the_budgets_have_no_such_term(tmp_path):
    run = steady_field(tmp_path, "", run="")
    assert run.terms()["aquifer_to_river"] > 0
    assert "groundwater_outflow" not in run.terms() | run.terms("water")


def test_a_dry_spell_starts_from_the_baseflow_that_reaches_the_river(tmp_path):
    keys = "deep_loss_share = 0.5\nmean_runoff_mm_year = 700\ngroundwater_days = 1000"
    run = steady_field(tmp_path, keys, rain=0, run="")
    outflow_m3_day = 0.6 * 0.7 / YEAR * AREA_M2
    assert run.discharge[0].max() == pytest.approx(0.5 * outflow_m3_day / DAY, rel=5e-3)
    assert run.terms("water")["groundwater_outflow"] == pytest.approx(
        0.5 * outflow_m3_day * 1000 * (1 - np.exp(-366 / 1000)), rel=5e-3
    )


def test_channels_are_sized_for_what_reaches_them(tmp_path):
    run = steady_field(tmp_path, "deep_loss_share = 0.5", run="", evaporation=2)
    runoff_m = RAIN_M * (1 - 2 / np.hypot(2, 10))
    runoff_mm = (runoff_m - 0.5 * recharge_m(runoff_m)) * 1000 * YEAR
    assert re.search(f"runoff of {runoff_mm:,.0f} mm .* less what leaves underground", run.notes)


def test_given_flows_stay_as_given_while_the_substance_leaves(tmp_path):
    write_raster(tmp_path / "flow.tif", np.tile(np.arange(1.0, 11), (3, 1)))
    run = steady_field(tmp_path, 'deep_loss_share = 0.25\ndischarge = "flow.tif"', run="")
    terms = run.terms()
    assert terms["groundwater_outflow"] == pytest.approx(terms["aquifer_to_river"] / 3)
    assert terms["groundwater_outflow"] > 0
    assert "groundwater_outflow" not in run.terms("water")
    assert run.discharge[-1, 0] == pytest.approx(np.arange(1, 11))


def test_a_percentage_is_refused(tmp_path):
    project = valley(tmp_path, "[hydrology]\ndeep_loss_share = 30")
    with pytest.raises(shanel.InputError, match="deep_loss_share"):
        Run(project)
