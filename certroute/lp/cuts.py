"""Max-flow on a sparse support, and the separation of cut constraints with it.

The packing needs flows in integers of any size, which SciPy's max-flow does not take, and both
users need thousands of tiny flows that stop at a demand, where NetworkX's set-up dominates.
"""

from collections.abc import Mapping
from typing import Generic, TypeVar

Amount = TypeVar("Amount", int, float)
Cut = tuple[frozenset[int], int]  # a set without the root, and the node in it that is cut off

VIOLATION = 1e-8
_EMPTY = 1e-12


class Network(Generic[Amount]):
    """Arcs with capacities, which are exact integers or floats."""

    def __init__(self, capacities: Mapping[tuple[int, int], Amount]) -> None:
        self.tails: dict[int, list[tuple[int, int]]] = {}  # head: (tail, arc) pairs
        self.capacities: list[Amount] = []  # arc k is the reverse of arc k ^ 1
        for (tail, head), capacity in capacities.items():
            if capacity > _EMPTY:
                self.tails.setdefault(head, []).append((tail, len(self.capacities)))
                self.tails.setdefault(tail, []).append((head, len(self.capacities) + 1))
                self.capacities += [capacity, 0 * capacity]

    def shortfall(self, root: int, sink: int, demand: Amount) -> tuple[Amount, frozenset[int]]:
        """What a maximum flow lacks of ``demand`` and, if any, the least sink side of a min cut."""
        spare = self.capacities.copy()
        while demand > _EMPTY:
            onward, queue = {sink: (sink, -1)}, [sink]
            for head in queue:
                for tail, arc in self.tails.get(head, ()):
                    if tail not in onward and spare[arc] > _EMPTY:
                        onward[tail] = (head, arc)
                        queue.append(tail)
                if root in onward:
                    break
            else:
                return demand, frozenset(onward)
            path, node = [], root
            while node != sink:
                node, arc = onward[node]
                path.append(arc)
            amount = min(demand, *(spare[arc] for arc in path))
            for arc in path:
                spare[arc] -= amount
                spare[arc ^ 1] += amount
            demand -= amount
        return 0 * demand, frozenset()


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
    network, found = Network(support), []
    for node in sorted(demands, key=lambda u: -demands[u]):
        if node != root and demands[node] > tolerance:
            lack, inside = network.shortfall(root, node, demands[node])
            if lack > tolerance:
                found.append((inside, node))
    return found
