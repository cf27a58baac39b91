"""The report in Chromium, against the numbers of real runs."""

import base64
import json
import tomllib

import numpy as np
import pytest
from browser import Page, start_chromium
from builders import lon_lat, valley
from countries import SCENARIOS, country
from projects import Canal, source, spill, table
from pyproj import Geod
from selenium.webdriver import ActionChains, Keys

import shanel
from shanel.report.page import detail

NASTY = '</script><img src=x onerror="alert(1)"><b>多摩 & "co" $x {y} <!--'
MORE = (
    source((1, 1), name=NASTY.replace('"', '\\"'), kg_per_year=3)
    + table("sites", (1, 7), name=NASTY.replace('"', '\\"'))
    + SCENARIOS
)
LIMIT = 3
X = "[substances.x]\nkoc_l_kg = 1\n"


@pytest.fixture(scope="module")
def driver():
    with start_chromium() as started:
        yield started


@pytest.fixture
def page(driver):
    page = Page(driver)
    yield page
    page.require_quiet()


@pytest.fixture(scope="module")
def results(driver, tmp_path_factory):
    folder = tmp_path_factory.mktemp("country")
    project = country(folder, MORE, end="2020-02-15")
    keys = f"[substances.x]\nthreshold_ug_l = {LIMIT}\nname = {json.dumps(NASTY)}"
    project.write_text(project.read_text("utf-8").replace("[substances.x]", keys), "utf-8")
    lon, lat = lon_lat(1, 9)
    rows = [
        f"A<b>,{lon},{lat},2020-01-{day},{one}" for day, one in [(10, 20), (20, 90), (30, "<1")]
    ]
    (folder / "found.csv").write_text("\n".join(["site,lon,lat,date,value", *rows]))
    with shanel.run(project, folder / "out", quiet=True) as found:
        found.report(monitoring=folder / "found.csv", substance="x", unit="ug/L")
        yield found


def opened(page, results, width=1280):
    return page.open(results.folder / "report.html", width)


def opened_canal(page, folder, more, **keys):
    project = Canal(4).project(folder, more, **keys)
    return opened(page, shanel.run(project, folder / "out", quiet=True))


def cube(results, substance="x", variable="water_concentration"):
    """As (day, reach)."""
    saved = results._saved()
    values = (results.substances[substance] if substance else results.flow)[variable].values
    return values.reshape(len(values), -1)[:, saved.index].astype(float)


def set_source(page, name, percent):
    number = page.value("substance().parts.sources.map((one) => one[0]?.[0])").index(name)
    page.one(f"#percent-{number}").send_keys(Keys.CONTROL, "a", Keys.NULL, str(percent))
    page.settle()
    return number


def test_the_sliders_give_what_a_run_of_the_copied_scenario_gives(page, results, tmp_path):
    opened(page, results).choose(statistic="p95", scenario=1)
    set_source(page, NASTY, 12.5)
    set_source(page, "tanker", 0)
    number = set_source(page, "people", 300)
    page.one(f"#slider-{number}").send_keys(Keys.END, Keys.LEFT)
    page.one("#copy").click()
    (tmp_path / "copied.toml").write_text(page.one("#scenario-text").get_property("value"), "utf-8")
    project = results.folder.parent / "shanel.toml"
    whole = shanel.run(project, tmp_path / "out", scenarios=tmp_path / "copied.toml", quiet=True)
    real = whole.scenarios["what_if"]
    assert real.summary["changes"]["scale"]["people"] == {"x": 1.99}
    cells = list(results._saved().places(None, None).values())
    for place, substance in enumerate("xy"):  # y is formed from x
        page.choose(substance=place)
        for variable in ("sediment_concentration", "water_concentration"):
            page.choose(variable=variable)
            wanted = cube(real, substance, variable)
            np.testing.assert_allclose(page.value("riverMap.values"), wanted.mean(0), 1e-6, 1e-12)
        assert not np.allclose(wanted, cube(results, substance), 1e-3)
        traces = "document.getElementById('site-chart').data.filter((one) => one.stackgroup)"
        stacked = np.sum(page.value(f"{traces}.map((one) => one.y)"), axis=0)
        np.testing.assert_allclose(stacked, wanted[:, cells[-1]], 1e-6)
    page.choose(substance=0)
    at_sites = cube(real)[:, cells]
    for statistic, wanted in [
        ("p95", np.percentile(at_sites, 95, axis=0)),
        ("days_above", (at_sites > LIMIT).sum(0)),
    ]:
        shown = [float(one.get_attribute("value")) for one in page.all(f"data.{statistic}")]
        np.testing.assert_allclose(shown, wanted, 1e-6)
    assert ((wanted > 0) & (wanted < len(at_sites))).any()
    page.one("#reset").click()
    np.testing.assert_allclose(page.value("riverMap.values"), cube(results).mean(0), 2e-5)


def test_each_choice_draws_the_map_that_the_results_hold(page, results):
    opened(page, results).choose(statistic="days_above", month=2)
    assert page.value("riverMap.values") == list((cube(results)[31:] > LIMIT).sum(0))
    page.choose(substance=1, scenario=2, variable="soil_concentration", statistic="p95", month=1)
    dry = results.scenarios["dry"]
    wanted = np.percentile(cube(dry, "y", "soil_concentration")[:31], 95, axis=0)
    np.testing.assert_allclose(page.value("riverMap.values"), wanted, 2e-5)
    page.choose(variable="discharge", statistic="max", month=0)
    np.testing.assert_allclose(
        page.value("riverMap.values"), cube(dry, None, "discharge").max(0), 2e-5
    )


def test_the_answer_and_the_tables_are_those_of_the_commands(page, results):
    opened(page, results)
    river = results.risk(substance="x").table.set_index("site").loc["(whole river)"]
    assert f"{LIMIT} µg/L in {river['river_ever_above_km']:.3g} km" in page.text(".verdict")
    assert f"In {river['river_above_km']:.3g} km it is" in page.text(".answer")
    compared = results.compare(substance="x", sites="outlet").table
    shown = [[float(cell.split()[0]) for cell in row[2:]] for row in page.rows("#scenario-table")]
    np.testing.assert_allclose(shown, compared[["p95_ug_l", "days_above", "river_above_km"]], 5e-3)
    shares = shanel.apportion(results.folder.parent, substance="x", top=20, quiet=True).table
    name, _, share = page.rows("#site-sources")[0]
    assert (name, share.strip()) == (shares["contributor"][0], f"{100 * shares['share'][0]:.3g} %")
    scores = results.monitoring(results.folder.parent / "found.csv", substance="x", unit="ug/L")
    assert float(page.rows("#score-table")[0][5]) == pytest.approx(scores.table["bias"][0], 5e-3)
    assert len(page.all(".js-plotly-plot")) == 4  # site, profile, gauge and measurements
    assert page.rows("#site-table")[-1][0] == "Largest basin's outlet"
    assert page.rows("#spills")[-1][0] == "Outlet of its basin"  # the tanker's is another


def test_the_map_is_steered_by_mouse_and_by_keyboard(page, results):
    saved, canvas = results._saved(), opened(page, results).one("canvas")

    def click(reach):
        left, top = page.value(f"riverMap.view.toScreen(...riverMap.at({reach}))")
        away = left - canvas.size["width"] / 2, top - canvas.size["height"] / 2
        ActionChains(page.driver, 0).move_to_element_with_offset(canvas, *away).click().perform()
        return left, top

    reach, site = saved.cell_in({"row": 7, "column": 4}), saved.site_cells["bridge"]
    first = click(reach)
    assert page.rows("#reach-figures")[0][1] == f"{cube(results)[:, reach].mean():.3g} µg/L"
    pixels = np.hypot(*np.subtract(first, click(site)))
    assert page.text("#sites figcaption").startswith("bridge")
    metres = Geod(ellps="GRS80").inv(*lon_lat(7, 4), *lon_lat(10, 8))[2]
    bar = page.value("riverMap.scaleBar")
    assert pixels / bar["pixels"] * bar["km"] == pytest.approx(metres / 1000, 0.01)
    before = page.value("riverMap.view")
    canvas.send_keys("++", Keys.RIGHT, Keys.UP, Keys.ENTER)
    after = page.value("riverMap.view")
    assert after["zoom"] > 2 and after["x"] > before["x"] and after["y"] < before["y"]
    assert page.value("state.reach") not in (site, -1)
    ActionChains(page.driver, 0).drag_and_drop_by_offset(canvas, 80, 0).perform()
    assert page.value("riverMap.view.x") < after["x"]


def test_names_stay_text_in_japanese_on_a_phone_and_on_paper(page, results):
    opened(page, results, 375).one("#language-ja").send_keys(Keys.ENTER)
    set_source(page, NASTY, 50)
    page.one("#site-1").send_keys(Keys.ENTER)
    page.settle()
    assert page.text("#sites figcaption").startswith(NASTY)
    assert page.value("[document.documentElement.lang, document.title]") == [
        "ja",
        "河川暴露レポート",
    ]
    assert page.text(".answer h3") == NASTY
    assert page.all("img, svg a, svg [style*='bold']") == []
    assert NASTY[:20] in page.text("#site-chart .legend")
    assert not {"undefined", "NaN", "null", "false"} & set(page.one("main").text.split())
    assert page.value("document.documentElement.scrollWidth") <= 375
    assert base64.b64decode(page.driver.print_page()).startswith(b"%PDF")


def test_a_thinned_network_of_monthly_results_keeps_its_sliders(page, tmp_path, monkeypatch):
    monkeypatch.setattr(detail, "MAP_VALUES", 1)
    monkeypatch.setattr(detail, "_LEAST_REACHES", 5)
    more = '[output]\nevery = "month"\nlanguage = "ja"\n[substances.x]\nkoc_l_kg = 1\n'
    more += "threshold_ug_l = 1\n" + source((1, 2), kg_per_year=90) + table("sites", (0, 3))
    results = shanel.run(valley(tmp_path, more, end="2020-02-29"), tmp_path / "out", quiet=True)
    set_source(opened(page, results), "sources", 50)
    assert 10 <= len(page.value("riverMap.values")) < 20
    assert "全 30 区間" in page.text("#map")
    outlet = results.summary["substances"]["x"]["outlet"]
    assert page.value("siteFigures(1).max") == pytest.approx(outlet["highest_ug_l"] / 2, 1e-6)


def test_a_spill_that_no_daily_mean_shows_is_in_the_answer(page, tmp_path):
    more = (
        X + "threshold_ug_l = 5\nmolar_mass_g_mol = 90\nproducts.y = 1\nhalf_life_days.water = 1\n"
    )
    more += '[substances.y]\nname = "Product"\nkoc_l_kg = 1\nmolar_mass_g_mol = 90\n'
    more += spill((0, 0), "2020-01-04T03:00:00", kg=2)
    for name, column in [("outlet", 1), ("one", 2), ("two", 2)]:
        more += table("sites", (0, column), name=name)
    opened_canal(page, tmp_path, more)
    rows = page.rows("#spills")
    assert [row[0] for row in rows] == ["outlet", "one", "two", "Outlet of its basin"]
    assert "while a spill passes" in page.text(".verdict")
    assert f"up to {rows[0][4]} µg/L" in page.text(".answer") and float(rows[0][4]) > 5
    page.choose(substance=1)
    assert "those of Product" in page.text("#spills")
    page.one("#site-1").click()
    assert page.text(".reach h3") == "two"
    page.value("update({ reach: data.sites[2].reach }) ?? null")
    assert page.text("#sites figcaption").startswith("outlet: ")


def test_rounding_takes_no_figure_onto_the_threshold_or_across_it(page, tmp_path):
    more = X + "threshold_ug_l = 0.1\nbackground_ug_l = 0.1\n" + table("sites", (0, 1))
    more += source((0, 3), kg_per_year=0.0002 / Canal().ug_l(1))
    opened_canal(page, tmp_path, more, run="spinup_years = 1").choose(statistic="days_above")
    assert page.rows("#site-table") == [
        ["sites", "0.1", "0.1", "0.1", "0 of 20"],
        ["Outlet", "0.1002", "0.1002", "0.1002", "20 of 20"],
    ]
    assert page.value("riverMap.values") == [0, 0, 0, 20]
    assert "In 1 km it is" in page.text(".answer")
    page.choose(statistic="mean")
    assert page.value("riverMap.values.map((one) => colourScale().shadeOf(one) > SHADES)") == [
        0,
        0,
        0,
        1,
    ]
    pairs = [[39.97, 40], [0.12345, 0.1234], [1000.4, 1000], [0.1236, 0.1238], [12.34, 40]]
    shown = page.value(f"{pairs}.map((one) => against(...one))")
    assert shown == ["39.97", "0.1235", "1,000.4", "0.1236", "12.3"]


def test_a_scenario_without_a_series_shows_none_and_the_copy_follows_any_line(page, tmp_path):
    more = '[output]\nvariables = "discharge"\n' + X + source((0, 0), kg_per_year=5)
    opened_canal(page, tmp_path, more + "[scenarios.What_if]\nscale.sources = 0").choose(scenario=1)
    assert not page.one("#site-chart").is_displayed()
    set_source(page, "sources", 50)
    assert page.one("#site-chart").is_displayed()
    pasted = (tmp_path / "shanel.toml").read_text() + page.one("textarea").get_property("value")
    assert tomllib.loads(pasted)["scenarios"]["what_if_2"] == {"scale": {"sources": {"x": 0.5}}}


@pytest.mark.parametrize(
    "more",
    [
        "",
        '[output]\nvariables = "load"\nevery = "run"\nsliders = 0\n[substances.x]\nkoc_l_kg = 1\n',
    ],
    ids=["flows alone", "nothing to draw"],
)
def test_the_least_of_runs_has_a_report(page, tmp_path, more):
    results = shanel.run(
        Canal(2).project(tmp_path, more, "2020-01-01"), tmp_path / "out", quiet=True
    )
    verdict = opened(page, results).text(".verdict")
    assert verdict == (
        "No threshold was given" if more else "The mean flow at the outlet is 10 m³/s"
    )
