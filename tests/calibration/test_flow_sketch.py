"""The sketch that a search runs on, against the whole model; the misfit; and the search."""

import numpy as np
import pytest
from builders import lon_lat
from calibration.gauged import gauged
from projects import table

import shanel
from shanel.analysis.skill import skill
from shanel.api.projects import loaded
from shanel.calibration.flow_misfit import Misfit
from shanel.calibration.flow_sketch import Sketch
from shanel.calibration.flow_trials import run_trial
from shanel.calibration.flow_unknowns import with_changes
from shanel.calibration.search import Search
from shanel.journal import Journal
from shanel.simulation.model import build_model

pytestmark = pytest.mark.usefixtures("no_reports")

OTHER = {"precipitation_factor": 1.2, "soil_capacity_mm": 90, "land_use.urban.paved_share": 0.8}
BACK = "{{ lon = {}, lat = {} }}".format(*lon_lat(1, 2))
WORKS = [
    table("dams", (1, 2), surface_km2=0.2, volume_m3=2e6, area_km2=9),
    table("lakes", (1, 7), surface_km2=0.5, volume_m3=1e6, area_km2=24),
    table("withdrawals", (1, 5), m3_s=0.15, return_share=0.5, return_to=BACK),
    table("withdrawals", (1, 7), name="from the lake", m3_s=0.05),
    table("inflows", (0, 4), m3_s=[0.1] * 6 + [0.4] * 6),
]


def sketch_and_whole(path, days):
    """With other parameters than the channels were sized for, and with no correction."""
    project = loaded(path)
    model = build_model(project, project.run, Journal())
    other = with_changes(project.hydrology, OTHER)
    sketch, whole = Sketch(model, days), run_trial(model, other, days.stop)
    sketch.follow(run_trial(model, other, 0))
    return sketch, whole, sketch.flows(other)


@pytest.mark.parametrize("names", [("upper",), ("mouth", "upper")])
def test_the_sketch_keeps_the_waterworks(tmp_path, names):
    project, _ = gauged(tmp_path, more="\n".join(WORKS), names=names)
    _, whole, sketched = sketch_and_whole(project, slice(100, 700))
    np.testing.assert_allclose(sketched, whole.m3_s[:, 100:], rtol=0.03, atol=1e-3)


def test_the_sketch_of_a_varied_basin_is_close_and_then_exact(tmp_path):
    path = shanel.init(tmp_path)
    (tmp_path / "flow.csv").write_text("date,discharge\n2021-01-01,30\n2021-01-02,31\n")
    with path.open("a", encoding="utf-8") as file:
        file.write('[[gauges]]\nname = "mouth"\nfile = "flow.csv"\n')
    sketch, whole, sketched = sketch_and_whole(path, slice(0, 365))
    assert len(sketch.area_m2) <= 32
    assert skill(sketched[0], whole.m3_s[0])["kge"] > 0.98
    sketch.follow(whole)
    np.testing.assert_allclose(sketch.flows(whole.parameters), whole.m3_s, rtol=1e-12)


def test_the_misfit_is_the_sum_that_the_manual_gives():
    random = np.random.default_rng(1)
    observed = random.lognormal(0, 1, 1001)
    simulated = 1.2 * observed**0.9 * random.lognormal(0, 0.2, 1001)
    plain = skill(simulated, observed)
    logs = np.log(np.array([simulated, observed]) + 0.01 * observed.mean())
    dry = np.diff(np.percentile(logs, np.arange(1, 21), axis=1), axis=1)
    expected = np.hypot(1 - plain["kge"], 0.03) - 0.03
    expected += (1 - plain["nse"]) / 2 + (1 - skill(*logs)["nse"]) / 2
    expected += 2 * plain["volume_error"] ** 2 + np.mean(dry**2)
    with_gap = Misfit(np.append(observed, np.nan))
    assert with_gap(np.append(simulated, 1e9)) == pytest.approx(expected)
    assert with_gap(np.append(observed, 0)) == pytest.approx(0, abs=1e-12)


def test_a_dry_river_has_a_finite_misfit():
    assert 1 < Misfit(np.array([0, 0, 0, 2.0, 5]))(np.zeros(5)) < np.inf


def test_the_search_finds_a_least_inside_the_cube_or_on_its_side():
    search = Search(np.full(3, 0.5), seed=1)
    best = search.minimise(lambda x: np.sum((x - [0.9, 0.2, 1.4]) ** 2), 0.2, 80)
    np.testing.assert_allclose(best, [0.9, 0.2, 1], atol=2e-3)
