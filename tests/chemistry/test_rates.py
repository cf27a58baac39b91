import numpy as np
import pytest

from shanel.chemistry.rates import decay_rate, temperature_factor


def test_half_is_left_after_a_half_life():
    assert np.exp(-decay_rate(3.0) * 3 * 86_400) == pytest.approx(0.5)


def test_no_half_life_means_no_decay():
    assert decay_rate(None) == 0


def test_rates_double_per_ten_degrees_from_twenty():
    assert temperature_factor(20.0) == 1
    assert temperature_factor(np.array([0.0, 10.0, 30.0])).tolist() == [0.25, 0.5, 2]
