"""Goemans and Williamson's forest for a downward-monotone requirement (step A1)."""

from collections.abc import Callable, Iterable, Sequence

import networkx as nx

Edge = tuple[int, int]
Needy = Callable[[set[int]], bool]


def components(size: int, edges: Iterable[Edge]) -> list[set[int]]:
    """List the components of a forest on the nodes below ``size``, by their least node."""
    graph: nx.Graph[int] = nx.empty_graph(size)
    graph.add_edges_from(edges)
    return list(nx.connected_components(graph))


def cheap_forest(matrix: Sequence[Sequence[int]], needy: Needy) -> list[Edge]:
    """Find a forest that has an edge out of every needy set of nodes.

    Its cost is at most twice that of any edge weights that put a total of 1 across each such set.

    Parameters
    ----------
    matrix
        Symmetric edge costs.
    needy
        The requirement. It holds for each non-empty subset of a set for which it holds, and not
        for the set of all nodes.
    """
    forest = _grow(matrix, needy)
    for edge in forest[::-1]:
        rest = [other for other in forest if other != edge]
        if not any(needy(part) for part in components(len(matrix), rest) if part & set(edge)):
            forest = rest
    return forest


def _grow(matrix: Sequence[Sequence[int]], needy: Needy) -> list[Edge]:
    """Widen a moat round each needy component, and take each edge when its moats have paid for it.

    A node of a needy component has been in one since time 0, so its moats are as wide as the time.
    Times are doubled to keep them whole.
    """
    nodes = range(len(matrix))
    part = [{v} for v in nodes]
    stopped = {v: 0 for v in nodes if not needy({v})}
    forest: list[Edge] = []
    while len(stopped) < len(matrix):
        time, u, v = min(
            (2 * matrix[u][v] - stopped[v] if v in stopped else matrix[u][v], u, v)
            for u in nodes
            if u not in stopped
            for v in nodes
            if v not in part[u]
        )
        forest.append((u, v))
        joined = part[u] | part[v]
        for w in joined:
            part[w] = joined
        if not needy(joined):
            stopped = dict.fromkeys(joined, time) | stopped
    return forest
