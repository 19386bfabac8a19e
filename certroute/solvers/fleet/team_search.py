"""Routes that collect rewards: rounds of annealing, afresh or from the best routes so far."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from heapq import heappop, heappush
from random import Random

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.model.matrices import Ints
from certroute.solvers.fleet import local_moves
from certroute.solvers.fleet.local_moves import DUE, HEAD, LATEST, NONE
from certroute.solvers.fleet.plans import Planner, Routes, driven, fits

MOST_STOPS = 2500  # that are searched, besides those that are required
PART = 3 * 10**7  # the work between two looks at the clock
HOT, WARM, COLD = 2.0, 0.7, 0.07  # in mean rewards
POLISH = (0.125, 0.03)
# What a route's length costs in a round, as a share of what the best routes earn on theirs. With
# windows, time that is saved is often spent waiting.
PACES, WAITING_PACES = (0.25, 0.5), (0.03, 0.03, 0.2)


class Best:
    """The best feasible routes that were offered. ``value`` is -1 until there are some."""

    def __init__(self, task: Task) -> None:
        self.task, self.value = task, -1
        self.routes: Routes = []

    def offer(self, routes: Routes) -> None:
        with suppress(RejectedError):
            value = value_of(self.task, [driven(self.task, route) for route in routes or [[]]])
            if value > self.value:
                self.routes, self.value = routes, value


def quickest(task: Task) -> list[int]:
    """The stops on a quick way to the end, if the direct one will not do and one is found."""
    side, heap, done = task.side, [(task.side.opens[task.start], 0, [task.start])], set()
    while heap and task.end is not None and not fits(task, []):
        time, load, path = heappop(heap)
        if len(path) > 1 and path[-1] == task.end:
            return path[1:-1]
        if path[-1] not in done:
            done.add(path[-1])
            for v, road in enumerate(task.roads(path[-1])):
                if road is not None and v not in done:
                    begun, latest = time + side.stays[path[-1]] + road, side.latest(v)
                    begun = begun if v == task.end else max(begun, side.opens[v])
                    light = load + side.loads[v] <= (side.capacity or 0)
                    if light and (latest is None or begun <= latest):
                        heappush(heap, (begun, load + side.loads[v], [*path, v]))
    return []


def candidates(task: Task) -> list[int]:
    """The stops to search among: all, or those that promise the most for their distance."""
    stops = [v for v in range(task.n) if v not in (task.start, task.end)]
    ranked = sorted(stops, key=lambda v: (1 + task.direct[v]) / (1e-9 + task.rewards[v]))
    return sorted({*ranked[:MOST_STOPS], *task.side.required})


class Team(Planner):
    """One thread's search. ``best`` is the plan that is worth the most, required stops first."""

    def __init__(self, task: Task, stops: list[int], seed: int) -> None:
        super().__init__(task, stops)
        self.random, self.vehicles = Random(seed), min(task.side.vehicles, len(stops))
        total = sum(task.rewards[v] for v in stops) or 1
        needed = np.array([v in task.side.required for v in stops])
        self.worth = np.array([task.rewards[v] * len(stops) / total for v in stops])
        self.worth += 2 * len(stops) * needed + 1e-9
        self.plain = np.minimum(self.worth, len(stops)) * ~needed + needed
        self.paces = WAITING_PACES if task.side.rule else PACES
        self.pace = self.paces[0]
        self.plan = self.best = self.of([])
        self.length, self.done, self.heat = 200 * len(stops) ** 2, 0, HOT

    def of(self, routes: Routes) -> Ints:
        return self.load(routes[: self.vehicles], max(0, self.vehicles - len(routes)))

    def fork(self) -> "Team":
        """Another search, which shares the matrices."""
        other = copy(self)
        other.random, other.best = Random(self.random.random()), self.best.copy()
        other.restart()
        return other

    def adopt(self, routes: Routes) -> None:
        self.best = max(self.best, self.of(routes), key=lambda p: self.worth @ self.present(p))

    def present(self, plan: Ints) -> Ints:
        return np.asarray(plan[HEAD, : len(self.stops)] != NONE)

    def restart(self) -> None:
        """Begin a round from the best routes, from all but one of them, or from random stops."""
        routes, draw = self.read(self.best), self.random.random()
        self.random.shuffle(routes)
        seeds = [[v] for v in self.random.sample(self.stops, self.vehicles)]
        self.plan = self.of(
            routes if draw < 0.2 else routes[1:] + seeds[:1] if draw < 0.5 else seeds
        )
        self.done, self.heat = 0, HOT if draw < 0.2 else self.random.choice([WARM, HOT])
        self.pace = self.random.choice(self.paces)

    def run(self, plan: Ints, work: int, heats: tuple[float, float]) -> None:
        earned = max(1.0, float(self.plain @ self.present(self.best)))
        length = max(self.best[LATEST, len(self.stops) :].sum(), self.limits[DUE, -1], 1)
        arrays = (*self.arrays, self.near, self.worth)
        best, seed = self.best.copy(), self.random.getrandbits(31)
        local_moves.collect(
            plan, plan.copy(), *arrays, best, work, heats, self.pace * earned / length, seed
        )
        self.best = best

    def search(self, work: int, going: Callable[[], bool]) -> None:
        """Do so much work. Each round is longer than the last, by more if the stops are many."""
        while work > 0 and going():
            part = min(work, PART, self.length - self.done)
            first, last = (
                self.heat * (COLD / self.heat) ** (done / self.length)
                for done in (self.done, self.done + part)
            )
            self.run(self.plan, part, (first, last))
            work, self.done = work - part, self.done + part
            if self.done == self.length:
                self.length = min(
                    self.length * (5 if len(self.stops) < 120 else 7) // 4,
                    30_000 * len(self.stops) ** 2,
                )
                self.restart()

    def polish(self, routes: Routes, work: int) -> Routes:
        """Anneal some routes briefly, and return the best routes so far."""
        self.run(self.of(routes), work, POLISH)
        return self.read(self.best)
