"""The cycle model: every better route is a point of it, and forged tree proofs are rejected."""

import random
from itertools import combinations, pairwise, product

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.core.routes import value_of
from certroute.checker.cycle import tree as cycle
from certroute.checker.cycle.tree import open_model, prove
from tests.checker.samples import NO_TWO_STOPS, SQUARE, reason, square, tree, with_instance
from tests.support import brute_optimum, feasible_routes, make_task

PROBLEMS = ("rooted", "regret", "p2p", "tour", "tsp-path")


def cases(problem, directed):
    """Small tasks that are no metrics, each with a bound that some routes beat, if any exist.

    The first eight have every road and no side constraint.
    """
    rng = random.Random(f"{problem} {directed}")
    for number, n in enumerate((1, 2, 3, 3, 4, 4, 4, 4, 2, 3, 4, 4, 4, 4, 4, 4)):
        lengths = [0, 1, 2, 7, 20] if number < 8 else [0, 1, 1, 2, 2, 7, None]
        matrix = [[rng.choice(lengths) if u != v else 0 for v in range(n)] for u in range(n)]
        if not directed:
            matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
        rewards = [2 * rng.randrange(4) for _ in range(n)]
        end = rng.randrange(n) if problem in ("p2p", "tsp-path") else None
        limit, start = rng.choice([0, 3, 6, 12, 24]), rng.randrange(n)
        side = {}
        if number >= 8 and problem != "tsp-path":
            stays, loads = (
                [rng.randrange(4) * (v not in (start, end)) for v in range(n)] for _ in range(2)
            )
            capacity = {"limit": rng.randint(2, 6), "loads": loads, "scale": 1}
            side = {"stays": stays, "capacity": capacity, "required": [number % n] * (number % 2)}
        task = make_task(problem, matrix, rewards, limit, start, end, **side)
        margin = rng.randint(1, 5)
        yield rng, task, (brute_optimum(task) or 0) + (-margin if task.maximise else margin)


def better_points(task, bound, directed):
    """The variables that are 1, for each route that beats the bound and is no trip out and back."""
    size = task.n + (task.end is None)
    for route in (r for r in feasible_routes(task) if task.side.required <= set(r)):
        gain = (value_of(task, [route]) - bound) * (1 if task.maximise else -1)
        if gain > 0 and (task.start != task.end or len(route) > 3):
            walk = route + [task.n] * (task.end is None)
            arcs = (arc if directed else sorted(arc) for arc in pairwise(walk))
            yield {*walk, *(size + u * size + v for u, v in arcs)}


def named_rows(model):
    """Every row that the model agrees to build."""
    nodes = range(model.size)
    sides = [list(side) for k in range(model.size + 1) for side in combinations(nodes, k)]
    steps = [["length"], ["better"], ["load"], *(["detour", side] for side in sides)]
    steps += [[name, v] for name in ("degree", "balance") for v in nodes]
    steps += [["edge", u, v] for u, v in product(nodes, nodes)]
    for step in steps + [["cut", side, v] for side, v in product(sides, nodes)]:
        try:
            yield step, model.row(step[0], step[1:])
        except RejectedError:
            continue


FAR = 1000  # in place of a way that does not exist


def length_of(task, u, v):
    if v < task.n:
        return FAR if task.road(u, v) is None else task.road(u, v)
    return -(task.direct[u] + task.side.stays[u]) * (task.problem == "regret")


def true_reach(task):
    """The least times from the start and to the end, by Floyd and Warshall."""
    size, stays = task.n + (task.end is None), [*task.side.stays, 0]
    ways = [[length_of(task, u, v) for v in range(size)] for u in range(task.n)]
    for k, u, v in product(range(task.n), range(task.n), range(size)):
        ways[u][v] = min(ways[u][v], ways[u][k] + stays[k] + ways[k][v])
    end = task.n if task.end is None else task.end
    before = [way + stays[v] for v, way in enumerate(ways[task.start])]
    return [before, [row[end] + stays[u] for u, row in enumerate(ways)] + [0] * (task.end is None)]


def edges_of(model):
    return {divmod(j - model.size, model.size) for j in model.box if j >= model.size}


each_model = pytest.mark.parametrize(("problem", "directed"), [*product(PROBLEMS, (False, True))])


@each_model
def test_every_named_row_holds_for_every_better_route(problem, directed):
    tried = set()
    for _, task, bound in cases(problem, directed):
        model = open_model(task, tree(bound, directed=directed))[0]
        rows = list(named_rows(model))
        for ones in better_points(task, bound, directed):
            assert all(low <= (j in ones) <= high for j, (low, high) in model.box.items())
            assert ones <= model.box.keys()
            for step, row in rows:
                left = sum(row.terms.get(j, 0) for j in ones)
                assert left == row.rhs if row.equation else left <= row.rhs, (step, ones)
                tried.add(step[0])
    expected = {"length", "degree", "edge", "cut"} | ({"balance"} if directed else set())
    assert tried == expected | (set() if problem == "tsp-path" else {"better", "detour", "load"})


@each_model
def test_the_sieve_keeps_each_edge_of_a_better_route_and_just_what_the_sum_allows(
    problem, directed
):
    dropped = 0
    for rng, task, bound in cases(problem, directed):
        whole = open_model(task, tree(bound, directed=directed))[0]
        rows, points = list(named_rows(whole)), list(better_points(task, bound, directed))
        for _ in range(12):
            chosen = [(*r, rng.randint(-3 * r[1].equation, 3)) for r in rng.choices(rows, k=5)]
            chosen.append((*rows[0], rng.choice([0, 1, 2, 50])))
            opening = [[step, weight] for step, _, weight in chosen]
            model, root, _ = open_model(task, tree(bound, directed=directed, opening=opening))
            total = {j: sum(w * row.terms.get(j, 0) for _, row, w in chosen) for j in whole.box}
            slack = sum(w * row.rhs for _, row, w in chosen)
            slack -= sum(min(c * x for x in whole.box[j]) for j, c in total.items())
            kept = {j for j, c in total.items() if j < model.size or max(c, 0) <= slack}
            assert (model.box.keys(), root.empty) == (kept, slack < 0)
            assert all(ones <= kept and not root.empty for ones in points)
            dropped += len(whole.box) - len(kept)
    assert dropped


@each_model
def test_true_reach_bounds_drop_just_the_edges_that_no_short_walk_uses(problem, directed):
    for _, task, bound in cases(problem, directed):
        before, after = reach = true_reach(task)
        whole = open_model(task, tree(bound, directed=directed))[0]
        model = open_model(task, tree(bound, directed=directed, reach=reach))[0]
        assert all(ones <= model.box.keys() for ones in better_points(task, bound, directed))
        for u, v in edges_of(whole):
            around = min(before[a] + after[b] for a, b in [(u, v), (v, u)][: 2 - directed])
            fits = around + length_of(task, u, v) <= model.limit
            near = problem == "regret" or before[u] <= model.limit
            assert ((u, v) in edges_of(model)) == (fits and near)


@each_model
def test_no_reach_bounds_that_pass_drop_an_edge_of_a_better_route(problem, directed):
    refused = 0
    for rng, task, bound in cases(problem, directed):
        points = list(better_points(task, bound, directed))
        for _ in range(15):
            reach = true_reach(task)
            side = rng.choice(reach)
            side[rng.randrange(len(side))] += rng.choice([-1, 1, 20])
            try:
                model = open_model(task, tree(bound, directed=directed, reach=reach))[0]
            except RejectedError:
                refused += 1
            else:
                assert all(ones <= model.box.keys() for ones in points)
    assert refused


@pytest.mark.parametrize(
    ("step", "terms", "rhs"),
    [
        (["length"], {5: 1, 6: 2, 7: 1, 10: 1, 11: 2, 15: 1}, 9),
        (["better"], {0: -1, 1: -1, 2: -2, 3: -3}, -4),
        (["degree", 0], {0: -2, 5: 1, 6: 1, 7: 1}, -1),
        (["edge", 2, 1], {1: -1, 10: 1}, 0),
        (["cut", [1, 2], 2], {2: 2, 5: -1, 6: -1, 11: -1, 15: -1}, 0),
        (["cut", [0, 1], 2], {2: 2, 6: -1, 7: -1, 10: -1, 11: -1}, 1),
        (["detour", [0, 2]], {5: -1, 7: -1, 10: -1, 15: -1}, -1),
        (["detour", [1, 3]], {5: -1, 7: -1, 10: -1, 15: -1}, -1),
    ],
)
def test_a_row_is_the_one_that_the_format_specifies(step, terms, rhs):
    model = open_model(make_task("p2p", SQUARE, [2, 2, 4, 6], 9), tree(6))[0]
    assert model.row(step[0], step[1:])[:2] == (terms, rhs)


def test_no_arc_enters_the_start_or_leaves_the_end_of_a_path():
    task = make_task("p2p", [row[:3] for row in SQUARE[:3]])
    assert edges_of(open_model(task, tree(0, directed=True))[0]) == {(0, 1), (0, 2), (1, 2)}


@pytest.mark.parametrize(
    ("problem", "lows"),
    [("rooted", [1, 0, 0, 0, 1]), ("p2p", [1, 0, 0, 1]), ("tsp-path", [1, 1, 1, 1])],
)
def test_the_nodes_that_every_route_visits_begin_fixed(problem, lows):
    box = open_model(make_task(problem, SQUARE), tree(0))[0].box
    assert [box[v] for v in range(len(lows))] == [(low, 1) for low in lows]


def test_without_rewards_no_route_is_better_than_zero():
    task, steps = make_task("rooted", SQUARE, [0] * 4, 9), [["better"], ["leaf", [0], [1]]]
    assert prove(task, tree(0, steps)) == 0
    assert open_model(task, tree(5))[0].row("better", []).rhs == -6


def test_a_tsp_path_is_better_if_it_is_shorter_by_one():
    assert open_model(make_task("tsp-path", SQUARE), tree(2))[0].row("length", []).rhs == 2


def test_a_true_claim_is_accepted():
    assert check(square()).optimal


LEAF = ["leaf", [0], [1]]
ABSURD = ["branch", [0], [1], 0]  # the first branch leaves out the start


@pytest.mark.parametrize(
    ("steps", "why"),
    [
        ([], "tree: 1 branches have no leaf"),
        ([ABSURD, LEAF], "tree: 1 branches have no leaf"),
        ([ABSURD, LEAF, LEAF], "2: the leaf is no contradiction: its slack is 0"),
        ([ABSURD, ["round", [0], [1], 1], LEAF, ["leaf", [1], [1]]], "row in scope: 1 is above 0"),
        (NO_TWO_STOPS, "12: the leaf is no contradiction: its slack is 4"),
        ([["length"], ["round", [0], [1], 4], ["leaf", [1], [-1]]], "multiplier: -1 is below 0"),
        ([["length"], ["round", [0], [1], -4], ["leaf", [1], [1]]], "divisor: -4 is below 1"),
        ([["cut", [0, 1, 2, 3], 0], LEAF], "cut: the set does not part node 0 from the start"),
        ([["cut", [], 0], LEAF], "cut: the set does not part node 0 from the start"),
        ([["cut", [1], -1]], "cut: -1 is below 0"),
        ([["cut", [0], 4]], "cut: 4 is above 3"),
        ([["cut", [4], 4]], "cut: 4 is above 3"),
        ([["cut", [1]]], "cut: expected 2 entries, found 1"),
        ([["detour", [0, 1, 2, 3]], LEAF], "detour: the start's side holds 3, above 1"),
        ([["detour", []], LEAF], "detour: the start's side holds 3, above 1"),
        ([["detour", [3]]], "detour: the start's side holds 2, above 1"),
        ([["detour", [0, -1]]], "detour: -1 is below 0"),
        ([["detour", [0, 4]]], "detour: 4 is above 3"),
        ([["degree", -1]], "degree: -1 is below 0"),
        ([["degree", 4]], "degree: 4 is above 3"),
        ([["degree"]], "degree: expected 1 entries, found 0"),
        ([["edge", 0, -1]], "edge: -1 is below 0"),
        ([["edge", 0, 4]], "edge: 4 is above 3"),
        ([["edge", 0]], "edge: expected 2 entries, found 1"),
        ([["length", 3]], "length: expected 0 entries, found 1"),
        ([["better", 3]], "better: expected 0 entries, found 1"),
        ([["balance", 0]], "unknown rule 'balance'"),
        ([["load"]], "unknown rule 'load'"),
        ([["trust"]], "unknown rule 'trust'"),
    ],
)
def test_forged_steps_do_not_prove_a_false_claim(steps, why):
    assert reason(square(4, steps)).endswith(why)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"reach": [[0, 1, 3, 1], [0] * 4]}, "reach: a shorter way leaves node 0"),
        ({"reach": [[0] * 4, [0, 1, 3, 1]]}, "reach: node 2 is nearer to the end"),
        ({"reach": [[9] * 4, [0] * 4]}, "reach: an end's own bound is not 0"),
        ({"reach": [[0] * 4, [9] * 4]}, "reach: an end's own bound is not 0"),
        ({"reach": [[9] * 4, [9] * 4]}, "reach: an end's own bound is not 0"),
        ({"reach": [[0] * 3, [0] * 4]}, "reach: expected 4 entries, found 3"),
        ({"reach": [[0] * 4]}, "reach: expected 2 entries, found 1"),
        ({"reach": [[0] * 4, [0.0] * 4]}, "reach: expected an integer, found 0.0"),
        ({"opening": [[["length"], -1]]}, "opening: multiplier: -1 is below 0"),
        ({"opening": [[["edge", 0, 1], -1]]}, "opening: multiplier: -1 is below 0"),
        ({"opening": [[["length"]]]}, "opening: expected 2 entries, found 1"),
        ({"opening": [["length", 1]]}, "opening: expected a list, found 'length'"),
        ({"opening": None}, "opening: expected a list, found None"),
        ({"directed": 0}, "proof: directed is neither true nor false"),
        ({"more": 0}, "proof: 'more' is not part of the format"),
    ],
)
def test_a_forged_opening_does_not_prove_a_false_claim(changes, why):
    assert reason(square(4, [["leaf", [], []]], **changes)) == why


def test_the_bound_of_a_proof_is_an_integer():
    assert (
        reason(square() | {"proof": tree(None)}) == "proof bound: expected an integer, found None"
    )


def test_an_undirected_proof_is_refused_on_asymmetric_distances():
    matrix = [[d * (u < v) for v, d in enumerate(row)] for u, row in enumerate(SQUARE)]
    forged = with_instance(square(), distances={"rule": "matrix", "matrix": matrix})
    assert reason(forged) == "proof: asymmetric distances need a directed model"


def test_a_tree_says_nothing_of_buses():
    with pytest.raises(RejectedError, match=r"^proof: the kind tree does not apply to rvrp$"):
        prove(make_task("rvrp", SQUARE), tree(0))


@pytest.mark.parametrize(("budget", "best"), [(0, 1), (3, 1), (4, 6)])
def test_a_trip_out_and_back_counts_though_it_is_no_cycle(budget, best):
    steps = [["degree", 0], ["leaf", [0], [-1]]]
    assert prove(make_task("tour", [[0, 2], [2, 0]], [1, 5], budget), tree(0, steps)) == best


@pytest.mark.parametrize(("matrix", "best"), [([[0]], 0), ([[0, 2], [2, 0]], 4), ([[0, 0]] * 2, 0)])
def test_a_closed_path_through_one_or_two_nodes_is_measured(matrix, best):
    steps = [["degree", 0], ["leaf", [0], [-1]]]
    assert prove(make_task("tsp-path", matrix, end=0), tree(9, steps)) == best


def test_a_trip_that_misses_a_node_is_no_tsp_path():
    opening = [[["length"], 2], *([["degree", v], -1] for v in range(4))]
    proof = tree(4, [["leaf", [], []]], opening=opening)
    assert prove(make_task("tsp-path", SQUARE, end=0), proof) == 4


def test_the_size_of_the_model_is_limited(monkeypatch):
    monkeypatch.setattr(cycle, "MAX_OPENING", 2)
    monkeypatch.setattr(cycle, "MAX_EDGES", 10)
    assert check(square(opening=[[["length"], 0]] * 2))
    assert reason(square(opening=[[]] * 3)) == "opening: the number of rows: 3 is above 2"
    monkeypatch.setattr(cycle, "MAX_EDGES", 9)
    assert reason(square()) == "opening: more than 9 variables remain"


def test_a_trip_out_and_back_is_no_route_between_two_ends():
    task = make_task("p2p", [[0, 1, 2], [1, 0, 3], [2, 3, 0]], [0, 5, 0], 2)
    reach = true_reach(task)
    steps = [["degree", 1], ["better"], ["leaf", [0, 1], [-1, 2]]]
    assert prove(task, tree(0, steps, reach=reach)) == 0


def test_huge_rewards_keep_their_last_digit():
    model = open_model(make_task("tour", [[0, 1], [1, 0]], [1, 10**30 + 1]), tree(10**30))[0]
    assert model.row("better", [])[:2] == ({0: -1, 1: -(10**30) - 1}, -(10**30) - 1)
