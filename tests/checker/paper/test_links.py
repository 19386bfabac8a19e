"""The links of a trace have the specified numbers, also with weights and limits other than 1."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError
from certroute.checker.paper import arborescences, grafting, spanning
from tests.checker.paper.test_traces import ALONE, BUSES, R1, R2, ROUTES
from tests.checker.samples import SQUARE
from tests.support import make_task

TASK = make_task("rvrp", BUSES.matrix, limit=2)
HALVES = R2 | {"unit": 2, "chains": R2["chains"] * 2}
SHARED = [R2["chains"][0], [1, [[2, 1], [3], [4]]], [2, [[5], [6]]]]
APART = {"chains": SHARED, "forest": [], "witnesses": [1, 2, 3, 4, 5, 6]}
DETOUR = [[0, 2, 1, 3, 4], [0, 5, 6]]


def test_weights_add_up_to_the_unit():
    grafting.confirm(TASK, HALVES, ROUTES, Fraction(2))


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"chains": [[1]]}, "chain: expected 2 entries, found 1"),
        ({"theta": [1]}, "theta: expected 2 entries, found 1"),
        ({"forest": [[1]]}, "forest edge: expected 2 entries, found 1"),
        ({"paths": [[[1]]]}, "crossing: expected 2 entries, found 1"),
        ({"chains": [[2, [[1, 2], [3], [5]]], [2, [[4, 6]]]]}, "regret is 42, above 4"),
        ({"forest": [[1, 2], [2, 4]]}, "the forest's cost is 21, above 18"),
        (APART | {"theta": [2, 3]}, "served to 1/2, below 2/3"),
        (APART | {"theta": [1, 2]}, "not crossed exactly once"),
        ({"paths": [[[1, 1], [1, 1]]]}, "do not lead outwards"),
        ({"paths": [[[1, 1], [5, 5], [6, 6]], [[3, 3], [4, 4]]]}, "regret is 20, above 12"),
        ({"grafted": [[0, 1, 3, 4, 2], [0, 5, 6]]}, "grafting is 40, above 2"),
    ],
)
def test_a_false_link_is_rejected_with_its_numbers(change, why):
    with pytest.raises(RejectedError, match=f"{why}$"):
        grafting.confirm(TASK, HALVES | change, ROUTES, Fraction(2))


def test_intervals_may_not_share_a_depth():
    with pytest.raises(RejectedError, match="intervals overlap"):
        grafting.confirm(make_task("rvrp", SQUARE), R2 | {"chains": [[1, [[1], [3]]]]}, [], 2)


@pytest.mark.parametrize(("limit", "most"), [(1, 4), (3, 2)])
def test_regret_pays_for_whole_buses(limit, most):
    task, routes = make_task("rvrp", BUSES.matrix, limit=limit), [ALONE[1], ALONE[0], *ALONE[2:]]
    with pytest.raises(RejectedError, match=f"routes is 6, above {most}$"):
        grafting.confirm(task, R2 | {"grafted": DETOUR}, routes, Fraction(2))


@pytest.mark.parametrize(
    ("groups", "arcs", "why"),
    [
        ([[2, 1, 3, 4]], [[0, 2], [2, 1], [1, 3], [3, 4]], "red length is 22, above 3"),
        ([[1], [2], [3], [4]], [[0, 1], [0, 2], [2, 3], [3, 4]], "excess is 10, above 4"),
    ],
)
def test_a_false_link_of_a_tree_is_rejected_with_its_numbers(groups, arcs, why):
    change = {"chains": [[1, groups], R1["chains"][1]], "trees": [arcs, R1["trees"][1]]}
    with pytest.raises(RejectedError, match=f"{why}$"):
        grafting.confirm(TASK, R1 | change, ROUTES, Fraction(2))


def test_stops_at_the_start_need_no_path_and_one_bus():
    trace = R2 | {"chains": [[1, [[1]]]], "forest": [[0, 1]], "witnesses": [], "paths": []}
    task = make_task("rvrp", [[0, 0], [0, 0]])
    grafting.confirm(task, trace | {"grafted": [[0, 1]]}, [[0, 1]], Fraction(1))


def test_the_tree_of_a_closed_path_leaves_out_the_return():
    tree = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "route": [0, 1, 2, 3, 0]}
    task, trace = make_task("tsp-path", SQUARE, end=0), {"kind": "spanning", "trees": [tree]}
    spanning.confirm(task, trace, [tree["route"]], Fraction(3))


def test_a_tree_may_give_three_pieces_under_a_regret_limit():
    tree = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "path": [0, 1, 2, 3], "regret": 2}
    leg = {"total": 1, "trees": [tree | {"pieces": [[0, 1], [0, 2], [0, 3]]}]}
    trace = {"kind": "arborescences", "block": 3, "legs": [leg]}
    arborescences.confirm(make_task("regret", SQUARE, limit=2), trace, [[0, 1]], Fraction(4))
