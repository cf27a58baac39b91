"""What users of similar tools have run into. Each test is named after its report on GitHub."""

import netCDF4
import numpy as np
import pyproj
import pytest
from builders import CRS, NORTH, WEST, lon_lat, valley
from projects import Run
from weather.netcdf_files import even, write_grid

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")

# The pixels' edges run below the first row of cells and after the fifth column.
AXES = {"lat": np.array([51.966, 52.016]), "lon": np.array([10.0365, 10.1095])}
SHOWERS = np.array([4.0, 0, 0, 0, 50, 0, 8, 0])


def project(folder, start="2020-01-01", end="2020-01-08", **keys):
    """The valley, with what the keys of [weather] leave out from a dry table."""
    more = "".join(f"{key} = {value!r}\n" for key, value in keys.items())
    more += "[hydrology]\nmean_runoff_mm_year = 300\nrunoff_delay_days = 0\n"
    path = valley(folder, more, end=end)
    path.write_text(path.read_text().replace("2020-01-01", start))
    dates = np.arange("2019-12-01", "2020-04-01", dtype="datetime64[D]")
    (folder / "weather.csv").write_text("date,temperature\n" + "".join(f"{d},9\n" for d in dates))
    return path


def rain_mm(run):
    return run.terms("water")["precipitation"] / 30e3


def storm_day(run):
    with shanel.open_results(run.folder) as results:
        return str(results.flow.discharge[:, 1, -1].diff("time").idxmax().values)[:10]


def test_ngiab_175_rain_in_the_north_only_with_latitude_in_either_order(tmp_path):
    runs = []
    for step in (1, -1):
        values = (SHOWERS[:, None, None] * [[0, 0], [1, 1]])[:, ::step]
        write_grid(tmp_path / f"{step}.nc", values, AXES | {"lat": AXES["lat"][::step]})
        runs.append(Run(project(tmp_path, precipitation=f"{step}.nc")))
    np.testing.assert_array_equal(runs[0].discharge, runs[1].discharge)
    north, _, south = runs[0].discharge[4]
    assert (north > 2 * south).all()
    assert rain_mm(runs[0]) == pytest.approx(SHOWERS.sum() / 3, rel=1e-5)


def test_lisflood_11_the_coordinate_system_stored_last(tmp_path):
    axes = {"y": NORTH - np.array([-500, 2500]), "x": WEST + np.array([2500, 7500])}
    write_grid(tmp_path / "rain.nc", SHOWERS[:, None, None] * [[1, 0], [0, 0]], axes)
    with netCDF4.Dataset(tmp_path / "rain.nc", "a") as file:
        file["weather"].grid_mapping = "projection"
        file.createVariable("projection", "i4").setncatts(pyproj.CRS(CRS).to_cf())
    run = Run(project(tmp_path, precipitation="rain.nc"))
    assert rain_mm(run) == pytest.approx(SHOWERS.sum() / 6, rel=1e-5)


def test_wflow_308_a_calendar_without_leap_days_over_february_2020(tmp_path):
    times = {"times": [57, 58, 59, 60], "calendar": "noleap"}
    write_grid(tmp_path / "rain.nc", even([0, 5, 60, 0]), AXES, **times)
    write_grid(tmp_path / "warmth.nc", even([10, 10, 20, 20]), AXES, "degC", **times)
    files = {"precipitation": "rain.nc", "temperature": "warmth.nc"}
    path = project(tmp_path, "2020-02-27", "2020-03-02", **files)
    run = Run(path)
    assert (len(run.discharge), storm_day(run)) == (5, "2020-03-01")
    assert rain_mm(run) == pytest.approx(65, rel=1e-5)
    assert shanel.check(path, quiet=True).summary["weather"]["temperature_c"] == pytest.approx(14)
    assert "rain.nc has no 29 February" in run.warnings


def test_wflow_172_yearly_files_with_their_own_time_origins(tmp_path):
    write_grid(tmp_path / "a.nc", even([1, 2]), AXES, "mm", [363, 364], "days since 2019-1-1")
    write_grid(tmp_path / "b.nc", even([0, 0.05]), AXES, "m", [0, 24], "hours since 2020-1-1")
    run = Run(project(tmp_path, "2019-12-30", "2020-01-02", precipitation=["b.nc", "a.nc"]))
    assert (rain_mm(run), storm_day(run)) == (pytest.approx(53, rel=1e-5), "2020-01-02")
    with pytest.raises(shanel.InputError, match=r"a.nc or the other files on 2020-01-03"):
        Run(project(tmp_path, "2019-12-30", "2020-01-03", precipitation=["a.nc", "b.nc"]))


@pytest.mark.parametrize("kind", ["table", "grid"])
def test_ngen_451_a_run_that_starts_on_the_weathers_fourth_day(tmp_path, kind):
    write_grid(tmp_path / "rain.nc", even(SHOWERS), AXES, times=np.arange(8) + 0.5)
    path = project(tmp_path, "2020-01-04", **{"precipitation": "rain.nc"} if kind == "grid" else {})
    if kind == "table":
        rows = "".join(f"2020-01-0{day},{rain},9\n" for day, rain in enumerate(SHOWERS, 1))
        (tmp_path / "weather.csv").write_text("date,precipitation,temperature\n" + rows)
    run = Run(path)
    assert (rain_mm(run), storm_day(run)) == (pytest.approx(58, rel=1e-5), "2020-01-05")


def test_raven_215_the_same_weather_in_other_units(tmp_path):
    warmth, runs = np.linspace(-6, 15, 8), []
    units = [("mm/day", 1, "degC", 0), ("m", 1e3, "K", 273.15), ("kg m-2 s-1", 86400, "K", 273.15)]
    for rain_unit, per_mm, warmth_unit, zero in units:
        write_grid(tmp_path / "rain.nc", even(SHOWERS / per_mm), AXES, rain_unit)
        write_grid(tmp_path / "warmth.nc", even(warmth + zero), AXES, warmth_unit)
        runs.append(Run(project(tmp_path, precipitation="rain.nc", temperature="warmth.nc")))
        np.testing.assert_allclose(runs[-1].discharge, runs[0].discharge, rtol=1e-6)
        assert rain_mm(runs[-1]) == pytest.approx(SHOWERS.sum(), rel=1e-5)


def with_stations(folder, *missing):
    path = project(folder)
    path.write_text(path.read_text().replace('table = "weather.csv"', 'stations = "stations.csv"'))
    lines = ["name,lon,lat,file"]
    for name, column in (("west", 0), ("east", 9)):
        lines.append("{0},{1},{2},{0}.csv".format(name, *lon_lat(1, column)))
        rain = ["" if name in missing and day == 4 else depth for day, depth in enumerate(SHOWERS)]
        rows = "".join(f"2020-01-0{day},{depth},9\n" for day, depth in enumerate(rain, 1))
        (folder / f"{name}.csv").write_text("date,precipitation,temperature\n" + rows)
    (folder / "stations.csv").write_text("\n".join(lines))
    return path


def test_wflow_684_a_missing_value_is_filled_from_another_station(tmp_path):
    whole, gapped = Run(with_stations(tmp_path)), Run(with_stations(tmp_path, "west"))
    np.testing.assert_allclose(gapped.discharge, whole.discharge, rtol=1e-6)
    said = [set(run.summary["notes"] + run.summary["warnings"]) for run in (gapped, whole)]
    assert any("precipitation" in one and "west" in one for one in said[0] - said[1])


def test_wflow_684_a_value_that_no_station_has_is_named(tmp_path):
    with pytest.raises(shanel.InputError, match=r"precipitation .*stations.csv.* 2020-01-05"):
        Run(with_stations(tmp_path, "west", "east"))
    write_grid(tmp_path / "rain.nc", even(np.where(SHOWERS == 50, np.nan, SHOWERS)), AXES)
    with pytest.raises(shanel.InputError, match=r"no precipitation in .*rain.nc on 2020-01-05"):
        Run(project(tmp_path, precipitation="rain.nc"))
