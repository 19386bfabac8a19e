"""Parts of a task, and their times and loads as 64-bit arrays that err to a known side."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.checker import Task
from certroute.model.matrices import SAFE_DISTANCE, Ints, distance_matrix

BITS = 46  # a sum along any route still fits in 64 bits

Exact = NDArray[Any]  # of 64-bit integers where they are safe, else of Python's
Mask = NDArray[np.bool_]


def exact(values: Iterable[int]) -> Exact:
    listed = list(values)
    small = max(map(abs, listed), default=0) < SAFE_DISTANCE
    return np.array(listed, dtype=np.int64 if small else object)


def _roads(task: Task, nodes: list[int]) -> tuple[Exact, Mask]:
    """The distances among some nodes, and where there is no road: there they read 0."""
    if "roads" in task.features:
        rows = [[task.matrix[u][v] for v in nodes] for u in nodes]
        missing = np.array([[d is None for d in row] for row in rows])
        return exact(d or 0 for row in rows for d in row).reshape(missing.shape), missing
    if task.matrix:
        matrix = distance_matrix(task)[np.ix_(nodes, nodes)]
    else:
        part = {
            "problem": "rvrp",
            "ids": list(range(len(nodes))),
            "start": 0,
            "end": None,
            "rewards": [0] * len(nodes),
            "distances": {**task.document["distances"], "points": [task.points[v] for v in nodes]},
            "constraints": {},
        }
        matrix = distance_matrix(Task({**task.document, **part}))
    return matrix, np.zeros(matrix.shape, dtype=bool)


def trips(task: Task, stops: list[int]) -> tuple[Exact, Mask]:
    """The checker's trips among some stops, and which are missing.

    One more row is the start's, and one more column leads to the finish.
    """
    size, nodes = len(stops), [*stops, task.start]
    matrix, missing = _roads(task, nodes if task.end is None else [*nodes, task.end])
    columns = [*range(size), len(matrix) - 1]
    matrix, missing = matrix[: size + 1, columns], missing[: size + 1, columns]
    stays = exact(task.side.stays[v] for v in nodes)
    times = matrix + stays[:, None]
    if task.end is None:
        far = max(task.direct)
        last = stays if task.problem == "rooted" else exact(far - task.direct[v] for v in nodes)
        times, missing[:, size] = np.column_stack([times[:, :size], last]), False
    return times, missing


def added(times: Exact, base: list[int], finish: int) -> Exact:
    """What each trip adds to the time less ``base``, which is 0 at the start."""
    return np.asarray(times + exact([*base, 0])[:, None] - exact([*base, finish])[None, :])


def narrow(values: Exact, most: int, shift: int, *, up: bool) -> Ints:
    """Cut values off at ``most`` and drop their ``shift`` lowest bits, rounding up or down."""
    if values.size and most < int(values.max()):
        values = np.minimum(values, most)
    values = -(-values >> shift) if up else values >> shift
    return np.ascontiguousarray(values, dtype=np.int64)


def rough(values: Exact) -> Ints:
    """Values in proportion, to compare among themselves."""
    most = int(np.abs(values).max())
    return narrow(values, most, excess_bits(most), up=True)


def loads(task: Task, stops: list[int], *, up: bool) -> tuple[Ints, int]:
    """The loads of some stops and the capacity, all 0 if they fit together."""
    capacity, amounts = task.side.capacity or 0, [task.side.loads[v] for v in stops]
    if sum(amounts) <= capacity:
        return np.zeros(len(stops), dtype=np.int64), 0
    shift = excess_bits(capacity)
    return narrow(exact(amounts), 2 * capacity + 1, shift, up=up), capacity >> shift


def excess_bits(value: int) -> int:
    return max(0, value.bit_length() - BITS)
