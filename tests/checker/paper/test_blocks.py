"""The proof kind blocks: sound for any multipliers, and closed to forgeries."""

import random
from copy import deepcopy
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.paper.blocks import block_of, clients, prove
from certroute.checker.paper.preflow import MAX_NODES, block_bound
from tests.solvers.paper.orienteering_cases import (
    FACTOR,
    certificate_of,
    grid_metric,
    manhattan,
    no_metric,
    random_task,
)
from tests.support import feasible_routes, make_task

N = 5
CORNER = manhattan([(0, 0), (0, 3), (4, 0)])


def small_tasks(problem):
    rng = random.Random(problem)
    return [random_task(rng, problem, kind(rng, N)) for kind in (grid_metric, no_metric) * 4]


def legs_by_block(task):
    """For each client, the legs of the feasible routes that its block stands for."""
    found = {v: [] for v in clients(task)}
    for route in feasible_routes(task):
        stops = [v for v in route if v in found]
        far = {
            v: task.direct[v] + task.distance(v, route[-1]) * (task.end is not None) for v in stops
        }
        owners = [v for v in stops if far[v] == max(far.values())]
        for v in stops[-1:] if task.problem == "regret" else owners:
            k = route.index(v)
            found[v].append([route] if task.end is None else [route[: k + 1], route[k:][::-1]])
    return found


def no_rows():
    return {"balance": [0] * N, "climb": [0] * N, "cuts": []}


def single_rows(rng, root):
    """Every balance and cut row, and some climb rows."""
    others = [u for u in range(N) if u != root]
    yield from ({"balance": [int(u == w) for w in range(N)]} for u in range(N))
    yield from ({"climb": [rng.randint(-3, 3) for _ in range(N)]} for _ in range(5))
    for inside in (list(s) for size in range(1, N) for s in combinations(others, size)):
        yield from ({"cuts": [[inside, u, 1]]} for u in inside)


def slack_of(rows, leg, path):
    """The weighted slack of a leg's rows at a path, from the words of the specification."""
    arcs, h = list(pairwise(path)), rows["climb"]
    slack = rows["balance"][leg.root] + sum(
        rows["balance"][b] - rows["balance"][a] for a, b in arcs
    )
    slack += sum(max(0, h[b] - h[a]) for a, b in arcs) - h[leg.via] + h[leg.root]
    for inside, u, weight in rows["cuts"]:
        slack += weight * (sum(a not in inside and b in inside for a, b in arcs) - (u in path))
    return slack


@pytest.mark.parametrize("problem", FACTOR)
def test_every_route_lies_in_its_block_and_meets_every_row(problem):
    rng, tried = random.Random(0), 0
    for task in small_tasks(problem):
        for v, routes in legs_by_block(task).items():
            block = block_of(task, task.matrix, v)
            for paths in routes:
                tried += 1
                assert sum(map(task.length, paths)) <= block.cap
                gains = task.reward({task.start, paths[-1][0]})
                for leg, path in zip(block.legs, paths, strict=True):
                    assert path[0] == leg.root
                    assert set(path[1:]) <= set(leg.nodes)
                    assert path[-1] == v if leg.closed else v in path
                    gains += sum(leg.gains[u] for u in path[1:])
                    rows = single_rows(rng, leg.root)
                    assert all(slack_of(no_rows() | row, leg, path) >= 0 for row in rows)
                assert gains == task.reward(u for path in paths for u in path)
    assert tried > 40


def random_rows(rng, root):
    cuts = [row["cuts"][0] for row in single_rows(rng, root) if "cuts" in row]
    return {
        "balance": [rng.randrange(9) for _ in range(N)],
        "climb": [rng.randint(-5, 5) * rng.randrange(2) for _ in range(N)],
        "cuts": [[inside, u, rng.randrange(12)] for inside, u, _ in rng.choices(cuts, k=4)],
    }


def best_of_box(task, leg, rows, denominator, price):
    """The most that gains plus weighted slacks reach, with each variable set on its own."""
    h, balance, cuts = rows["climb"], rows["balance"], rows["cuts"]
    total = balance[leg.root] + h[leg.root] - h[leg.via]
    for u in leg.nodes:
        left = denominator * leg.gains[u] - sum(w for _, node, w in cuts if node == u)
        total += left if u == leg.via else max(0, left)
    for a, b in permutations([leg.root, *leg.nodes], 2):
        if b != leg.root and not (leg.closed and a == leg.via):
            earned = sum(w for inside, _, w in cuts if b in inside and a not in inside)
            earned += balance[b] - balance[a] + max(0, h[b] - h[a])
            total += max(0, earned - price * task.distance(a, b))
    return total


@pytest.mark.parametrize("problem", FACTOR)
def test_any_multipliers_give_the_specified_bound_and_no_route_beats_it(problem):
    rng = random.Random(1)
    for task in small_tasks(problem):
        for v, routes in legs_by_block(task).items():
            block = block_of(task, task.matrix, v)
            for _ in range(5):
                unit, price = rng.randint(1, 3), rng.randrange(4)
                legs = [random_rows(rng, leg.root) for leg in block.legs]
                multipliers = {"denominator": unit, "length": price, "legs": legs}
                bound = block_bound(task.matrix, block, multipliers)
                pairs = list(zip(block.legs, legs, strict=True))
                sums = sum(best_of_box(task, leg, rows, unit, price) for leg, rows in pairs)
                assert bound == Fraction(price * block.cap + sums, unit)
                inner = (task.reward(u for path in paths for u in path[1:]) for paths in routes)
                assert all(reward <= bound for reward in inner)


@pytest.fixture(scope="module")
def genuine():
    certificate = certificate_of(make_task("rooted", CORNER, [0, 30, 30], 6))
    assert check(certificate).bound == 40
    return certificate


@pytest.mark.parametrize(
    ("member", "value", "reason"),
    [
        ("denominator", 0, "denominator: 0 is below 1"),
        ("denominator", -1, "denominator: -1 is below 1"),
        ("length", -1, "length multiplier: -1 is below 0"),
        ("length", True, "length multiplier: expected an integer"),
        ("legs", [], "legs: expected 1 entries, found 0"),
        ("balance", [0, -1, 0], "balance multiplier: -1 is below 0"),
        ("balance", [0, 0], "balance: expected 3 entries"),
        ("climb", [0, 0], "climb: expected 3 entries"),
        ("climb", [0, 0, 0.5], "climb height: expected an integer"),
        ("cuts", [[[1], 2, 30]], "cut: the set lacks its node 2"),
        ("cuts", [[[], 2, 30]], "cut: the set lacks its node 2"),
        ("cuts", [[[0, 1, 2], 2, 30]], "cut: the set holds the root 0"),
        ("cuts", [[[2], 2, -1]], "cut multiplier: -1 is below 0"),
        ("cuts", [[[2], -1, 1]], "cut node: -1 is below 0"),
        ("cuts", [[[2, -3], 2, 1]], "cut node: -3 is below 0"),
        ("cuts", [[[2, 3], 2, 1]], "cut node: 3 is above 2"),
        ("cuts", [[[2], 2]], "cut: expected 3 entries"),
        ("cuts", None, "cuts: expected a list"),
    ],
)
def test_a_forged_row_is_rejected_by_name(genuine, member, value, reason):
    forged = deepcopy(genuine)
    block = forged["proof"]["blocks"][1]
    (block if member in block else block["legs"][0])[member] = value
    assert f"block of node 3: {reason}" in check(forged).reason


def test_a_block_cannot_be_left_out(genuine):
    forged = deepcopy(genuine) | {"bound": 30}
    del forged["proof"]["blocks"][1]
    assert check(forged).reason == "blocks: expected 2 entries, found 1"


def test_a_lower_bound_than_the_multipliers_give_is_rejected(genuine):
    assert check(genuine | {"bound": 39}).reason == "bound: states 39, the proof gives 40"


def test_a_proof_does_not_carry_over_to_a_larger_budget(genuine):
    forged = deepcopy(genuine)
    forged["instance"]["limit"] = 10
    assert check(forged).reason == "bound: states 40, the proof gives 60"


def test_a_block_in_reach_cannot_be_passed_off_as_empty():
    certificate = certificate_of(make_task("rooted", CORNER, [0, 1, 9], 3))
    assert check(certificate).bound == 1
    certificate["instance"]["limit"] = 4
    assert check(certificate).reason.startswith("bound: states 1, the proof gives")


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (make_task("rvrp", CORNER), "does not apply to rvrp"),
        (make_task("tsp-path", CORNER), "does not apply to tsp-path"),
        (make_task("tour", [[0, 1], [2, 0]]), "not symmetric"),
        (make_task("tour", [[0] * (MAX_NODES + 1)] * (MAX_NODES + 1)), "more than 400"),
    ],
)
def test_the_kind_is_refused_where_it_does_not_apply(task, reason):
    with pytest.raises(RejectedError, match=reason):
        prove(task, {"kind": "blocks", "blocks": []})
