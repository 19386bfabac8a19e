"""The links of a trace have the specified numbers, also with weights and limits other than 1."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError
from tests.checker.paper.cases import confirm
from tests.checker.paper.test_traces import ALONE, BUSES, R1, R2, ROUTES
from tests.checker.samples import SQUARE
from tests.support import make_task

TASK = make_task("rvrp", BUSES.matrix, limit=2)
HALVES = R2 | {"unit": 2, "chains": R2["chains"] * 2}
SHARED = [R2["chains"][0], [1, [[2, 1], [3], [4]]], [2, [[5], [6]]]]
APART = {"chains": SHARED, "forest": [], "witnesses": [1, 2, 3, 4, 5, 6]}
DETOUR = [[0, 2, 1, 3, 4], [0, 5, 6]]


def test_weights_add_up_to_the_unit():
    confirm(TASK, HALVES, ROUTES, Fraction(2))


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"chains": [[1]]}, "chain: expected 2 entries, found 1"),
        ({"theta": [1]}, "theta: expected 2 entries, found 1"),
        ({"forest": [[1]]}, "forest edge: expected 2 entries, found 1"),
        ({"paths": [[[1]]]}, "crossing: expected 2 entries, found 1"),
        ({"chains": [[2, [[1, 2], [3], [5]]], [2, [[4, 6]]]]}, "regret is 42, above 4"),
        ({"forest": [[1, 2], [2, 4]]}, "the forest's cost is 21, above 18"),
        (APART | {"theta": [2, 3]}, "theta is ~0.66666667, above 0.5"),
        (APART | {"theta": [1, 2]}, "not crossed exactly once"),
        ({"paths": [[[1, 1], [1, 1]]]}, "do not lead outwards"),
        ({"paths": [[[1, 1], [5, 5], [6, 6]], [[3, 3], [4, 4]]]}, "regret is 20, above 12"),
        ({"grafted": [[0, 1, 3, 4, 2], [0, 5, 6]]}, "grafting is 40, above 2"),
    ],
)
def test_a_false_link_is_rejected_with_its_numbers(change, why):
    with pytest.raises(RejectedError, match=rf"{why}($| \()"):
        confirm(TASK, HALVES | change, ROUTES, Fraction(2))


def test_intervals_may_not_share_a_depth():
    with pytest.raises(RejectedError, match="intervals overlap"):
        confirm(make_task("rvrp", SQUARE), R2 | {"chains": [[1, [[1], [3]]]]}, [], 2)


@pytest.mark.parametrize(("limit", "regret"), [(2, 2), (3, 2)])
def test_a_path_is_cut_only_where_its_regret_would_pass_the_limit(limit, regret):
    task, routes = make_task("rvrp", BUSES.matrix, limit=limit), [ALONE[1], ALONE[0], *ALONE[2:]]
    with pytest.raises(RejectedError, match=f"R is {limit}, not below {regret} "):
        confirm(task, R2 | {"grafted": DETOUR}, routes, Fraction(2))


def test_a_route_may_not_run_on_from_one_grafted_path_into_the_next():
    with pytest.raises(RejectedError, match="not the pieces of the grafted paths"):
        confirm(TASK, R2, [list(range(7))], Fraction(2))


def test_chains_whose_edges_cannot_fit_the_length_row_are_rejected():
    trace = R2 | {"chains": [[2, [[1, 2, 3, 4, 5, 6]]]]}
    with pytest.raises(RejectedError, match=r"limit on the edge length is 36, above 6\.00006"):
        confirm(TASK, trace, ROUTES, Fraction(2))


@pytest.mark.parametrize(("theta", "whole"), [([1, 3], True), ([1, 2], False), ([99, 100], False)])
@pytest.mark.parametrize("trace", [R1, R2])
def test_theta_must_give_the_factor_for_the_chain_to_be_whole(trace, theta, whole):
    broken = confirm(TASK, trace | {"theta": theta}, ROUTES, Fraction(2))
    assert broken == [f"that limit, at theta {Fraction(*theta)},"] * (not whole)


@pytest.mark.parametrize(
    ("groups", "arcs", "why"),
    [
        ([[2, 1, 3, 4]], [[0, 2], [2, 1], [1, 3], [3, 4]], "red length is 22, above 3"),
        ([[1], [2], [3], [4]], [[0, 1], [0, 2], [2, 3], [3, 4]], "excess is 10, above 4"),
    ],
)
def test_a_false_link_of_a_tree_is_rejected_with_its_numbers(groups, arcs, why):
    change = {"chains": [[1, groups], R1["chains"][1]], "trees": [arcs, R1["trees"][1]]}
    with pytest.raises(RejectedError, match=rf"{why}($| \()"):
        confirm(TASK, R1 | change, ROUTES, Fraction(2))


def test_stops_at_the_start_need_no_path_and_one_bus():
    trace = R2 | {"chains": [[1, [[1]]]], "forest": [[0, 1]], "witnesses": [], "paths": []}
    task = make_task("rvrp", [[0, 0], [0, 0]])
    confirm(task, trace | {"grafted": [[0, 1]]}, [[0, 1]], Fraction(1))


def test_the_tree_of_a_closed_path_leaves_out_the_return():
    tree = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "route": [0, 1, 2, 3, 0]}
    task, trace = make_task("tsp-path", SQUARE, end=0), {"kind": "spanning", "trees": [tree]}
    confirm(task, trace, [tree["route"]], Fraction(3))


def test_a_tree_may_give_three_pieces_under_a_regret_limit():
    tree = {"weight": 1, "arcs": [[0, 1], [1, 2], [2, 3]], "path": [0, 1, 2, 3], "regret": 2}
    leg = {"total": 1, "trees": [tree | {"pieces": [[0, 1], [0, 2], [0, 3]]}]}
    trace = {"kind": "arborescences", "block": 3, "legs": [leg]}
    confirm(make_task("regret", SQUARE, limit=2), trace, [[0, 1]], Fraction(3))
