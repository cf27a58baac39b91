"""The report as a file: when it is written and replaced, and what it can hold."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from builders import random_network
from projects import Canal, source
from typer.testing import CliRunner

import shanel
from shanel.analysis.periods import Periods
from shanel.api import reporting
from shanel.cli import app
from shanel.report.page import detail, document
from shanel.report.page.maps import months_of

KEYS = "[substances.x]\nkoc_l_kg = 1\n" + source((0, 0), kg_per_year=5)
SCRIPTS = Path(document.__file__).parent / "scripts"


def run(folder, more=""):
    return shanel.run(Canal(3).project(folder, KEYS + more), folder / "out", quiet=True)


def data_of(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


def test_the_command_writes_the_same_page_again_or_one_in_japanese(tmp_path):
    results = run(tmp_path)
    path = results.folder / "report.html"
    first = path.read_bytes()
    assert str(tmp_path).encode() not in first
    assert results.report().read_bytes() == first
    outcome = CliRunner().invoke(app, ["report", str(results.folder), "--language", "ja"])
    assert str(path) in outcome.stdout
    assert data_of(path)["language"] == "ja"
    (tmp_path / "out").rename(tmp_path / "moved")
    shanel.run(tmp_path, tmp_path / "moved", quiet=True)
    assert (tmp_path / "moved/report.html").read_bytes() == first


def test_a_page_that_was_edited_is_not_lost(tmp_path):
    results = run(tmp_path)
    path = results.folder / "report.html"
    path.write_bytes(path.read_bytes().replace(b"<title>", b"<title>Ours: "))
    with pytest.raises(shanel.InputError, match=r"report\.html, which has been changed"):
        run(tmp_path)
    with pytest.raises(shanel.InputError, match="--overwrite"):
        results.report()
    assert b"Ours" not in results.report(overwrite=True).read_bytes()


def test_a_run_without_a_report_leaves_none_of_the_run_before(tmp_path):
    run(tmp_path)
    results = run(tmp_path, "[output]\nreport = false\n")
    assert not (results.folder / "report.html").exists()
    (substance,) = data_of(results.report())["substances"]
    assert substance["parts"] is None and substance["cases"][0]["series"]


def test_a_fault_in_the_report_does_not_cost_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(reporting, "content_of", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run(tmp_path)
    assert shanel.open_results(tmp_path / "out").substances["x"]["load"].max() > 0


def test_bad_options_are_refused(tmp_path):
    results = run(tmp_path, "[scenarios.half]\nscale = { sources = 0.5 }\n")
    for options, message in [
        ({"language": "jp"}, "en, ja"),
        ({"out": tmp_path / "report.pdf"}, r"\.html"),
        ({"unit": "mg/L"}, "--monitoring"),
    ]:
        with pytest.raises(shanel.InputError, match=message):
            results.report(**options)
    with pytest.raises(shanel.InputError, match="whole run"):
        results.scenarios["half"].report()


def test_months_pool_the_years_and_need_periods_within_them():
    days = np.arange("2020-12-30", "2022-01-04", dtype="datetime64[D]")
    months = months_of(Periods(days))
    assert [len(months[one]) for one in (1, 2, 12)] == [33, 28, 33]
    assert months_of(Periods(days[[0, 100, -1]])) == {}


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [(1200, "ALL_MONTHS"), (12_000, "MONTHS_OF_WATER"), (350_000, "MONTHS_OF_THE_MEAN")],
)
def test_maps_give_way_before_the_network_does(cells, wanted):
    names = ["mean", "p95", "max", "days_above"]
    media = [
        "water_concentration",
        "dissolved_concentration",
        "sediment_concentration",
        "discharge",
    ]
    found, reaches = detail.detail_for(
        [detail.Offer(one, names, names) for one in media], 12, 8, cells
    )
    assert (found.name, reaches) == (wanted, min(cells, 40_000))


def test_a_thinned_network_is_whole_and_keeps_a_small_stream_that_exceeds():
    network = random_network(np.random.default_rng(1), 500)
    smallest, next_smallest = np.argsort(network.upstream_area_m2)[:2]
    run = SimpleNamespace(network=network, size=500)
    cells, least_m2 = detail.drawn_cells(run, 100, [smallest], np.arange(500) == next_smallest)
    assert len(cells) == 100 and {smallest, next_smallest} <= set(cells)
    assert set(network.downstream[cells]) <= {*cells, -1}
    assert set(np.flatnonzero(network.upstream_area_m2 >= least_m2)) <= set(cells)


def test_both_languages_have_every_word_that_the_scripts_use():
    words, scripts = document.words(), "".join(one.read_text("utf-8") for one in SCRIPTS.iterdir())
    used = set(re.findall(rf'"((?:{"|".join(words)})\.\w+)"', scripts))
    known = {f"{part}.{key}": one for part, own in words.items() for key, one in own.items()}
    assert len(used) > 80 and used <= known.keys()
    for english, japanese in known.values():
        assert japanese and set(re.findall("{.*?}", english)) == set(re.findall("{.*?}", japanese))
