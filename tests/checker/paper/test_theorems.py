"""Genuine certificates, hollowed, swapped and weakened: with a point, and as version 1 without."""

import json
from fractions import Fraction
from functools import cache
from math import ceil, floor

import pytest

from certroute.checker import Task, check
from certroute.checker.core.routes import value_of
from certroute.checker.kinds import KINDS
from certroute.checker.paper.ledger import figure
from certroute.strategies.forge.traces import without_point
from certroute.strategies.oracle import best_routes
from tests.solvers.paper.orienteering_cases import certificate_of
from tests.solvers.paper.routing_cases import certificate, city, manhattan
from tests.support import make_task

MATRIX, REWARDS = city(8, 1), [0, 9, 4, 7, 3, 8, 5, 0]
TASKS = {
    "rooted": make_task("rooted", MATRIX, REWARDS, 40),
    "p2p": make_task("p2p", MATRIX, REWARDS, 70),
    "r1": make_task("rvrp", MATRIX, limit=12),
    "r2": make_task("rvrp", MATRIX, limit=12),
    "tsp": make_task("tsp-path", MATRIX),
}
versions = pytest.mark.parametrize("version", [1, 2])


@cache
def _text(name):
    task = TASKS[name]
    options = {"lp": name} if task.problem == "rvrp" else {}
    return json.dumps(certificate_of(task) if task.maximise else certificate(task, **options))


def genuine(name, version=2):
    document = json.loads(_text(name))
    if version == 1:
        without_point(document)
    return document


def restated(document):
    """The verdict once value and bound are what the routes and the proof give."""
    task, proof = Task(document["instance"]), document["proof"]
    bound = (floor if task.maximise else ceil)(KINDS[proof["kind"]].prove(task, proof))
    return check(document | {"value": value_of(task, document["routes"]), "bound": bound})


def hollowed(document):
    trace, task = document["rounding"], Task(document["instance"])
    for root, leg in zip([task.start, task.end], trace["legs"], strict=False):
        arc = [root, trace["block"]]
        tree = {"weight": leg["total"], "arcs": [arc], "path": arc, "regret": 0, "pieces": [arc]}
        leg["trees"] = [tree]
    document["routes"] = [[task.start, trace["block"], *[task.end] * (task.end is not None)]]
    return document


def weakened(document):
    for block in document["proof"]["blocks"]:
        for leg in block["legs"]:
            leg |= {"balance": [0] * 8, "climb": [0] * 8, "cuts": []}
        block["length"] = 0
    return document


@versions
@pytest.mark.parametrize("name", TASKS)
def test_a_genuine_chain_is_whole_and_only_a_point_shows_the_lp_optimum(name, version):
    document = genuine(name, version)
    verdict = check(document)
    assert (document["version"], verdict.traced, verdict.lp_optimal) == (version, True, version > 1)
    assert verdict.lp_point == (pytest.approx(verdict.lp_value) if version > 1 else None)
    assert verdict.chain[-1].place == "the guarantee"


def test_a_point_needs_version_2():
    assert check(genuine("r2") | {"version": 1}).reason == "point: it needs version 2"


@pytest.mark.parametrize("name", ["rooted", "p2p"])
def test_one_tree_of_a_single_arc_is_rejected_whatever_the_answer(name):
    for version in (1, 2):
        assert check(hollowed(genuine(name, version)) | genuine_claims(name)).verdict == "rejected"


def genuine_claims(name):
    return {key: genuine(name)[key] for key in ("routes", "value")}


def test_a_hollow_point_does_not_excuse_hollow_trees():
    document = hollowed(genuine("rooted")) | genuine_claims("rooted")
    point = document["proof"]["point"]
    point["legs"] = [[[0, point["block"], point["unit"]]]]
    assert check(document).reason.startswith("point: the gap between point and duals is")
    verdict = check(document | {"rounding": None})
    assert (verdict.accepted, verdict.lp_optimal) == (True, False)
    assert verdict.lp_point == REWARDS[point["block"]]


def test_trees_that_do_not_fit_the_point_are_rejected():
    document = hollowed(genuine("rooted"))
    assert "trees' weight on each arc" in check(document | genuine_claims("rooted")).reason
    document["proof"]["point"]["unit"] *= 2
    for arc in document["proof"]["point"]["legs"][0]:
        arc[2] *= 2
    assert "its total is not the point's" in check(document | genuine_claims("rooted")).reason


@versions
def test_weak_duals_carry_no_trace_and_no_optimum(version):
    document = weakened(genuine("rooted", version))
    assert ["LP value is", "gap between point and duals"][version - 1] in restated(document).reason
    verdict = restated(document | {"rounding": None})
    assert (verdict.accepted, verdict.lp_optimal) == (True, False)
    assert verdict.lp_value > check(genuine("rooted")).lp_value


@versions
def test_a_better_route_cannot_pass_for_the_roundings(version):
    document = genuine("p2p", version)
    verdict = restated(document | {"routes": best_routes(TASKS["p2p"])})
    assert "routes in the answer that are no piece is 1, not 0" in verdict.reason


@versions
@pytest.mark.parametrize("name", ["r1", "r2"])
def test_a_bus_for_each_stop_cannot_hide_behind_theta(name, version):
    document, stops = genuine(name, version), list(range(1, 8))
    star = {"forest": [[0, v] for v in stops], "witnesses": [], "paths": []}
    document["rounding"] |= star | {"theta": [999, 1000], "grafted": [[0, *stops]]}
    assert "each cut avoids" in restated(document | {"routes": [[0, v] for v in stops]}).reason


@pytest.mark.parametrize(
    ("name", "change", "why"),
    [
        ("r2", lambda trace: trace["chains"].reverse(), "its chains are not the point's"),
        ("r1", lambda trace: trace.update(unit=1), "its unit is not the point's"),
        ("r1", lambda trace: trace["chains"][0].__setitem__(0, 1), "trees to each last stop"),
        ("tsp", lambda trace: trace["trees"][0].update(weight=1), "sum of the trees' weights"),
    ],
)
def test_a_trace_is_tied_to_its_point(name, change, why):
    document = genuine(name)
    change(document["rounding"])
    assert why in check(document).reason


@versions
def test_proof_trace_and_factor_belong_together(version):
    r1, r2 = genuine("r1", version), genuine("r2", version)
    assert check(r1 | {"factor": 15}).reason.startswith("factor: 15 does not belong")
    assert check(r2 | {"factor": 27, "rounding": None}).reason.startswith("factor: 27 does not")
    why = "rounding: the kind 'r1' does not belong to a r2 proof"
    assert check(r2 | {"rounding": r1["rounding"]}).reason == why


def test_version_1_wrote_either_factor_where_there_is_no_stop():
    document = certificate(make_task("rvrp", [[0]]), lp="r2")
    without_point(document)
    assert check(document | {"factor": 27}).factor == 27


@versions
def test_another_theta_opens_and_is_traced_only_if_it_gives_the_factor(version):
    documents = [certificate(TASKS["r2"], lp="r2", theta=t) for t in (0.34, Fraction(9, 10))]
    for document in documents * (version == 1):
        without_point(document)
    assert [(v.factor, v.traced) for v in map(check, documents)] == [(15, True), (15, False)]


def lapsed(problem, matrix, rewards, limit, via):
    """A version 1 certificate whose trace is the direct way to ``via``, and so is its answer."""
    document = certificate_of(make_task(problem, matrix, rewards, limit))
    without_point(document)
    legs = [{"total": 1} for _ in range(1 + (problem == "p2p"))]
    trace = {"kind": "arborescences", "block": via, "legs": legs}
    return hollowed(document | {"rounding": trace, "factor": 3 * len(legs)})


FORK = manhattan([(0, 0), (3, 0), (-2, 0)])
FAR = manhattan([(0, 0), (10**6, 0), (-2, 0)])


@pytest.mark.parametrize(
    ("matrix", "rewards", "limit", "opens"),
    [
        pytest.param(FORK, [0, 5, 4], 3, False, id="no excuse"),
        pytest.param([[0, 3, 2], [3, 0, 9], [2, 9, 0]], [0, 5, 4], 2, None, id="the best block"),
        pytest.param([[0, 3, 2], [3, 0, 9], [2, 9, 0]], [0, 5, 4], 3, True, id="no metric"),
        pytest.param(FORK, [0, 1001, 1000], 3, True, id="within a hundredth"),
        pytest.param(FAR, [0, 5, 4], 10**6 + 1, True, id="a tiny slack"),
    ],
)
def test_short_trees_without_a_point_open_only_where_version_1_could_write_them(
    matrix, rewards, limit, opens
):
    verdict = restated(lapsed("rooted", matrix, rewards, limit, 2))
    assert (verdict.accepted, verdict.traced) == (opens is not False, opens is None)


def test_version_1_could_keep_a_trace_beside_a_repaired_route_or_a_shortest_way():
    matrix = [[0, 3, 2], [3, 0, 9], [2, 9, 0]]
    verdict = restated(lapsed("rooted", matrix, [0, 50, 4], 3, 2) | {"routes": [[0, 1]]})
    assert (verdict.accepted, verdict.traced) == (True, False)
    matrix = [[0, 1, 2, 9], [1, 0, 9, 1], [2, 9, 0, 2], [9, 1, 2, 0]]
    verdict = restated(lapsed("p2p", matrix, [0, 5, 4, 0], 4, 2) | {"routes": [[0, 1, 3]]})
    assert (verdict.accepted, verdict.traced) == (True, False)


@pytest.mark.parametrize(
    ("value", "text"),
    [("5/4", "1.25"), ("-200/3", "~-66.6666667"), (f"1/{3 * 10**9}", "~0.000000000333"), (0, "0")],
)
def test_a_figure_is_marked_where_it_is_rounded(value, text):
    assert figure(Fraction(value)) == text
