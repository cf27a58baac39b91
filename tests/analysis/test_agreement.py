"""Scores of values and limits, against scipy and counts by hand."""

import numpy as np
import pytest
from scipy import stats

from shanel.analysis.agreement import Pairs, bias, scores


def pairs(*rows):
    model, relation, measured = zip(*rows, strict=True)
    return Pairs(np.array(model, float), np.array(measured, float), np.array(relation))


def test_shares_and_bias_of_values():
    ratios = [1, 2, 0.5, 2.5, 0.2, 30, 0.01, 10]
    found = scores(pairs(*((0.3 * ratio, "=", 0.3) for ratio in ratios)))
    assert [found[f"within_{factor}_percent"] for factor in (2, 3, 10)] == [37.5, 50, 75]
    assert found["bias"] == found["bias_with_limits"] == pytest.approx(stats.gmean(ratios))


def test_limits_are_counted_apart_from_values():
    some = pairs((4, "=", 2), (0, "<", 1), (1, "<", 1), (2.5, "<", 1), (9, ">", 5), (1, ">", 5))
    found = scores(some)
    assert (found["values"], found["bias"], found["within_2_percent"]) == (1, 2, 100)
    assert (found["limits"], found["limits_agreed"]) == (5, 3)
    assert np.isnan(found["bias_with_limits"])
    assert some.within(3).tolist() == [True] * 5 + [False]


def test_a_model_of_zero_misses_every_factor():
    found = scores(pairs((0, "=", 1), (3, "=", 2)))
    assert (found["within_10_percent"], found["bias"]) == (50, pytest.approx(1.5))


def test_the_bias_with_limits_is_scipys_censored_fit_and_finds_the_truth():
    random = np.random.default_rng(0)
    model = random.lognormal(0, 0.7, 2000)
    truth = model / 2 * random.lognormal(0, 1, 2000)
    relation = np.select([truth < 0.5, truth > 5], ["<", ">"], "=")
    some = Pairs(model, truth.clip(0.5, 5), relation)
    exact, right, left = (np.log(some.ratio[relation == sign]) for sign in "=<>")
    mean, _ = stats.norm.fit(stats.CensoredData(exact, left=left, right=right))
    assert bias(some) == pytest.approx(np.exp(mean), rel=1e-3)
    assert bias(some) == pytest.approx(2, rel=0.06)
    assert scores(some)["bias"] < 1.3
