import numpy as np
import pytest
from fate.reaches import DAY, NO_BED, Canal
from scipy.linalg import expm

pytestmark = pytest.mark.usefixtures("no_reports")

# One reach of 5 km, 20 m wide and 2 m deep, with the default bed: 3 cm, of 250 kg/m³ of solids.
AREA, VOLUME, FLOW = 1e5, 2e5, Canal.FLOW * DAY
SOLIDS, BED_SOLIDS, PORE_WATER = 0.015, 7.5, 0.027


def two_boxes(kd, water_decay, bed_decay):
    """The rates of change of the mass in water and bed, per day, written out from the docs."""
    dissolved = 1 / (1 + kd * SOLIDS)
    down = AREA / VOLUME * (2.5 * (1 - dissolved) + 0.0024 * dissolved)
    burial = 250 * 0.003 / 365.25
    per_depth = 1 / (PORE_WATER + BED_SOLIDS * kd)
    up = ((2.5 * SOLIDS - burial) * kd + 0.0024) * per_depth
    return np.array(
        [
            [-FLOW / VOLUME - water_decay - down, up],
            [down, -up - burial * kd * per_depth - bed_decay],
        ]
    )


@pytest.mark.parametrize("koc", [10, 3e3, 1e6])
def test_water_and_bed_follow_the_two_box_solution(koc):
    substance = {"koc_l_kg": koc, "half_life_days": {"water": 2, "sediment": 60}}
    canal = Canal(1, 5000, 0.25, substance)
    daily = canal.run(2000, 4, 1e-5)
    rates = two_boxes(koc * 1e-4, np.log(2) / 2, np.log(2) / 60)
    steady = -np.linalg.solve(rates, [1e-5 * DAY, 0])
    assert daily.total_kg_m3[-1, 0] == pytest.approx(steady[0] / VOLUME, rel=1e-6)
    assert daily.bed_kg_kg[-1, 0] == pytest.approx(steady[1] / (AREA * BED_SOLIDS), rel=1e-6)
    on_the_way = steady - expm(rates * 40.5) @ steady
    assert daily.bed_kg_kg[40, 0] == pytest.approx(on_the_way[1] / (AREA * BED_SOLIDS), rel=0.02)


def test_a_lasting_substance_comes_to_partition_equilibrium_with_the_bed():
    daily = Canal(1, 5000, 0.25, {"koc_l_kg": 5e4}).run(5000, 1, 1e-5)
    total, dissolved, bed = (one[-1, 0] for one in daily[:3])
    assert dissolved / total == pytest.approx(1 / (1 + 5.0 * SOLIDS))
    assert bed / dissolved == pytest.approx(5.0 + PORE_WATER / BED_SOLIDS, rel=1e-6)


def test_a_flood_raises_the_solids_and_scours_the_bed():
    returned = []
    for flow in (10.0, 200.0):
        canal = Canal(1, 5000, 0.25, {"koc_l_kg": 1e6})
        canal.run(5, 4, flow=flow)
        canal.river.state.bed_kg[:] = 1.0
        daily = canal.run(1, 4, flow=flow)
        solids = SOLIDS * (flow / 10) ** 0.7
        share = daily.dissolved_kg_m3 / daily.total_kg_m3
        assert share[0, 0] == pytest.approx(1 / (1 + 100 * solids))
        returned.append(daily.load_kg[0, 0])
    assert returned[1] > 8 * returned[0]


@pytest.mark.parametrize(("air_c", "factor"), [(20, 1), (20 - 40 / 3, 0.5), (-30, 0.25)])
def test_decay_halves_with_ten_degrees_of_water_temperature(air_c, factor):
    canal = Canal(
        1, 5000, 0.25, {"half_life_days": {"water": 1}}, water_temperature_c=None, **NO_BED
    )
    daily = canal.run(20, 4, 1e-5, air_c=air_c)
    expected = 1e-5 * DAY / (FLOW + factor * np.log(2) * VOLUME)
    assert daily.total_kg_m3[-1, 0] == pytest.approx(expected)


def test_an_acid_sorbs_less_as_the_ph_rises():
    def sorbed(ph):
        acid = {"koc_l_kg": None, "log_kow": 5.1, "pka_acid": 7.2}
        daily = Canal(1, 5000, 0.25, acid, ph=ph, suspended_solids_mg_l=50).run(2, 4, 1e-5)
        return 1 - daily.dissolved_kg_m3[-1, 0] / daily.total_kg_m3[-1, 0]

    assert sorbed(7.6) == pytest.approx(0.0103141, rel=1e-5)  # the guidance's fresh water
    assert sorbed(6.0) > 3 * sorbed(7.6) > 20 * sorbed(9.0)
