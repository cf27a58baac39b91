import csv

import numpy as np
import pytest
from builders import lon_lat, valley
from projects import Canal, Run, source, spill, table

from shanel.formats.spill_frames import read_frames

TRACER = "[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = 50\n"
NO_BED = "settling_m_day = 0\npore_water_exchange_m_day = 0\n"


def curve(run, site):
    with (run.folder / "spills.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["site"] == site]
    return np.array(
        [(float(row["hours"]) * 3600, float(row["concentration_ug_l"])) for row in rows]
    ).T


def spread(seconds, values):
    mean = np.average(seconds, weights=values)
    return np.average((seconds - mean) ** 2, weights=values) ** 0.5


@pytest.mark.parametrize(
    ("flow", "dispersion", "substeps"), [(10, 30, 4), (200, 300, 4), (1, 10, 1), (10, None, 24)]
)
def test_a_spill_arrives_and_spreads_as_the_analytical_solution(
    tmp_path, flow, dispersion, substeps
):
    canal = Canal(45, flow)
    keys = TRACER + "half_life_days.water = 2\n" + spill((0, 0), "2020-01-02T21:40:00", kg=100)
    keys += table("sites", (0, 15), name="15") + table("sites", (0, 40), name="40")
    river = NO_BED + (f"dispersion_m2_s = {dispersion}" if dispersion else "")
    run = Run(canal.project(tmp_path, keys, run=f"substeps = {substeps}", river=river))
    shear = (9.80665 * canal.depth * canal.slope) ** 0.5
    dispersion = dispersion or 0.011 * (canal.velocity * canal.width) ** 2 / (canal.depth * shear)
    t = np.arange(1.0, 400_000)
    for found in run.summary["spills"][0]["passages"][:2]:
        away = 1000 * int(found["site"]) - canal.velocity * t
        exact = 100e6 / (canal.width * canal.depth * np.sqrt(4 * np.pi * dispersion * t))
        exact *= np.exp(-(away**2) / (4 * dispersion * t) - np.log(2) / (2 * 86_400) * t)
        arrival, passed = t[exact > 0.1 * exact.max()][[0, -1]] / 3600
        expected = {
            "arrival_hours": arrival,
            "peak_hours": t[exact.argmax()] / 3600,
            "passed_hours": passed,
            "peak_ug_l": exact.max(),
            "hours_above_threshold": (exact > 50).sum() / 3600,
        }
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=0.05)
        assert spread(*curve(run, found["site"])) == pytest.approx(spread(t, exact), rel=0.05)


def test_the_frames_hold_the_mass_move_with_the_water_and_meet_the_curves(tmp_path):
    canal = Canal(45)
    keys = TRACER + "half_life_days.water = 2\n" + spill((0, 3), "2020-01-02T21:40:00", kg=100)
    run = Run(canal.project(tmp_path, keys + table("sites", (0, 20), name="20"), river=NO_BED))
    ((number, name, hours, km, index, ug_l),) = read_frames(run.folder / "spills.nc")
    assert (number, name, index[0], km[-1]) == (0, "x", 3, pytest.approx(42, rel=0.01))

    travelled_km = canal.velocity * hours * 3.6
    is_under_way = (travelled_km > 3) & (travelled_km < 30)
    kg = ug_l[is_under_way] * 1e-3 * np.diff(km, prepend=0) * canal.width * canal.depth
    assert len(kg) > 50
    np.testing.assert_allclose(kg.sum(axis=1), 100 * 0.5 ** (hours[is_under_way] / 48), rtol=0.01)
    np.testing.assert_allclose(kg @ km / kg.sum(axis=1), travelled_km[is_under_way], atol=0.2)

    seconds, values = curve(run, "20")
    at_site = ug_l[:, np.argmax(index == 20)]
    expected = np.interp(hours * 3600, seconds, values, left=0, right=0)
    np.testing.assert_allclose(at_site, expected, atol=1e-3 * values.max())


def test_a_long_spill_levels_off_at_load_over_flow_and_shows_in_the_days(tmp_path):
    keys = TRACER + spill((0, 0), "2020-01-02T12:00:00", kg=2592, hours=72)
    run = Run(Canal(5).project(tmp_path, keys))
    (outlet,) = run.summary["spills"][0]["passages"]
    assert (outlet["peak_ug_l"], outlet["passed_kg"]) == pytest.approx((1000, 2592), rel=1e-3)
    assert run.series()[[0, 2, 3, 6], 0, -1] == pytest.approx([0, 1000, 1000, 0], abs=1e-2)
    assert run.series("load")[:, 0, -1].sum() == pytest.approx(2592)
    assert outlet["arrival"].startswith("2020-01-02T1")
    assert "2020-01-02 1" in run.text


def test_a_spill_adds_to_the_other_sources_and_leaves_the_flow_alone(tmp_path):
    substance = "[substances.x]\nkoc_l_kg = 1e5\nhalf_life_days.water = 3\n"
    steady, accident = source((1, 0), kg_per_year=50), spill((0, 2), "2020-01-20T05:00:00", kg=2)
    alone, other, both = (
        Run(valley(tmp_path, substance + keys, end="2020-03-31"))
        for keys in (accident, steady, steady + accident)
    )
    np.testing.assert_array_equal(both.discharge, other.discharge)
    for name in ("water_concentration", "sediment_concentration", "load"):
        np.testing.assert_allclose(
            both.series(name), alone.series(name) + other.series(name), 1e-6, 1e-30
        )
    assert alone.series("sediment_concentration")[-1, 1, 5] > 0


def test_a_plume_passes_lakes_and_intakes_and_is_carried_to_other_rivers(tmp_path):
    back = "{{ lon = {}, lat = {} }}".format(*lon_lat(0, 0))
    keys = TRACER + spill((0, 5), "2020-01-02", kg=100)
    keys += table("withdrawals", (0, 8), name="=up", m3_s=1, return_to=back, return_share=0.5)
    keys += table("lakes", (0, 12), surface_km2=0.5, volume_m3=864_000)
    keys += table("sites", (0, 2), name="upstream")
    run = Run(Canal(20).project(tmp_path, keys, end="2020-02-20"))
    intake, outlet = run.summary["spills"][0]["passages"]
    assert intake["passed_kg"] == pytest.approx(100)
    assert outlet["peak_ug_l"] == pytest.approx(100e6 * 9.5 / 10.5 / 864_000, rel=0.15)
    assert run.series("load")[:, 0, 2].sum() == pytest.approx(100 * 0.5 / 10, rel=1e-3)
    assert len(curve(run, "'=up"))


def test_a_spill_outside_the_run_or_cut_short_is_a_warning(tmp_path):
    late = Run(Canal().project(tmp_path, TRACER + spill((0, 0), "2020-02-02", kg=1)))
    assert "outside the run" in late.warnings
    cut = Run(Canal().project(tmp_path, TRACER + spill((0, 0), "2020-01-20T16:00:00", kg=1)))
    assert "had not peaked at outlet (x)" in cut.warnings
    assert cut.summary["spills"][0]["passages"][0]["arrival"] is None


def test_the_spin_up_has_no_spill(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 1e5\n" + spill((0, 2), "2020-06-01", kg=2)
    run = Run(valley(tmp_path, keys, "spinup_years = 1", "2020-06-10"))
    assert not run.series("sediment_concentration")[:152].any()
    assert run.terms()["spilled"] == pytest.approx(2)


def test_a_spill_is_followed_for_as_long_as_a_lake_holds_it(tmp_path):
    keys = TRACER + spill((0, 0), "2020-01-02", kg=4320)
    keys += table("lakes", (0, 2), surface_km2=2, volume_m3=10 * 864_000)  # for 10 days
    run = Run(Canal(5).project(tmp_path, keys, end="2020-06-30"))
    (outlet,) = run.summary["spills"][0]["passages"]
    assert outlet["hours_above_threshold"] == pytest.approx(240 * np.log(500 / 50), rel=0.02)
    assert outlet["passed_kg"] == pytest.approx(4320, rel=1e-3)
    (frames,) = read_frames(run.folder / "spills.nc")
    assert len(frames.hours) <= 320 and frames.hours[-1] > 60 * 24
    assert "still in the water" in Run(tmp_path / "shanel.toml", end="2020-01-20").warnings


def test_a_spill_beside_the_river_is_a_warning_and_the_sites_it_misses_are_named(tmp_path):
    keys = TRACER + spill((0, 8), "2020-01-02", kg=1) + table("sites", (1, 7), name="intake")
    run = Run(valley(tmp_path, keys, end="2020-01-10"))
    assert "near a river of 30 km²" in run.warnings
    assert "Not downstream of it: intake" in " ".join(run.text.split())


def test_a_spill_before_a_restart_that_the_state_lacks_is_a_warning(tmp_path):
    state = Run(Canal(3).project(tmp_path, TRACER), end="2020-01-05").folder / "state.nc"
    project = Canal(3).project(tmp_path, TRACER + spill((0, 0), "2020-01-02", kg=1))
    assert "outside the run" in Run(project, "next", restart=state).warnings
