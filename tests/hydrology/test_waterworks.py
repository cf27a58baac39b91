"""Each on simulated and on given flows, with 10 m³/s coming down the river."""

import numpy as np
import pytest
from builders import lon_lat, valley
from projects import DAY, Canal, Run, field, source, table, write_series

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")

TRACER = "[substances.x]\nkoc_l_kg = 0\n"


class Simulated:
    row = 1

    def project(self, folder, more, end="2020-01-20"):
        inflow = table("inflows", (1, 0), m3_s=10)
        path = field(folder, inflow + more, end=end)
        dry = "[hydrology]\nmean_runoff_mm_year = 10\ngroundwater_days = 0.01\n"
        text = path.read_text().replace("[hydrology]\n", dry)
        path.write_text(text.replace("[river]\n", "[river]\npore_water_exchange_m_day = 0\n"))
        return path


class Given:
    row = 0

    def project(self, folder, more, end="2020-01-20"):
        return Canal(10).project(folder, more, end)


@pytest.fixture(params=[Simulated, Given])
def river(request, tmp_path):
    """Runs the tables that a function makes of the river's row, with 100 µg/L at the top."""
    kind = request.param()

    def run(tables, substance="", **options):
        load = source((kind.row, 0), kg_per_year=1e-3 * DAY * 365.25)
        result = Run(
            kind.project(tmp_path, TRACER + substance + load + tables(kind.row), **options)
        )
        result.flow, result.level = result.discharge[:, kind.row], result.series()[:, kind.row]
        return result

    return run


def to(row, column):
    return "{{ lon = {}, lat = {} }}".format(*lon_lat(row, column))


def test_a_withdrawal_carries_its_load_out(river):
    run = river(lambda row: table("withdrawals", (row, 8), m3_s=4, use="irrigation"))
    assert run.flow[-1, 7:] == pytest.approx([10, 6, 6])
    assert run.level[-1] == pytest.approx(100, rel=1e-5)
    assert run.terms("water")["withdrawn_for_irrigation"] == pytest.approx(4 * 20 * DAY)
    terms = run.terms()
    assert terms["withdrawn_for_irrigation"] / terms["river_outflow"] == pytest.approx(
        4 / 6, rel=5e-3
    )


def test_a_withdrawal_above_the_flow_takes_what_is_there_and_reports_the_shortfall(river):
    run = river(lambda row: table("withdrawals", (row, 8), m3_s=32, leave_m3_s=2))
    assert run.flow[-1, 8] == pytest.approx(2)
    taken = run.summary["waterworks"]["withdrawals"]["withdrawals"]
    assert (taken["mean_m3_s"], taken["shortfall_m3_s"]) == pytest.approx((8, 24), rel=1e-3)
    assert "fell short on 20 days, by 75 %" in run.warnings


def test_a_river_that_is_drawn_dry_has_no_nan(river):
    run = river(lambda row: table("withdrawals", (row, 7), share_of_flow=1))
    assert run.flow[-1, 7:] == pytest.approx(0, abs=1e-4)
    assert run.level[-1, 7] == pytest.approx(100, rel=1e-5)
    assert np.isfinite(run.level).all()


def test_two_withdrawals_in_a_cell_take_one_after_the_other(river):
    run = river(
        lambda row: (
            table("withdrawals", (row, 8), name="a", m3_s=6)
            + table("withdrawals", (row, 8), name="b", share_of_flow=0.5, use="industry")
        )
    )
    assert run.flow[-1, 8] == pytest.approx(2)
    assert run.level[-1, 9] == pytest.approx(100, rel=1e-5)
    assert run.terms()["withdrawn_for_industry"] == pytest.approx(
        run.terms()["withdrawn_for_supply"] / 3, rel=1e-3
    )


def test_a_return_brings_back_its_share_of_water_and_load(river):
    run = river(
        lambda row: table("withdrawals", (row, 7), m3_s=8, return_share=0.25, return_to=to(row, 9))
    )
    assert run.flow[-1, 6:] == pytest.approx([10, 2, 2, 4])
    assert run.level[-1] == pytest.approx(100, rel=1e-5)


def test_water_that_is_pumped_upstream_goes_round(river):
    run = river(lambda row: table("withdrawals", (row, 9), m3_s=5, return_to=to(row, 7)))
    assert run.flow[-1, 6:] == pytest.approx([10, 15, 15, 10])
    assert run.level[-1] == pytest.approx(100, rel=1e-5)
    assert run.terms()["withdrawn_for_supply"] == 0


def test_a_withdrawal_follows_its_months_or_its_record(river, tmp_path):
    write_series(
        tmp_path / "leave.csv", {"2020-01-01": 9, "2020-01-11": 9, "2020-01-12": 0, "2020-02-28": 0}
    )
    keys = {"m3_s": [3, 5] + [0] * 10, "leave_m3_s": '"leave.csv"'}
    run = river(lambda row: table("withdrawals", (row, 8), **keys), end="2020-02-10")
    assert run.flow[[5, 20, 35], 8] == pytest.approx([9, 7, 5])


def lake(row, kind="lakes", **keys):
    return table(kind, (row, 5), **{"surface_km2": 2, "volume_m3": 20 * 10 * DAY} | keys)


def test_a_lake_is_a_mixed_tank(river):
    filling = river(lake, end="2020-03-01")
    days = np.array([10, 30, 60])
    assert filling.level[days, 5] == pytest.approx(
        100 * (1 - np.exp(-(days + 0.43) / 20)), rel=0.01
    )
    assert filling.flow[-1, 5] == pytest.approx(10, rel=1e-3)
    decaying = river(lake, "half_life_days.water = 5\n", end="2020-06-30").level[-1]
    assert decaying[5] / decaying[4] == pytest.approx(1 / (1 + 20 * np.log(2) / 5), rel=1e-3)


def test_a_dam_gives_its_release_until_it_is_full_or_empty(river):
    filling = river(lambda row: lake(row, "dams", release_m3_s=2, start_share=0.6))
    assert filling.flow[:9, 5] == pytest.approx(2)  # 8 days' flow of room, at 0.8 of it a day
    assert filling.flow[14:, 5] == pytest.approx(10, rel=1e-3)
    emptying = river(lambda row: lake(row, "dams", release_m3_s=20, start_share=0.6))
    assert emptying.flow[:9, 5] == pytest.approx(20)  # down to a tenth, in 10 days
    assert emptying.flow[11:, 5] == pytest.approx(10, rel=1e-3)
    assert "was empty on 1" in emptying.warnings
    assert emptying.summary["waterworks"]["lakes"]["dams"]["lowest_fill"] == pytest.approx(0.1)


def test_a_shut_dam_shows_the_concentration_that_it_holds(river):
    run = river(lambda row: lake(row, "dams", release_m3_s=0, start_share=0.1), end="2020-01-15")
    assert run.flow[-1, 5] == 0
    assert run.level[-1, 5] == pytest.approx(100 * 14.5 / 16.5, rel=0.02)


def test_a_withdrawal_that_goes_by_the_flow_does_not_drain_a_dam(river):
    intake = {"m3_s": 20, "share_of_flow": 0.25}
    run = river(
        lambda row: (
            lake(row, "dams", release_m3_s=2, start_share=0.1)
            + table("withdrawals", (row, 5), **intake)
        )
    )
    assert run.flow[:, 5] == pytest.approx(1.5)


def test_a_release_rule_makes_a_linear_reservoir(river):
    rule = "[[0, 0], [1, 40]]"  # a time constant of 5 days
    run = river(lambda row: lake(row, "dams", release_rule=rule, start_share=1, dead_share=0))
    days = np.arange(20) + 0.5
    assert run.flow[:, 5] == pytest.approx(10 + 30 * np.exp(-days / 5), rel=0.02)


def test_a_dam_with_no_rule_settles_at_its_usual_fill(river):
    run = river(lambda row: lake(row, "dams", start_share=0.2), end="2020-12-31")
    gained = run.summary["budgets"]["water"]["storage_change"]["lakes"] / (200 * DAY)
    assert 0.2 + gained == pytest.approx(0.1 + 0.85 * 0.9, rel=2e-3)
    assert "in proportion to its fill" in run.notes


def test_a_withdrawal_at_a_dam_draws_on_its_store(river):
    run = river(
        lambda row: lake(row, "dams", release_m3_s=1) + table("withdrawals", (row, 5), m3_s=14)
    )
    assert run.flow[:, 5] == pytest.approx(1)
    assert run.summary["waterworks"]["withdrawals"]["withdrawals"]["days_short"] == 0


def test_two_lakes_cannot_share_a_cell(tmp_path):
    with pytest.raises(shanel.InputError, match="same cell"):
        shanel.check(valley(tmp_path, lake(1) + lake(1, "dams")), quiet=True)
