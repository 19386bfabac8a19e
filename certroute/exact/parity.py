"""Combs and their kin: halves of sums of degree, cut and edge rows, rounded.

Such a row is violated when the sum has an odd right side, and its slack plus the distance to a
bound of each variable with an odd coefficient is below 1. That asks for a light word of a binary
code, which elimination in order of weight often finds.
"""

import numpy as np
from numpy.typing import NDArray

from certroute.arrays import Floats, Ints
from certroute.exact.jit import kernel
from certroute.exact.rows import Row, Rows, nodes_of

Bits = NDArray[np.uint8]
MOST = 10
LIGHT = 0.8
MAX_ROWS = 2500


@kernel
def _eliminate(matrix: Bits, order: Ints, used: Bits) -> None:
    for column in order:
        pivot = -1
        for i in range(len(matrix)):
            if matrix[i, column] and not used[i]:
                pivot = i
                break
        if pivot >= 0:
            used[pivot], source = 1, matrix[pivot]
            for i in range(len(matrix)):
                if i != pivot and matrix[i, column]:
                    target = matrix[i]
                    for k in range(len(source)):
                        target[k] ^= source[k]


class Parity:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._halves: dict[Row, Row] = {}

    def _inner(self, row: Row) -> Row:
        """A cut's row on the edges inside its set, where its coefficients are not all even."""
        if row.key[0] not in ("cut", "detour"):
            return row
        if row not in self._halves:
            degrees = [(self.rows("degree", v), 1) for v in nodes_of(row.key[1]).tolist()]
            self._halves[row] = self.rows.rounded([(row, 1), *degrees], 2)
        return self._halves[row]

    def separate(self, loaded: list[Row], x: Floats, random: np.random.Generator) -> list[Row]:
        named = [row for row in loaded if row.key[0] in ("degree", "edge", "cut", "detour")]
        if len(named) > MAX_ROWS:
            return []
        inner = [self._inner(row) for row in named]
        index = np.concatenate([row.index for row in inner])
        value = np.concatenate([row.value for row in inner])
        owner = np.repeat(np.arange(len(inner)), [len(row.index) for row in inner])
        rhs = np.array([row.rhs for row in inner])
        distance = np.minimum(x, 1 - x)
        loose = np.flatnonzero(distance > 1e-6)
        column = np.full(len(x), -1)
        column[loose] = np.arange(len(loose))
        # Columns: the loose variables, the rows in the sum, and the parity of the right side.
        matrix = np.zeros((len(inner), len(loose) + len(inner) + 1), dtype=np.uint8)
        odd = (column[index] >= 0) & (value.astype(np.int64) & 1 == 1)
        matrix[owner[odd], column[index[odd]]] = 1
        matrix[np.arange(len(inner)), len(loose) + np.arange(len(inner))] = 1
        matrix[:, -1] = (rhs - np.bincount(owner, value * (x[index] > 0.5), len(inner))) % 2
        slack = np.maximum(0.0, rhs - np.bincount(owner, value * x[index], len(inner)))
        matrix = matrix[slack < LIGHT]
        weight = np.concatenate([distance[loose], slack, [0.0]])
        heavy = np.flatnonzero((weight > 1e-6) & (weight < LIGHT))
        order = heavy[np.argsort(-weight[heavy] * random.uniform(0.8, 1, len(heavy)))]
        _eliminate(matrix, order, np.zeros(len(matrix), dtype=np.uint8))
        words = matrix[matrix[:, -1] == 1]
        cost = (words[:, heavy] * weight[heavy]).sum(axis=1)
        sets = words[:, len(loose) : -1][:, [not row.equation for row in named]].sum(axis=1)
        light = np.flatnonzero((cost < LIGHT) & (sets > 0))
        light = light[np.argsort(cost[light] + 0.02 * sets[light], kind="stable")[:MOST]]
        sums = [np.flatnonzero(words[i, len(loose) : -1]).tolist() for i in light]
        return [self._rounded([named[i] for i in chosen], x) for chosen in sums]

    def _rounded(self, named: list[Row], x: Floats) -> Row:
        """Halve and round the sum, then take degree rows off until crossing edges remain."""
        rows = self.rows
        parts = [(self._inner(row), 1) for row in named]
        odd = np.flatnonzero((rows.total(parts) % 2 == 1) & (x > 0.5))
        halved = rows.rounded(parts + [(rows("upper", j), 1) for j in odd.tolist()], 2)
        times = np.zeros(rows.model.size, dtype=np.int64)
        for row in named:
            if row.equation:
                times[row.key[1]] += 2
            elif row.key[0] != "edge":
                times[nodes_of(row.key[1])] += 1
        degrees = [(rows("degree", v), -k) for v, k in enumerate(times.tolist()) if k]
        return rows.rounded([(halved, 4), *degrees], 1)
