"""From the preflows of (R1) and (R-TSP) to trees and paths (Theorems 5.1 and 6.1)."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from certroute.solvers.paper.rounding.buses import Chain
from certroute.solvers.paper.rounding.intervals import red_intervals
from certroute.solvers.paper.rounding.packing import Arc, Parents, pack
from certroute.solvers.paper.rounding.paths import Matrix, path_regret, tree_arcs, tree_path
from certroute.solvers.paper.rounding.recover import GRID, integer_preflow, weighted_trees

_ONE = GRID**2  # the weight of a whole path; a preflow's trees weigh at most GRID in all


def covering_chains(
    matrix: Matrix,
    root: int,
    limit: int,
    preflows: Iterable[tuple[float, int, Mapping[Arc, float]]],
) -> tuple[list[Chain], int, list[list[list[int]]]]:
    """Turn a solution of (R1) into weighted paths, cut into their red intervals.

    In a metric their average regret is at most twice ``limit`` (Friggstad and Swamy, Theorem 5.1).

    Parameters
    ----------
    preflows
        Each is a weight, a block's node, and a preflow of connectivity 1 to that node.

    Returns
    -------
    tuple
        The chains, the weight that stands for 1, and the arcs of each chain's tree.
    """
    trees: list[tuple[int, Parents, int]] = []
    for share, last, support in preflows:
        packed = weighted_trees(matrix, support, [root, last], matrix[root][last] + limit)
        times = round(Fraction(share) * _ONE / sum(weight for weight, _ in packed))
        trees += [(times * weight, parents, last) for weight, parents in packed if times]
    covered: Counter[int] = Counter()
    for weight, parents, _ in trees:
        covered.update(dict.fromkeys(parents, weight))
    short = [v for v in range(len(matrix)) if v != root and covered[v] < _ONE * (1 - 1e-6)]
    trees += [(_ONE - covered[v], {v: root}, v) for v in short]  # beyond a rounding error
    unit = min([_ONE, *(weight for v, weight in covered.items() if v not in short)])
    chains = [
        Chain(weight, red_intervals(tree_path(parents, root, last), matrix[root]))
        for weight, parents, last in trees
    ]
    return chains, unit, [tree_arcs(parents, root) for _, parents, _ in trees]


def spanning_route(
    matrix: Matrix, start: int, end: int, support: Mapping[Arc, float]
) -> tuple[list[int], dict[str, Any]]:
    """Round a preflow of connectivity 1 to a route through every node, and give the trace.

    In a metric the route's regret is at most twice the preflow's cost less twice the distance
    from ``start`` to ``end`` (Friggstad and Swamy, Theorem 6.1).
    """
    capacities, total = integer_preflow(support, start)
    trees: list[dict[str, Any]] = [
        {
            "weight": weight,
            "arcs": tree_arcs(parents, start),
            "route": tree_path(parents, start, end) + [end] * (start == end),
        }
        for weight, parents in pack(capacities, start, total)
        if len(parents) == len(matrix) - 1  # the others weigh no more than the rounding errors
    ]
    best = min((tree["route"] for tree in trees), key=lambda route: path_regret(matrix, route))
    return best, {"kind": "spanning", "trees": trees}
