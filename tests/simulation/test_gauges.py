import numpy as np
import pytest
from builders import valley
from catchment.landscape import build, said, write_comb
from downloads import pairs, write_lines, write_mlit
from projects import Run

from shanel.analysis.saved import SavedRun
from shanel.errors import InputError
from shanel.formats.gauge_series import GaugeSeries, read_gauge_series, write_gauge_series
from shanel.journal import Journal
from shanel.project.weather import Gauge
from shanel.simulation.gauges import place_gauge

DAYS = np.array(["2019-12-31", "2020-01-01"], "datetime64[D]")


@pytest.fixture
def observed(tmp_path):
    """At the outlet of 30 km²."""
    catchment, _ = build(flow_direction=write_comb(tmp_path / "d8.tif", 3, 10))

    def place(file, **keys):
        keys, journal = {"name": "g", "file": file} | keys, Journal()
        gauge = Gauge.model_validate(keys, context={"folder": tmp_path})
        return place_gauge(gauge, catchment, DAYS, journal).observed_m3_s, journal

    return place


def test_yearly_downloads_are_joined(tmp_path, observed):
    write_mlit(tmp_path / "a.dat", "2019年", pairs("12月", [1] * 31))
    write_mlit(tmp_path / "b.dat", "2020年", pairs("1月", [2] * 31))
    flows, journal = observed("*.dat")
    assert flows.tolist() == [1, 2] and not journal.warnings
    with pytest.raises(InputError, match=r'in m3/s .* unit = "L/s"'):
        observed("*.dat", unit="L/s")
    write_mlit(tmp_path / "c.dat", "2021年", pairs("1月", [2] * 31), name="川下橋")
    with pytest.raises(InputError, match=r"several stations \(川上橋, 川下橋\)"):
        observed("*.dat")


@pytest.mark.parametrize(
    ("heading", "value", "keys"),
    [
        ("flow (L/s)", 500, {}),
        ("discharge_l_s", 500, {"unit": "L/s"}),
        ("Q [mm/d]", 1.44, {}),
        ("flow_cfs", 17.6573, {}),
        ("流量(m3/日)", 43200, {}),
        ("flow (m3/s),flow (mm/d)", "9,1.44", {"unit": "mm/day"}),
    ],
)
def test_the_unit_of_a_heading(tmp_path, observed, heading, value, keys):
    write_lines(tmp_path / "q.csv", f"date,{heading}", f"2020-01-01,{value}")
    assert observed("q.csv", **keys)[0][1] == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("value", "unit", "runoff"), [(500, "m3/s", "525,960"), (0.5, "L/s", "0.5")]
)
def test_a_runoff_that_the_area_cannot_give(tmp_path, observed, value, unit, runoff):
    write_lines(tmp_path / "q.csv", "date,flow", f"2020-01-01,{value}")
    assert said(observed("q.csv", unit=unit)[1].warnings, f"{runoff} mm a year from 30 km²")


def test_a_run_keeps_the_days_of_its_gauges_though_its_output_is_monthly(tmp_path):
    write_lines(tmp_path / "q.csv", "date,flow", "2020-01-02,0.25", "2020-01-04,0.5")
    keys = '[[gauges]]\nname = "g"\nfile = "q.csv"\n'
    keys += '[output]\nevery = "month"\n[scenarios.dry]\nrain_factor = 0.5\n[scenarios.same]\n'
    run = Run(valley(tmp_path, keys, end="2020-01-31"))
    listed = [name for name in run.summary["files"] if name.endswith("gauges.csv")]
    assert listed == ["gauges.csv", "scenarios/dry/gauges.csv"]

    saved = SavedRun(run.folder, run.summary)
    days, simulated, observed = saved.gauge_series()["g"]
    assert [str(days[0]), str(days[-1]), len(days)] == ["2020-01-01", "2020-01-31", 31]
    np.testing.assert_array_equal(observed[:5], [np.nan, 0.25, np.nan, 0.5, np.nan])
    assert simulated.mean() == pytest.approx(np.nanmax(run.discharge), rel=1e-5)
    assert saved.of_scenario("dry").gauge_series()["g"].simulated.sum() < simulated.sum()
    assert saved.of_scenario("same").gauge_series()["g"].simulated.sum() == simulated.sum()


def test_names_are_no_formulas_and_come_back_as_they_were(tmp_path):
    names = ["=1+1", "'=1+1", "'s-Hertogenbosch", " -2", '石原, "上"\r\n', "NA"]
    path, series = tmp_path / "gauges.csv", GaugeSeries(DAYS, np.array([1 / 3, 0]), np.ones(2))
    write_gauge_series(path, dict.fromkeys(names, series))
    read = read_gauge_series(path)
    assert list(read) == names and read["NA"].simulated.tolist() == [1 / 3, 0]
    assert ",=" not in path.read_text(encoding="utf-8")

    path.write_text(path.read_text(encoding="utf-8").replace("2020-01-01", "2020/1/1"), "utf-8")
    with pytest.raises(InputError, match="not as shanel wrote it"):
        read_gauge_series(path)
