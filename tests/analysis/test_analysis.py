import numpy as np
import pytest
from builders import chain

from shanel.analysis.skill import skill
from shanel.analysis.worst_reaches import worst_reaches


def test_skill_of_a_record_that_is_half_as_large_again():
    observed = np.array([1.0, 2.0, np.nan, 3.0, 6.0])
    scores = skill(np.nan_to_num(observed, nan=99) * 1.5, observed)
    expected = {
        "days": 4,
        "kge": 1 - 0.5**0.5,
        "nse": 1 - 12.5 / 14,
        "volume_error": 0.5,
        "low_flow_ratio": 1.5,
    }
    assert scores == pytest.approx(expected)


@pytest.mark.parametrize("observed", [[np.nan, np.nan], [0.0, 0.0]])
def test_a_score_that_is_not_defined_is_none(observed):
    assert skill(np.array([1.0, 2.0]), np.array(observed))["kge"] is None


def test_the_stretch_below_an_outfall_counts_once():
    values = np.array([0, 9, 8, 7, 1, 3, 3, 2, 5.0])
    assert worst_reaches(chain(9, 1000), values, 5).tolist() == [1, 8, 5]
