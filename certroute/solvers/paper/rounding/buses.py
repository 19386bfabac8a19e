"""Steps A1 to A7: from weighted chains of sentinels to routes of bounded regret.

The same steps round (R2) (Theorem 5.9) and any weighted paths that cover the stops (Theorem 2.2).
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil
from typing import Any, NamedTuple

import networkx as nx

from certroute.checker.paper.chains import assignments
from certroute.solvers.paper.rounding.forest import Edge, cheap_forest, components
from certroute.solvers.paper.rounding.paths import Matrix, path_regret, split_path, tree_path

THETA = Fraction(1, 3)
Crossing = tuple[int, int]  # the nodes at which a path enters and leaves a component


class Chain(NamedTuple):
    """A weighted path over sentinels. Each group is a sentinel, then the stops assigned to it.

    Every stop of a group is nearer to the root than every stop of the next.
    """

    weight: int
    groups: list[list[int]]


def chain_regret(matrix: Matrix, root: int, chains: list[Chain]) -> int:
    """The weighted regret of the paths over the chains' sentinels."""
    return sum(
        weight * path_regret(matrix, [root, *(group[0] for group in groups)])
        for weight, groups in chains
    )


def round_chains(
    matrix: Matrix, root: int, limit: int, chains: list[Chain], unit: int, theta: Fraction = THETA
) -> tuple[list[list[int]], dict[str, Any]]:
    """Run steps A1 to A7 (Friggstad and Swamy, Theorems 5.9 and 2.2).

    Parameters
    ----------
    matrix
        Symmetric distances.
    root
        The start of every route.
    limit
        The regret bound R.
    chains
        A fractional solution of total weight K, which holds each stop with weight 1 or more.
    unit
        The weight that stands for 1.
    theta
        The least weight with which a component must serve its witness, between 0 and 1.

    Returns
    -------
    routes
        They hold each stop once, with regret at most R. If the distances are a metric and the
        chains meet the cost rows of (R2) with a R in place of R, there are at most
        (6 / (1 - theta) + 1 / theta) a K + ceil(K / theta) of them.
    trace
        What each step made, as a certificate gives it.
    """
    assigned = assignments(len(matrix), chains)
    enough = theta * unit

    def served(part: set[int], v: int) -> int:
        return sum(share for sentinel, share in assigned[v].items() if sentinel in part)

    def needy(part: set[int]) -> bool:
        return root not in part and all(served(part, v) < enough for v in part)

    forest = cheap_forest(matrix, needy)  # A1
    parts = [part for part in components(len(matrix), forest) if root not in part]
    witnesses = {max(sorted(part), key=lambda v: served(part, v)): part for part in parts}  # A2
    arcs = _contracted_arcs(matrix, root, chains, witnesses)  # A3 and A4
    most = ceil(sum(chain.weight for chain in chains) / enough)
    budget = chain_regret(matrix, root, chains) / enough
    outcomes = []
    for paths in _integral_flows(list(witnesses), arcs, most, budget):  # A5
        grafted = _graft(len(matrix), root, forest, paths)  # A6
        routes = [piece for path in grafted for piece in split_path(matrix, path, limit)]  # A7
        outcomes.append((routes, paths, grafted))
    routes, paths, grafted = min(outcomes, key=lambda outcome: len(outcome[0]))
    return routes, {
        "theta": [theta.numerator, theta.denominator],
        "unit": unit,
        "chains": [list(chain) for chain in chains],
        "forest": [list(edge) for edge in forest],
        "witnesses": list(witnesses),
        "paths": [[list(crossing) for crossing in path] for path in paths],
        "grafted": grafted,
    }


def _contracted_arcs(
    matrix: Matrix, root: int, chains: list[Chain], witnesses: dict[int, set[int]]
) -> dict[Edge, tuple[int, int, int]]:
    """Map two witnesses to the cheapest (regret, tail, head) that a shortcut chain offers.

    A chain keeps the sentinels that serve their component's witness, so it meets a component at
    most once (Lemma 5.7), in the order of the witnesses' distances (Lemma 5.8). Every pair on it
    gives an arc, so that a flow can skip a component that it covers more than once.
    """
    witness_of = {v: witness for witness, part in witnesses.items() for v in part}
    arcs: dict[Edge, tuple[int, int, int]] = {}
    for _, groups in chains:
        kept = [group[0] for group in groups if witness_of.get(group[0]) in group]
        for u, v in combinations(kept, 2):
            offer = (path_regret(matrix, [root, u, v]), u, v)
            pair = (witness_of[u], witness_of[v])
            arcs[pair] = min(offer, arcs.get(pair, offer))
    return arcs


def _integral_flows(
    witnesses: list[int], arcs: dict[Edge, tuple[int, int, int]], most: int, budget: Fraction
) -> Iterator[list[list[Crossing]]]:
    """Yield the cheapest flow that passes each component once, of each value up to ``most``.

    The first is the one that the paper takes. Those of lower value follow while they cost no more
    than ``budget``: the analysis holds for them too, and they often end in fewer routes.
    """
    graph: nx.DiGraph[tuple[str, int]] = nx.DiGraph()
    source, sink = ("source", 0), ("sink", 0)
    for w in witnesses:
        graph.add_node(("in", w), demand=1)
        graph.add_node(("out", w), demand=-1)
        graph.add_edges_from([(source, ("in", w)), (("out", w), sink)])
    for (a, b), (regret, _, _) in arcs.items():
        graph.add_edge(("out", a), ("in", b), weight=regret)
    top = min(most, len(witnesses))
    for value in range(top, -1, -1):
        graph.add_node(source, demand=-value)
        graph.add_node(sink, demand=value)
        try:
            cost, flow = nx.network_simplex(graph)
        except nx.NetworkXUnfeasible:
            return
        if value < top and cost > budget:
            return
        after = {a: b for a, b in arcs if flow["out", a]["in", b]}
        yield [_crossings(w, after, arcs) for w in witnesses if flow[source]["in", w]]


def _crossings(
    first: int, after: dict[int, int], arcs: dict[Edge, tuple[int, int, int]]
) -> list[Crossing]:
    order = [first]
    while order[-1] in after:
        order.append(after[order[-1]])
    ends = [first, *(v for pair in pairwise(order) for v in arcs[pair][1:]), order[-1]]
    return list(zip(ends[::2], ends[1::2], strict=True))


def _graft(
    size: int, root: int, forest: list[Edge], paths: list[list[Crossing]]
) -> list[list[int]]:
    """Walk each component where a path crosses it, and the root's at the front of the first."""
    graph: nx.Graph[int] = nx.empty_graph(size)
    graph.add_edges_from(forest)

    def walk(enter: int, leave: int) -> list[int]:
        parents = {child: parent for parent, child in nx.bfs_edges(graph, enter)}
        return tree_path(parents, enter, leave)

    grafted = [[root, *(v for pair in path for v in walk(*pair))] for path in paths] or [[root]]
    grafted[0][:1] = walk(root, root)
    return grafted
