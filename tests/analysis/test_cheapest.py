"""The cheapest plan, against trying every plan and against closed forms."""

import os
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize

from shanel.analysis import plan_search
from shanel.analysis.cheapest import cheapest_plan
from shanel.analysis.plan_problem import Choices


def polynomial(*sources):
    """Of sources given as a (target, day) ratio and the share that each measure takes off it."""
    responses = {}
    for ratio, shares in sources:
        for count in range(len(shares) + 1):
            for term in combinations(sorted(shares), count):
                part = np.atleast_2d(ratio) * np.prod([-shares[measure] for measure in term])
                responses[term] = responses.get(term, 0) + part
    return responses


def choices(costs, *, whole=False, alternatives=()):
    return Choices(np.array(costs, float), np.broadcast_to(whole, len(costs)), list(alternatives))


def statistics(responses, plans, allowed):
    """By (plan, target)."""
    products = np.array([np.atleast_2d(plans)[:, list(term)].prod(axis=1) for term in responses])
    ratios = np.tensordot(products.T, np.array(list(responses.values())), axes=1)
    return np.sort(ratios, axis=2)[:, :, -allowed - 1]


def excess(responses, plans, allowed):
    return np.maximum(statistics(responses, plans, allowed) - 1, 0).sum(axis=1)


def every_plan(offer):
    steps = [2, 1001, 101, 26][np.count_nonzero(~offer.all_or_nothing)]
    axes = [np.linspace(0, 1, 2 if whole else steps) for whole in offer.all_or_nothing]
    plans = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    for group in offer.alternatives:
        plans = plans[plans[:, group].sum(axis=1) <= 1]
    return plans


def small_case(seed, measures, divisible, allowed, is_hopeless):
    """Products of up to three measures, some of which add. Odd seeds have alternatives."""
    random = np.random.default_rng([seed, measures, divisible, allowed])
    sources = []
    for source in range(measures):
        others = random.choice(np.arange(2, measures), min(source % 3, measures - 2), replace=False)
        shares = {int(other): random.choice([0.9, 0.6, 0.4, -0.3]) for other in others}
        ratio = random.lognormal(0, 0.8, (3, 1 + 6 * allowed))
        sources.append((ratio, shares | {source: random.uniform(0.5, 1)}))
    responses = polynomial(*sources)
    offer = choices(
        random.uniform(1, 10, measures) * 10.0 ** random.integers(11),
        whole=random.permutation(measures) >= divisible,
        alternatives=[[0, 1]] * (seed % 2),
    )
    worst = statistics(responses, every_plan(offer), allowed).max(axis=1)
    threshold = 0.8 * worst.min() if is_hopeless else 0.65 * worst.min() + 0.35 * worst[0]
    return {term: response / threshold for term, response in responses.items()}, offer


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("is_hopeless", [False, True])
@pytest.mark.parametrize("allowed", [0, 2])
@pytest.mark.parametrize(("measures", "divisible"), [(9, 0), (6, 1), (4, 2), (2, 2), (3, 3)])
def test_no_plan_is_better(measures, divisible, allowed, is_hopeless, seed):
    responses, offer = small_case(seed, measures, divisible, allowed, is_hopeless)
    plan = cheapest_plan(responses, offer, allowed)

    plans = every_plan(offer)
    excesses, left = excess(responses, plans, allowed), excess(responses, plan.extents, allowed)[0]
    assert plan.is_proven
    assert plan.suffices == (left == 0) == (not is_hopeless)
    assert left <= excesses.min() + 2e-6
    least_cost = (plans @ offer.costs)[excesses <= left + 1e-12].min(initial=np.inf)
    assert offer.costs @ plan.extents <= least_cost * (1 + (2e-4 if divisible else 1e-12))
    assert set(plan.extents[offer.all_or_nothing]) <= {0, 1}
    assert all(plan.extents[group].sum() <= 1 + 1e-9 for group in offer.alternatives)


def test_nothing_is_done_where_nothing_is_needed():
    responses = polynomial(([0.5, 1.0, 7.0], {0: 0.5}))
    for allowed in (1, 3, 4):
        plan = cheapest_plan(responses, choices([0]), allowed)
        assert (plan.extents.tolist(), plan.suffices, plan.is_proven) == ([0], True, True)


@pytest.mark.parametrize("ratio", [1.01, 4.0, 1e3])
def test_a_divisible_measure_goes_just_far_enough(ratio):
    plan = cheapest_plan(polynomial(([[ratio], [1e-6]], {0: 1.0})), choices([1e11]), 0)
    assert plan.suffices and plan.is_proven
    assert 1 - 2e-6 < ratio * (1 - plan.extents[0]) < 1


def test_a_product_whose_best_extents_are_both_partial():
    """2 - 4xy <= 1 at the least x + 2y is x = 2y = sqrt(1/2)."""
    values = {(): 2.0, (0,): 0.0, (1,): 0.0, (0, 1): -4.0}
    responses = {term: np.full((1, 1), value) for term, value in values.items()}
    plan = cheapest_plan(responses, choices([1, 2]), 0)
    assert plan.suffices and plan.is_proven
    assert plan.extents @ [1, 2] == pytest.approx(np.sqrt(2), rel=1e-3)


def test_the_days_allowed_above_need_not_be_the_highest():
    responses = polynomial(
        ([3.0, 0.0, 0.0], {0: 0.9}), ([0.0, 2.0, 0.0], {1: 0.9}), ([0, 0, 1.5], {})
    )
    assert cheapest_plan(responses, choices([1, 5], whole=True), 2).extents.tolist() == [1, 0]


@pytest.mark.parametrize(("ratio", "extents"), [(2.0, [1, 0]), (2 + 1e-8, [0, 1])])
def test_the_threshold_may_be_reached_but_not_passed(ratio, extents):
    plan = cheapest_plan(polynomial((ratio, {0: 0.5, 1: 0.9})), choices([1, 5], whole=True), 0)
    assert (plan.extents.tolist(), plan.suffices, plan.is_proven) == (extents, True, True)


@pytest.mark.parametrize("whole", [False, True])
def test_free_and_cheap_measures_are_taken_only_if_needed(whole):
    responses = polynomial(([[2], [0]], {0: 0.8}), ([[0], [1.5]], {1: 0.5}), ([[0], [0.1]], {2: 1}))
    for cost in (0, 1):
        plan = cheapest_plan(responses, choices([1e11, cost, 30 * cost, 0], whole=whole), 0)
        assert plan.suffices
        assert plan.extents[2:].tolist() == [0, 0]
        assert plan.extents[:2] == pytest.approx([1, 1] if whole else [0.625, 0.8], rel=1e-5)


@pytest.mark.parametrize("whole", [False, True])
def test_a_hopeless_target_excuses_no_other_and_a_negligible_gain_is_not_bought(whole):
    responses = polynomial(([[50], [0]], {0: 0.5, 1: 1e-8}), ([[0], [2]], {2: 0.8}))
    plan = cheapest_plan(responses, choices([5, 1, 1e9], whole=whole), 0)
    assert plan.is_proven and not plan.suffices
    assert plan.extents[:2].tolist() == [1, 0]
    assert plan.extents[2] == pytest.approx(1 if whole else 0.625, rel=1e-5)


def river(targets, days):
    """Two cuts in use and four plants, of which the last overflows in rain."""
    random = np.random.default_rng(1)
    wetness, place = random.normal(size=days), np.linspace(0.1, 1, targets)[:, None]
    local = random.normal(0, 0.3 / np.sqrt(targets), (targets, days)).cumsum(axis=0)
    flow = place * np.exp(0.7 * wetness + local)
    sources = []
    for plant, (outfall, rise) in enumerate([(0.2, 0), (0.4, 0), (0.5, 0), (0.7, 1.3)], start=2):
        for cut in range(2):
            load = 0.07 * np.exp(rise * wetness + random.normal(0, 0.2, days))
            sources.append(((place > outfall) * load / flow, {cut: 0.5, plant: 0.8}))
    return polynomial(*sources), choices([9e9, 8e9, 3e9, 2e9, 4e9, 1e9], whole=True)


def test_a_long_river_over_a_year():
    responses, offer = river(150, 366)
    plan, plans = cheapest_plan(responses, offer, 18), every_plan(offer)
    enough = plans[excess(responses, plans, 18) == 0]
    assert plan.suffices and plan.is_proven and plan.extents.any()
    assert plan.extents.tolist() == enough[(enough @ offer.costs).argmin()].tolist()


def test_a_search_cut_short_gives_the_same_sufficient_plan_unproven(monkeypatch):
    monkeypatch.setattr(plan_search, "BUDGET", 0)
    responses, offer = river(30, 366)
    offer = choices(offer.costs)
    plan, again = (cheapest_plan(responses, offer, 18) for _ in range(2))
    assert plan.suffices and not plan.is_proven
    assert 1 - 1e-5 < statistics(responses, plan.extents, 18).max() < 1
    assert plan.extents.tolist() == again.extents.tolist()


def test_what_the_solver_prints_is_not_shown(monkeypatch, capfd):
    solve = optimize.milp

    def talkative(*arguments, **options):
        os.write(1, b"chatter")
        return solve(*arguments, **options)

    monkeypatch.setattr(optimize, "milp", talkative)
    cheapest_plan(polynomial((2.0, {0: 0.8})), choices([1]), 0)
    os.write(1, b"table")
    assert capfd.readouterr().out == "table"


def test_a_missing_value_is_refused():
    with pytest.raises(ValueError, match="finite"):
        cheapest_plan(polynomial(([2.0, np.nan], {0: 0.8})), choices([1]), 1)


def test_many_measures_match_a_knapsack_solved_by_table():
    random = np.random.default_rng(0)
    gains, costs = random.integers(1, 30, 60), random.integers(10, 99, 60)
    least = np.append(0, np.full(400, np.inf))  # the cost of gaining at least 0, 1, 2...
    for gain, cost in zip(gains, costs, strict=True):
        least = np.minimum(least, least[np.maximum(np.arange(401) - gain, 0)] + cost)
    threshold = gains.sum() - 399.5
    responses = polynomial(*((gain / threshold, {m: 1}) for m, gain in enumerate(gains)))
    plan = cheapest_plan(responses, choices(costs, whole=True), 0)
    assert plan.suffices and plan.is_proven
    assert plan.extents @ costs == least[400]
