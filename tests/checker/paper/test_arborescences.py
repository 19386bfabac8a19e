"""The rounding kind arborescences: each link has a forgery that only it catches."""

from fractions import Fraction

import pytest

from certroute.checker import RejectedError, check
from tests.checker.paper.cases import confirm
from tests.solvers.paper.orienteering_cases import certificate_of, manhattan
from tests.support import make_task

CORNER = manhattan([(0, 0), (0, 3), (4, 0)])
TASK = make_task("rooted", CORNER, [0, 5, 3], 6)
FORK = {"arcs": [[0, 1], [0, 2]], "path": [0, 1, 2], "regret": 6, "pieces": [[0, 1], [0, 2]]}
EDGE = {"arcs": [[0, 2]], "path": [0, 2], "regret": 0, "pieces": [[0, 2]]}


def trace(total=3, block=2, **changes):
    trees = [{"weight": 2, **FORK, **changes}, {"weight": 1, **EDGE}]
    return {"kind": "arborescences", "block": block, "legs": [{"total": total, "trees": trees}]}


def test_a_trace_whose_average_cost_exactly_fits_is_confirmed():
    assert confirm(TASK, trace(), [[0, 1]], Fraction(19, 3)) == []


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        (trace(total=4), "weights is 0.75, not 1"),
        (trace(total=1, weight=0), "weight: 0 is below 1"),
        (trace() | {"legs": [{"total": 0, "trees": []}]}, "total: 0 is below 1"),
        (trace() | {"legs": []}, "legs: expected 1 entries"),
        (trace(block=0), "not a client's"),
        (trace(block=3), "block: 3 is above 2"),
        (trace(arcs=[[1, 2], [2, 1]]), "node 2 is not reached from the root"),
        (trace(arcs=[[0, 1], [0, 2], [1, 2]]), "node 3 is reached twice"),
        (trace(arcs=[[0, 1], [1, 0]]), "node 1 is reached twice"),
        (trace(arcs=[[0, 1]], path=[0, 1]), "lacks node 3"),
        (trace(arcs=[[0, 1, 2]]), "tree arc: expected 2 entries"),
        (trace(total=4, weight=3), "weighted cost is 6.25, above 6"),
        (trace(path=[0, 2]), "does not cover its tree once"),
        (trace(path=[0, 1, 1, 2]), "does not cover its tree once"),
        (trace(path=[]), "does not cover its tree once"),
        (trace(path=[0, 2, 1]), "does not lead from 1 to 3"),
        (trace(path=[1, 0, 2]), "does not lead from 1 to 3"),
        (trace(regret=5), "states regret 5, has 6"),
        (trace(pieces=[[0, 1, 2]]), "piece's regret is 6, above 2"),
        (trace(pieces=[[0, 1], [2]]), "a piece is not rooted"),
        (trace(pieces=[[0, 1], [0, 2], []]), "a piece is not rooted"),
        (trace(pieces=[[0, 2]]), "do not cover the path"),
        (trace(pieces=[[0, 1], [0, 2], [0], [0], [0]]), "pieces' weight is ~3.66666667, above 3"),
    ],
)
def test_a_forged_link_is_rejected_with_its_numbers(forged, reason):
    with pytest.raises(RejectedError, match=reason):
        confirm(TASK, forged, [[0, 1]], Fraction(6))


def test_an_answer_worse_than_a_piece_is_rejected():
    with pytest.raises(RejectedError, match="best piece's value is 5, above 3"):
        confirm(TASK, trace(), [[0, 2]], Fraction(6))


def test_doubling_is_measured_and_not_taken_from_the_triangle_inequality():
    task = make_task("rooted", [[0, 3, 4], [3, 0, 8], [4, 8, 0]], limit=6)
    with pytest.raises(RejectedError, match=r"regret is 7, above 6 \(twice its tree's excess"):
        confirm(task, trace(regret=7), [[0, 1]], Fraction(2))


def test_a_piece_of_small_regret_must_still_fit_the_budget():
    task = make_task("rooted", manhattan([(0, 0), (0, 9), (4, 0)]), limit=6)
    with pytest.raises(RejectedError, match="length 9 against a budget of 6"):
        confirm(task, trace(regret=18), [[0, 2]], Fraction(2))


def test_the_second_leg_is_checked_from_the_end():
    certificate = certificate_of(make_task("p2p", CORNER, limit=10))
    assert check(certificate).traced
    legs = certificate["rounding"]["legs"]
    legs[1] = legs[0]
    assert check(certificate).reason.startswith("rounding: tree: node 1 is not reached")
