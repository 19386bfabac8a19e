"""The checker's cycle model in floating point, with one objective to maximise."""

from math import gcd, inf

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.cycle.tree import last_node, longest
from certroute.model.matrices import Floats, Ints, distance_matrix

NEIGHBOURS = 24
GRADE = 3  # times the way around: what a missing road costs more than ``absent``
LARGE = 500  # nodes, beyond which whole regions lie outside every list of neighbours and window


class Model:
    """A task as a cycle on ``size`` nodes.

    A *tour* here is an array of nodes from ``start`` to ``end``, the dummy end included. Its
    *worth* is an integer: the reward in multiples of the rewards' gcd, or minus the length.

    A missing road is at least ``absent`` long, which no feasible tour is in all. That steers
    local search away from it; the LP has no variable for it.
    """

    def __init__(self, task: Task, apart: bool = False) -> None:
        self.task, self.start = task, task.start
        self.end = last_node(task, apart)
        self.size = max(task.n, self.end + 1)
        self.depots = [self.start]  # the nodes that a cut's set is parted from
        self.open = self.start != self.end
        self.directed = not task.symmetric
        self.unit = gcd(*task.rewards) or 1
        self.limit = float(task.limit) if task.maximise else inf
        self.prizes = [r // self.unit * task.maximise for r in task.rewards]
        self.prizes += [0] * (self.size - task.n)
        self.rewards = np.array(self.prizes, dtype=np.float64)
        self.stays, self.loads = (
            np.array(amounts + [0] * (self.size - task.n), dtype=np.float64)
            for amounts in (task.side.stays, task.side.loads)
        )
        self.capacity = inf if task.side.capacity is None else float(task.side.capacity)
        self.limits = ["length"] * task.maximise + ["load"] * (self.capacity < inf)  # their rows
        self.worthless = -1  # below the worth of any tour, if it is possible that there is none
        self.absent, self.affordable = inf, self.limit  # the latter is local search's limit
        absent = None
        if "roads" in task.features:
            most = longest(task) + sum(task.side.stays)
            absent = 2 * (min(most, task.limit) + max(task.direct) if task.maximise else most) + 2
            absent += 2 * max(*task.side.stays, *(d or 0 for row in task.matrix for d in row))
            self.absent = float(absent)
            self.affordable = min(self.limit, float(most)) if task.maximise else inf
            self.worthless = -1 if task.maximise else -most - 1
        self.distances = _distances(task, self.size, absent)
        if absent is not None and task.n > 2 * NEIGHBOURS:
            _grade(self.distances[: task.n, : task.n], self.absent)
        self.times = self.distances  # each edge with half the stay at each of its ends
        if self.stays.any():
            self.times = self.distances + (self.stays[:, None] + self.stays) / 2
            np.fill_diagonal(self.times, 0.0)
        self.required = np.full(self.size, not task.maximise)
        self.required[[self.start, self.end, *task.side.required]] = True
        self.near = _neighbours(self)
        self.before, self.after = np.zeros(self.size), np.zeros(self.size)  # see reach.py
        self.cap = inf  # an edge is usable if before + length + after is at most this
        self.usable = self.loads <= self.capacity
        spacing = self.times[np.arange(task.n), self.near[: task.n, :5].T]
        spacing = spacing[spacing < self.absent]
        self.length_scale = max(1.0, float(np.abs(spacing).mean())) if len(spacing) else 1.0
        heaviest = float(self.loads.max())  # HiGHS refuses a row with a huge coefficient
        self.load_scale = max(1.0, float(self.loads[self.usable].mean()), heaviest / 1e9)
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
        return -(self.task.direct[u] + self.task.side.stays[u]) * (self.task.problem == "regret")

    def value(self, worth: int) -> int:
        """The task's objective for a worth."""
        return worth * self.unit if self.task.maximise else -worth - self.task.direct[self.end]


def _distances(task: Task, size: int, absent: int | None) -> Floats:
    exact = distance_matrix(task, absent)
    if size == task.n and exact.dtype == np.int64:
        matrix = exact.view(np.float64)  # converted in place: it can take gigabytes
        for u in range(size):
            matrix[u] = exact[u].copy()
        return matrix
    matrix = np.zeros((size, size))
    matrix[: task.n, : task.n] = exact
    if task.problem == "regret":
        uncounted = [-float(d + s) for d, s in zip(task.direct, task.side.stays, strict=True)]
        matrix[: task.n, -1] = matrix[-1, : task.n] = uncounted
    elif task.end is not None and size > task.n:
        matrix[:, -1] = matrix[-1] = matrix[task.start].copy()
    return matrix


def _grade(matrix: Floats, absent: float) -> None:
    """Where roads are few, lengthen each missing one by the way around it.

    Local search then draws the two sides of a gap together, and neighbours are near in fact.
    """
    tails, heads = np.nonzero(matrix < absent)
    if len(tails) > 2 * NEIGHBOURS * len(matrix):
        return
    from scipy.sparse import csgraph, csr_array  # slow to import, and rarely needed

    roads = csr_array((matrix[tails, heads], (tails, heads)), shape=matrix.shape)
    for u, row in enumerate(matrix):
        around = np.minimum(GRADE * csgraph.dijkstra(roads, indices=[u])[0], absent)
        row += around * (row >= absent)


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
