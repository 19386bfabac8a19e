"""The exact optimum of a small task, by dynamic programming over sets of nodes.

It shares nothing with the solvers, computes in Python's integers, and assumes neither symmetry nor
the triangle inequality.
"""

from collections.abc import Callable, Iterator
from functools import cache

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.errors import InputError

MAX_NODES = 16

Routes = list[list[int]]
Parts = tuple[int, ...]


def _deadlines(task: Task) -> list[int | None]:
    """For each stop, a moment after which no feasible route begins its visit."""
    side, own = task.side, [task.limit + direct for direct in task.direct]
    if task.problem == "tsp-path":
        return [None] * task.n
    if task.problem == "regret":
        return [max(own)] * task.n
    if task.problem == "rvrp":
        return [time if side.ride is None else min(time, side.ride) for time in own]
    over = side.opens[task.start] + task.limit
    shut = [over if (time := side.latest(v)) is None else time for v in range(task.n)]
    return [min(time, over - stay) for time, stay in zip(shut, side.stays, strict=True)]


def _paths(task: Task) -> Iterator[tuple[int, int, list[int]]]:
    """Yield ``(set, time, path)``: the quickest open path for each set of stops and last stop.

    The time is when the last visit begins. The set fixes the load and waiting is allowed, so a
    path that is there sooner is no worse under any limit, and the others can be dropped. The end
    is no stop, and a set is a bit mask.
    """
    side, deadlines = task.side, _deadlines(task)
    stops = [v for v in range(task.n) if v not in (task.start, task.end)]
    moves = [
        [
            (v, side.stays[u] + roads[v], side.opens[v], deadlines[v], side.loads[v])
            for v in stops
            if roads[v] is not None
        ]
        for u, roads in enumerate(map(task.roads, range(task.n)))
    ]
    layer = {(0, task.start): (side.opens[task.start], side.capacity or 0, [task.start])}
    while layer:
        following: dict[tuple[int, int], tuple[int, int, list[int]]] = {}
        for (seen, u), (time, room, path) in layer.items():
            yield seen, time, path
            for v, takes, opens, deadline, load in moves[u]:
                if seen >> v & 1 or load > room:
                    continue
                later, state = max(time + takes, opens), (seen | 1 << v, v)
                if deadline is not None and later > deadline:
                    continue
                if state not in following or later < following[state][0]:
                    following[state] = (later, room - load, [*path, v])
        layer = following


def _cost(task: Task, time: int, last: int) -> int | None:
    """What a route spends of the limit if its last stop is this; None if it cannot end so."""
    side = task.side
    if task.problem in ("regret", "rvrp"):
        return time - task.direct[last]
    time += side.stays[last]
    if task.end is not None:
        home, closes = task.road(last, task.end), side.closes[task.end]
        if home is None or (closes is not None and time + home > closes):
            return None
        time += home
    return time - side.opens[task.start]


def _drivable(task: Task) -> dict[int, tuple[int, list[int]]]:
    """The cheapest feasible route through each set of stops that has one, with its cost."""
    found: dict[int, tuple[int, list[int]]] = {}
    for seen, time, path in _paths(task):
        cost = _cost(task, time, path[-1])
        if cost is None or (task.maximise and cost > task.limit):
            continue
        if seen not in found or cost < found[seen][0]:
            found[seen] = cost, path if task.end is None else [*path, task.end]
    return found


def _subsets(whole: int) -> Iterator[int]:
    part = whole
    while part:
        yield part
        part = (part - 1) & whole
    yield 0


def _partitioner(drivable: set[int]) -> Callable[[int], Parts | None]:
    """Splits a set into the fewest drivable ones: a route cannot always skip one of its stops."""

    @cache
    def partition(left: int) -> Parts | None:
        if left in drivable:
            return (left,)
        first, best = left & -left, None
        for others in _subsets(left ^ first):
            if (part := first | others) in drivable and part and (rest := partition(left ^ part)):
                if best is None or len(rest) + 1 < len(best):
                    best = (part, *rest)
                if len(best) == 2:
                    break
        return best

    return partition


def best_routes(task: Task) -> Routes | None:
    """An optimal solution, or None if there is none. A lone route is a cheapest optimal one."""
    if task.n > MAX_NODES:
        raise InputError(f"the dynamic program takes at most {MAX_NODES} nodes, not {task.n}")
    drivable, vehicles = _drivable(task), task.side.vehicles
    stops = sum(1 << v for v in range(task.n) if v not in (task.start, task.end))
    if task.problem == "tsp-path":
        return [drivable[stops][1]] if stops in drivable else None
    partition = _partitioner(set(drivable))
    if task.problem == "rvrp":
        parts = partition(stops) if stops else ()
        return None if parts is None else [drivable[part][1] for part in parts]

    def merit(served: int) -> tuple[int, int]:
        reward = sum(task.rewards[v] for v in range(task.n) if served >> v & 1)
        return reward, -drivable[served][0] if served in drivable else -task.limit

    required = sum(1 << v for v in task.side.required)
    sets = drivable if vehicles == 1 else _subsets(stops)
    for served in sorted((s for s in sets if s & required == required), key=merit, reverse=True):
        if (parts := partition(served)) and len(parts) <= vehicles:
            return [drivable[part][1] for part in parts]
    return None


def optimum(task: Task) -> int | None:
    """The optimal value in the task's integers, or None if the task has no solution."""
    routes = best_routes(task)
    return None if routes is None else value_of(task, routes)
