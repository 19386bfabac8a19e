"""Buses: a greedy construction, and a local search that takes them away one at a time."""

from collections.abc import Callable
from copy import copy
from math import atan2
from random import Random

import numpy as np

from certroute.checker import Task
from certroute.model.matrices import Ints
from certroute.solvers.fleet import local_moves
from certroute.solvers.fleet.local_moves import HEAD, NONE
from certroute.solvers.fleet.plans import Planner, Routes, fits

SECTOR = 1500  # the most points that are searched as one group
PART = 5 * 10**7  # the work between two looks at the clock
HEAT, WEIGHT, GROWTH = 0.04, 0.5, 1e-3


class Fleet(Planner):
    """The search over one group of stops. ``best`` serves them all, or is empty."""

    def __init__(self, task: Task, stops: list[int], seed: int) -> None:
        super().__init__(task, stops)
        self.random, self.weight = Random(seed), np.full(len(stops), WEIGHT)
        self.best: Routes = []
        self.plan = self.load([], spare=len(stops))
        if not self.fill(self.plan, 0):
            self.adopt(self.read(self.plan))

    def fill(self, plan: Ints, buses: int) -> list[int]:
        """Add the absent stops, the farthest first; return those for which no bus had room.

        The plan's routes after the first ``buses`` are opened one by one, as they are needed.
        """
        size, left = len(self.stops) + buses, len(self.stops) + 1
        self.run(plan, 0)  # seeds this thread's generator
        # With missing roads a stop may fit only once another is in.
        while 0 < len(self.absent(plan)) < left:
            left = len(self.absent(plan))
            for v in np.argsort(-self.far, kind="stable").tolist():
                if plan[HEAD, v] == NONE and not local_moves.insert(plan, *self.arrays, size, v):
                    wider = min(size + 1, plan.shape[1])
                    size = wider if local_moves.insert(plan, *self.arrays, wider, v) else size
        return self.absent(plan)

    def fork(self) -> "Fleet":
        """Another search from the same routes, which shares the matrices."""
        other = copy(self)
        other.random, other.weight = Random(self.random.random()), self.weight.copy()
        other.restart()
        return other

    def adopt(self, routes: Routes) -> None:
        """Keep routes that beat the best, and try to do without one of the shortest."""
        if not routes or 0 < len(self.best) <= len(routes):
            return
        self.best = routes
        self.restart()

    def restart(self) -> None:
        kept = sorted(self.best, key=lambda route: len(route) * (1 + self.random.random()))[1:]
        self.plan = self.load(kept) if self.best else self.plan.copy()
        self.weight[:] = WEIGHT

    def run(self, plan: Ints, work: int) -> int:
        arrays = (*self.arrays, self.near, self.far, self.weight)
        seed = self.random.getrandbits(31)
        return local_moves.anneal(plan, plan.copy(), *arrays, work, HEAT, GROWTH, seed)

    def search(self, work: int, enough: int, going: Callable[[], bool]) -> None:
        """Do so much work, unless the routes come down to ``enough`` first."""
        while work > 0 and not 0 < len(self.best) <= enough and going():
            part = min(work, PART)
            work -= part - self.run(self.plan, part) + 1000 * len(self.stops)
            if not self.absent(self.plan):
                self.adopt(self.read(self.plan))


def join(task: Task, routes: Routes) -> Routes:
    """Let a bus drive on into the next route where it can: a wide limit needs no bus a sector."""
    joined = routes[:1]
    for route in routes[1:]:
        if fits(task, joined[-1] + route):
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
