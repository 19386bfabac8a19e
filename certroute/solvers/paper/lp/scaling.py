"""A block's length row in floats that still show its slack, however long the distances are."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certroute.checker.paper.preflow import Block, Leg
from certroute.model.matrices import Floats
from certroute.solvers.paper.graphs.shortest import Exact, shortest_tree, way_to

# A gap in distance from the root that is this many times the slack is taken out of the row.
_WIDE = 10**5
# A cost this many times the slack is as good as infinite.
_BARRED = 10**7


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
