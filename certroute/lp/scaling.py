"""A block's length row in floats that still show its slack, however long the distances are."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.arrays import Floats
from certroute.checker.preflow import Block, Leg

Exact = NDArray[Any]  # int64, or Python integers where those would overflow

# A gap in distance from the root that is this many times the slack is taken out of the row.
_WIDE = 10**5
# A cost this many times the slack is as good as infinite.
_BARRED = 10**7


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


def arc_mask(n: int, leg: Leg) -> NDArray[np.bool_]:
    """Which arcs of a leg have a variable."""
    heads = np.zeros(n, dtype=bool)
    heads[leg.nodes] = True
    tails = heads.copy()
    tails[[leg.root, leg.via]] = True, not leg.closed
    mask = np.outer(tails, heads)
    np.fill_diagonal(mask, False)
    return mask


@dataclass
class LengthRow:
    """The block's length row less a climb row for each leg, divided by ``unit``.

    With a slack of 1 beside lengths of 1e12 the plain row holds for too much in floating point.
    Every path climbs each wide gap on its way, so that part of its length can be taken off both
    sides. With no wide gap the heights are 0 and the row is the plain one.
    """

    slack: int  # below 0 if the block is empty
    ways: list[list[int]]  # a shortest path for each leg
    heights: list[list[int]]
    unit: int
    rhs: int

    @classmethod
    def of(cls, matrix: Exact, block: Block) -> "LengthRow":
        ways, levels = [], []
        for leg in block.legs:
            distance, before = shortest_tree(matrix, leg.root, leg.nodes)
            ways.append(way_to(before, leg.root, leg.via))
            levels.append(np.minimum(distance, distance[leg.via]).tolist())
        slack = block.cap - sum(map(max, levels))
        heights = [_wide_gaps(level, _WIDE * max(slack, 0)) for level in levels]
        return cls(slack, ways, heights, max(slack, 1), block.cap - sum(map(max, heights)))

    def costs(self, matrix: Exact, k: int) -> Floats:
        """The coefficients of leg ``k``. Lowering the huge ones keeps any multipliers valid."""
        height = np.array(self.heights[k], dtype=matrix.dtype)
        costs = (matrix - np.maximum(height - height[:, None], 0)).astype(float) / float(self.unit)
        top = _BARRED + 2 * self.rhs / self.unit if self.slack else 1.0
        return np.asarray(np.clip(costs, 0.0, top))


def _wide_gaps(levels: list[int], narrow: int) -> list[int]:
    """For each node, the sum of the gaps below its level that are wider than ``narrow``."""
    height, below = {0: 0}, 0
    for level in sorted(set(levels)):
        height[level] = height[below] + (level - below) * (level - below > narrow)
        below = level
    return [height[level] for level in levels]
