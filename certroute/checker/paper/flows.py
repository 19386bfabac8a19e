"""Max-flow on a sparse support, which decides all cut constraints of a node at once."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

Amount = TypeVar("Amount", int, float)
Arc = tuple[int, int]


class Network(Generic[Amount]):
    """Arcs with capacities. The checker's are integers; a solver may raise ``empty`` for floats."""

    empty: Any = 0  # no more than this counts as nothing

    def __init__(self, capacities: Mapping[Arc, Amount]) -> None:
        self.tails: dict[int, list[tuple[int, int]]] = {}  # head: (tail, arc) pairs
        self.capacities: list[Amount] = []  # arc k is the reverse of arc k ^ 1
        for (tail, head), capacity in capacities.items():
            if capacity > self.empty:
                self.tails.setdefault(head, []).append((tail, len(self.capacities)))
                self.tails.setdefault(tail, []).append((head, len(self.capacities) + 1))
                self.capacities += [capacity, 0 * capacity]
        self.spare: list[Amount] = []  # what the last flow left of each capacity

    def shortfall(self, root: int, sink: int, demand: Amount) -> tuple[Amount, frozenset[int]]:
        """What a maximum flow lacks of ``demand`` and, if any, the least sink side of a min cut."""
        self.spare = self.capacities.copy()
        spare, empty = self.spare, self.empty
        while demand > empty:
            onward, queue = {sink: (sink, -1)}, [sink]
            for head in queue:
                for tail, arc in self.tails.get(head, ()):
                    if tail not in onward and spare[arc] > empty:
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

    def connectivity(self, root: int, sink: int, most: Amount) -> Amount:
        """The least that enters a set with ``sink`` and without ``root``, or ``most`` if less."""
        return most - self.shortfall(root, sink, most)[0]
