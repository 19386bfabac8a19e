"""Routes: a greedy construction, and a local search that takes buses away one at a time."""

from collections.abc import Callable
from copy import copy
from math import atan2
from random import Random

import numpy as np

from certroute.checker import Task
from certroute.checker.core.routes import regrets
from certroute.model.matrices import Ints
from certroute.solvers.fleet import local_moves
from certroute.solvers.fleet.local_moves import HEAD, NEXT, NONE
from certroute.solvers.fleet.matrices import added, distances, excess_bits, narrow

Routes = list[list[int]]  # here without the start
SECTOR = 1500  # the most points that are searched as one group
NEAR = 100  # the neighbours among which a step takes routes apart
PART = 5 * 10**7  # the work between two looks at the clock
HEAT, WEIGHT, GROWTH = 0.04, 0.5, 1e-3


class Fleet:
    """The search over one group of stops. ``best`` always serves them all within the limit."""

    def __init__(self, task: Task, stops: list[int], seed: int) -> None:
        self.stops, self.random = stops, Random(seed)
        self.index = {v: i for i, v in enumerate(stops)}
        matrix = distances(task, stops)
        arcs = added(matrix, matrix[0, 1:])
        limit = min(task.limit, len(stops) * int(arcs.max()))
        # No regret falls below minus the direct distance, nor faster than by the lowest arc.
        dip = min(int(matrix[0].max()), -len(stops) * int(arcs.min()))
        shift = excess_bits(limit + dip + 1)
        self.cost = narrow(arcs, limit + dip + 1, shift, up=True)
        self.into, self.limit = np.ascontiguousarray(self.cost.T), limit >> shift
        rough = narrow(matrix, int(matrix.max()), excess_bits(int(matrix.max())), up=True)
        apart = rough[1:, 1:] + rough[1:, 1:].T
        np.fill_diagonal(apart, -1)
        self.near = np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, :NEAR])
        self.far = rough[0, 1:].astype(np.float64)
        self.weight = np.full(len(stops), WEIGHT)
        self.best: Routes = []
        plan = self.load([], spare=len(stops))
        self.fill(plan, 0)
        self.adopt(self.read(plan))

    def load(self, routes: Routes, spare: int = 0) -> Ints:
        """A plan with what is feasible of the routes, and ``spare`` empty ones."""
        n = len(self.stops)
        plan = np.zeros((5, n + len(routes) + spare), dtype=np.int64)
        plan[NEXT], plan[HEAD] = NONE, np.arange(plan.shape[1])
        plan[HEAD, :n] = NONE
        for head, route in enumerate(routes, n):
            last = head
            for v in map(self.index.__getitem__, route):
                if plan[HEAD, v] == NONE:
                    plan[NEXT, last], plan[NEXT, v], plan[HEAD, v], last = v, NONE, head, v
            local_moves.refresh(plan, self.cost, self.limit, head)
        return plan

    def read(self, plan: Ints) -> Routes:
        following, routes = plan[NEXT].tolist(), []
        for v in following[len(self.stops) :]:
            route = []
            while v != NONE:
                route.append(self.stops[v])
                v = following[v]
            routes.append(route)
        return [route for route in routes if route]

    def absent(self, plan: Ints) -> list[int]:
        return [self.stops[v] for v in np.flatnonzero(plan[HEAD, : len(self.stops)] == NONE)]

    def fill(self, plan: Ints, buses: int) -> list[int]:
        """Add the absent stops, the farthest first; return those for which no bus had room.

        The plan's routes after the first ``buses`` are opened one by one, as they are needed.
        """
        size = len(self.stops) + buses
        self.run(plan, 0)  # seeds this thread's generator
        for v in np.argsort(-self.far, kind="stable").tolist():
            while plan[HEAD, v] == NONE:
                if not local_moves.insert(plan, self.cost, self.into, self.limit, size, v):
                    if size == plan.shape[1]:
                        break
                    size += 1
        return self.absent(plan)

    def fork(self) -> "Fleet":
        """Another search from the same routes, which shares the matrices."""
        other = copy(self)
        other.random, other.weight = Random(self.random.random()), self.weight.copy()
        other.restart()
        return other

    def adopt(self, routes: Routes) -> None:
        """Keep routes that beat the best, and try to do without one of the shortest."""
        if self.best and len(routes) >= len(self.best):
            return
        self.best = routes
        self.restart()

    def restart(self) -> None:
        kept = sorted(self.best, key=lambda route: len(route) * (1 + self.random.random()))[1:]
        self.plan = self.load(kept)
        self.weight[:] = WEIGHT

    def run(self, plan: Ints, work: int) -> int:
        arrays = (self.cost, self.into, self.near, self.far, self.weight)
        seed = self.random.getrandbits(31)
        return local_moves.anneal(plan, plan.copy(), *arrays, self.limit, work, HEAT, GROWTH, seed)

    def search(self, work: int, enough: int, going: Callable[[], bool]) -> None:
        """Do so much work, unless the routes come down to ``enough`` first."""
        while work > 0 and len(self.best) > enough and going():
            part = min(work, PART)
            work -= part - self.run(self.plan, part) + 1000 * len(self.stops)
            if not self.absent(self.plan):
                self.adopt(self.read(self.plan))


def join(task: Task, routes: Routes) -> Routes:
    """Let a bus drive on into the next route where it can: a wide limit needs no bus a sector."""
    joined = routes[:1]
    for route in routes[1:]:
        if max(regrets(task, [task.start, *joined[-1], *route])) <= task.limit:
            joined[-1] = joined[-1] + route
        else:
            joined.append(route)
    return joined


def sectors(task: Task) -> list[list[int]]:
    """The stops in groups whose matrices are small: wedges around the start."""
    stops = [v for v in range(task.n) if v != task.start]
    if task.matrix or len(stops) <= SECTOR:
        return [stops]
    x0, y0 = task.points[task.start]
    stops.sort(key=lambda v: atan2(task.points[v][1] - y0, task.points[v][0] - x0))
    count = -(-len(stops) // (SECTOR * 2 // 3))
    return [stops[len(stops) * i // count : len(stops) * (i + 1) // count] for i in range(count)]
