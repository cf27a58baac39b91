"""Measurements are set beside the right cell and days of the cube."""

import numpy as np
import pandas as pd
import pytest
import xarray
from builders import lon_lat, position, valley
from matplotlib.dates import date2num
from projects import source

import shanel

KEYS = f"""
[substances.a]
name = "洗剤"
koc_l_kg = 100000
[substances.b]
koc_l_kg = 1
[[sites]]
name = "橋1"
{position(1, 5)}
{source((1, 2), substance="a", name="first", kg_per_year=100)}
{source((1, 2), substance="b", name="second", kg_per_year=7)}
"""


def run(folder, more=""):
    return shanel.run(valley(folder, KEYS + more, end="2020-03-31"), folder / "out", quiet=True)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with run(tmp_path_factory.mktemp("monitored")) as results:
        yield results


@pytest.fixture
def table(tmp_path):
    def table(*lines):
        (tmp_path / "measured.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "measured.csv"

    return table


def modelled(results, column, when=slice(None), substance="a", variable="water_concentration"):
    return float(results.substances[substance][variable][:, 1, column].sel(time=when).mean())


def at(row, column):
    return "{},{}".format(*lon_lat(row, column))


def test_each_result_meets_its_own_cell_and_period(results, table):
    path = table(
        "site,lon,lat,date,substance,value (ng/L)",
        "橋１,,,2020-02-10,洗剤,500",
        "Outlet,,,2020-02,b,<20",
        f"weir,{at(1, 7)},,a,3000",
        f",{at(1, 4)},2020-03-31,a,>1",
    )
    answer = results.monitoring(path, samples=True)
    expected = [
        modelled(results, 5, "2020-02-10"),
        modelled(results, 9, "2020-02", "b"),
        modelled(results, 7),
        modelled(results, 4, "2020-03-31"),
    ]
    assert answer.table["model_ug_l"].tolist() == pytest.approx(expected, rel=1e-5)
    assert answer.table["measured_ug_l"].tolist() == pytest.approx([0.5, 0.02, 3, 0.001])
    assert answer.table["kind"].tolist() == ["value", "below", "value", "above"]
    assert any('"weir" is placed 0 m' in note for note in answer.notes)


def test_scores_overall_by_substance_and_by_site(results, table):
    a, b = modelled(results, 5), modelled(results, 9, substance="b")
    rows = [f"橋1,{a / 4},", f"橋1,{a},", f"outlet,,{b * 2.5}", f"outlet,,<{b * 2}"]
    answer = results.monitoring(table("site,a,b", *rows), unit="ug/L")
    scores = answer.table.set_index(["substance", "site"])
    assert scores.loc[("(all)", "(all)")].tolist()[:7] == pytest.approx(
        [3, 100 / 3, 200 / 3, 100, (4 / 2.5) ** (1 / 3), 1, 1], rel=1e-5
    )
    assert scores["bias"].tolist()[1:] == pytest.approx([2, 0.4, 2, 0.4], rel=1e-5)
    assert "1 non-detect: the model is also below the limit in 1" in str(answer)


def test_what_cannot_be_compared_is_counted(results, table):
    path = table(
        "site,lon,lat,date,substance,value_ug_l",
        "橋1,,,2020-02-10,a,1",
        "橋1,,,2020,a,1",
        "橋1,,,2020-02-10,zinc,1",
        "橋1,,,2020-02-11,a,ND",
        "橋9,,,2020-02-10,a,1",
        f"over the divide,{at(4, 5)},2020-02-10,a,1",
        "far,139,35,2020-02-10,a,1",
    )
    answer = results.monitoring(path)
    assert (answer.data.sizes["sample"], answer.data.attrs["left_out"]) == (1, 6)
    assert "outside the catchment (2)" in " ".join(str(answer).split())
    assert len(answer.warnings) >= 5
    with pytest.raises(shanel.InputError, match=r"(?s)No result.*The run covers 2020-01-01"):
        results.monitoring(table("site,date,a_ug_l", "橋1,2010-01-01,1"))


@pytest.mark.parametrize(("kind", "unit"), [("dissolved", "ug_l"), ("sediment", "ug_kg")])
def test_other_concentrations(results, table, kind, unit):
    answer = results.monitoring(table(f"site,a_{unit}", "橋1,1"), concentration=kind)
    expected = modelled(results, 5, variable=f"{kind}_concentration")
    assert answer.data[f"model_{unit}"].item() == pytest.approx(expected, rel=1e-5)
    assert expected != pytest.approx(modelled(results, 5), rel=0.01)


def test_monthly_results_give_months_and_refuse_days(results, table, tmp_path):
    with run(tmp_path, '[output]\nevery = "month"') as monthly:
        answer = monthly.monitoring(table("site,date,a_ug_l", "橋1,2020-02,1", "橋1,,1"))
        expected = [modelled(results, 5, "2020-02"), modelled(results, 5)]
        assert answer.data["model_ug_l"].values == pytest.approx(expected, rel=1e-5)
        with pytest.raises(shanel.InputError, match=r'line 2.*every = "day"'):
            monthly.monitoring(table("site,date,a_ug_l", "橋1,2020-02-01,1"))


def test_the_plot_shows_limits_and_a_model_of_zero(results, table, tmp_path):
    rows = f"{at(1, 0)},1,1", f"{at(1, 5)},,<0.5", f"{at(1, 5)},,2"
    answer = results.monitoring(table("lon,lat,area_km2,a_ug_l", *rows))
    assert any("The model has 0 for the result on line 2" in one for one in answer.warnings)
    axes = answer.figure().axes[0]
    points = {line.get_marker(): line.get_xydata() for line in axes.lines}
    assert points["<"] == pytest.approx(np.array([[0.5, modelled(results, 5)]]), rel=1e-5)
    assert points["o"][0].tolist() == [1, axes.get_ylim()[0]]
    with xarray.open_dataset(answer.save(tmp_path / "pairs.nc")) as saved:
        assert saved["kind"].values.tolist() == ["value", "below", "value"]


OFFICIAL = "直鎖アルキルベンゼンスルホン酸及びその塩"


def test_a_tables_only_substance_is_taken_for_the_chosen_one(results, table):
    path = table("site,項目,value_ug_l", f"橋1,{OFFICIAL},1")
    answer = results.monitoring(path, substance="b", samples=True)
    assert answer.table["model_ug_l"].item() == pytest.approx(modelled(results, 5, substance="b"))
    assert f'"{OFFICIAL}" was taken to be b' in answer.warnings[0]
    with pytest.raises(shanel.InputError, match="--substance ID --name"):
        results.monitoring(path)


@pytest.mark.parametrize("other", ["全亜鉛", "a"])
def test_among_several_substances_none_is_guessed(results, table, other):
    path = table("site,項目,value_ug_l", f"橋1,{other},9", f"橋1,{OFFICIAL},1")
    with pytest.raises(shanel.InputError, match="--substance b --name"):
        results.monitoring(path, substance="b")
    answer = results.monitoring(path, substance="b", name=OFFICIAL, samples=True)
    assert answer.table[["substance", "measured_ug_l"]].values.tolist() == [["b", 1]]


def test_a_name_also_finds_a_substances_own_column(results, table):
    path = table(f"site,全亜鉛 (mg/L),{OFFICIAL} (mg/L)", "橋1,9,1")
    assert results.monitoring(path, substance="b", name=OFFICIAL).data["measured_ug_l"] == 1000


def test_a_data_frame_is_refused_with_the_remedy(results):
    with pytest.raises(shanel.InputError, match=r"not a DataFrame\. Save them as CSV"):
        results.monitoring(pd.DataFrame({"site": ["橋1"], "a_ug_l": [1]}))


def test_samples_are_drawn_on_the_models_series(results, table):
    rows = "橋1,2020-01-10,3", "橋1,2020-01-20,<1", "橋1,2020-02,5", "outlet,,2"
    answer = results.monitoring(table("site,date,a_ug_l", *rows), samples=True)
    bridge, outlet = answer.figure().axes
    lines = {line.get_marker(): line.get_xydata() for line in bridge.lines}
    daily = results.substances["a"].water_concentration.values[:, 1, 5]
    assert lines["None"][:-1, 1] == pytest.approx(daily)
    assert lines["v"].tolist() == [[date2num(np.datetime64("2020-01-20T12")), 1]]
    assert lines["o"][:, 1].tolist() == [3]
    for axes, first, after, value in ((bridge, "02", "03", 5), (outlet, "01", "04", 2)):
        ends = date2num(np.array([f"2020-{first}-01", f"2020-{after}-01"], "datetime64[D]"))
        assert axes.collections[0].get_segments()[0].tolist() == [[end, value] for end in ends]


def test_the_series_with_the_most_results_are_drawn(results, table):
    rows = (f"site {number},{at(1, 5)},{1 + row}" for row, number in enumerate([*range(10), 9]))
    figure = results.monitoring(table("site,lon,lat,a_ug_l", *rows), samples=True).figure()
    assert [axes.get_title("left")[-1] for axes in figure.axes] == list("01234569")
    assert "of 10" in " ".join(figure.get_suptitle().split())


def test_a_long_list_of_placed_sites_is_cut_short(results, table):
    rows = (f"site {number},{at(1, 5)},1" for number in range(25))
    answer = results.monitoring(table("site,lon,lat,a_ug_l", *rows))
    assert sum("is placed" in note for note in answer.notes) == 20
    assert any(note.startswith("5 more sites") for note in answer.notes)
