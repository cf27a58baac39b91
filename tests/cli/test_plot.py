"""`shanel plot`: which files it writes, what they show, and in which words."""

import ast
import re
from pathlib import Path
from string import Formatter

import numpy as np
import pytest
from builders import lon_lat, position, valley
from matplotlib.text import Text
from PIL import Image
from projects import source, spill
from saved_runs import MIDDLE, cube, valley_run
from typer.testing import CliRunner

import shanel
from shanel.api import plotting
from shanel.cli import app
from shanel.file_names import safe_part
from shanel.report import spill_animation
from shanel.report.figure_words import japanese
from shanel.report.page.document import words

STILLS = ["map", "profile", "series", "sources", "budget", "gauge", "monitoring", "compare"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Thirteen months, with two gauges whose names would give the same file."""
    folder = tmp_path_factory.mktemp("run")
    (folder / "q.csv").write_text("date,flow\n2020-03-01,0.2\n2020-03-02,0.4\n2020-03-03,0.3\n")
    lon, lat = lon_lat(*MIDDLE)
    rows = [f"橋,{lon},{lat},2020-05-0{day},x,{one},ug/L" for day, one in ((1, 20), (2, "<5"))]
    table = "\n".join(["site,lon,lat,date,substance,value,unit", *rows])
    (folder / "実測.csv").write_text(table, encoding="utf-8")
    keys = spill((1, 1), "2021-01-29T09:00:00", name="事故: 1/2", kg=3)
    for column, name in ((5, "石原/A?"), (6, "石原 a")):
        keys += f'[[gauges]]\nname = "{name}"\nfile = "q.csv"\n{position(1, column)}'
    keys += '[scenarios."半減"]\nscale = { works = 0.5 }\n'
    with valley_run(folder, keys, end="2021-01-31") as one:
        yield one


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def drawn(monkeypatch):
    """The figures by file. They are not rendered, which is what takes the time."""
    figures = {}

    def keep(figure, path, *_):
        figures[path.name] = figure
        path.touch()

    monkeypatch.setattr(plotting, "save_figure", keep)
    return figures


def texts_of(figure):
    return [one.get_text() for one in figure.findobj(Text) if one.get_visible()]


def test_japanese_figures_hold_no_english_but_the_users_names(results, drawn):
    table = results.folder.parent / "実測.csv"
    answer = results.plot("out", language="ja", figures=STILLS, substance="x", monitoring=table)
    assert answer.table["file"].tolist() == [
        *("map_x_p95.png", "profile_x.png", "series_x.png", "sources_x.png", "budget_x.png"),
        *("gauge_石原-A.png", "gauge_石原-a-2.png"),
        *("monitoring_x_total.png", "monitoring_x_total_series.png", "compare_x_p95.png"),
    ]
    figures = [*drawn.values(), results.plot("out", language="ja", figures="spill").figure()]
    found = {word for one in figures for word in re.findall("[A-Za-z]{3,}", str(texts_of(one)))}
    assert found <= {"intake", "works", "sewered", "csv", "KGE", "NSE"}
    assert results.map(substance="x").title.startswith("Water concentration of x")


def test_every_phrase_in_the_code_has_its_japanese_with_the_same_values():
    said = {
        node.args[0].value
        for path in Path(shanel.__file__).parent.glob("[ar]*/*.py")
        if "say(" in (code := path.read_text(encoding="utf-8")) and "figure_words" in code
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"
        if isinstance(node.args[0], ast.Constant)
    }
    assert len(said) > 40 and said - japanese().keys() == set()
    for pair in japanese().items():
        english, own = ({part[1:3] for part in Formatter().parse(one) if part[1]} for one in pair)
        assert english == own or own == {("number", "")}, pair


def test_a_term_of_the_report_has_the_same_japanese_in_the_figures():
    pairs = {(one.lower(), own) for part in words().values() for one, own in part.values()}
    shared = japanese().keys() & dict(pairs)
    assert len(shared) > 30 and {(one, japanese()[one]) for one in shared} <= pairs


def test_a_sources_share_is_what_a_run_with_half_of_it_loses(results, drawn):
    results.plot("out", figures="sources", substance="x", sites="outlet", start="2021-01-01")
    figure = drawn["sources_x.png"]
    names = [one.get_text() for one in figure.legends[0].get_texts()]
    shares = dict(zip(names, (bar.get_width() for bar in figure.axes[0].patches), strict=True))
    whole, half = (cube(one)[366:, 1, 9].mean() for one in (results, results.scenarios["半減"]))
    assert shares.keys() == {"works", "sewered", "事故: 1/2"}
    assert shares["works"] == pytest.approx(2 * (whole - half) / whole, rel=1e-4)
    assert sum(shares.values()) == pytest.approx(1)


def test_the_command_writes_a_picture_and_spares_the_users_file(results):
    arguments = ["plot", str(results.folder), "--out", "図", "--figure", "map", "--format", "svg"]
    arguments += ["--substance", "x", "--month", "1", "--scenario", "半減", "--language", "ja"]
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    (path,) = Path("図").iterdir()
    assert path.name == "map_x_p95_month01_半減.svg" and path.name in done.stdout
    assert all(one in path.read_text(encoding="utf-8") for one in ("1 月のみ", "シナリオ 半減"))
    path.write_text("my own")
    with pytest.raises(shanel.InputError, match="--overwrite"):
        CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("statistic", "of_days"),
    [
        ("mean", lambda days: days.mean(axis=0)),
        ("p95", lambda days: np.percentile(days, 95, axis=0)),
        ("days_above", lambda days: (days > 30).sum(axis=0)),
    ],
)
def test_a_month_is_pooled_over_the_years(results, statistic, of_days):
    answer = results.map(substance="x", statistic=statistic, month=1)
    (found,) = (one.values for name, one in answer.data.items() if name != "crs")
    np.testing.assert_allclose(found, of_days(cube(results)[np.r_[:31, 366:397]]))
    assert answer.title.endswith("January only") and "62 days" in str(answer)


def test_a_hydrograph_has_the_days_asked_for_and_their_scores(results, drawn):
    results.plot("out", figures="gauge", start="2020-03-01", end="2020-03-02")
    figure, flow = drawn["gauge_石原-A.png"], cube(results, "discharge")[60:62, 1, 5]
    lines = {line.get_label(): line.get_ydata() for line in figure.axes[0].lines}
    assert lines["observed"].tolist() == [0.2, 0.4]
    np.testing.assert_allclose(lines["model"], flow, rtol=1e-6)
    assert figure.get_suptitle().endswith(f"volume {flow.sum() / 0.6 - 1:+.1%}")


def test_the_plume_moves_down_the_map_under_a_running_clock(results, monkeypatch):
    monkeypatch.setattr(spill_animation, "_MOST_FRAMES", 8)
    answer = results.plot("out", figures="spill", threshold=1, substance="x")
    assert answer.table["file"].tolist() == ["spill_事故-1-2_x.gif"]
    fronts, clocks = [], set()
    with Image.open("out/spill_事故-1-2_x.gif") as gif:
        for frame in (1, 2, 3):
            gif.seek(frame)
            red, _, blue = np.asarray(gif.convert("RGB"), int).transpose(2, 0, 1)
            on_map = np.s_[: gif.height * 6 // 10, : gif.width * 8 // 10]
            fronts.append(np.nonzero((red - blue)[on_map] > 60)[1].mean())
            clocks.add((red < 60)[: gif.height // 3, : gif.width // 2].tobytes())
    assert fronts[0] < fronts[1] < fronts[2] and len(clocks) == 3
    assert any(re.match(r"2021-01-\d\d \d\d:\d\d, ", one) for one in texts_of(answer.figure()))


def test_what_a_run_cannot_give_is_left_out_and_said(tmp_path, drawn):
    keys = "[substances.x]\nkoc_l_kg = 1\nthreshold_ug_l = 1\n[substances.y]\nkoc_l_kg = 1\n"
    keys += source((1, 2), kg_per_year=5) + '[output]\nevery = "month"\n'
    monthly = shanel.run(valley(tmp_path / "a", keys, end="2020-02-29"), "a/out", quiet=True)
    answer = monthly.plot("out", variable="risk_quotient", figures=["map", "series"], month=2)
    assert list(drawn) == ["map_x_risk_quotient_mean_month02.png", "series_x_risk_quotient.png"]
    assert "monthly means" in drawn["series_x_risk_quotient.png"].get_suptitle()
    assert "series_y_risk_quotient.png was not drawn. A risk quotient needs" in answer.warnings[1]
    with pytest.raises(shanel.InputError, match="of a month needs daily values"):
        monthly.plot("out", statistic="p95", month=2)

    project = valley(tmp_path / "b", '[output]\nevery = "run"\n', end="2020-02-29")
    answer = shanel.run(project, "b/out", quiet=True).plot("flows")
    assert answer.table["figure"].tolist() == ["map", "profile", "budget"]
    assert 'There is no "gauge" figure, as the project has no gauges.' in answer.notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "jpg"}, 'no format "jpg"'),
        ({"language": "jp"}, "Choose from: en, ja"),
        ({"figures": "maps"}, 'Did you mean "map"'),
        ({"figures": ["map", "monitoring"]}, "no table of measurements"),
        ({"monitoring": "missing.csv"}, "missing.csv"),
        ({"unit": "mg/L"}, "Give one with --monitoring"),
        ({"substance": "w"}, 'no substance "w"'),
        ({"threshold": 3}, "which substance"),
        ({"sites": "nowhere"}, 'no site "nowhere"'),
        ({"sites": lon_lat(1, 3), "figures": "sources"}, "shanel apportion"),
        ({"month": 0}, "from 1 to 12"),
        ({"month": 3, "end": "2020-02-29"}, "no day in March"),
        ({"month": 3, "statistic": "q355"}, "of whole years"),
        ({"variable": "plant_release", "statistic": "max"}, "one map for the whole run"),
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_written(results, options, message):
    with pytest.raises(shanel.InputError, match=message):
        results.plot("out", **options)
    assert not Path("out").exists()


def test_any_name_gives_a_part_that_windows_allows():
    names = ["../a\\b", 'c:*?"<>|', "x. ", "\0\n", "多摩" * 200 + "a", "多摩" * 200 + "b"]
    parts = list(map(safe_part, names))
    assert parts[:4] == ["a-b", "c", "x", "unnamed"]
    assert parts[4] != parts[5] and len(parts[4].encode()) <= 65
