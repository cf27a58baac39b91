"""The prefectural method against its printed factors, and against a run's own files."""

import pytest
from projects import Canal, source

import shanel

SUBSTANCES = '[substances.x]\nname = "エックス"\nbcf_l_kg = 80\n[substances.y]\nlog_kow = 4'
RELEASES = "substance,outfall,air,water\nx,stack,1000,\nx,drain,,500\ny,drain,0,10"
TOXICITY = "substance,tolerable_intake_mg_kg_day\nx,0.01\ny,0.1"
KG_DAYS = 52.5 * 365


def intake(folder, releases=RELEASES, toxicity=TOXICITY, substances=SUBSTANCES, **options):
    for name, text in (("s.toml", substances), ("r.csv", releases), ("t.csv", toxicity)):
        (folder / name).write_text(text, "utf-8")
    tables = {"releases": folder / "r.csv", "toxicity": folder / "t.csv"}
    return shanel.screen.intake(folder / "s.toml", **tables | options)


def test_equations_1_and_2_and_the_sums(tmp_path):
    answer = intake(tmp_path)
    intakes = [1000 * 1e-3, 500 * 2e-3 * (80 * 0.1 + 2), 10 * 2e-3 * (10**2.7 * 0.1 + 2)]
    air, water, other = (
        mg / KG_DAYS / tdi for mg, tdi in zip(intakes, (0.01, 0.01, 0.1), strict=True)
    )
    assert answer.table["intake_mg_year"].tolist() == pytest.approx(intakes)
    assert answer.values["by_substance"] == pytest.approx({"x": air + water, "y": other})
    assert answer.values["by_outfall"] == pytest.approx({"stack": air, "drain": water + other})
    assert answer.values["sum_of_ratios"] == pytest.approx(air + water + other)
    assert answer.values["complete"] and not answer.warnings


def test_the_derived_factors_are_the_manuals(tmp_path):
    air, water, _ = intake(tmp_path, settings={"rounded": False}).table["intake_mg_year"]
    assert air / 1000 == pytest.approx(1.15e-3, abs=0.005e-3)
    assert air / 1000 / 5475 * 1e-6 == pytest.approx(1e-12 / 4.78, rel=1e-3, abs=0)  # kg/m³
    assert water / 500 / 10 == pytest.approx(1.927e-3, abs=0.003e-3)  # it cuts 5.285 to 5.28


def test_the_printed_factors_follow_their_assumptions(tmp_path):
    settings = {"breathing_m3_day": 30, "river_flow_m3_s": 60, "fish_g_day": 0}
    air, water, _ = intake(tmp_path, settings=settings).table["intake_mg_year"]
    assert (air, water) == pytest.approx((2, 500 * 2e-4 * 2))


@pytest.mark.parametrize(
    ("headings", "cells", "air", "water"),
    [
        ("TDI (µg/kg bw/day)", "2", 2e-3 * KG_DAYS, 2e-3 * KG_DAYS),
        ("TDI (mg/kg/d),Slope factor (mg/kg-day)^-1", "1,0.5", 2e-6 * KG_DAYS, 2e-6 * KG_DAYS),
        ("TDI (mg/kg/d),slope_factor_per_mg_kg_day", "1e-6,0.5", 1e-6 * KG_DAYS, 1e-6 * KG_DAYS),
        ("耐容一日摂取量（mg/kg/日）,RfC (mg/m³)", "0.001,2", 2 * 5475, 1e-3 * KG_DAYS),
        ("ユニットリスク (μg/m3)-1", "5e-6", 0.2e-3 * 5475, None),
    ],
)
def test_limits(tmp_path, headings, cells, air, water):
    rows = intake(tmp_path, toxicity=f"物質名,{headings}\nエックス,{cells}").values["rows"]
    assert [row["limit_mg_year"] for row in rows] == pytest.approx([air, water, None])


def test_biodegradability_and_the_tables_bcf_bear_on_water_alone(tmp_path):
    answer = intake(tmp_path, toxicity="name,TDI mg/kg/day,分解性,BCF\nx,1,良分解性,30")
    assert answer.table["intake_mg_year"].tolist()[:2] == pytest.approx([1, 500 * 2e-3 * 5 * 0.1])


def test_a_japanese_table_with_units_and_a_total(tmp_path):
    releases = "物質名,排出箇所,大気 (t/年),公共用水域 (g/年)\nエックス,煙突,2,3000\n合計,,2,3000"
    table = intake(tmp_path, releases).table
    assert table[["outfall", "release_kg_year"]].to_numpy().tolist() == [
        ["煙突", 2000],
        ["煙突", 3],
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"releases": RELEASES + "\nz,drain,1,1"}, "no such id or name: z"),
        ({"toxicity": TOXICITY.replace("y,0.1", "y,")}, "y: The intake through water has no ratio"),
        ({"substances": SUBSTANCES.replace("log_kow", "koc_l_kg")}, "y: With neither bcf_l_kg"),
    ],
)
def test_a_sum_that_lacks_something_says_so(tmp_path, change, words):
    answer = intake(tmp_path, **change)
    assert words in " ".join(answer.warnings)
    assert "at least" in str(answer) and not answer.values["complete"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"toxicity": "substance,TDI\nx,1"}, "states no unit"),
        ({"toxicity": "substance,TDI (mg/day)\nx,1"}, "states no unit"),
        ({"toxicity": "substance,NOAEL\nx,1"}, "none of the columns"),
        ({"toxicity": TOXICITY + "\nx,0"}, "line 4.*not above 0"),
        ({"toxicity": TOXICITY + "\nエックス,5"}, "line 4.*other values"),
        ({"toxicity": "substance,TDI mg/kg/d,分解性\nx,1,1"}, "neither yes nor no"),
        ({"releases": RELEASES + "\nx,pipe,-1,0"}, "line 5.*negative"),
        ({"releases": "substance,air (kg/day)\nx,1"}, "convert"),
        ({"releases": "substance,year,air\nx,2021,1\nx,2022,1"}, "2 years"),
        ({"releases": "substance,outfall,kilos\nx,a,1"}, "headings should be"),
        ({"releases": "substance,air\nz,1"}, "no row for"),
        ({"sites": "outlet"}, "finished run"),
    ],
)
def test_bad_input(tmp_path, change, words):
    with pytest.raises(shanel.InputError, match=words):
        intake(tmp_path, **change)


def test_at_a_site_of_a_run(tmp_path):
    keys = (
        "[substances.x]\nkoc_l_kg = 0\nbcf_l_kg = 80\n[substances.y]\nkoc_l_kg = 1e6\nlog_kow = 4\n"
    )
    keys += source((0, 1), kg_per_year=500) + "\n" + source((0, 1), substance="y", kg_per_year=9)
    project = Canal(cells=5, flow=6).project(tmp_path, keys)
    by_method = intake(tmp_path, settings={"rounded": False}).table["intake_mg_year"][1]
    with shanel.run(project, tmp_path / "out", quiet=True) as results:
        answer = shanel.screen.intake(results, toxicity=tmp_path / "t.csv", start="2020-01-05")
        at_outlet = results.substances["y"].isel(time=slice(4, None), y=0, x=-1)
        total = float(at_outlet.water_concentration.mean())
        dissolved = float(at_outlet.dissolved_concentration.mean())
    x, y = answer.table["intake_mg_year"]
    assert x == pytest.approx(by_method, rel=1e-3)  # the manual's own river
    assert dissolved < total / 2
    assert y == pytest.approx(0.365 * (2 * total + 0.1 * 10**2.7 * dissolved), rel=1e-5)
    assert answer.values["by_site"] == pytest.approx({"outlet": (x / 0.01 + y / 0.1) / KG_DAYS})
    assert "16 days only" in answer.warnings[0]
