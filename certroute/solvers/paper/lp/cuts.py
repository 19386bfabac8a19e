"""The separation of cut constraints by max-flow."""

from collections.abc import Mapping

from certroute.solvers.paper.graphs.flows import FloatNetwork

Cut = tuple[frozenset[int], int]  # a set without the root, and the node in it that is cut off

VIOLATION = 1e-8


def violated_cuts(
    support: Mapping[tuple[int, int], float],
    root: int,
    demands: Mapping[int, float],
    *,
    tolerance: float = VIOLATION,
) -> list[Cut]:
    """Separate the constraints x(arcs into S) >= demand of u, for u in S and the root outside.

    Parameters
    ----------
    support
        The value of x on each arc ``(tail, head)``; missing arcs are 0.
    root
        The node that no set holds.
    demands
        The connectivity from the root that each node needs.
    tolerance
        A constraint that is short by no more than this counts as met.

    Returns
    -------
    list
        A most violated ``(S, u)`` for each node u that has one, the highest demands first.
    """
    network, found = FloatNetwork(support), []
    for node in sorted(demands, key=lambda u: -demands[u]):
        if node != root and demands[node] > tolerance:
            lack, inside = network.shortfall(root, node, demands[node])
            if lack > tolerance:
                found.append((inside, node))
    return found
