"""Max-flow on a sparse support.

The packing needs flows in integers of any size, which SciPy's max-flow does not take. It and the
separation need thousands of tiny flows that stop at a demand, where NetworkX's set-up dominates.
"""

from collections.abc import Mapping
from typing import Generic, TypeVar

Amount = TypeVar("Amount", int, float)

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
