"""The team model: all better routes are a point of it, and forged proofs are rejected."""

import random
from itertools import combinations, pairwise, product

import pytest

from certroute.checker import RejectedError, check
from certroute.checker.cycle.paths import open_model, prove
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer
from tests.checker.cycle.test_tree import true_reach
from tests.checker.samples import reason
from tests.support import brute_optimum, feasible_routes, make_task

PROBLEMS = ("rooted", "regret", "p2p", "tour")


def team(bound, reach, steps=()):
    return {"kind": "paths", "bound": bound, "reach": reach, "steps": list(steps)}


def reach_of(task):
    before, after = true_reach(task)
    copy = [0] * (task.start == task.end)
    return [before + copy, after + copy]


def cases(problem):
    rng = random.Random(problem)
    for n in (1, 2, 3, *[4] * 6, *[5] * 6):
        drawn = {pair: rng.choice([0, 1, 1, 2, 3, 7, None]) for pair in combinations(range(n), 2)}
        matrix = [[drawn.get((min(u, v), max(u, v)), 0) for v in range(n)] for u in range(n)]
        start, end = rng.randrange(n), rng.randrange(n) if problem == "p2p" else None
        side = {
            "stays": [rng.randrange(3) * (v not in (start, end)) for v in range(n)],
            "required": [rng.randrange(n)] * (rng.random() < 0.3),
            "vehicles": rng.randint(1, 3),
        }
        rewards, limit = [2 * rng.randrange(4) for _ in range(n)], rng.choice([0, 3, 5, 7, 12])
        task = make_task(problem, matrix, rewards, limit, start, end, **side)
        yield rng, task, (brute_optimum(task) or 0) - rng.randint(1, 5)


def better_points(task, bound):
    """The variables that are 1, for each set of routes that beats the bound."""
    end = task.n if task.end in (None, task.start) else task.end
    size, ends = max(task.n, end + 1), {task.start, end}
    paths = [stops for r in feasible_routes(task) if (stops := [v for v in r if v not in ends])]
    for count in range(task.side.vehicles + 1):
        for chosen in combinations(paths, count):
            stops = [v for path in chosen for v in path]
            seen = {*stops, *ends}
            valid = len(stops) == len(set(stops)) and task.side.required <= seen
            if valid and task.reward(seen - {task.n}) > bound:
                edges = (sorted(e) for path in chosen for e in pairwise([task.start, *path, end]))
                yield {*seen, *(size + u * size + v for u, v in edges)}


def named_rows(model):
    nodes = range(model.size)
    sides = [list(side) for k in range(model.size + 1) for side in combinations(nodes, k)]
    steps = [["better"], ["length"], *(["edge", u, v] for u, v in product(nodes, nodes))]
    steps += [[name, v] for name in ("degree", "fleet", "balance") for v in nodes]
    steps += [[name, side] for name in ("detour", "through", "time") for side in sides]
    for step in steps + [["cut", side, v] for side, v in product(sides, nodes)]:
        try:
            yield step, model.row(step[0], step[1:])
        except RejectedError:
            continue


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_named_row_holds_for_all_better_routes_under_any_reach_that_passes(problem):
    tried = set()
    for rng, task, bound in cases(problem):
        points = list(better_points(task, bound))
        for change in (0, rng.choice([-1, 1]), 1):
            reach = reach_of(task)
            rng.choice(reach)[rng.randrange(len(reach[0]))] += change
            try:
                model = open_model(task, team(bound, reach))[0]
            except RejectedError:
                assert change
                continue
            for ones in points:
                assert all(low <= (j in ones) <= high for j, (low, high) in model.box.items())
                assert ones <= model.box.keys()
            for (step, row), ones in product(named_rows(model), points):
                left = sum(row.terms.get(j, 0) for j in ones)
                assert left == row.rhs if row.equation else left <= row.rhs, (step, ones)
                tried.add(step[0])
    assert tried == {"better", "edge", "degree", "fleet", "cut", "detour", "through", "time"}


LINE = [[abs(u - v) for v in range(4)] for u in range(4)]


@pytest.mark.parametrize(
    ("step", "terms", "rhs"),
    [
        (["fleet", 3], {11: 1, 15: 1}, 2),
        (["through", [0, 1]], {5: 1, 10: -1, 11: -1}, 0),
        (["time", [1, 2]], {2: 8, 5: -7, 6: -5, 10: 2, 11: -5, 15: -7}, 0),
        (["time", [2]], {2: 8, 6: -5, 10: -5, 15: -7}, 0),
        (["detour", [1, 2]], {5: -1, 6: -1, 11: -1, 15: -1}, -2),
    ],
)
def test_a_row_is_the_one_that_the_format_specifies(step, terms, rhs):
    task = make_task("p2p", LINE, limit=9, vehicles=2, stays=[0, 0, 4, 0])
    model = open_model(task, team(2, reach_of(task)))[0]
    assert model.row(step[0], step[1:])[:2] == (terms, rhs)


def spokes(vehicles, steps):
    """Three stops, of which a route serves one, with the claim that two is the most."""
    matrix = [[0, 1, 1, 1], [1, 0, 2, 2], [1, 2, 0, 2], [1, 2, 2, 0]]
    task = make_task("tour", matrix, [0, 1, 1, 1], 2, vehicles=vehicles)
    return assemble(task, Answer([[0, 1, 0], [0, 2, 0]], 2, team(2, reach_of(task), steps)))


COUNT = [["better"], ["fleet", 0], ["fleet", 4], *(["degree", v] for v in (1, 2, 3))]
COUNT.append(["leaf", [0, 1, 2, 3, 4, 5], [2, 1, 1, -1, -1, -1]])


def test_a_true_claim_is_accepted():
    assert check(spokes(2, COUNT)).optimal


@pytest.mark.parametrize(
    ("steps", "why"),
    [
        (COUNT, "the leaf is no contradiction: its slack is 0"),
        ([["length"]], "unknown rule 'length'"),
        ([["load"]], "unknown rule 'load'"),
        ([["balance", 1]], "unknown rule 'balance'"),
        ([["degree", 0]], "degree: the set must hold 0 of the two ends"),
        ([["degree", 4]], "degree: the set must hold 0 of the two ends"),
        ([["cut", [4], 4]], "cut: the set must hold 0 of the two ends"),
        ([["detour", [1, 4]]], "detour: the set must hold 0 of the two ends"),
        ([["detour", []]], "detour: the start's side holds 3, above 2"),
        ([["time", [0, 1]]], "time: the set must hold 0 of the two ends"),
        ([["time", [5]]], "time: 5 is above 4"),
        ([["time", [-1]]], "time: -1 is below 0"),
        ([["time", 1]], "time: expected a list, found 1"),
        ([["through", [1]]], "through: the set must hold 1 of the two ends"),
        ([["through", [0, 4]]], "through: the set must hold 1 of the two ends"),
        ([["through", [0, 1]], ["leaf", [0], [-1]]], "multiplier: -1 is below 0"),
        ([["fleet", 1]], "fleet: the set must hold 1 of the two ends"),
        ([["fleet", 0, 1]], "fleet: expected 1 entries, found 2"),
        ([["fleet", 0], ["leaf", [0], [-1]]], "multiplier: -1 is below 0"),
    ],
)
def test_forged_steps_do_not_prove_a_false_claim(steps, why):
    assert reason(spokes(3, steps)).endswith(why)


def test_reach_cannot_be_left_out():
    forged = spokes(2, COUNT)
    forged["proof"]["reach"] = None
    assert reason(forged) == "reach: expected a list, found None"


@pytest.mark.parametrize(
    ("task", "why"),
    [
        (make_task("rvrp", LINE), "does not apply to rvrp"),
        (make_task("tsp-path", LINE), "does not apply to tsp-path"),
        (make_task("tour", [[0, 1], [None, 0]]), "needs symmetric distances"),
    ],
)
def test_the_model_is_refused_where_it_is_not_the_tasks(task, why):
    with pytest.raises(RejectedError, match=why):
        prove(task, team(0, None))
