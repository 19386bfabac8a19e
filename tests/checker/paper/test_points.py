"""A proof's point: each row of each LP has a forgery that only it catches."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError
from certroute.checker.paper.ledger import Ledger
from certroute.checker.paper.theorems import THEOREMS
from tests.solvers.paper.routing_cases import manhattan
from tests.support import make_task

#                  0       1       2       3       4
LINE = manhattan([(0, 0), (2, 0), (3, 0), (4, 0), (9, 0)])
PATH = [[0, 1, 2], [1, 2, 2], [2, 3, 2]]


def value(kind, task, point, **duals):
    return THEOREMS[kind].point(task, {"point": point, **duals}, Ledger()).value


def block(*legs, via=3, unit=2):
    return {"block": via, "unit": unit, "legs": list(legs)}


ROOTED = make_task("rooted", LINE, [7, 1, 10, 100, 1000], 5)


def test_a_node_counts_as_far_as_flow_reaches_it_and_not_by_what_enters():
    assert value("blocks", ROOTED, block(PATH)) == 111
    assert value("blocks", ROOTED, block([[0, 3, 2], [1, 2, 1], [2, 1, 1]])) == 100
    assert value("blocks", ROOTED, block([[0, 3, 2], [3, 2, 1]])) == 105


@pytest.mark.parametrize(
    ("point", "why"),
    [
        (block(PATH, via=0), "not a client's"),
        (block(PATH, unit=0), "unit: 0 is below 1"),
        (block(PATH, unit=1), "block's node is 2, not 1"),
        (block(PATH, unit=4), "block's node is 0.5, not 1"),
        (block(PATH, PATH), "legs: expected 1"),
        (block([]), "not all of a preflow reaches 4"),
        (block([[0, 3, 1], [0, 1, 1]]), "not all of a preflow reaches 4"),
        (block([[0, 1, 2], [2, 3, 2], [3, 2, 2]]), "not all of a preflow reaches 4"),
        (block([[0, 1, 2], [1, 2, 1], [1, 3, 2]]), "more leaves a node than enters it"),
        (block([*PATH, [3, 4, 1]]), "a node that its block excludes"),
        (block([*PATH, [3, 0, 1]]), "a node that its block excludes"),
        (block([[0, 3, 2], [3, 1, 2]]), "cost is 6, above 5"),
        (block([*PATH, [3, 1, -1]]), "amount: -1 is below 1"),
        (block([*PATH, [3, 3, 1]]), "a loop, or a repeat"),
        (block([*PATH, PATH[0]]), "a loop, or a repeat"),
        (block([[0, 3, 2]] * 151), "arcs: 151 is above 150"),
    ],
)
def test_a_point_outside_its_block_is_rejected(point, why):
    with pytest.raises(RejectedError, match=why):
        value("blocks", ROOTED, point)


def test_two_legs_count_their_node_once_share_the_limit_and_end_at_it():
    task, back = make_task("p2p", LINE, ROOTED.rewards, 10), [[4, 3, 2]]
    assert value("blocks", task, block(PATH, back)) == 111
    with pytest.raises(RejectedError, match="cost is 11, above 10"):
        value("blocks", task, block(PATH, [[4, 2, 2], [2, 3, 2]]))
    with pytest.raises(RejectedError, match="an arc leaves the node at which its flow ends"):
        value("blocks", task, block([[0, 3, 2], [3, 2, 1]], back))


BUSES = make_task("rvrp", manhattan([(0, 0), (5, 0), (5, 1), (-4, 0)]), limit=1)
PREFLOWS = [[2, [[0, 1, 2], [1, 2, 2]]], [3, [[0, 3, 3]]]]


def test_the_value_of_a_point_of_r1_is_its_preflows_weight():
    assert value("r1", BUSES, {"unit": 2, "preflows": PREFLOWS}) == Fraction(5, 2)


@pytest.mark.parametrize(
    ("unit", "preflows", "why"),
    [
        (3, PREFLOWS, r"one unit is 1, above ~0\.6666"),
        (2, PREFLOWS[:1], "one unit is 1, above 0 "),
        (2, [[1, [[0, 2, 2], [2, 1, 2]]], PREFLOWS[1]], "last stop, is 2, above 1"),
        (2, [*PREFLOWS, [0, []]], "not all of a preflow reaches 1"),
    ],
)
def test_a_point_outside_r1_is_rejected(unit, preflows, why):
    with pytest.raises(RejectedError, match=why):
        value("r1", BUSES, {"unit": unit, "preflows": preflows})


R2 = {"unit": 1, "chains": [[1, [[1, 2]]], [1, [[3]]]], "edges": [[1, 2, 1]]}


def test_the_value_of_a_point_of_r2_is_its_chains_weight():
    assert value("r2", BUSES, R2) == 2


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"edges": []}, "above 0 .the flow that joins each stop"),
        ({"edges": [[2, 1, 1]]}, "the lower node does not come first"),
        ({"edges": [[0, 2, 1]]}, "edge length is 6, above 3"),
        ({"chains": R2["chains"][:1]}, "above 0 .each stop's assignment"),
        ({"chains": [[1, [[3], [1, 2]]]]}, "regret is 8, above 1"),
    ],
)
def test_a_point_outside_r2_is_rejected(change, why):
    with pytest.raises(RejectedError, match=why):
        value("r2", BUSES, R2 | change)


ROUTE = [[0, 1, 1], [1, 2, 1], [2, 3, 1], [3, 4, 1]]
STAR = [[0, v, 1] for v in range(1, 5)]


def spanning(form, arcs, end=4, first=0):
    point, balance = {"unit": 1, "arcs": arcs}, [first, 0, 0, 0, 0]
    return value("r-tsp", make_task("tsp-path", LINE, end=end), point, form=form, balance=balance)


def test_each_form_of_the_tsp_path_lp_has_its_own_rows():
    assert spanning("degree", ROUTE) == 0
    assert spanning("degree", [*ROUTE, [4, 0, 1]], end=0) == 18
    assert spanning("flow", [*ROUTE[1:], [0, 1, 2], [1, 0, 1]]) == 4
    assert spanning("preflow", STAR) == 9


@pytest.mark.parametrize(
    ("form", "arcs", "more", "why"),
    [
        ("flow", STAR, {}, "out of balance at 2"),
        ("preflow", [[0, 1, 1], [1, 2, 1], [1, 3, 1], [3, 4, 1]], {}, "out of balance at 2"),
        ("flow", [[0, 1, 1], [1, 4, 1], [2, 3, 1], [3, 2, 1]], {}, "above 0 .the flow that reach"),
        ("degree", [*ROUTE[1:], [0, 1, 2], [1, 0, 1]], {}, "not one unit enters 2"),
        ("degree", [[0, 1, 1], [1, 0, 1], [0, 2, 1], *ROUTE[2:]], {}, "wrong amount enters"),
        ("preflow", STAR, {"first": 1}, "no balance row at the start"),
    ],
)
def test_a_point_outside_its_form_is_rejected(form, arcs, more, why):
    with pytest.raises(RejectedError, match=why):
        spanning(form, arcs, **more)
