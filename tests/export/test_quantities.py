"""Quotients, the mixture and fish, which follow from the saved variables."""

import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import pytest
from exports import bands
from saved_runs import cube, valley_run


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    more = "[scenarios.half]\nscale = { works = 0.5 }"
    with valley_run(tmp_path_factory.mktemp("valley"), more, end="2020-03-31") as results:
        yield results


def mixture(results):
    return np.percentile(cube(results) / 30 + cube(results, substance="y") / 4, 95, axis=0)


def test_they_equal_numpys_and_leave_out_a_substance_without_the_means(valley, tmp_path):
    variables = ["risk_quotient", "mixture-risk", "fish_concentration"]
    answer = valley.export(tmp_path / "map.tif", variables=variables, statistics="p95")
    found = bands(tmp_path / "map.tif")
    expected = {
        "mixture_risk_p95": mixture(valley),
        "x_risk_quotient_p95": np.percentile(cube(valley), 95, axis=0) / 30,
        "y_risk_quotient_p95": np.percentile(cube(valley, substance="y"), 95, axis=0) / 4,
        "x_fish_concentration_p95_ug_kg": 120
        * np.percentile(cube(valley, "dissolved_concentration"), 95, axis=0),
    }
    assert set(found) == {*expected, "y_fish_concentration_p95_ug_kg"}
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-5)
    assert sum(note.startswith("Left out") for note in answer.notes) == 2
    assert any("leaves out z" in warning for warning in answer.warnings)


@pytest.mark.parametrize("variable", ["risk_quotient", "fish_concentration", "load", "discharge"])
def test_a_threshold_means_what_it_does_on_a_map(valley, variable, tmp_path):
    substance = None if variable == "discharge" else "x"
    limit = {"fish_concentration": 2000, "risk_quotient": 20}.get(variable, 0.1)
    options = {"substances": substance, "statistics": "days_above", "threshold": limit}
    valley.export(tmp_path / "map.tif", variables=variable, **options)
    (found,) = bands(tmp_path / "map.tif").values()
    drawn = valley.map(
        variable=variable, substance=substance, statistic="days_above", threshold=limit
    )
    assert found.any()
    np.testing.assert_array_equal(found, drawn.data["days_above"])


def test_the_mixtures_difference_from_the_baseline(valley, tmp_path):
    half = valley.scenarios["half"]
    half.export(tmp_path / "map.tif", variables="mixture_risk", difference=True)
    found = bands(tmp_path / "map.tif")["mixture_risk_p95_change"]
    np.testing.assert_allclose(found, mixture(half) - mixture(valley), rtol=1e-5)


@pytest.mark.parametrize("variable", ["risk_quotient", "mixture_risk"])
def test_a_quotient_is_styled_around_one(valley, variable, tmp_path):
    valley.export(tmp_path / "map.gpkg", variables=["discharge", variable], layer="rivers")
    with closing(sqlite3.connect(tmp_path / "map.gpkg")) as database:
        (qml,) = database.execute("SELECT styleQML FROM layer_styles").fetchone()
    style = ElementTree.fromstring(qml)
    assert style.find("renderer-v2").get("attr").endswith(f"{variable}_p95")
    above = [one for one in style.iter("range") if "above the threshold" in one.get("label")]
    assert [float(one.get("lower")) for one in above] == [1, 3, 10]
