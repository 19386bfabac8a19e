"""The kind unservable: one stop alone makes an instance infeasible, and only then."""

import random

import pytest

from certroute.checker import check
from certroute.checker.core.kind import Kind
from certroute.checker.kinds import KINDS
from tests.checker.samples import certificate
from tests.support import brute_optimum, make_task, random_side

LINE = [[abs(a - b) for b in (0, 10, 20)] for a in (0, 10, 20)]
DEAD_END = [[0, 1, 1], [1, 0, 1], [None, None, 0]]
ISLAND = [[0, 1, None], [1, 0, None], [1, 1, 0]]


def blamed(task, stop, **changes):
    proof = {"kind": "unservable", "stop": stop}
    return check(certificate(task, [], None, None, proof) | {"version": 2} | changes)


def hours(*closes, rule="start"):
    return {"rule": rule, "opens": [0, 0, 0], "closes": list(closes)}


@pytest.mark.parametrize(
    ("task", "why"),
    [
        (
            make_task("rvrp", LINE, capacity={"limit": 5, "loads": [0, 5, 6], "scale": 1}),
            "3 alone has a load of 6, above the capacity 5",
        ),
        (make_task("rvrp", ISLAND), "no way leads to 3"),
        (make_task("tsp-path", ISLAND, end=1), "no way leads to 3"),
        (make_task("rvrp", DEAD_END, inbound=True), "no way leads from 3"),
        (make_task("rvrp", LINE, limit=19, ride=19), "the shortest ride of 3 is 20, above 19"),
        (make_task("tour", DEAD_END, limit=9, required=[2]), "no way leads on from 3 to the end"),
        (
            make_task("tour", LINE, limit=39, required=[2]),
            "the shortest way by 3 is 40, above the budget 39",
        ),
        (
            make_task("rooted", LINE, limit=99, required=[2], windows=hours(None, None, 19)),
            "3 closes at 19, and no route makes it before 20",
        ),
        (
            make_task("tour", LINE, limit=99, required=[2], windows=hours(39, None, None)),
            "by way of 3, 1 closes at 39, and no route makes it before 40",
        ),
    ],
)
def test_the_reason_names_the_stop(task, why):
    verdict = blamed(task, 2)
    assert (verdict.verdict, verdict.reason) == ("infeasible", why)
    assert blamed(task, 1).verdict == "rejected"


def test_a_stop_that_may_be_left_out_proves_nothing():
    assert blamed(make_task("tour", ISLAND), 2).reason == "unservable: a solution may leave out 3"


def test_the_kind_is_not_in_version_1():
    task = make_task("p2p", LINE)
    assert blamed(task, 2).verdict == "infeasible"
    assert blamed(task, 2, version=1).reason == "proof: unknown kind 'unservable'"


def test_infeasibility_does_not_go_with_routes(monkeypatch):
    task = make_task("p2p", LINE, limit=20)
    monkeypatch.setitem(KINDS, "unservable", Kind(lambda *_: "none"))
    verdict = blamed(task, 2, routes=[[0, 2]], value=2, bound=2)
    assert verdict.reason == "unservable: it claims a solution"
    monkeypatch.setitem(KINDS, "unservable", Kind(lambda *_: 2))
    assert "no proof that none is feasible" in blamed(task, 2).reason


@pytest.mark.parametrize("seed", range(3))
def test_no_feasible_instance_is_called_infeasible(seed):
    rng, proved = random.Random(seed), 0
    for task in (random_side(rng, 5) for _ in range(300)):
        if any(blamed(task, v).verdict == "infeasible" for v in range(task.n)):
            assert brute_optimum(task) is None, task.document
            proved += 1
    assert proved > 20
