import numpy as np
import pytest

from shanel.weather.evaporation import extraterrestrial_radiation, potential_evaporation_mm

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("day", "latitude", "expected"), [(246, -20, 32.2), (187, 50.8, 41.09)])
def test_radiation_of_examples_8_and_18_of_fao_56(day, latitude, expected):
    assert extraterrestrial_radiation(day, latitude) == pytest.approx(expected, abs=0.01)


def test_polar_night_and_day():
    assert extraterrestrial_radiation(355, 80) == 0
    # At the pole the sun circles at the height of its declination.
    expected = 118.08 * 0.9675 * np.sin(0.409)
    assert extraterrestrial_radiation(172, 90) == pytest.approx(expected, rel=1e-3)


def test_evaporation_by_latitude_and_none_in_the_cold():
    dates = np.array(["2021-09-03", "2021-07-06"], "datetime64[D]")
    temperature = np.array([[20.0, -8.0], [-5.0, 15.0]])
    pet = potential_evaporation_mm(temperature, dates, np.array([-20.0, 50.8]))
    np.testing.assert_allclose(pet, [[32.2 / 2.45 * 0.25, 0], [0, 41.09 / 2.45 * 0.2]], 1e-3)
