"""Routes as the local moves hold them, on times and loads that are rounded to the safe side."""

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import confirm_limits
from certroute.model.matrices import Ints
from certroute.solvers.fleet import local_moves, matrices
from certroute.solvers.fleet.local_moves import HEAD, NEXT, NONE
from certroute.solvers.fleet.matrices import exact, excess_bits, narrow

Routes = list[list[int]]  # here without the start and the end
NEAR = 100  # the neighbours among which a step takes routes apart


def driven(task: Task, stops: list[int]) -> list[int]:
    """A route with its start and its end."""
    return [task.start, *stops, *([] if task.end is None else [task.end])]


def fits(task: Task, stops: list[int]) -> bool:
    try:
        confirm_limits(task, driven(task, stops))
    except RejectedError:
        return False
    return True


class Planner:
    """The arrays for one group of stops. Where the limit is on regret, a time is a regret."""

    def __init__(self, task: Task, stops: list[int]) -> None:
        self.stops, self.index = stops, {v: i for i, v in enumerate(stops)}
        times, missing = matrices.trips(task, stops)
        regrets = task.problem in ("regret", "rvrp")
        base = [task.direct[v] * regrets for v in stops]
        arcs = matrices.added(times, base, max(task.direct) * regrets)
        # No regret falls below minus the direct distance, nor faster than by the lowest arc.
        dip = min(max(base), len(arcs) * max(0, -int(arcs.min())))
        opens, due = _windows(task, stops, dip)
        top = min(max(due), len(arcs) * int(arcs.max()) + max(0, *opens))
        never = max(top, 0) + dip + 1
        shift = excess_bits(never)
        self.cost = narrow(arcs, never, shift, up=True)
        self.cost[missing] = (never >> shift) + 1
        self.into = np.ascontiguousarray(self.cost.T)
        loads, capacity = matrices.loads(task, stops, up=True)
        self.limits = np.stack(
            [
                narrow(exact(max(time, -dip) for time in opens), never, shift, up=True),
                narrow(exact(max(time, -never) for time in due), top, shift, up=False),
                np.append(loads, capacity),
            ]
        )
        rough = matrices.rough(times)
        rough[missing] = rough.max() + 1
        apart = rough[:-1, :-1] + rough[:-1, :-1].T
        np.fill_diagonal(apart, -1)
        self.near = np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, :NEAR])
        self.far = rough[-1, :-1].astype(np.float64)
        self.arrays = (self.cost, self.into, self.limits)

    def load(self, routes: Routes, spare: int = 0) -> Ints:
        """A plan with what is feasible of the routes, and ``spare`` empty ones."""
        n = len(self.stops)
        plan = np.zeros((6, n + len(routes) + spare), dtype=np.int64)
        plan[NEXT], plan[HEAD] = NONE, np.arange(plan.shape[1])
        plan[HEAD, :n] = NONE
        for head, route in enumerate([*routes, *[[]] * spare], n):
            last = head
            for v in (self.index[v] for v in route if v in self.index):
                if plan[HEAD, v] == NONE:
                    plan[NEXT, last], plan[NEXT, v], plan[HEAD, v], last = v, NONE, head, v
            local_moves.refresh(plan, self.cost, self.limits, head)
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


def _windows(task: Task, stops: list[int], dip: int) -> tuple[list[int], list[int]]:
    """The first and the last time for each stop, and then for the finish."""
    side, limit = task.side, task.limit
    if task.problem in ("regret", "rvrp"):
        due = [limit + dip * task.maximise] * len(stops)
        if side.ride is not None:
            due = [min(limit, side.ride - task.direct[v]) for v in stops]
        return [-dip] * (len(stops) + 1), [*due, limit]
    origin = side.opens[task.start]
    closes = [None if v is None else side.latest(v) for v in (*stops, task.end)]
    due = [limit if time is None else min(limit, time - origin) for time in closes]
    return [*(side.opens[v] - origin for v in stops), 0], due
