"""From the preflows of (R1) and (R-TSP) to trees and paths (Theorems 5.1 and 6.1)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from certroute.checker.paper.flows import Arc
from certroute.solvers.paper.rounding.buses import Chain
from certroute.solvers.paper.rounding.intervals import red_intervals
from certroute.solvers.paper.rounding.packing import pack
from certroute.solvers.paper.rounding.paths import Matrix, path_regret, tree_arcs, tree_path


def covering_chains(
    matrix: Matrix, root: int, preflows: Sequence[tuple[int, Counter[Arc]]]
) -> tuple[list[Chain], list[list[list[int]]]]:
    """Turn a point of (R1) into weighted paths, cut into their red intervals.

    In a metric their average regret is at most twice R (Friggstad and Swamy, Theorem 5.1).

    Parameters
    ----------
    preflows
        Each is a last stop, and a preflow in integers all of which reaches it.

    Returns
    -------
    tuple
        The chains, and the arcs of each chain's tree.
    """
    chains, trees = [], []
    for last, arcs in preflows:
        total = sum(amount for (tail, _), amount in arcs.items() if tail == root)
        for weight, parents in pack(arcs, root, total):
            path = tree_path(parents, root, last)
            chains.append(Chain(weight, red_intervals(path, matrix[root])))
            trees.append(tree_arcs(parents, root))
    return chains, trees


def spanning_route(
    matrix: Matrix, start: int, end: int, arcs: Mapping[Arc, int], unit: int
) -> tuple[list[int], dict[str, Any]]:
    """Round a preflow of connectivity ``unit`` to a route through every node, and give the trace.

    In a metric the route's regret is at most twice the preflow's cost less twice the distance
    from ``start`` to ``end`` (Friggstad and Swamy, Theorem 6.1).
    """
    outward = {arc: amount for arc, amount in arcs.items() if arc[1] != start}
    trees: list[dict[str, Any]] = [
        {
            "weight": weight,
            "arcs": tree_arcs(parents, start),
            "route": tree_path(parents, start, end) + [end] * (start == end),
        }
        for weight, parents in pack(outward, start, unit)
    ]
    best = min((tree["route"] for tree in trees), key=lambda route: path_regret(matrix, route))
    return best, {"kind": "spanning", "trees": trees}
