from types import SimpleNamespace

import numpy as np
import pytest

from certroute import InputError, Instance
from certroute.strategies import (
    Sample,
    assert_as_claimed,
    assert_feasible,
    assert_optimal,
    assert_within_factor,
    optimum,
)

LINE = [[abs(a - b) for b in (0, 1, -2, 5)] for a in (0, 1, -2, 5)]
TOUR = Sample.of("tour", LINE, [0, 2, 4, 9], budget=6)
BUSES = Sample.of("rvrp", LINE, regret=0)


@pytest.mark.parametrize(
    "answer",
    [
        [0, 1, 2, 0],
        [(0, 2, 1, 0)],
        np.array([0, 1, 2, 0]),
        np.array([[0, 1, 2, 0]], dtype=np.uint8),
        {"routes": [[0, 1, 2, 0]], "value": 6.0, "bound": "6.5", "optimal": np.True_},
        SimpleNamespace(routes=[[0, 1, 2, 0]], value=6),
    ],
)
def test_an_answer_may_take_many_forms(answer):
    assert assert_within_factor(TOUR, answer, 1) == 1


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([0, 3, 0], "length 10 against a budget of 6, over by 4"),
        ([0, 1], "ends at 1, not at 0"),
        ([0, 1, 1, 0], "node 1 comes twice"),
        ([0, -1, 0], "no node -1"),
        ([0, True, 0], "no node 'True'"),
        ([0, 1.5, 0], "no node '1.5'"),
        ([], "expected 1, found 0"),
        (None, "no solution exists, but one does"),
        ("0 1 0", "is no answer"),
        ([[0, 1, 0], 7], "is no answer"),
        ({"tour": [0, 0]}, "it has no routes"),
        ({"routes": [0, 0], "value": float("nan")}, "is no answer"),
        ({"routes": [0, 0], "optimal": "no"}, "neither true nor false"),
        ({"routes": [0, 1, 0], "value": 3}, "has value 2, not 3"),
    ],
)
def test_a_wrong_answer_is_told_what_is_wrong(answer, message):
    with pytest.raises(AssertionError, match=message):
        assert_feasible(TOUR, answer)


@pytest.mark.parametrize(
    ("instance", "answer", "message"),
    [
        (TOUR, {"routes": [0, 1, 0], "optimal": True}, r"optimality is false.*2, 0\] has 6"),
        (TOUR, {"routes": [0, 1, 0], "bound": 5}, "the bound 5 is false"),
        (BUSES, {"routes": [[0, 1], [0, 2], [0, 3]], "bound": 3}, "the bound 3 is false"),
    ],
)
def test_a_false_claim_is_refuted_by_a_better_solution(instance, answer, message):
    assert_as_claimed(instance, answer["routes"])
    with pytest.raises(AssertionError, match=message):
        assert_as_claimed(instance, answer)


@pytest.mark.parametrize(
    ("instance", "answer", "ratio"), [(TOUR, [0, 1, 0], 3), (BUSES, [[0, 1], [0, 2], [0, 3]], 1.5)]
)
def test_a_factor_holds_exactly_up_to_the_ratio(instance, answer, ratio):
    assert assert_within_factor(instance, answer, ratio) == ratio
    with pytest.raises(AssertionError, match="not within"):
        assert_within_factor(instance, answer, ratio - 1e-9)
    with pytest.raises(AssertionError, match="not optimal"):
        assert_optimal(instance, answer)


def test_no_reward_is_within_no_factor_of_some():
    with pytest.raises(AssertionError, match="has value 0"):
        assert_within_factor(TOUR, [0, 0], 10**9)


def test_a_factor_below_one_is_a_mistake_of_the_caller():
    with pytest.raises(InputError, match="at least 1"):
        assert_within_factor(TOUR, [0, 0], 0.5)


def test_an_unused_bus_does_not_count():
    assert assert_within_factor(BUSES, [[0], [0, 1, 3], [0, 2]], 1) == 1


def test_only_no_solution_is_right_when_the_end_is_out_of_reach():
    instance = Sample.of("p2p", LINE, budget=4, end=3)
    assert optimum(instance) is None
    assert_optimal(instance, None)
    with pytest.raises(AssertionError, match="over by 1"):
        assert_feasible(instance, [0, 3])


def test_any_instance_is_judged_in_its_own_ids_and_units():
    matrix = [[0, 0.1], [0.2, 0]]
    instance = Instance.from_matrix(matrix, [0, 0.5], ids=["home", "pier"], budget=0.3)
    assert optimum(instance) == 0.5
    assert_optimal(instance, ["home", "pier", "home"])
