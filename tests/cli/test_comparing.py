"""The commands monitoring and compare."""

import csv

import pytest
from builders import valley
from projects import source
from typer.testing import CliRunner

import shanel
from shanel.cli import app


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("commands")
    keys = "[substances.x]\nkoc_l_kg = 1\nthreshold_ug_l = 1\n" + source((1, 2), kg_per_year=20)
    keys += "[scenarios.half]\nscale = { sources = 0.5 }\n"
    shanel.run(valley(folder, keys, end="2020-01-31"), folder / "out", quiet=True)
    return folder


def saved_rows(folder, *arguments):
    out = folder / "table.csv"
    done = CliRunner().invoke(app, [*map(str, arguments), "--out", str(out)])
    assert done.exit_code == 0, done.exception
    assert max(map(len, done.stdout.splitlines())) <= 100
    return done.stdout, list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))


def test_compare(folder):
    options = "--statistic", "max", "--min-area", "10", "--out", folder / "changes.png"
    text, rows = saved_rows(folder, "compare", folder / "out", *options)
    assert "-50.0" in text
    assert "that drain 10 km² or more" in text
    assert float(rows[1]["max_change_percent"]) == pytest.approx(-50)
    assert (folder / "changes.png").read_bytes().startswith(b"\x89PNG")


def test_every_answer_says_that_the_run_gave_warnings(folder):
    results, table = shanel.open_results(folder / "out"), folder / "one.csv"
    table.write_text("site,value\noutlet,2\n")
    results.summary["warnings"][:] = ["Made up."]
    answers = results.export(folder / "cells.csv"), results.monitoring(table, unit="ug/L")
    for answer in (*answers, results.risk()):
        assert "The run itself gave 1 warning: see summary.json." in answer.notes


def test_monitoring_of_the_project_and_of_a_scenario(folder):
    table = folder / "measured.csv"
    table.write_text("地点名,測定値\noutlet,0.002\noutlet,＜1\n", encoding="cp932")
    arguments = "monitoring", folder / "out", table, "--unit", "mg/L"
    text, whole = saved_rows(folder, *arguments)
    _, half = saved_rows(folder, *arguments, "--scenario", "half")
    assert "1 non-detect" in text
    assert float(half[0]["bias"]) == pytest.approx(float(whole[0]["bias"]) / 2)
