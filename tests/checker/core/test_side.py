"""Side constraints and missing roads: their format, and which routes keep them."""

import random
from itertools import pairwise, permutations

import pytest

from certroute.checker import RejectedError, Task, check
from certroute.checker.core.kind import ALL_FEATURES, Kind
from certroute.checker.core.routes import value_of
from certroute.checker.kinds import KINDS
from certroute.checker.verdict import describe
from tests.checker.samples import certificate
from tests.support import (
    feasible_routes,
    make_task,
    random_side,
)

LINE = [[abs(a - b) for b in (0, 10, 20, 30)] for a in (0, 10, 20, 30)]
SEATS = {"limit": 66, "loads": [0, 30, 41, 5], "scale": 1}
HOURS = {"rule": "start", "opens": [5, 25, 0, 0], "closes": [90, 30, 35, None]}
GAPS = [[0, 1, None, None], [7, 0, 2, None], [None, 3, 0, None], [1, 1, 1, 0]]


def fault(task, routes):
    with pytest.raises(RejectedError) as error:
        value_of(task, routes)
    return str(error.value)


@pytest.mark.parametrize(
    ("problem", "constraints", "why"),
    [
        ("tour", {"speed": 1}, "tour has no 'speed'"),
        ("rvrp", {"windows": HOURS}, "rvrp has no 'windows'"),
        ("regret", {"windows": HOURS}, "regret has no 'windows'"),
        ("rvrp", {"vehicles": 2}, "rvrp has no 'vehicles'"),
        ("tour", {"inbound": True}, "tour has no 'inbound'"),
        ("tsp-path", {"stays": [0] * 4}, "tsp-path has no 'stays'"),
        ("rvrp", {"inbound": 1}, "inbound: expected true"),
        ("rvrp", {"ride": None}, "ride: expected an integer"),
        ("rvrp", {"ride": -1}, "ride: -1 is below 0"),
        ("tour", {"vehicles": 0}, "vehicles: 0 is below 1"),
        ("tour", {"stays": [0, -1, 0, 0]}, "stays: -1 is below 0"),
        ("tour", {"stays": [0, 1, 0]}, "stays: expected 4 entries"),
        ("tour", {"stays": [1, 0, 0, 0]}, "stays: not 0 at the start and the end"),
        ("p2p", {"capacity": SEATS}, "loads: not 0 at the start and the end"),
        ("tour", {"capacity": SEATS | {"loads": [0, -1, 0, 0]}}, "loads: -1 is below 0"),
        ("tour", {"capacity": SEATS | {"limit": -1}}, "capacity: -1 is below 0"),
        ("tour", {"capacity": SEATS | {"scale": 0}}, "scale: 0 is below 1"),
        ("tour", {"required": [4]}, "required: 4 is above 3"),
        ("tour", {"windows": HOURS | {"rule": "any"}}, "unknown rule 'any'"),
        ("tour", {"windows": HOURS | {"opens": [0, None, 0, 0]}}, "opens: expected an integer"),
        ("tour", {"windows": HOURS | {"closes": [0, True, 0, 0]}}, "closes: expected an integer"),
    ],
)
def test_a_malformed_constraint_is_rejected(problem, constraints, why):
    with pytest.raises(RejectedError, match=why):
        make_task(problem, LINE, **constraints)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"constraints": []}, "constraints: expected an object"),
        ({"distances": {"rule": "matrix", "matrix": [[None] * 4] * 4}}, "the diagonal is not 0"),
    ],
)
def test_a_malformed_instance_is_rejected(change, why):
    with pytest.raises(RejectedError, match=why):
        Task(make_task("tour", LINE).document | change)


@pytest.mark.parametrize(
    ("problem", "limit", "constraints", "routes", "why"),
    [
        ("rvrp", 0, {"capacity": SEATS}, [[0, 3], [0, 1, 2]], "bus 2 carries 71 of 66 at 3"),
        ("rvrp", 0, {"capacity": SEATS, "inbound": True}, [[0, 1, 2], [0, 3]], "71 of 66 at 2"),
        ("rvrp", 0, {"inbound": True}, [[1, 0]], "route: ends at 2, not at the start 1"),
        ("rvrp", 3, {"stays": [0, 2, 2, 9]}, [[0, 1, 2, 3]], "bus 1: stop 4 has regret 4 against"),
        ("rvrp", 31, {"stays": [0, 2, 0, 9], "ride": 31}, [[0, 1, 2, 3]], "4 has a ride of 32"),
        ("regret", 1, {"stays": [0, 2, 9, 0]}, [[0, 1, 2]], "the last stop, 3, has regret 2"),
        ("rooted", 11, {"stays": [0, 2, 0, 0]}, [[0, 1]], "duration 12 against a budget of 11"),
        ("tour", 29, {"windows": HOURS}, [[0, 1, 0]], "duration 30 against a budget of 29"),
        ("tour", 99, {"windows": HOURS}, [[0, 2, 1, 0]], "starts at 2 at 35, and it closes at 30"),
        ("tour", 99, {"windows": HOURS, "stays": [0, 0, 0, 26]}, [[0, 3, 0]], "arrives at 1 at 91"),
        (
            "tour",
            99,
            {"windows": HOURS | {"rule": "finish"}, "stays": [0, 6, 0, 0]},
            [[0, 1, 0]],
            "route finishes at 2 at 31, and it closes at 30",
        ),
        ("tour", 99, {"required": [2]}, [[0, 1, 0]], "the required stop 3 is not visited"),
        ("tour", 99, {"vehicles": 2}, [[0, 1, 0], [0, 2, 0], [0, 0]], "expected 1 to 2, found 3"),
        ("tour", 99, {"vehicles": 2}, [], "expected 1 to 2, found 0"),
        ("tour", 99, {"vehicles": 2}, [[0, 1, 0], [0, 1, 0]], "node 2 comes twice"),
        ("p2p", 99, {"vehicles": 2}, [[0, 1, 3], [0, 3, 2, 3]], "node 4 comes twice"),
        ("tour", 39, {"vehicles": 2}, [[0, 1, 0], [0, 2, 0]], "route 2: length 40 against"),
    ],
)
def test_a_rejection_names_the_route_the_stop_and_the_rule(
    problem, limit, constraints, routes, why
):
    assert why in fault(make_task(problem, LINE, limit=limit, **constraints), routes)


def test_a_fleet_counts_the_ends_once():
    task = make_task("p2p", LINE, [1, 2, 4, 8], 30, vehicles=2)
    assert value_of(task, [[0, 1, 3], [0, 2, 3]]) == 15


def test_a_missing_road_is_no_road_at_any_price():
    task = make_task("tour", GAPS, limit=10**150)
    assert fault(task, [[0, 1, 2, 0]]) == "route: there is no road from 3 to 1"
    assert (task.road(2, 0), task.road(1, 0), task.direct[:3]) == (None, 7, [0, 1, 3])
    with pytest.raises(RejectedError, match="a road is missing"):
        task.row(0)


def test_inbound_buses_drive_toward_the_start():
    task = make_task("rvrp", GAPS, inbound=True)
    assert task.direct == [0, 7, 10, 1]
    assert value_of(task, [[0, 1, 2], [0, 3]]) == 2
    assert fault(task, [[0, 1], [0, 2], [0, 3]]) == "bus 2: there is no road from 3 to 1"


def drives(document, route):
    """The rules once more, in driving order and with nothing of the checker's."""
    problem, side = document["problem"], document.get("constraints", {})
    matrix, n, limit = document["distances"]["matrix"], len(document["ids"]), document["limit"]
    stays, hours = side.get("stays", [0] * n), side.get("windows")
    far = [[float("inf") if d is None else d for d in row] for row in matrix]
    near = [row.copy() for row in far]
    for k in range(n):
        near = [[min(d, row[k] + e) for d, e in zip(row, near[k], strict=True)] for row in near]

    def trip(path):
        legs = sum(far[u][v] for u, v in pairwise(path))
        ride = legs + sum(stays[v] for v in path[1:-1])
        direct = matrix[path[0]][path[-1]]
        return ride, ride - (near[path[0]][path[-1]] if direct is None else direct)

    seats = side.get("capacity")
    if seats and sum(seats["loads"][v] for v in route) > seats["limit"]:
        return False
    if problem == "rvrp":
        trips = [
            trip(route[: k + 1][:: -1 if "inbound" in side else 1]) for k in range(1, len(route))
        ]
        return all(ride <= side.get("ride", 999) and extra <= limit for ride, extra in trips)
    if problem == "regret":
        return trip(route)[1] <= limit
    now = left = hours["opens"][0] if hours else 0
    for place, (u, v) in enumerate(pairwise(route), 2):
        now += far[u][v]
        if hours and not (place == len(route) and problem != "rooted"):
            now = max(now, hours["opens"][v])
        due = now + stays[v] if hours and hours["rule"] == "finish" else now
        if hours and hours["closes"][v] is not None and due > hours["closes"][v]:
            return False
        now += stays[v]
    return now - left <= limit


@pytest.mark.parametrize("seed", range(4))
def test_the_feasible_routes_are_those_of_a_plain_simulation(seed):
    rng, counts = random.Random(seed), [0, 0]
    for _ in range(60):
        task = random_side(rng, 5)
        inner = [v for v in range(1, 5) if v != task.end]
        kept = {tuple(route) for route in feasible_routes(task)}
        for size in range(task.problem == "rvrp", len(inner) + 1):
            for middle in permutations(inner, size):
                route = [0, *middle, *([] if task.end is None else [task.end])]
                assert (tuple(route) in kept) == drives(task.document, route), (
                    task.document,
                    route,
                )
                counts[tuple(route) in kept] += 1
    assert min(counts) > 100


def test_constraints_and_missing_roads_need_version_2(monkeypatch):
    monkeypatch.setitem(KINDS, "given", Kind(lambda *_: 2, ALL_FEATURES))
    for task in (make_task("rvrp", GAPS, inbound=True), make_task("rvrp", LINE, inbound=True)):
        document = certificate(task, [[0, 1, 2], [0, 3]], 2, 2, {"kind": "given"})
        assert "need version 2" in check(document | {"version": 1}).reason
        assert check(document | {"version": 2}).routes == [[3, 2, 1], [4, 1]]
        assert "no side constraint" in check(document | {"version": 2, "factor": 27}).reason


def test_a_proof_that_knows_of_one_vehicle_says_nothing_of_two():
    task = make_task("tour", LINE, limit=40, vehicles=2)
    document = certificate(task, [[0, 1, 0]], 2, 2, {"kind": "blocks"}) | {"version": 2}
    assert check(document).reason == "proof: the kind blocks does not cover the instance's vehicles"


def test_the_description_names_each_constraint():
    buses = make_task("rvrp", GAPS, limit=9, ride=9, inbound=True, capacity=SEATS | {"scale": 10})
    assert describe(buses).endswith(
        "start 1, longest ride 9, inbound, capacity 6.6, missing roads, asymmetric matrix distances"
    )
    team = make_task("tour", LINE, vehicles=2, stays=[0] * 4, windows=HOURS, required=[0, 1])
    assert "2 vehicles, time at stops, windows on the start of visits, 1 required" in describe(team)
