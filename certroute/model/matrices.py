"""A task's distances as NumPy arrays, equal to the checker's entry for entry."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.checker.core.task import RULES, Task

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Below this, the length of any route fits in 64 bits.
SAFE_DISTANCE = 2**48
_SMALL = 200


def distance_matrix(task: Task, absent: int | None = None) -> NDArray[Any]:
    """All distances, exactly: int64 if each is below ``SAFE_DISTANCE``, else Python integers.

    ``absent`` stands in for a missing road. Without it, the task must have every road.
    """
    if task.points and task.n > _SMALL and _fits_doubles(task):
        return _from_points(task)
    if "roads" not in task.features and task.matrix:
        rows = task.matrix
    elif absent is not None and task.matrix:
        rows = [[absent if d is None else d for d in row] for row in task.matrix]
    else:
        rows = [task.row(u) for u in range(task.n)]
    return np.array(rows, dtype=np.int64 if max(map(max, rows)) < SAFE_DISTANCE else object)


def _fits_doubles(task: Task) -> bool:
    span = max(max(axis) - min(axis) for axis in zip(*task.points, strict=True))
    longest = (2 * span // task.point_scale + 1) * task.scale
    return span < 2**52 and task.point_scale < 2**52 and longest < SAFE_DISTANCE


def _from_points(task: Task) -> Ints:
    """Measure in doubles, and ask the checker wherever a rounding boundary is too near to tell."""
    steps = RULES[task.rule][0]
    x0, y0 = task.points[0]
    xs = np.array([x - x0 for x, _ in task.points], dtype=np.float64)
    ys = np.array([y - y0 for _, y in task.points], dtype=np.float64)
    matrix = np.empty((task.n, task.n), dtype=np.int64)
    for u in range(task.n):
        dx, dy = np.abs(xs[u:] - xs[u]), np.abs(ys[u:] - ys[u])
        if task.rule == "manhattan" and steps % task.point_scale == 0:
            row = (dx + dy).astype(np.int64) * (task.scale // task.point_scale)
        else:
            real = _unrounded(task.rule, dx, dy) * (steps / task.point_scale)
            nearest = task.rule in ("EUC_2D", "MAN_2D", "MAX_2D")
            whole = np.floor(real + 0.5) if nearest else np.ceil(real)
            row = whole.astype(np.int64) * (task.scale // steps)
            shifted = real + 0.5 * nearest
            for k in np.flatnonzero(np.abs(shifted - np.rint(shifted)) <= shifted * 1e-15):
                row[k] = task.distance(u, u + int(k))
        matrix[u, u:] = matrix[u:, u] = row
    return matrix


def _unrounded(rule: str, dx: Floats, dy: Floats) -> Floats:
    if rule in ("MAN_2D", "manhattan"):
        return dx + dy
    if rule == "MAX_2D":
        return np.maximum(dx, dy)
    return np.sqrt((dx * dx + dy * dy) / (10.0 if rule == "ATT" else 1.0))


def shortest_paths(matrix: NDArray[Any]) -> NDArray[Any]:
    """The shortest-path closure, in the matrix's own integers (Floyd and Warshall)."""
    closed = matrix.copy()
    for k in range(len(closed)):
        np.minimum(closed, closed[:, k, None] + closed[None, k, :], out=closed)
    return closed
