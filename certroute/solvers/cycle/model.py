"""The checker's cycle model in floating point, with one objective to maximise."""

from math import gcd, inf

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.model.matrices import Floats, Ints, distance_matrix

NEIGHBOURS = 24
LARGE = 500  # nodes, beyond which whole regions lie outside every list of neighbours and window


class Model:
    """A task as a cycle on ``size`` nodes.

    A *tour* here is an array of nodes from ``start`` to ``end``, the dummy end included. Its
    *worth* is an integer: the reward in multiples of the rewards' gcd, or minus the length.
    """

    def __init__(self, task: Task) -> None:
        self.task, self.start = task, task.start
        self.end = task.n if task.end is None else task.end
        self.size = task.n + (task.end is None)
        self.open = self.start != self.end
        self.directed = not task.symmetric
        self.unit = gcd(*task.rewards) or 1
        self.limit = float(task.limit) if task.maximise else inf
        self.prizes = [r // self.unit * task.maximise for r in task.rewards]
        self.prizes += [0] * (self.size - task.n)
        self.rewards = np.array(self.prizes, dtype=np.float64)
        self.distances = _distances(task, self.size)
        self.required = np.full(self.size, not task.maximise)
        self.required[[self.start, self.end]] = True
        self.near = _neighbours(self)
        self.before, self.after = np.zeros(self.size), np.zeros(self.size)  # see reach.py
        self.cap = inf  # an edge is usable if before + length + after is at most this
        self.usable = np.ones(self.size, dtype=np.bool_)
        spacing = self.distances[np.arange(task.n), self.near[: task.n, :5].T]
        self.length_scale = max(1.0, float(np.abs(spacing).mean()))
        self.worth_scale = max(1.0, self.rewards.mean()) if task.maximise else self.length_scale

    def route(self, tour: Ints) -> list[int]:
        return [v for v in tour.tolist() if v < self.task.n]

    def tour(self, route: list[int]) -> Ints:
        return np.array(route + [self.end] * (self.task.end is None), dtype=np.int64)

    def worth(self, tour: Ints) -> int | None:
        """The exact worth, or None if the checker would not accept the route."""
        try:
            value = value_of(self.task, [self.route(tour)])
        except RejectedError:
            return None
        return value // self.unit if self.task.maximise else -value - self.task.direct[self.end]

    def length(self, u: int, v: int) -> int:
        """The exact length of an edge."""
        if v < self.task.n:
            return self.task.distance(u, v)
        return -self.task.direct[u] if self.task.problem == "regret" else 0

    def value(self, worth: int) -> int:
        """The task's objective for a worth."""
        return worth * self.unit if self.task.maximise else -worth - self.task.direct[self.end]


def _distances(task: Task, size: int) -> Floats:
    exact = distance_matrix(task)
    if size == task.n and exact.dtype == np.int64:
        matrix = exact.view(np.float64)  # converted in place: it can take gigabytes
        for u in range(size):
            matrix[u] = exact[u].copy()
        return matrix
    matrix = np.zeros((size, size))
    matrix[: task.n, : task.n] = exact
    if task.problem == "regret":
        matrix[: task.n, -1] = matrix[-1, : task.n] = -matrix[task.start, : task.n]
    return matrix


def _neighbours(model: Model) -> Ints:
    """For each node the nearest others, nearest first. Ties go to the lower number."""
    n, count = model.task.n, max(1, min(NEIGHBOURS, model.task.n - 1))
    near = np.empty((model.size, count), dtype=np.int64)
    for u in range(model.size):
        row = model.distances[u, :n].copy()
        if model.directed:
            row += model.distances[:n, u]
        row[u : u + 1] = inf
        close = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1])
        near[u] = close[np.argsort(row[close], kind="stable")[:count]]
    return near
