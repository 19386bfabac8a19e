"""Parts of a task, and their regrets as 64-bit matrices that err to a known side."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.checker import Task
from certroute.model.matrices import Ints, distance_matrix

BITS = 46  # a sum along any route still fits in 64 bits


def distances(task: Task, stops: list[int]) -> NDArray[Any]:
    """Exact distances among the start, which comes first, and some stops."""
    nodes = [task.start, *stops]
    if task.matrix:
        return distance_matrix(task)[np.ix_(nodes, nodes)]
    part = {
        "ids": nodes,
        "start": 0,
        "rewards": [0] * len(nodes),
        "distances": {**task.document["distances"], "points": [task.points[v] for v in nodes]},
    }
    return distance_matrix(Task({**task.document, **part}))


def added(matrix: NDArray[Any], base: NDArray[Any]) -> NDArray[Any]:
    """What each arc between stops adds to the ride less ``base``."""
    return np.asarray(matrix[1:, 1:] + base[:, None] - base[None, :])


def narrow(values: NDArray[Any], most: int, shift: int, *, up: bool) -> Ints:
    """Cut values off at ``most`` and drop their ``shift`` lowest bits, rounding up or down."""
    if values.size and most < int(values.max()):
        values = np.minimum(values, most)
    values = -(-values >> shift) if up else values >> shift
    return np.ascontiguousarray(values, dtype=np.int64)


def excess_bits(value: int) -> int:
    return max(0, value.bit_length() - BITS)
