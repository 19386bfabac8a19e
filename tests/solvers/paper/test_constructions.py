"""The compact and weak LPs, and the reduction from point-to-point to regret orienteering."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.optimize import linprog

from certroute.checker.core.routes import value_of
from certroute.checker.paper.blocks import block_of
from certroute.errors import InputError
from certroute.model.instance import Instance
from certroute.solvers.paper.constructions import point_to_point, relax
from certroute.solvers.paper.lp.compact import solve_compact
from tests.solvers.paper.orienteering_cases import (
    FACTOR,
    grid_metric,
    manhattan,
    no_metric,
    random_task,
)
from tests.support import brute_optimum, feasible_routes, make_task

LINE = manhattan([(0, 0), (2, 0), (5, 0)])


def value_of_ids(task, route):
    return value_of(task, [[task.ids.index(name) for name in route]])


def printed_weak_lp(matrix, rewards, budget):
    """The LP of the remark after Theorem 3.1, with every block and every cut written out."""
    nodes, arcs = range(1, len(matrix)), list(permutations(range(len(matrix)), 2))
    names = [(v, item) for v in nodes for item in (*arcs, *nodes)]
    rows = []
    for v in nodes:
        rows.append({(v, v): -budget} | {(v, (a, b)): matrix[a][b] for a, b in arcs})
        for u in nodes:
            rows.append({(v, arc): (arc[0] == u) - (arc[1] == u) for arc in arcs})
            rows.append({(v, u): 1, (v, v): -1} if u != v else {})
            rows.append({(v, arc): arc[1] == u for arc in arcs if matrix[0][u] > matrix[0][v]})
        for inside in (s for size in nodes for s in combinations(nodes, size)):
            entering = {(v, (a, b)): -1 for a, b in arcs if b in inside and a not in inside}
            rows += [entering | {(v, u): 1} for u in inside]
    dense = [[float(row.get(name, 0)) for name in names] for row in rows]
    leaving = [[float(item in arcs and item[0] == 0) for _, item in names]]
    gains = [-rewards[item] if item in nodes else 0 for _, item in names]
    return -linprog(gains, dense, [0] * len(rows), leaving, [1]).fun


@pytest.mark.parametrize("problem", FACTOR)
@pytest.mark.parametrize("distances", [grid_metric, no_metric])
def test_the_compact_form_has_the_value_of_the_cut_form(problem, distances):
    rng = random.Random(problem)
    for _ in range(4):
        task = random_task(rng, problem, distances(rng, 6))
        cuts, flows = (relax(Instance.from_task(task), form=form) for form in ("cuts", "flows"))
        assert flows.lp_value == pytest.approx(cuts.lp_value, abs=1e-5)
        assert value_of_ids(task, flows.route) == flows.value
        assert distances is no_metric or FACTOR[problem] * flows.value >= flows.lp_value


def test_the_weak_form_is_the_printed_lp_and_rounds_to_a_third():
    rng = random.Random(0)
    for _ in range(6):
        matrix, rewards = grid_metric(rng, 5, 9), [0, *(rng.randrange(9) for _ in range(4))]
        task = make_task("rooted", matrix, rewards, 11)
        weak = relax(Instance.from_task(task), form="weak")
        assert weak.lp_value == pytest.approx(printed_weak_lp(matrix, rewards, 11), abs=1e-6)
        assert 3 * value_of_ids(task, weak.route) >= weak.lp_value


def test_the_weak_form_lets_a_block_branch_at_the_root():
    matrix = manhattan([(0, 0), (10, 0), (-4, 0)])
    block = block_of(make_task("rooted", matrix, [0, 0, 1], 12), matrix, 1)
    assert solve_compact(np.array(matrix), block).reward == pytest.approx(1 / 4)
    assert solve_compact(np.array(matrix), block, weak=True).reward == pytest.approx(1 / 3)


def best_regret_path(instance):
    task = instance.task()
    assert task.problem == "regret"
    return [task.ids[v] for v in max(feasible_routes(task), key=task.reward)]


@pytest.mark.parametrize("problem", ["p2p", "tour"])
@pytest.mark.parametrize(
    ("solver", "factor"), [(best_regret_path, 2), (lambda part: relax(part).route, 6)]
)
def test_the_reduction_loses_a_factor_of_two(problem, solver, factor):
    rng = random.Random(problem)
    for _ in range(30 // factor):
        task = random_task(rng, problem, grid_metric(rng, 6))
        route = point_to_point(Instance.from_task(task), solver)
        assert factor * value_of_ids(task, route) >= brute_optimum(task)


def test_the_reduction_also_searches_from_the_end():
    """All three stops lie on a shortest way from the end to the far one, but not from the start."""
    matrix = manhattan([(0, 0), (9, 1), (9, 2), (5, 3), (9, 0)])
    instance = Instance.from_task(make_task("p2p", matrix, limit=15))
    assert point_to_point(instance, best_regret_path) == [1, 4, 3, 2, 5]


def test_the_reduction_gives_a_feasible_route_on_any_symmetric_distances():
    rng = random.Random(1)
    for _ in range(20):
        task = random_task(rng, "p2p", no_metric(rng, 5))
        route = point_to_point(Instance.from_task(task), best_regret_path)
        assert value_of_ids(task, route) <= brute_optimum(task)


@pytest.mark.parametrize(
    ("task", "path", "cause"),
    [
        (make_task("rooted", LINE), [1], "needs a p2p or tour"),
        (make_task("p2p", LINE, limit=4), [1], "no route is feasible"),
        (make_task("tour", LINE, limit=10), [1, 77], "77, which it was not given"),
        (make_task("tour", LINE, limit=10), [1, 2, 2], "not feasible: route: node 2 comes twice"),
    ],
)
def test_the_reduction_refuses_bad_input(task, path, cause):
    with pytest.raises(InputError, match=cause):
        point_to_point(Instance.from_task(task), lambda _: path)


@pytest.mark.parametrize(
    ("task", "form", "cause"),
    [
        (make_task("rooted", LINE), "tight", "not 'tight'"),
        (make_task("tour", LINE), "weak", "not for tour"),
        (make_task("rvrp", LINE), "cuts", "not an orienteering problem"),
        (make_task("tour", [[0] * 41] * 41), "flows", "at most 40 nodes"),
    ],
)
def test_a_form_that_does_not_apply_is_refused(task, form, cause):
    with pytest.raises(InputError, match=cause):
        relax(Instance.from_task(task), form=form)
