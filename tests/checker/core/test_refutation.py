"""The steps of a tree, on rows given outright: no step loses a solution, and none is free."""

import random
from itertools import product

import pytest

from certroute.checker import RejectedError
from certroute.checker.core import refutation
from certroute.checker.core.refutation import Row, Tree, combine


def rule(name, args):
    terms, rhs = args
    return Row(dict(enumerate(terms)), rhs, name == "=")


def after(*steps, box=((0, 3), (0, 3))):
    state = Tree(dict(enumerate(box)), rule)
    for name, *args in steps:
        state.apply(name, args)
    return state


def refusal(*steps):
    with pytest.raises(RejectedError) as caught:
        after().refute(list(steps))
    return str(caught.value)


def holds(row, point):
    return sum(c * point[j] for j, c in row.terms.items()) <= row.rhs


def test_only_an_equation_takes_a_negative_multiplier():
    rows = Row({0: 1, 1: 2}, 3), Row({1: 1}, 4, True)
    assert combine(zip(rows, (2, -3), strict=True), "sum") == Row({0: 2, 1: 1}, -6)
    assert combine([(rows[0], 0)], "sum").rhs == 0
    with pytest.raises(RejectedError, match=r"^sum: multiplier: -1 is below 0$"):
        combine([(rows[0], -1)], "sum")


def test_a_sum_of_equations_is_no_equation_once_rounded():
    steps = ["=", [2, 0], 3], ["round", [0], [1], 2], ["leaf", [1], [-1]]
    assert refusal(*steps) == "tree step 2: sum: multiplier: -1 is below 0"


def test_rounding_goes_down_on_both_sides():
    assert after(["<=", [5, -5], -1], ["round", [0], [1], 3]).rows[1] == Row({0: 1, 1: -2}, -1)
    assert after(["<=", [1, 2], 5], ["round", [0], [1], 2]).rows[1] == Row({1: 1}, 2)
    assert after(["<=", [1, 2], 5], ["round", [0], [2], 1]).rows[1] == Row({0: 2, 1: 4}, 10)


def test_rounding_refutes_an_odd_sum_of_even_terms():
    halves = ["round", [0], [1], 2], ["round", [0], [-1], 2]
    assert after(["=", [2, 2], 3], *halves).apply("leaf", [[1, 2], [1, 1]])
    assert refusal(["=", [2, 2], 4], *halves, ["leaf", [1, 2], [1, 1]]).endswith("slack is 0")


def test_the_bounds_of_a_variable_are_those_in_force():
    state = after(["upper", 0], ["lower", 0], ["upper", 7], ["lower", 7], box=[(1, 2)])
    assert state.rows == [Row({0: 1}, 2), Row({0: -1}, -1), Row({}, 0), Row({}, 0)]


@pytest.mark.parametrize("seed", range(10))
def test_a_fixing_leaves_the_least_box_around_the_solutions(seed):
    rng = random.Random(seed)
    for _ in range(30):
        box = [sorted(rng.choices(range(5), k=2)) for _ in range(3)]
        row = [rng.choices(range(-4, 5), k=3), rng.randint(-6, 8)]
        state = after(["branch", [], [], 0], ["<=", *row], ["fix", [1], [1]], box=map(tuple, box))
        ranges = (range(low, high + 1) for low, high in box)
        points = [p for p in product(*ranges) if holds(rule("<=", row), p)]
        assert state.empty == (not points)
        if points:
            assert list(state.box.values()) == [(min(x), max(x)) for x in zip(*points, strict=True)]


def test_the_two_branches_part_the_integers():
    state = after(["branch", [0, 9], [2, 1], 3])
    assert (state.rows, state.box[0]) == ([Row({0: 2}, 3)], (0, 1))
    state.apply("<=", [[], -1])
    assert not state.apply("leaf", [[1], [1]])
    assert (state.rows, state.box[0]) == ([Row({0: -2}, -4)], (2, 3))


def test_a_fixing_ends_with_its_subtree_and_no_sooner():
    inner = ["branch", [1], [1], 0], ["<=", [1, 0], 0], ["fix", [2], [1]], ["<=", [], -1]
    state = after(["branch", [0], [1], 2], *inner)
    assert state.box == {0: (0, 0), 1: (0, 0)}
    state.apply("leaf", [[3], [1]])
    assert state.box == {0: (0, 2), 1: (1, 3)}


def test_an_empty_box_stays_empty_below_and_not_beside():
    below = ["branch", [0], [1], -1], ["branch", [1], [1], 1], ["leaf", [], []], ["leaf", [], []]
    assert after(*below).empty is False
    assert refusal(*below, ["leaf", [], []]).startswith("tree step 4: the leaf is no contradiction")


def test_the_root_drops_just_the_variables_fixed_at_zero():
    steps = ["<=", [1, 1, 1], 9], ["<=", [2, -1, 0], -2], ["fix", [1], [1]]
    state = after(*steps, box=[(0, 1), (0, 2), (0, 1)])
    assert state.box == {1: (2, 2), 2: (0, 1)}
    assert state.rows[0] == Row({1: 1, 2: 1}, 9)
    assert (state.held, state.trail) == (4, [])


@pytest.mark.parametrize(
    ("step", "why"),
    [
        ([], "step: expected [name, ...]"),
        ([0], "step: expected [name, ...]"),
        ("leaf", "step: expected a list, found 'leaf'"),
        (["leaf", []], "leaf: expected 2 entries, found 1"),
        (["fix", [], [], 1], "fix: expected 2 entries, found 3"),
        (["round", [], []], "round: expected 3 entries, found 2"),
        (["upper"], "upper: expected 1 entries, found 0"),
        (["branch", [], []], "branch: expected 3 entries, found 2"),
        (["leaf", 0, []], "rows: expected a list, found 0"),
        (["leaf", [-1], [1]], "row in scope: -1 is below 0"),
        (["leaf", [1], [1]], "row in scope: 1 is above 0"),
        (["leaf", [0], []], "multipliers: expected 1 entries, found 0"),
        (["leaf", [0], [True]], "sum: multiplier: expected an integer, found True"),
        (["round", [0], [1], 0], "divisor: 0 is below 1"),
        (["round", [0], [10**199], 1], "a rounded row has more than 200 digits"),
        (["lower", [0]], "variable: expected an integer, found a list"),
        (["branch", 0, [1], 0], "branch: expected a list, found 0"),
        (["branch", [0], [], 0], "branch: expected 1 entries, found 0"),
        (["branch", [{}], [1], 0], "variable: expected an integer, found a dict"),
        (["branch", [0], [0.5], 0], "coefficient: expected an integer, found 0.5"),
        (["branch", [0], [1], 0.5], "branch value: expected an integer, found 0.5"),
    ],
)
def test_a_malformed_step_is_named(step, why):
    assert refusal(["<=", [-10, 1], 1], step) == f"tree step 1: {why}"


def test_the_digits_of_a_right_side_are_limited_after_the_division():
    row = ["<=", [], 10**199]
    assert after(row, ["round", [0], [10], 2]).rows[1].rhs == 5 * 10**199
    assert refusal(row, ["round", [0], [20], 2]).endswith("more than 200 digits")


def test_steps_must_be_a_list_that_ends_with_the_last_leaf():
    closed = ["<=", [], -1], ["leaf", [0], [1]]
    after().refute(list(closed))
    assert refusal(*closed, ["upper", 0]) == "tree step 2: it follows the last leaf"
    assert refusal(["branch", [0], [1], 0]) == "tree: 2 branches have no leaf"
    with pytest.raises(RejectedError, match=r"^tree steps: expected a list"):
        after().refute(None)


def test_only_the_rows_in_scope_count_against_memory(monkeypatch):
    monkeypatch.setattr(refutation, "MAX_HELD", 6)
    row = ["<=", [1, 1], 9]
    subtree = ["branch", [], [], -1], row, row, ["leaf", [], []]
    assert after(row, *subtree, *subtree).held == 2
    assert refusal(*[row] * 4) == "tree step 3: the rows in scope have more than 6 terms"


@pytest.mark.parametrize(
    ("step", "cost"),
    [
        (["<=", [1] * 50, 99], 50 - 10),
        (["round", [0, 0], [0, 0], 1], 2 * 50 - 3 * 10),
        (["fix", [], []], 50 + 1 + 50 - 10),
    ],
)
def test_a_short_step_cannot_buy_long_work(monkeypatch, step, cost):
    monkeypatch.setattr(refutation, "WORK_PER_ENTRY", 10)
    monkeypatch.setattr(refutation, "FREE_WORK", 40 + 3 * cost)
    state = after(["<=", [1] * 50, 99], step, step, step, box=[(0, 1)] * 50)
    assert state.credit == 0
    with pytest.raises(RejectedError, match=r"^the proof takes too much work for its length$"):
        state.apply(step[0], step[1:])
