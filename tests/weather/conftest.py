import numpy as np
import pytest
from builders import write_raster
from catchment.landscape import as_map, build, write_comb

from shanel.journal import Journal
from shanel.project.weather import WeatherSettings
from shanel.weather.forcing import load_weather


@pytest.fixture(scope="session")
def catchments(tmp_path_factory):
    """3 by 10 cells of 1 km, with and without heights: 1,000 m in the west, 100 m less a column."""
    folder = tmp_path_factory.mktemp("catchment")
    directions = write_comb(folder / "d8.tif", 3, 10)
    dem = write_raster(folder / "dem.tif", np.tile(1000.0 - 100 * np.arange(10), (3, 1)))
    return {
        has_heights: build(flow_direction=directions, elevation=dem if has_heights else None)[0]
        for has_heights in (True, False)
    }


@pytest.fixture
def weather_from(catchments):
    """Maps as (day, row, column), in mm and °C, and what was reported."""

    def load(days=1, start="2020-01-01", heights=True, **settings):
        catchment, journal = catchments[heights], Journal()
        dates = np.datetime64(start) + np.arange(days).astype("timedelta64[D]")
        weather = load_weather(WeatherSettings.model_validate(settings), catchment, dates, journal)
        rain, temperature, pet = (
            np.array([as_map(catchment, day) for day in one]) for one in weather.on(dates)
        )
        return {"rain": 1000 * rain, "temperature": temperature, "pet": 1000 * pet}, journal

    return load
