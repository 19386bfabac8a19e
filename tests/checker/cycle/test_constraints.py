"""Missing roads and side constraints in the cycle model, and proofs that there is no route."""

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.cycle.tree import open_model, prove, prove_none
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import NoSolution
from tests.checker.samples import SQUARE, reason, tree
from tests.support import make_task

STAR = [[0, 1, 1, 1], [1, 0, None, None], [1, None, 0, None], [1, None, None, 0]]
NO_CYCLE = [["degree", 0], ["leaf", [0], [-1]]]  # on two nodes
OVERLOAD = [["load"], ["leaf", [0], [1]]]


def seats(limit, *loads):
    return {"limit": limit, "loads": list(loads), "scale": 1}


def no_route(task, bound, steps):
    return assemble(task, NoSolution(tree(bound, steps) | {"kind": "no-route"}))


def test_a_missing_road_has_no_variable():
    box = open_model(make_task("tour", STAR, limit=10**30), tree(0))[0].box
    assert sorted(box) == [0, 1, 2, 3, 5, 6, 7]


def test_the_rows_of_stays_and_loads_are_those_that_the_format_specifies():
    line = [[0, 2, None], [2, 0, 3], [None, 3, 0]]
    task = make_task("regret", line, limit=9, stays=[0, 4, 6], capacity=seats(8, 0, 1, 7))
    model = open_model(task, tree(0))[0]
    # The direct trip to node 2 is 5, by way of node 1 and without its stay.
    assert model.row("length", [])[:2] == ({1: 4, 2: 6, 5: 2, 7: 0, 10: 3, 11: -6, 15: -11}, 9)
    assert model.row("load", [])[:2] == ({0: 0, 1: 1, 2: 7}, 8)


def test_a_required_stop_begins_fixed():
    box = open_model(make_task("tour", SQUARE, required=[2]), tree(0))[0].box
    assert [box[v][0] for v in range(4)] == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("side", "best"),
    [
        ({"stays": [0, 1]}, 6),
        ({"stays": [0, 2]}, 1),
        ({"capacity": seats(3, 0, 3)}, 6),
        ({"capacity": seats(3, 0, 4)}, 1),
        ({"required": [1]}, 6),
        ({"required": [1], "stays": [0, 2]}, -1),
    ],
)
def test_a_trip_out_and_back_counts_if_it_meets_the_constraints(side, best):
    task = make_task("tour", [[0, 2], [2, 0]], [1, 5], 5, **side)
    assert prove(task, tree(-1, NO_CYCLE)) == best


def test_a_trip_needs_the_road_back():
    steps = [["degree", 0], ["leaf", [0], [-1]]]
    task = make_task("tour", [[0, 2], [None, 0]], [1, 5], 99)
    assert prove(task, tree(0, steps, directed=True)) == 1


def test_reach_counts_stays_and_skips_missing_roads():
    task = make_task("tour", STAR, limit=9, stays=[0, 3, 0, 0])
    open_model(task, tree(0, reach=[[0, 4, 1, 1]] * 2))
    with pytest.raises(RejectedError, match="a shorter way leaves node 0"):
        open_model(task, tree(0, reach=[[0, 5, 1, 1], [0, 4, 1, 1]]))
    with pytest.raises(RejectedError, match="node 1 is nearer to the end"):
        open_model(task, tree(0, reach=[[0, 4, 1, 1], [0, 5, 1, 1]]))


def crowded(limit):
    return make_task("tour", SQUARE, limit=9, capacity=seats(limit, 0, 2, 2, 0), required=[1, 2])


def test_required_stops_that_overload_the_vehicle_leave_no_route():
    verdict = check(no_route(crowded(3), -1, OVERLOAD))
    assert verdict.verdict == "infeasible"
    assert verdict.reason.startswith("no route visits all 2 required stops and keeps within")


@pytest.mark.parametrize(
    ("limit", "bound", "steps", "why"),
    [
        (4, -1, OVERLOAD, "the leaf is no contradiction: its slack is 0"),
        (4, -1, [["load"], ["leaf", [0], [-1]]], "multiplier: -1 is below 0"),
        (4, -1, [["load", 3]], "load: expected 0 entries, found 1"),
        (4, -1, [["detour", [0]]], "detour: the start's side holds 1, above -1"),
        (4, 4, [["better"], ["leaf", [0], [1]]], "no-route: a route may have the value 4"),
    ],
)
def test_a_feasible_instance_is_not_proved_infeasible(limit, bound, steps, why):
    assert reason(no_route(crowded(limit), bound, steps)).endswith(why)


def test_a_route_worth_nothing_is_still_a_route():
    task = make_task("tour", [[0, 2], [2, 0]], [0, 0], 4, required=[1])
    assert reason(no_route(task, -1, NO_CYCLE)) == "no-route: a route may have the value 0"


def test_no_path_visits_all_of_a_star():
    task, steps = make_task("tsp-path", STAR), [["degree", 1], ["leaf", [0], [-1]]]
    assert prove_none(task, tree(4, steps)).startswith("no route along the roads")
    assert reason(no_route(task, 3, steps)) == "no-route: a route may have the value 3"


def test_a_bound_on_a_paths_length_does_not_rule_out_longer_ones():
    task = make_task("tsp-path", [[0, 2], [2, 0]], end=0)
    assert reason(no_route(task, 99, NO_CYCLE)) == "no-route: a route may have the value 4"


def test_the_kinds_do_not_stand_in_for_each_other():
    certificate = no_route(crowded(3), -1, OVERLOAD)
    assert "no proof that none" in reason(certificate | {"proof": tree(-1, OVERLOAD)})
    plain = no_route(make_task("p2p", SQUARE), -1, [["leaf", [], []]])
    assert reason(plain | {"version": 1}) == "proof: unknown kind 'no-route'"


def test_the_model_of_one_route_says_nothing_of_fleets():
    task = make_task("tour", SQUARE, capacity=seats(3, 0, 2, 2, 0), required=[1, 2], vehicles=2)
    assert "does not cover" in reason(no_route(task, -1, OVERLOAD))


def test_what_has_no_route_has_none_with_windows():
    windows = {"rule": "start", "opens": [0] * 4, "closes": [9] * 4}
    side = {"capacity": seats(3, 0, 2, 2, 0), "required": [1, 2], "windows": windows}
    assert check(no_route(make_task("tour", SQUARE, **side), -1, OVERLOAD)).verdict == "infeasible"
