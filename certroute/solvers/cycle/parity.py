"""Combs and their kin: halves of sums of degree, cut and edge rows, rounded.

Such a row is violated when the sum has an odd right side, and its slack plus the distance to a
bound of each variable with an odd coefficient is below 1. That asks for a light word of a binary
code, which elimination in order of weight often finds.
"""

import numpy as np
from numpy.typing import NDArray

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle.rows import Row, Rows, nodes_of
from certroute.solvers.engine.jit import kernel

Bits = NDArray[np.uint8]
MOST = 10  # rows from one call
LIGHT = 0.8  # the greatest weight of a word worth building
MAX_ROWS = 2500  # the matrix is dense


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


def combs(rows: Rows, loaded: list[Row], x: Floats, random: np.random.Generator) -> list[Row]:
    """Rounded rows that ``x`` should violate, made from the named ones of the LP."""
    named = [row for row in loaded if row.key[0] in ("degree", "edge", "cut", "detour")]
    if not 0 < len(named) <= MAX_ROWS:
        return []
    matrix, weight = _code([rows.on_inner_edges(row) for row in named], x)
    heavy = np.flatnonzero((weight > 1e-6) & (weight < LIGHT))
    order = heavy[np.argsort(-weight[heavy] * random.uniform(0.8, 1, len(heavy)))]
    _eliminate(matrix, order, np.zeros(len(matrix), dtype=np.uint8))
    words = matrix[matrix[:, -1] == 1]
    cost, summed = (words[:, heavy] * weight[heavy]).sum(axis=1), words[:, -1 - len(named) : -1]
    sets = summed[:, [not row.equation for row in named]].sum(axis=1)
    light = np.flatnonzero((cost < LIGHT) & (sets > 0))  # degree rows alone give a blossom
    light = light[np.argsort(cost[light] + 0.02 * sets[light], kind="stable")[:MOST]]
    return [_rounded(rows, [named[k] for k in np.flatnonzero(summed[i])], x) for i in light]


def _code(inner: list[Row], x: Floats) -> tuple[Bits, Floats]:
    """The nearly tight rows modulo 2, and the weight of each column.

    The columns are the fractional variables, the rows in the sum, and the right side.
    """
    index = np.concatenate([row.index for row in inner])
    value = np.concatenate([row.value for row in inner])
    owner = np.repeat(np.arange(len(inner)), [len(row.index) for row in inner])
    rhs = np.array([row.rhs for row in inner])
    distance = np.minimum(x, 1 - x)
    loose = np.flatnonzero(distance > 1e-6)
    column = np.full(len(x), -1)
    column[loose] = np.arange(len(loose))
    matrix = np.zeros((len(inner), len(loose) + len(inner) + 1), dtype=np.uint8)
    odd = (column[index] >= 0) & (value.astype(np.int64) & 1 == 1)
    matrix[owner[odd], column[index[odd]]] = 1
    matrix[np.arange(len(inner)), len(loose) + np.arange(len(inner))] = 1
    matrix[:, -1] = (rhs - np.bincount(owner, value * (x[index] > 0.5), len(inner))) % 2
    slack = np.maximum(0.0, rhs - np.bincount(owner, value * x[index], len(inner)))
    return matrix[slack < LIGHT], np.concatenate([distance[loose], slack, [0.0]])


def _rounded(rows: Rows, named: list[Row], x: Floats) -> Row:
    """Halve and round the sum, then take degree rows off, which leaves it sparse."""
    parts = [(rows.on_inner_edges(row), 1) for row in named]
    odd = np.flatnonzero((rows.total(parts).astype(np.int64) & 1 == 1) & (x > 0.5))
    halved = rows.rounded(parts + [(rows("upper", j), 1) for j in odd.tolist()], 2)
    times = np.zeros(rows.model.size, dtype=np.int64)
    for row in named:
        if row.equation:
            times[row.key[1]] += 2
        elif row.key[0] != "edge":
            times[nodes_of(row.key[1])] += 1
    degrees = [(rows("degree", v), -k) for v, k in enumerate(times.tolist()) if k]
    return rows.rounded([(halved, 4), *degrees], 1)
