"""shanel rank, against plain runs and on faulty tables."""

import json

import numpy as np
import pandas as pd
import pytest
from builders import valley
from projects import Canal, source
from rankings import HEADINGS, made_up, rank, without_pictures, write
from towns import town
from typer.testing import CliRunner

import shanel
from shanel import InputError
from shanel.cli import app
from shanel.ensembles.exact_percentile import ExactPercentile
from shanel.ensembles.ranked_rows import read_candidates
from shanel.journal import Journal


@pytest.fixture
def project(tmp_path, monkeypatch):
    without_pictures(monkeypatch)
    return town(tmp_path / "town")


def candidates(tmp_path, *tables, journal=None):
    paths = [write(tmp_path / f"t{number}.csv", *lines) for number, lines in enumerate(tables)]
    return {one.name: one for one in read_candidates(paths[0], paths[1:], journal or Journal())}


def assert_same_risk(answer, name, risk):
    expected = risk.set_index("site")
    found = answer.data.sel(substance=name).to_dataframe().loc[expected.index]
    figures = list(answer.data)
    np.testing.assert_allclose(found[figures], expected[figures], rtol=2e-7)
    row = answer.table.set_index("substance").loc[name]
    np.testing.assert_allclose(row[figures].tolist(), expected.loc["(worst reach)", figures], 2e-7)
    for length in ("river_above_km", "river_ever_above_km"):
        assert row[length] == pytest.approx(expected.loc["(whole river)", length])


@pytest.mark.parametrize("run", ["", "spinup_years = 1", "steady_start = true"])
def test_a_ranked_substance_has_the_figures_of_a_plain_run(tmp_path, monkeypatch, run):
    without_pictures(monkeypatch)
    table = write(
        tmp_path / "drugs.csv",
        "name,MW,log Kow,DT50 water (d),DT50 sediment (d),DT50 plant (h),PNEC (µg/L)",
        "other,100,1.5,2,30,,1000",
        "drug,250,3.5,6,40,10,8",
    )
    uses = write(
        tmp_path / "uses.csv", "name,use (mg/person/day),excreted (%)", "DRUG,100,40", "other,1,5"
    )
    own = '[substances.drug]\ntable = "../drugs.csv"\n'
    own += source(substance="drug", to="wastewater", g_per_person_year=0.1 * 365.25 * 0.4)
    with shanel.run(town(tmp_path / "a", own, run=run), tmp_path / "run", quiet=True) as results:
        asked = {"min_area_km2": 2, "start": "2020-02-01", "percentile": 90}
        risk = results.risk(substance="drug", **asked).table
    answer = rank(town(tmp_path / "b", run=run), table, tmp_path / "out", join=uses, **asked)
    assert 0 < risk.river_above_km.max() < risk.river_ever_above_km.max()
    assert_same_risk(answer, "drug", risk)
    assert answer.table.substance.tolist() == ["drug", "other"]
    assert answer.table.emitted_kg_per_year[0] == pytest.approx(6000 * 14.61e-3)


def test_without_emissions_each_has_the_sources_of_the_projects_substance(project, tmp_path):
    headings = "name,Koc,half-life water (d),half-life sediment (d),half-life soil (d),removal,"
    table = write(tmp_path / "t.csv", headings + "PNEC (µg/L)", "twin,2000,3,50,30,0.8,20")
    answer = rank(project, table, tmp_path / "out")
    with shanel.run(project, tmp_path / "run", quiet=True) as results:
        assert_same_risk(answer, "twin", results.risk(substance="x").table)
    assert "assumed common emission" in answer.title
    assert "every substance has the sources of x" in str(answer)
    assert rank(project, table, tmp_path / "out", like="z").table.emitted_kg_per_year[0] == (
        pytest.approx(60)
    )


def test_a_total_is_diluted_in_a_canal_and_never_ranked_with_a_concentration(tmp_path):
    canal = Canal(cells=5)
    project = canal.project(
        tmp_path, "[substances.x]\nkoc_l_kg = 0\n" + source((0, 0), kg_per_year=7)
    )
    table = write(
        tmp_path / "t.csv",
        "物質名,Koc,排出量 (t/年),PNEC (ng/L)",
        *("=much,0,5,", "safe,0,2,90000", "risky,0,0.1,100", "idle,0,0,1", "$little,0,0.001,"),
    )
    out = tmp_path / "多摩川"
    arguments = ["rank", str(project), str(table), "--out", str(out), "--workers", "1"]
    said = CliRunner().invoke(app, arguments, catch_exceptions=False)
    found = pd.read_csv(out / "ranking.csv")
    assert found.substance.tolist() == ["risky", "safe", "idle", "'=much", "$little"]
    assert found["rank"].fillna(0).tolist() == [1, 2, 3, 0, 0]
    expected = canal.ug_l(np.array([100, 2000, 0, 5000, 1]))
    np.testing.assert_allclose(found.outlet_p95_ug_l, expected, rtol=1e-5)
    assert found.risk_quotient[0] == pytest.approx(expected[0] / 0.1, rel=1e-5)
    assert found.river_above_km[:3].tolist() == pytest.approx([5, 0, 0], rel=1e-3)
    assert "no threshold, and so no rank: 2 substances" in said.stdout
    assert "flow is the same on every day" in said.stderr
    assert (out / "ranking.png").stat().st_size > 10_000
    assert list(json.loads((out / "ranking.json").read_text("utf-8"))["table_sha256"]) == ["t.csv"]


def test_rows_that_lack_something_are_reported_and_warnings_summed_up(project, tmp_path):
    lines = ["no Kow,,5,,1", "text,2,long,,1", "unused,2,5,,", "negative,2,5,,-1"]
    lines += [f"polar {number},-{number}.5,,,{number + 1}" for number in range(5)]
    answer = rank(project, write(tmp_path / "t.csv", HEADINGS, *lines), tmp_path / "out")
    table = answer.table.set_index("substance")
    assert "no ranking by risk" in str(answer)
    assert table.ranked_by.tolist() == ["concentration"] * 5 + [""] * 4
    assert table.index[:5].tolist() == [f"polar {number}" for number in range(4, -1, -1)]
    reasons = {"no Kow": "log_kow", "text": '"long"', "unused": "emission", "negative": "negative"}
    for line, (name, reason) in enumerate(reasons.items(), 2):
        assert reason in table.skipped[name]
        assert any(f"{name} (line {line})" in one and reason in one for one in answer.warnings)
    (doubt,) = [one for one in answer.warnings if "Koc is doubtful" in one]
    assert doubt.startswith("polar 4, and likewise 4 more")
    assert "decay in water" in table.lacks["polar 0"]
    remarks = pd.read_csv(tmp_path / "out/ranking-remarks.csv")
    assert remarks.remark.str.contains("Koc is doubtful").sum() == 5


@pytest.mark.parametrize(
    ("heading", "amounts"),
    [
        ("kg_per_year", {"kg_per_year": 2}),
        ("Emission (g/d)", {"kg_per_year": 0.7305}),
        ("排出量（ｔ／年）", {"kg_per_year": 2000}),
        ("emission (mg/capita/day)", {"g_per_person_year": 0.7305}),
        ("排出原単位 (g/人/年)", {"g_per_person_year": 2}),
        ("consumption (kg person-1 yr-1)", {"g_per_person_year": 2000}),
    ],
)
def test_amounts_are_converted(tmp_path, heading, amounts):
    found = candidates(tmp_path, [f"name,Koc,{heading}", "a,1,2"])
    assert found["a"].amounts == pytest.approx(amounts)


@pytest.mark.parametrize(
    "heading", ["emission", "use (kg/year)", "national release (t/y)", "排出量"]
)
def test_an_amount_of_unknown_meaning_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match="looks like an amount"):
        candidates(tmp_path, [f"name,Koc,{heading}", "a,1,2"])


def test_a_join_goes_by_name_and_then_by_cas_number(tmp_path):
    first = ["name,CAS,Koc", "a,50-00-0,1", "b,64-17-5,2", "c,64-17-5,3", "d,,4", "e,71-43-2,"]
    second = ["name,CAS,PNEC (µg/L),Koc", "エー,50-00-0,10,", "B,64-17-5,20,7", "d,,1,", "d,,2,"]
    found = candidates(tmp_path, first, [*second, "e,,,9", "f,,5,"], journal=(journal := Journal()))
    assert [one.threshold_ug_l for one in found.values()] == [10, 20, None, None, None]
    assert [one.keys.get("koc_l_kg") for one in found.values()] == [1, 7, 3, None, 9]
    assert "different values on lines 4, 5" in found["d"].skipped
    assert "f (line 7)" in journal.warnings[0]
    with pytest.raises(InputError, match="none of its substances"):
        candidates(tmp_path, first, ["name,PNEC (µg/L)", "q,1"])


def test_the_published_tables_are_read_unedited(cases, tmp_path):
    folder = cases.parent / "formats/substances"
    if not folder.exists():
        pytest.skip("the published tables are not beside the cases")
    rows = read_candidates(folder / "simplebox_substances.csv", [], Journal())
    assert (len(rows), [one.line for one in rows if one.skipped]) == (1015, [145])
    uses = write(tmp_path / "uses.csv", "name,use_g_per_person_year", "Acetaminophen,10")
    drugs = read_candidates(folder / "drugs_oldenkamp_2018.xlsx", [uses], Journal())
    assert [one.amounts for one in drugs if not one.skipped] == [{"g_per_person_year": 5.2}]


def test_bad_requests_are_refused_and_the_users_files_kept(project, tmp_path):
    table, out = made_up(tmp_path / "ranking.csv", 1), tmp_path / "out"
    bare = write(tmp_path / "bare.csv", "name,Koc", "a,1")
    with pytest.raises(InputError, match="is read, and would be replaced"):
        rank(project, table, tmp_path, overwrite=True)
    with pytest.raises(InputError, match="not as shanel wrote it"):
        rank(project, bare, tmp_path)
    with pytest.raises(InputError, match=r"--like.*Choose from: x, z"):
        rank(project, bare, out, like="y")
    with pytest.raises(InputError, match="no people"):
        rank(valley(tmp_path / "empty"), table, out)
    with pytest.raises(InputError, match="no source"):
        rank(tmp_path / "empty", bare, out)
    with pytest.raises(InputError, match="No row"):
        rank(project, write(tmp_path / "t.csv", "name,MW", "a,100"), out)
    assert not out.exists()


@pytest.mark.parametrize("level", [0, 5, 33.3, 50, 95, 99.9, 100])
@pytest.mark.parametrize("days", [1, 2, 21, 366])
def test_the_percentile_is_numpys(level, days):
    values = np.random.default_rng(days).lognormal(0, 3, (days, 9)).round(1)
    cells = np.array([0, 3, 8])
    gathered = ExactPercentile(cells, days, level)
    for block in np.array_split(values, 5):
        gathered.add(block, 2.0)
    stored = (2 * values[:, cells]).astype("f4").astype(float)
    np.testing.assert_allclose(gathered.result(), np.percentile(stored, level, axis=0), rtol=1e-10)
