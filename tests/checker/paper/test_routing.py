"""The checker's rules for the duals of (R1), (R2) and (R-TSP): soundness and forgeries."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.core.routes import value_of
from certroute.checker.kinds import KINDS
from certroute.checker.paper import routing
from certroute.checker.paper.metric import broken_triangle
from certroute.solvers.paper.rounding.intervals import red_intervals
from tests.solvers.paper.routing_cases import certificate, city, metric, symmetric
from tests.support import brute_optimum, feasible_routes, make_task

N = 5
CUTS = [(list(s), v) for k in range(1, N) for s in combinations(range(1, N), k) for v in s]


def some(rng, low, high, count):
    return [rng.randint(low, high) for _ in range(count)]


def random_cuts(rng, high):
    return [[s, v, rng.randint(0, high)] for s, v in rng.sample(CUTS, rng.randint(1, 8))]


@pytest.mark.parametrize("seed", range(10))
def test_each_row_of_r2_holds_for_every_feasible_route(seed):
    task = make_task("rvrp", metric(N, seed, low=0, high=7), limit=seed)
    for route in feasible_routes(task):
        groups = red_intervals(route, task.direct)
        red = [edge for group in groups for edge in pairwise(group)]
        sentinel = {v: group[0] for group in groups for v in group}
        shortcut = [0, *(group[0] for group in groups)]
        assert task.length(shortcut) - task.direct[shortcut[-1]] <= task.limit
        assert 2 * sum(task.distance(*edge) for edge in red) <= 3 * task.limit
        for inside, v in (cut for cut in CUTS if cut[1] in route):
            assert sentinel[v] in inside or any((a in inside) != (b in inside) for a, b in red)


@pytest.mark.parametrize("seed", range(12))
def test_no_route_collects_more_than_r1_or_r2_allows_under_any_multipliers(seed):
    rng = random.Random(seed)
    free = make_task("rvrp", symmetric(N, seed, low=0, high=7), limit=seed % 6)
    task = make_task("rvrp", metric(N, seed, low=0, high=7), limit=seed % 6)
    free_routes, routes = list(feasible_routes(free)), list(feasible_routes(task))
    for _ in range(40):
        prices, blocks = [0, *some(rng, 1, 9, N - 1)], []
        for _ in range(N - 1):
            leg = {"balance": some(rng, 0, 1, N), "climb": [0] * N, "cuts": random_cuts(rng, 5)}
            blocks.append({"denominator": 1, "length": rng.randint(0, 2), "legs": [leg]})
        limit = routing.prove_r1(free, {"kind": "r1", "prices": prices, "blocks": blocks})
        assert limit * max(sum(prices[v] for v in route) for route in free_routes) <= sum(prices)
        cuts = random_cuts(rng, 9) + [[[v], v, 9] for v in range(1, N)]
        regret, length = some(rng, 0, 5, 2)
        limit = routing.prove_r2(
            task, {"kind": "r2", "regret": regret, "length": length, "cuts": cuts}
        )
        most = max(sum(w for _, v, w in cuts if v in route) for route in routes)
        assert limit * most <= sum(w for _, _, w in cuts)


@pytest.mark.parametrize("form", ["flow", "preflow", "degree"])
@pytest.mark.parametrize("end", [0, N - 1])
def test_each_row_of_the_tsp_path_lps_holds_for_every_route(end, form):
    """With one route free and all other arcs dear, a false row would prove too much."""
    blank = make_task("tsp-path", [[0] * N] * N, end=end)
    base = {"kind": "r-tsp", "form": form, "denominator": 1, "balance": [0] * N, "cuts": []}
    base["degree"] = [0] * N * (form == "degree")
    singles = [[sign * (u == v) for u in range(N)] for v in range(N) for sign in (1, -1)]
    rows = [{"cuts": [[s, v, 1]]} for s, v in CUTS if v == s[0]]
    rows += [{"balance": row} for row in singles if form != "preflow" or min(row) >= 0]
    rows += [{"degree": row} for row in singles if form == "degree"]
    for route in feasible_routes(blank):
        used = set(map(frozenset, pairwise(route)))
        matrix = [[9 * (u != v and {u, v} not in used) for v in range(N)] for u in range(N)]
        task = make_task("tsp-path", matrix, end=end)
        regret = value_of(task, [route])
        best = max(routing.prove_tsp(task, base | row) for row in rows)
        assert regret - (end == 0) <= best <= regret  # a tour is free in both directions


TASKS = {
    "r1": (make_task("rvrp", city(6, 1), limit=3), {"lp": "r1"}),
    "r2": (make_task("rvrp", city(6, 1), limit=3), {"lp": "r2"}),
    "flow": (make_task("tsp-path", city(6, 1)), {}),
    "preflow": (make_task("tsp-path", city(6, 1)), {"form": "preflow"}),
    "degree": (make_task("tsp-path", city(6, 1), end=0), {"form": "degree"}),
}


@cache
def honest(name):
    task, options = TASKS[name]
    return certificate(task, **options)


def places(node, path=()):
    yield path, node
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*path, key))


def changed(document, path, value):
    if not path:
        return value
    copy = document.copy()
    copy[path[0]] = changed(document[path[0]], path[1:], value)
    return copy


@pytest.mark.parametrize("name", TASKS)
def test_no_change_to_an_optimal_dual_proves_more_than_the_optimum(name):
    task, proof, rng = TASKS[name][0], honest(name)["proof"], random.Random(0)
    large = [(p, v) for p, v in places(proof) if type(v) is int and v > task.n]
    optimum = brute_optimum(task)
    for path, value in rng.choices(large, k=60):
        forged = changed(proof, path, value * rng.randint(1, 12) // 4)
        assert KINDS[proof["kind"]].prove(task, forged) <= optimum


@pytest.mark.parametrize("name", TASKS)
def test_junk_anywhere_in_the_evidence_is_rejected_without_a_traceback(name):
    document, seen = honest(name), set()
    for path, _ in places(document):
        shape = tuple(key if isinstance(key, str) else 0 for key in path[:-1])
        shape += path[-1:]
        if path[:1] in (("proof",), ("rounding",)) and path[1:] and shape not in seen:
            seen.add(shape)
            for junk in (None, True, "x", {}, [[[{}]]]):
                assert check(changed(document, path, junk)).verdict == "rejected", (path, junk)


@pytest.mark.parametrize(
    ("name", "path", "value", "reason"),
    [
        ("r1", ["prices", 1], -1, "a price: -1 is below 0"),
        ("r1", ["prices"], [1], "prices: expected 6"),
        ("r1", ["blocks"], [], "blocks: expected 5"),
        ("r1", ["blocks", 1, "length"], -1, "block of node 3: length multiplier"),
        ("r1", ["prices"], [10**30, 0, 0, 0, 0, 0], "the proof gives 0"),
        ("r2", ["regret"], -1, "regret multiplier"),
        ("r2", ["length"], -1, "length multiplier"),
        ("r2", ["length"], 10**40, "the proof gives 1"),
        ("r2", ["cuts"], [[[1], 2, 1]], "the set lacks its node"),
        ("r2", ["cuts"], [[[0, 1], 1, 1]], "the set holds the root"),
        ("r2", ["cuts"], [[[1], 1, -1]], "cut multiplier"),
        ("flow", ["cuts"], [[[], 1, 1]], "the set lacks its node"),
        ("flow", ["cuts"], [[[0, 1, 2, 3, 4, 5], 1, 1]], "the set holds the root"),
        ("flow", ["cuts"], [[[1, 6], 1, 1]], "cut node: 6 is above 5"),
        ("flow", ["denominator"], 0, "denominator"),
        ("flow", ["denominator"], 10**9, "the proof gives -"),
        ("flow", ["form"], "tour", "unknown form"),
        ("flow", ["degree"], [0] * 6, "degree: expected 0"),
        ("preflow", ["balance", 1], -1, "balance multiplier"),
        ("degree", ["degree"], [], "degree: expected 6"),
    ],
)
def test_a_forged_proof_is_rejected(name, path, value, reason):
    assert reason in check(changed(honest(name), ["proof", *path], value)).reason


@pytest.mark.parametrize("name", TASKS)
def test_a_bound_above_the_proof_is_rejected(name):
    document = honest(name)
    assert "the proof gives" in check(document | {"bound": document["bound"] + 1}).reason


@pytest.mark.parametrize("name", ["r1", "r2", "flow"])
def test_a_proof_is_for_one_problem_and_symmetric_distances(name):
    task, proof = TASKS[name][0], honest(name)["proof"]
    with pytest.raises(RejectedError, match="does not apply to regret"):
        KINDS[proof["kind"]].prove(make_task("regret", task.matrix), proof)
    with pytest.raises(RejectedError, match="not symmetric"):
        KINDS[proof["kind"]].prove(
            make_task(task.problem, changed(task.matrix, [1, 2], 999)), proof
        )


def test_r2_is_rejected_where_a_detour_would_make_its_bound_false(monkeypatch):
    matrix = [[0, 1, 9, 9], [1, 0, 1, 9], [9, 1, 0, 1], [9, 9, 1, 0]]
    task = make_task("rvrp", matrix)
    proof = {"kind": "r2", "regret": 0, "length": 9, "cuts": [[[2], 2, 1], [[3], 3, 1]]}
    with pytest.raises(RejectedError, match="needs a metric: from 4 to 2 is 9, but only 2"):
        routing.prove_r2(task, proof)
    monkeypatch.setattr(routing, "broken_triangle", lambda _: None)
    assert (routing.prove_r2(task, proof), brute_optimum(task)) == (2, 1)


def test_r2_never_separates_coincident_stops():
    task = make_task("rvrp", [[0, 5, 5], [5, 0, 0], [5, 0, 0]])
    proof = {"kind": "r2", "regret": 99, "length": 99, "cuts": [[[1], 1, 1], [[2], 2, 1]]}
    assert routing.prove_r2(task, proof) == Fraction(1)


@pytest.mark.parametrize("seed", range(10))
def test_the_metric_test_agrees_with_trying_every_triple(seed):
    matrix, nodes = symmetric(4, seed, low=2, high=7), range(4)
    holds = all(row[w] <= row[v] + matrix[v][w] for row in matrix for v in nodes for w in nodes)
    assert (broken_triangle(make_task("rvrp", matrix)) is None) == holds
