"""Measurements are set beside the right cell and days of the cube."""

import numpy as np
import pytest
import xarray
from builders import lon_lat, position, valley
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


def test_a_long_list_of_placed_sites_is_cut_short(results, table):
    rows = (f"site {number},{at(1, 5)},1" for number in range(25))
    answer = results.monitoring(table("site,lon,lat,a_ug_l", *rows))
    assert sum("is placed" in note for note in answer.notes) == 20
    assert any(note.startswith("5 more sites") for note in answer.notes)
