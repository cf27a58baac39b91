import numpy as np
import pytest
from projects import Canal, Run, source, write_series

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")


def released(folder, end="2021-12-31", **keys):
    """The daily load of a reach that the water passes in minutes."""
    keys = "[substances.x]\nkoc_l_kg = 0\n" + source((0, 1), **keys)
    run = Run(
        Canal(2, 1000).project(
            folder, keys, end, river="pore_water_exchange_m_day = 0\ndispersion_m2_s = 0"
        )
    )
    return run.cubes["x"]["load"][:, 0, 1].astype(float), run


def test_a_monthly_pattern_gives_each_year_its_amount(tmp_path):
    weights = [1, 1, 1, 1, 1, 3, 3, 0, 1, 1, 1, 1]
    load, run = released(tmp_path, kg_per_year=100, monthly=weights)
    assert run.terms()["emitted"] == pytest.approx(200)
    middles = load.sel(time=[f"2021-{month:02}-15" for month in range(1, 13)]).values
    assert middles == pytest.approx(np.array(weights) * 100 / (365 + 2 * 61 - 31), abs=1e-6)
    assert run.summary["substances"]["x"]["sources"]["sources"]["emitted_kg_year"] == 100


def test_amounts_by_year(tmp_path):
    load, _ = released(tmp_path, kg_per_year="{ 2020 = 366, 2021 = 730 }")
    assert load.sel(time=["2020-12-30", "2021-01-03"]).values == pytest.approx([1, 2])


def test_a_fiscal_year_starts_in_its_first_month(tmp_path):
    keys = {"kg_per_year": "{ 2019 = 29, 2020 = 56 }", "first_month": 4, "months": 2}
    load, run = released(tmp_path, "2021-03-31", **keys)
    assert load.sel(time=["2020-02-15", "2020-07-01", "2021-02-15"]).values == pytest.approx(
        [1, 0, 2]
    )
    assert run.terms()["emitted"] == pytest.approx(85)
    one_year = Run(tmp_path / "shanel.toml", end="2020-12-31")
    assert one_year.cubes["x"].local_release.sum() == pytest.approx(29)


def test_a_missing_year_is_an_error(tmp_path):
    with pytest.raises(shanel.InputError, match="no amount for 2021"):
        released(tmp_path, kg_per_year="{ 2020 = 1 }")


def test_a_dated_series_releases_on_its_days(tmp_path):
    write_series(tmp_path / "kg.csv", {"2020-01-05": 7, "2020-01-06": 2, "2020-01-15": 1})
    load, _ = released(tmp_path, "2020-01-20", series="kg.csv")
    late = Canal(2, 1000).reach_days  # the share that is still in the reach at midnight
    expected = np.array([0, 7, 2, 0, 1]) + late * np.array([0, -7, 7 - 2, 0, -1])
    assert load.values[[3, 4, 5, 9, 14]] == pytest.approx(expected, abs=1e-4)
    assert load.sum() == pytest.approx(10)
