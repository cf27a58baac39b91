"""The real catchments run as they stand, and agree with what is known of them."""

import importlib
import shutil
from pathlib import Path

import numpy as np
import pytest

import shanel
from shanel.api.projects import loaded


def run(cases, name, tmp_path, **options):
    return shanel.run(cases / name, tmp_path, quiet=True, **options)


def test_tama(cases, tmp_path):
    with run(cases, "tama", tmp_path) as results:
        area, summary = results.flow.upstream_area.load(), results.summary
    assert summary["catchment"]["area_km2"] == pytest.approx(1204, rel=0.005)
    assert summary["catchment"]["cells"] == pytest.approx(1150, rel=0.01)
    assert summary["catchment"]["basins"] == 1
    assert summary["catchment"]["layers"]["population"] == pytest.approx(4.09e6, rel=0.01)
    assert summary["sewage"]["plants"] == 10
    assert area.sel(lon=139.267, method="nearest").max() == pytest.approx(480, rel=0.03)
    assert area.sel(lon=139.412, method="nearest").max() == pytest.approx(935, rel=0.03)
    at_a_confluence = results.series(sites="139.412,35.683")
    assert "on a stream of 159" in at_a_confluence.warnings[0]
    budget = summary["budgets"]["substances"]["las"]
    assert budget["outputs"]["sewer_export"] / budget["inputs"]["emitted"] == pytest.approx(
        0.4, abs=0.02
    )


@pytest.mark.parametrize("with_waterworks", [False, True])
def test_tama_loads_rise_with_flow_as_the_shanel_paper_says(
    cases, tmp_path, monkeypatch, with_waterworks
):
    monkeypatch.syspath_prepend(Path(__file__).parent.parent / "benchmarks")
    tama = importlib.import_module("tama")
    folder = shutil.copytree(cases / "tama", tmp_path / "tama")
    soluble, *sorbing = tama.exponents(folder, tama.WATERWORKS * with_waterworks).values()
    assert soluble < 1 < min(sorbing)


def test_moselle(cases, tmp_path):
    summary = run(cases, "moselle", tmp_path).summary
    assert summary["catchment"]["area_km2"] == pytest.approx(11_636, abs=1)
    assert (summary["sewage"]["plants"], summary["sewage"]["people_served"]) == (73, 1_384_727)
    assert summary["outlet"]["mean_m3_s"] == pytest.approx(120, rel=0.1)
    assert summary["gauges"]["Perl"]["kge"] >= 0.80


def test_lahn(cases, tmp_path):
    summary = run(cases, "lahn", tmp_path, end="1990-12-31").summary
    # The known area is on a sphere, which is 0.3 % smaller here than the ellipsoid.
    assert summary["catchment"]["area_km2"] == pytest.approx(5296, rel=0.005)
    assert (summary["sewage"]["plants"], summary["sewage"]["people_served"]) == (90, 1_504_917)
    assert summary["gauges"]["Kalkofen"]["days"] == 365


@pytest.mark.parametrize("name", ["aube", "couze", "meurthe", "odet"])
def test_france(cases, tmp_path, name):
    project = loaded(cases / "france" / f"{name}.toml")
    summary = shanel.run(project, tmp_path, quiet=True).summary
    assert summary["catchment"]["area_km2"] == pytest.approx(
        project.catchment.outlet[0].area_km2, rel=0.02
    )
    assert summary["gauges"][name]["days"] > 7200
    assert not summary["warnings"]


def test_sitter(cases, tmp_path):
    with run(cases, "sitter", tmp_path) as results:
        summary = results.summary
        outlet = results.flow.discharge[:, summary["outlet"]["row"], summary["outlet"]["column"]]
        by_month = outlet.groupby("time.month").mean()
    assert summary["catchment"]["area_km2"] == pytest.approx(261, rel=0.005)
    assert summary["outlet"]["mean_m3_s"] == pytest.approx(10.1, rel=0.1)
    assert by_month[3] > 1.2 * by_month[0]  # the snow melts in April


def test_rhine(cases, tmp_path):
    with run(cases, "rhine", tmp_path, end="2001-02-03") as results:
        summary = results.summary
        assert (
            np.isfinite(results.flow.discharge).sum(["lat", "lon"]).values.tolist() == [349_847] * 2
        )
    assert summary["catchment"]["area_km2"] == pytest.approx(195_451, rel=0.005)
    assert summary["sewage"]["plants"] == 2856
    assert "and 20 more" in " ".join(summary["warnings"])  # of 25 plants without a load
