"""A forgery for each link of the traces ``r1``, ``r2`` and ``spanning``."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError
from certroute.checker.paper import grafting, spanning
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
}
ALONE = [[0, v] for v in range(1, 7)]


@pytest.mark.parametrize("trace", [R1, R2])
def test_an_honest_trace_is_confirmed_up_to_a_rounding_error(trace):
    grafting.confirm(BUSES, trace, ROUTES, Fraction(2) - Fraction(1, 10**7))
    with pytest.raises(RejectedError, match="the chains' weight is 2, above"):
        grafting.confirm(BUSES, trace, ROUTES, Fraction(1999, 1000))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"theta": [1, 1]}, "theta is 1, not below 1"),
        ({"theta": [0, 1]}, "theta: 0 is below 1"),
        ({"unit": 0}, "unit: 0 is below 1"),
        ({"unit": 2}, "a stop is held by 1 of 2"),
        ({"trees": []}, "not part of the format"),
        ({"chains": [[1, [[1, 2], [3], [4]]]]}, "a stop is held by 0 of 1"),
        ({"chains": [[-1, []], *R2["chains"]]}, "chain weight"),
        ({"chains": [[1, [[1], []]]]}, "an empty group"),
        ({"chains": [[1, [[1, 1]]]]}, "a repeat"),
        ({"chains": [[1, [[0], [1]]]]}, "a repeat"),
        ({"chains": [[1, [[1, 3], [2]]]]}, "intervals overlap"),
        ({"chains": [[1, [[1, 2], [3], [5]]], [1, [[4, 6]]]]}, "the sentinels' regret is 42"),
        ({"forest": [[1, 2], [2, 1]]}, "a cycle"),
        ({"forest": [[1, 2], [2, 3]]}, "the forest's cost is 11, above 9"),
        ({"witnesses": [1, 3, 4, 5]}, "one for each component"),
        ({"witnesses": [1, 2, 3, 4, 5, 6]}, "one for each component"),
        ({"witnesses": [0, 1, 3, 4, 5, 6]}, "one for each component"),
        ({"forest": [], "witnesses": [1, 2, 3, 4, 5, 6]}, "witness 3: served to 0, below 1/3"),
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
        grafting.confirm(BUSES, R2 | change, ROUTES, Fraction(2))


def test_more_pieces_than_the_regret_pays_for_are_rejected():
    with pytest.raises(RejectedError, match="the number of routes is 6, above 2"):
        grafting.confirm(BUSES, R2, ALONE, Fraction(2))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"trees": R1["trees"][:1]}, "trees: expected 2"),
        ({"trees": R1["trees"][::-1]}, "tree: it lacks node"),
        ({"trees": [R1["trees"][0], [[0, 5], [0, 6]]]}, "weighted excess is 50, above 2"),
        ({"chains": R2["chains"]}, "a path's red length is 1, above 0"),
        ({"chains": [[1, [[1], [3, 2], [4]]], R1["chains"][1]]}, "twice the tree's excess"),
    ],
)
def test_a_false_link_from_trees_to_chains_is_rejected(change, reason):
    with pytest.raises(RejectedError, match=reason):
        grafting.confirm(BUSES, R1 | change, ROUTES, Fraction(2))


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (make_task("regret", BUSES.matrix), "does not apply to regret"),
        (make_task("rvrp", [[0]]), "1 is below 2"),
        (make_task("rvrp", [[0] * 401] * 401), "401 is above 400"),
    ],
)
def test_a_trace_of_buses_needs_a_task_that_fits(task, reason):
    with pytest.raises(RejectedError, match=reason):
        grafting.confirm(task, R2, ROUTES, Fraction(2))


PATH = make_task("tsp-path", manhattan([(0, 0), (2, 1), (4, 0), (6, 0)]))
TREE = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "route": [0, 1, 2, 3]}


def test_an_honest_spanning_trace_is_confirmed():
    trace = {"kind": "spanning", "trees": [TREE]}
    spanning.confirm(PATH, trace, [[0, 1, 2, 3]], Fraction(2))
    with pytest.raises(RejectedError, match="does not apply to rvrp"):
        spanning.confirm(BUSES, trace, ROUTES, Fraction(2))


@pytest.mark.parametrize(
    ("trees", "route", "reason"),
    [
        ([], [0, 1, 2, 3], "there is no tree"),
        ([TREE | {"weight": 0}], [0, 1, 2, 3], "tree weight"),
        ([TREE], [0, 2, 1, 3], "the answer's regret.* is 6, above 2"),
        ([TREE | {"route": [0, 2, 3]}], [0, 1, 2, 3], "1 missing"),
        ([TREE | {"arcs": [[0, 2], [2, 3]]}], [0, 1, 2, 3], "does not cover its tree"),
        ([TREE | {"route": [0, 2, 1, 3]}], [0, 1, 2, 3], "twice the tree's excess"),
        ([TREE, TREE | {"arcs": [[0, 1], [0, 2], [2, 3]]}], [0, 1, 2, 3], "excess is 5/2"),
    ],
)
def test_a_false_link_of_theorem_6_1_is_rejected(trees, route, reason):
    with pytest.raises(RejectedError, match=reason):
        spanning.confirm(PATH, {"kind": "spanning", "trees": trees}, [route], Fraction(2))
