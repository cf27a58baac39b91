"""Doses of dioxins, against annex 2 and tables 3, 7 and 8 of the Central Environment Council."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import shanel
from shanel.cli import app
from shanel.screening.dioxins.projection import Projection, reductions

# By the case of food, air and soil: annex 2, and tables 8a, 8b and 8c. Each has the total, and the
# per cent by air of all dioxins, of PCDD and PCDF, and of PCBs.
PUBLISHED = """
A/base/base 1.06  5.5 11.8  0.4   0.88  3.9  8.6  0.3   0.81  3.2  7.1  0.3   0.81  2.2  4.9  0.2
B/base/base 1.42  4.1 10.7  0.3   1.18  2.9  7.8  0.2   1.10  2.4  6.5  0.2   1.09  1.6  4.4  0.1
A/1/1       1.24 16.5 30.2  1.7   0.99 12.2 23.3  1.2   0.90 10.2 19.8  1.0   0.87  7.0 14.2  0.7
A/2/1       1.44 28.3 46.4  3.4   1.07 19.1 34.0  2.0   0.97 15.8 29.2  1.6   0.91 11.2 21.6  1.1
A/1/2       1.51 13.5 21.6  1.7   1.24  9.7 15.7  1.2   1.15  8.0 13.0  1.0   1.11  5.5  9.2  0.7
A/2/2       1.71 23.8 35.5  3.3   1.32 15.5 24.1  1.9   1.21 12.7 20.0  1.5   1.15  8.9 14.5  1.0
B/1/1       1.60 12.8 28.3  1.1   1.29  9.3 21.6  0.8   1.19  7.7 18.3  0.6   1.15  5.3 13.0  0.4
B/2/1       1.80 22.7 44.1  2.2   1.37 14.9 31.9  1.3   1.25 12.3 27.3  1.0   1.20  8.5 20.0  0.7
B/1/2       1.87 10.9 20.6  1.1   1.54  7.8 15.0  0.8   1.43  6.4 12.4  0.6   1.39  4.4  8.7  0.4
B/2/2       2.07 19.7 34.1  2.2   1.62 12.6 23.0  1.3   1.49 10.3 19.1  1.0   1.43  7.1 13.8  0.7
A/base/1    1.09  5.4 11.2  0.4   0.90  3.8  8.1  0.3   0.84  3.1  6.7  0.3   0.83  2.1  4.6  0.2
A/base/2    1.36  4.3  7.4  0.4   1.15  3.0  5.1  0.3   1.08  2.4  4.2  0.2   1.06  1.7  2.9  0.2
B/base/1    1.45  4.0 10.2  0.3   1.20  2.9  7.4  0.2   1.12  2.4  6.1  0.2   1.11  1.6  4.2  0.1
B/base/2    1.72  3.4  7.0  0.3   1.45  2.4  4.8  0.2   1.36  1.9  3.9  0.2   1.34  1.3  2.7  0.1
1/base/base 1.41  4.1  9.3  0.3   1.17  3.0  6.8  0.2   1.09  2.4  5.6  0.2   1.08  1.6  3.8  0.1
2/base/base 2.06  2.8  7.7  0.2   1.71  2.0  5.6  0.1   1.60  1.7  4.6  0.1   1.59  1.1  3.1  0.1
1/1/1       1.59 12.9 25.3  1.2   1.28  9.4 19.2  0.9   1.18  7.8 16.2  0.7   1.15  5.3 11.4  0.5
1/2/1       1.79 22.8 40.4  2.5   1.36 15.0 28.8  1.4   1.24 12.3 24.4  1.1   1.19  8.6 17.7  0.8
1/1/2       1.86 11.0 18.9  1.2   1.53  7.9 13.8  0.9   1.42  6.5 11.4  0.7   1.38  4.4  8.0  0.5
1/2/2       2.06 19.8 31.9  2.4   1.61 12.7 21.3  1.4   1.48 10.3 17.6  1.1   1.42  7.2 12.6  0.7
2/1/1       2.24  9.1 21.8  0.8   1.82  6.6 16.3  0.5   1.69  5.4 13.7  0.4   1.66  3.7  9.6  0.3
2/2/1       2.44 16.7 35.7  1.5   1.91 10.7 24.9  0.9   1.75  8.8 21.0  0.7   1.70  6.0 15.1  0.5
2/1/2       2.51  8.1 16.9  0.7   2.07  5.8 12.2  0.5   1.93  4.8 10.1  0.4   1.89  3.2  7.0  0.3
2/2/2       2.71 15.0 28.9  1.5   2.16  9.5 19.1  0.9   1.99  7.7 15.8  0.7   1.93  5.3 11.2  0.5
1/base/1    1.44  4.1  8.9  0.3   1.19  2.9  6.4  0.2   1.11  2.4  5.3  0.2   1.10  1.6  3.6  0.1
1/base/2    1.71  3.4  6.3  0.3   1.44  2.4  4.4  0.2   1.35  1.9  3.6  0.2   1.34  1.3  2.4  0.1
2/base/1    2.09  2.8  7.4  0.2   1.74  2.0  5.4  0.1   1.62  1.6  4.4  0.1   1.61  1.1  3.0  0.1
2/base/2    2.36  2.5  5.6  0.2   1.99  1.7  3.9  0.1   1.86  1.4  3.1  0.1   1.85  1.0  2.1  0.1
"""
KEYS = ("absorbed_food", "absorbed_air", "absorbed_soil", "absorbed_total")


def invoke(*arguments):
    return CliRunner().invoke(app, ["screen", "dioxin-dose", *map(str, arguments)])


@pytest.fixture(scope="module")
def doses():
    return shanel.screen.dioxin_fate(table="doses").table.fillna({"target_pg_m3": 0})


@pytest.mark.parametrize(
    ("food", "air", "soil", "expected"),
    [
        (2.0, 0.23, 10, (1, 0.05865, 0.00634971, 1.065)),
        (2.72, 0.23, 10, (1.36, 0.05865, 0.00634971, 1.425)),
        (2.0, 0.8, 100, (1, 0.204, 0.0334114, 1.23741)),
        (2.0, 1.6, 1000, (1, 0.408, 0.304029, 1.71203)),
        (4.0, 1.6, 1000, (2, 0.408, 0.304029, 2.71203)),
    ],
)
def test_json_has_the_check_values(food, air, soil, expected):
    values = json.loads(invoke("--food", food, "--air", air, "--soil", soil, "--json").stdout)
    assert (values["food"], values["air"], values["soil"]) == (food, air, soil)
    assert [values[key] for key in KEYS] == pytest.approx(expected, rel=5e-6)
    assert values["air_share"] == pytest.approx(expected[1] / expected[3], rel=5e-6)
    assert values["ratio_to_tolerable"] == pytest.approx(expected[3] / 2, rel=5e-6)
    assert values["exceeds_tolerable"] is (food == 4)


@pytest.mark.parametrize(("place", "target"), list(enumerate([0, 0.8, 0.6, 0.4])))
def test_annex_2_and_table_8(doses, place, target):
    rows = {row[0]: row[1:] for row in map(str.split, PUBLISHED.strip().splitlines())}
    published = np.array(list(rows.values()), float)[:, 4 * place : 4 * place + 4]
    ours = doses[doses.target_pg_m3 == target].set_index("case")
    assert sorted(ours.index) == sorted(rows)
    ours = ours.loc[list(rows)]
    # Half a printed digit, and a little more, since the report rounds along the way.
    assert ours.absorbed_total.to_numpy() == pytest.approx(published[:, 0], abs=0.0054)
    assert 100 * ours.air_share.to_numpy() == pytest.approx(published[:, 1], abs=0.055)
    parts = ours[["pcdd_pcdf_air_share", "pcb_air_share"]].to_numpy()
    assert 100 * parts == pytest.approx(published[:, 2:], abs=0.115)
    # With its soil doses to three decimals, and food's reduction to 21.7 %, every total is met.
    now = doses[doses.target_pg_m3 == 0].set_index("case").loc[list(rows)]
    food = now.absorbed_food * (ours.absorbed_food / now.absorbed_food).round(3)
    soil = now.absorbed_soil.round(3) * ours.absorbed_soil / now.absorbed_soil
    assert (food + ours.absorbed_air + soil).round(2).tolist() == published[:, 0].tolist()


def test_groups_and_those_above_the_tolerable_dose(doses):
    now = doses[doses.target_pg_m3 == 0].groupby("group", sort=False).absorbed_total
    assert list(now.min().round(2)) == [1.06, 1.09, 1.41, 1.44]
    assert list(now.max().round(2)) == [1.42, 2.07, 2.06, 2.71]
    above = doses[doses.exceeds_tolerable & (doses.target_pg_m3 > 0)]
    assert list(zip(above.target_pg_m3, above.case, strict=True)) == [
        (0.8, "2/1/2"),
        (0.8, "2/2/2"),
    ]


def test_table_7_and_the_headings_of_table_8():
    falls = [reductions(target, Projection()) for target in (0.8, 0.6, 0.4)]
    published = [[41, 8.2, 24.6, 16.4], [55, 11, 33, 21.7], [70, 14, 42, 21.7]]
    assert (100 * np.array(falls)).round(1).tolist() == published
    assert reductions(0.6, Projection(whole_percent=False)).air == pytest.approx(0.76 / 1.36)
    assert reductions(2.0, Projection()) == (0, 0, 0, 0)


def test_intake_and_a_stay_within_childhood():
    settings = {"years_on_site": 2, "soil_elsewhere_pg_g": 0, "body_weight_kg": 25}
    values = shanel.screen.dioxin_dose(
        food_pg_kg_day=1, air_pg_m3=0.5, soil_pg_g=100, settings=settings
    ).values
    assert values["intake_air"] == pytest.approx(0.5 * 15 / 25)
    assert values["intake_soil"] == pytest.approx(100 * (0.2 + 0.5e-3 * 2800 * 0.6) * 2 / 70 / 25)


def test_no_dose_has_no_share():
    answer = shanel.screen.dioxin_dose(
        food_pg_kg_day=0, air_pg_m3=0, soil_pg_g=0, settings={"soil_elsewhere_pg_g": 0}
    )
    assert answer.values["air_share"] is None
    assert "within the tolerable" in str(answer)


def test_bad_and_doubtful_amounts():
    outcome = invoke("--food", -1, "--air", "nan", "--soil", 1)
    assert [fault.split()[0] for fault in outcome.exception.faults] == ["--food", "--air"]
    (warning,) = shanel.screen.dioxin_dose(food_pg_kg_day=100, air_pg_m3=0.2, soil_pg_g=10).warnings
    assert "pg-TEQ/kg/day" in warning
    with pytest.raises(shanel.InputError, match="lifetime_years"):
        shanel.screen.dioxin_dose(
            food_pg_kg_day=1, air_pg_m3=1, soil_pg_g=1, settings={"years_on_site": 80}
        )
