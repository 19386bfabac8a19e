"""Shortest paths through chosen nodes, in exact integers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Exact = NDArray[Any]  # int64, or Python integers where those would overflow


def shortest_tree(matrix: Exact, root: int, nodes: Sequence[int]) -> tuple[Exact, list[int]]:
    """Distances from ``root`` by way of ``nodes`` alone, and each node's predecessor on its way.

    Exact in integers of any size (Bellman and Ford; one pass in a metric).
    """
    distance, before = matrix[root].copy(), np.full(len(matrix), root)
    changed = inner = np.array(nodes, dtype=int)
    while len(changed):
        through = distance[changed, None] + matrix[changed]
        least = through.min(axis=0)
        better = least < distance
        before[better] = changed[through.argmin(axis=0)[better]]
        distance[better] = least[better]
        changed = inner[better[inner]]
    return distance, before.tolist()


def way_to(before: list[int], root: int, last: int) -> list[int]:
    way = [last]
    while way[-1] != root:
        way.append(before[way[-1]])
    return way[::-1]
