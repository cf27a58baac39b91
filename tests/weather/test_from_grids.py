import numpy as np
import pytest
from catchment.landscape import said
from weather.netcdf_files import even, write_grid

from shanel.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

# The pixels' edges run below the first row of cells and after the fifth column.
AXES = {"lat": np.array([51.966, 52.016]), "lon": np.array([10.0365, 10.1095])}


@pytest.fixture
def rain_from(tmp_path, weather_from):
    """Precipitation from a grid, and the rest from a table."""
    dates = np.arange("2019-01-01", "2021-01-01", dtype="datetime64[D]")
    (tmp_path / "w.csv").write_text("date,temperature\n" + "".join(f"{d},5\n" for d in dates))

    def load(file, *period):
        maps, journal = weather_from(*period, precipitation=file, table=tmp_path / "w.csv")
        return maps["rain"], journal

    return load


@pytest.mark.parametrize("first", [-180, 0, 10.5, 180])
def test_a_grid_round_the_world_wherever_its_seam_lies(tmp_path, rain_from, first):
    lon = first + np.arange(720) / 2
    values = np.broadcast_to(lon % 360, (1, 3, 720))
    file = write_grid(tmp_path / "rain.nc", values, {"lat": [51.5, 52, 52.5], "lon": lon})
    np.testing.assert_allclose(rain_from(file)[0], 10)


def test_files_that_overlap_or_differ_in_grid_are_refused(tmp_path, rain_from):
    first = write_grid(tmp_path / "a.nc", even([1, 2]), AXES)
    with pytest.raises(InputError, match=r"a.nc and .*b.nc both hold 2020-01-02"):
        rain_from([first, write_grid(tmp_path / "b.nc", even([1]), AXES, times=[1])])
    moved = AXES | {"lon": AXES["lon"] + 0.01}
    with pytest.raises(InputError, match=r"b.nc is on another grid"):
        rain_from([first, write_grid(tmp_path / "b.nc", even([1]), moved, times=[2])])


@pytest.mark.parametrize("missing", [np.nan, -9999])
def test_a_missing_pixel_takes_the_nearest(tmp_path, rain_from, missing):
    file = write_grid(tmp_path / "rain.nc", [[[1, 2], [3, 4]], [[1, 2], [missing, 4]]], AXES)
    rain, journal = rain_from(file, 2)
    assert rain[:, 0, 0] == pytest.approx([3, 1])
    assert said(journal.warnings, "rain.nc lacks values")


def test_an_impossible_value_is_named(tmp_path, rain_from):
    file = write_grid(tmp_path / "rain.nc", even([0, 5]), AXES, "m")
    with pytest.raises(InputError, match=r"5000 mm/day on 2020-01-02 at lon 10.0365.*\.unit"):
        rain_from(file, 2)


def test_a_running_total_is_refused(tmp_path, rain_from):
    file = write_grid(tmp_path / "rain.nc", even(np.cumsum([0, 2, 3] * 30)), AXES, "mm")
    with pytest.raises(InputError, match=r"rain\.nc: precipitation .* running total"):
        rain_from(file, 90)


def test_metres_that_are_called_millimetres_are_reported(tmp_path, rain_from):
    file = write_grid(tmp_path / "rain.nc", even([0, 0.002, 0.03] * 30), AXES, "mm")
    assert said(rain_from(file, 90)[1].warnings, "rain.nc", "weather.precipitation.unit")


@pytest.mark.parametrize(
    "axes",
    [
        {"lat": AXES["lon"], "lon": AXES["lat"]},
        AXES | {"lon": AXES["lon"] + 0.2},
        {"lat": [35.0], "lon": [139.0]},
    ],
)
def test_a_grid_elsewhere_is_refused(tmp_path, rain_from, axes):
    values = np.ones((1, len(axes["lat"]), len(axes["lon"])))
    with pytest.raises(InputError, match=r"rain.nc lies around .* does not cover the catchment"):
        rain_from(write_grid(tmp_path / "rain.nc", values, axes))


def test_cells_beyond_the_grid_are_reported(tmp_path, rain_from):
    file = write_grid(tmp_path / "rain.nc", even([1]), AXES | {"lon": AXES["lon"] - 0.07})
    assert said(rain_from(file)[1].warnings, "cells lie outside the grid of rain.nc")


def test_one_pixel_holds_for_the_catchment(tmp_path, rain_from):
    file = write_grid(tmp_path / "rain.nc", [[[4]]], {"lat": [52.25], "lon": [10.25]})
    np.testing.assert_allclose(rain_from(file)[0], 4)


def test_a_pixels_temperature_holds_at_the_mean_height_of_its_cells(tmp_path, weather_from):
    maps, _ = weather_from(
        precipitation=write_grid(tmp_path / "rain.nc", even([0]), AXES),
        temperature=write_grid(tmp_path / "warmth.nc", even([283.15]), AXES, "K"),
    )
    expected = np.tile(10 + 0.65 * np.arange(-2, 3), (3, 2))
    np.testing.assert_allclose(maps["temperature"][0], expected)


def test_a_pixel_that_stands_in_from_outside_has_the_height_beside_it(tmp_path, weather_from):
    axes = {"lat": [51.987], "lon": 10.0073 + 0.01456 * np.arange(-1, 11)}
    warmth = np.array([[[10, np.nan, np.nan] + [10] * 9]])
    maps, _ = weather_from(
        precipitation=write_grid(tmp_path / "rain.nc", np.zeros((1, 1, 12)), axes),
        temperature=write_grid(tmp_path / "warmth.nc", warmth, axes, "degC"),
    )
    assert maps["temperature"][0, 1, 0] == pytest.approx(10)
