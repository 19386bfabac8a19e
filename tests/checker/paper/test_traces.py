"""A forgery for each link of the traces ``r1``, ``r2`` and ``spanning``."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError
from tests.checker.paper.cases import confirm
from tests.solvers.paper.routing_cases import manhattan
from tests.support import make_task

#   node     0       1        2        3        4        5         6
POINTS = [(0, 0), (10, 0), (10, 1), (20, 1), (30, 1), (-50, 0), (-51, 0)]
BUSES = make_task("rvrp", manhattan(POINTS), limit=1)
ROUTES = [[0, 1, 2, 3, 4], [0, 5, 6]]
R2 = {
    "kind": "r2",
    "theta": [1, 3],
    "unit": 1,
    "chains": [[1, [[1, 2], [3], [4]]], [1, [[5], [6]]]],
    "forest": [[1, 2]],
    "witnesses": [1, 3, 4, 5, 6],
    "paths": [[[1, 1], [3, 3], [4, 4]], [[5, 5], [6, 6]]],
    "grafted": ROUTES,
}
R1 = R2 | {
    "kind": "r1",
    "chains": [[1, [[1], [2], [3], [4]]], [1, [[5], [6]]]],
    "trees": [[[0, 1], [1, 2], [2, 3], [3, 4]], [[0, 5], [5, 6]]],
    "forest": [],
    "witnesses": [1, 2, 3, 4, 5, 6],
    "paths": [[[v, v] for v in route[1:]] for route in ROUTES],
}
ALONE = [[0, v] for v in range(1, 7)]


@pytest.mark.parametrize("trace", [R1, R2])
def test_an_honest_trace_is_confirmed_up_to_a_rounding_error(trace):
    confirm(BUSES, trace, ROUTES, Fraction(2) - Fraction(1, 10**7))
    with pytest.raises(RejectedError, match="the chains' weight K is 2, above"):
        confirm(BUSES, trace, ROUTES, Fraction(1999, 1000))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"theta": [1, 1]}, "theta is 1, not below 1"),
        ({"theta": [0, 1]}, "theta: 0 is below 1"),
        ({"unit": 0}, "unit: 0 is below 1"),
        ({"unit": 2}, "one unit is 1, above 0.5 .each stop's"),
        ({"trees": []}, "not part of the format"),
        ({"chains": [[2, [[1, 2], [3], [4]]], [1, [[5]]]]}, "one unit is 1, above 0 .each stop's"),
        ({"chains": [[-1, []], *R2["chains"]]}, "chain weight"),
        ({"chains": [[1, [[1], []]]]}, "an empty group"),
        ({"chains": [[1, [[1, 1]]]]}, "a repeat"),
        ({"chains": [[1, [[0], [1]]]]}, "a repeat"),
        ({"chains": [[1, [[1, 3], [2]]]]}, "intervals overlap"),
        (
            {"chains": [[1, [[1, 2], [3], [5]]], [1, [[4, 6]]]]},
            "the sentinels' weighted regret is 42",
        ),
        ({"forest": [[1, 2], [2, 1]]}, "a cycle"),
        ({"forest": [[1, 2], [2, 3]]}, "the forest's cost is 11, above 9"),
        ({"witnesses": [1, 3, 4, 5]}, "one for each component"),
        ({"witnesses": [1, 2, 3, 4, 5, 6]}, "one for each component"),
        ({"witnesses": [0, 1, 3, 4, 5, 6]}, "one for each component"),
        (
            {"forest": [], "witnesses": [1, 2, 3, 4, 5, 6]},
            "theta is ~0.33333333, above 0 .each witness",
        ),
        ({"paths": [[]] * 7}, "the number of paths is 7, above 6"),
        ({"paths": [[[1, 3]]]}, "no crossing"),
        ({"paths": [[[0, 0]]]}, "no crossing"),
        ({"paths": [[[3, 3], [1, 1]]]}, "do not lead outwards"),
        ({"paths": R2["paths"][:1]}, "not crossed exactly once"),
        ({"paths": [*R2["paths"], [[6, 6]]]}, "not crossed exactly once"),
        ({"paths": [[[1, 1], [3, 3], [4, 4], [5, 5], [6, 6]]]}, "paths' regret is 62, above 6"),
        ({"grafted": ROUTES[:1]}, "grafted: expected 2"),
        ({"grafted": ROUTES[::-1]}, "leaves its path"),
        ({"grafted": [[], [0, 5, 6]]}, "leaves its path"),
        ({"grafted": [[0, 1, 3, 4, 2], [0, 5, 6]]}, "the regret after grafting is 40, above 2"),
        ({"grafted": [[0, 2, 1, 3, 4], [0, 5, 6]]}, "not the pieces of the grafted paths"),
    ],
)
def test_a_false_link_of_steps_a1_to_a7_is_rejected(change, reason):
    with pytest.raises(RejectedError, match=reason):
        confirm(BUSES, R2 | change, ROUTES, Fraction(2))


def test_one_bus_for_each_stop_is_no_splitting():
    with pytest.raises(RejectedError, match="R is 1, not below 0"):
        confirm(BUSES, R2, ALONE, Fraction(2))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"trees": R1["trees"][:1]}, "trees: expected 2"),
        ({"trees": R1["trees"][::-1]}, "tree: it lacks node"),
        ({"trees": [R1["trees"][0], [[0, 5], [0, 6]]]}, "weighted excess is 50, above 2"),
        ({"chains": R2["chains"]}, "each path's red length is 1, above 0"),
        ({"chains": [[1, [[1], [3, 2], [4]]], R1["chains"][1]]}, "twice its tree's excess"),
    ],
)
def test_a_false_link_from_trees_to_chains_is_rejected(change, reason):
    with pytest.raises(RejectedError, match=reason):
        confirm(BUSES, R1 | change, ROUTES, Fraction(2))


def test_a_trace_of_buses_needs_a_stop():
    with pytest.raises(RejectedError, match="1 is below 2"):
        confirm(make_task("rvrp", [[0]]), R2, ROUTES, Fraction(2))


PATH = make_task("tsp-path", manhattan([(0, 0), (2, 1), (4, 0), (6, 0)]))
TREE = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "route": [0, 1, 2, 3]}


def test_an_honest_spanning_trace_is_confirmed():
    trace = {"kind": "spanning", "trees": [TREE]}
    confirm(PATH, trace, [[0, 1, 2, 3]], Fraction(2))


@pytest.mark.parametrize(
    ("trees", "route", "reason"),
    [
        ([], [0, 1, 2, 3], "there is no tree"),
        (
            [TREE | {"arcs": [[0, 2], [2, 1], [2, 3]], "route": [0, 2, 1, 3]}],
            [0, 1, 2, 3],
            "none of",
        ),
        ([TREE | {"weight": 0}], [0, 1, 2, 3], "tree weight"),
        ([TREE], [0, 2, 1, 3], "the answer's regret.* is 6, above 2"),
        ([TREE | {"route": [0, 2, 3]}], [0, 1, 2, 3], "1 missing"),
        ([TREE | {"arcs": [[0, 2], [2, 3]]}], [0, 1, 2, 3], "does not cover its tree"),
        ([TREE | {"route": [0, 2, 1, 3]}], [0, 1, 2, 3], "twice its tree's excess"),
        ([TREE, TREE | {"arcs": [[0, 1], [0, 2], [2, 3]]}], [0, 1, 2, 3], "excess is 2.5"),
    ],
)
def test_a_false_link_of_theorem_6_1_is_rejected(trees, route, reason):
    with pytest.raises(RejectedError, match=reason):
        confirm(PATH, {"kind": "spanning", "trees": trees}, [route], Fraction(2))
