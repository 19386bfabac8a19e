"""The paper's lemmas on paths, trees and preflows, held against the code that relies on them.

A sample stands for a path by the order of its nodes, and for a preflow by its matrix.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import networkx as nx
from hypothesis import strategies as st

from certroute.checker import Task
from certroute.checker.core.routes import regrets, value_of
from certroute.solvers.paper.rounding.intervals import red_edges, red_intervals
from certroute.solvers.paper.rounding.packing import pack
from certroute.solvers.paper.rounding.paths import path_regret, split_path, tree_path
from certroute.strategies import oracle
from certroute.strategies.assertions import require
from certroute.strategies.drawing import preflows
from certroute.strategies.properties.base import Ratios, Scope, at_most, matrix_of, rng_of
from certroute.strategies.sample import Sample


def _path(task: Task) -> list[int]:
    return [task.start, *(v for v in range(task.n) if v != task.start)]


def regret_metric(sample: Sample) -> Ratios:
    task = sample.task()
    matrix, path = matrix_of(task), _path(task)

    def cost(u: int, v: int) -> int:
        return path_regret(matrix, [task.start, u, v])

    for u, v in permutations(range(task.n), 2):
        require(cost(u, v) >= 0, f"the regret from {u} to {v} is negative")
    for u, v, w in permutations(range(task.n), 3):
        require(cost(u, w) <= cost(u, v) + cost(v, w), f"from {u} to {w}, {v} is a short cut")
    total = sum(cost(u, v) for u, v in pairwise(path))
    require(total == regrets(task, path)[-1], "a path's regret is not the sum over its edges")
    return {}


def splitting(sample: Sample) -> Ratios:
    task = sample.task()
    path = _path(task)
    pieces, regret = split_path(matrix_of(task), path, task.limit), regrets(task, path)[-1]
    if task.n > 1:
        value_of(task, pieces)  # each stop once, and within the limit
    if regret and not task.limit:
        return {}
    return at_most(len(pieces), 1 + Fraction(regret, task.limit or 1), f"the pieces {pieces}")


def doubling(sample: Sample) -> Ratios:
    task, rng = sample.task(), rng_of(sample)
    order = _path(task)
    parents = {v: rng.choice(order[:k]) for k, v in enumerate(order) if k}
    cost, worst = sum(task.distance(u, v) for v, u in parents.items()), 0.0
    for last in order[1:]:
        path = tree_path(parents, task.start, last)
        what = f"the path {path} of the tree {parents}"
        require(sorted(path) == sorted(order), f"{what} does not cover it")
        require((path[0], path[-1]) == (task.start, last), f"{what} does not end at {last}")
        seen = at_most(regrets(task, path)[-1], 2 * (cost - task.direct[last]), what)
        worst = max(worst, seen["bound"])
    return {"bound": worst}


def red_cost(sample: Sample) -> Ratios:
    task = sample.task()
    path = _path(task)
    red = red_edges(path, task.direct)
    for k, is_red in enumerate(red, 1):
        back = any(task.direct[x] >= task.direct[y] for x in path[1:k] for y in path[k:])
        require(is_red == back, f"the edge into {path[k]} has the wrong colour")
    cost = sum(task.distance(*edge) * r for edge, r in zip(pairwise(path), red, strict=True))
    return at_most(cost, Fraction(3, 2) * regrets(task, path)[-1], "the red edges")


def red_order(sample: Sample) -> Ratios:
    task = sample.task()
    path = _path(task)
    intervals = red_intervals(path, task.direct)
    require([v for part in intervals for v in part] == path[1:], f"{intervals} is not the path")
    for near, far in combinations(intervals, 2):
        outwards = max(task.direct[v] for v in near) < min(task.direct[v] for v in far)
        require(outwards, f"the red intervals {near} and {far} overlap in distance")
    return {}


def preflow_samples(scope: Scope) -> st.SearchStrategy[Sample]:
    """The matrix is a preflow, and the budget is the theorem's K."""
    drawn = st.tuples(preflows(max_nodes=scope.max_nodes), st.integers(1, 40))
    return drawn.map(lambda pair: Sample.of("rooted", pair[0], budget=pair[1]))


def packing(sample: Sample) -> Ratios:
    task = sample.task()
    root, total = task.start, task.limit
    flow = {(u, v): x for u in range(task.n) for v, x in enumerate(task.row(u)) if x}
    trees = pack(flow, root, total)
    require(sum(weight for weight, _ in trees) == total, f"the weights of {trees} are not K")
    load: Counter[tuple[int, int]] = Counter()
    for weight, parents in trees:
        tree: nx.DiGraph[int] = nx.DiGraph([(u, v) for v, u in parents.items()])
        tree.add_node(root)
        require(weight > 0 and root not in parents and nx.is_arborescence(tree), f"{parents}")
        load.update(dict.fromkeys(tree.edges, weight))
    require(load <= Counter(flow), f"the trees {trees} overload an arc")
    network: nx.DiGraph[int] = nx.empty_graph(task.n, nx.DiGraph)
    network.add_weighted_edges_from(((u, v, x) for (u, v), x in flow.items()), "capacity")
    for v in _path(task)[1:]:
        held = sum(weight for weight, parents in trees if v in parents)
        due = min(total, nx.maximum_flow_value(network, root, v))
        require(held == due, f"node {v} lies in trees of weight {held}, not {due}")
    return {}


def reduction(sample: Sample) -> Ratios:
    """Run the reduction from p2p to regret orienteering on the exact solver, for a factor of 2."""
    task, matrix = sample.task(), sample.matrix
    start, end = task.start, task.node(task.end, "the end")
    detours = [matrix[start][v] + matrix[v][end] for v in range(task.n)]
    best = 0
    for detour in {detour for detour in detours if detour <= sample.budget}:
        inside = {v for v in range(task.n) if detours[v] <= detour}
        rewards = [reward * (v in inside) for v, reward in enumerate(sample.rewards)]
        for root in (start, end):
            half = Sample.of("regret", matrix, rewards, regret=sample.budget - detour, start=root)
            (path,) = oracle.best_routes(half.task()) or []
            stops = [v for v in path if v in inside - {start, end}]
            route = [start, *(stops if root == start else stops[::-1]), end]
            best = max(best, value_of(task, [route]))
    return at_most(oracle.optimum(task) or 0, 2 * best, "the optimum")
