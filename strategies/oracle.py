"""The exact optimum of a small task, by dynamic programming over sets of nodes.

It shares nothing with the solvers, computes in Python's integers, and assumes neither symmetry nor
the triangle inequality.
"""

from collections.abc import Iterator
from functools import cache

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.errors import InputError

MAX_NODES = 16


def _paths(task: Task) -> Iterator[tuple[int, int, list[int]]]:
    """Yield ``(set, length, path)``: the shortest open path for each set of stops and last stop.

    A shorter path through the same set to the same stop is no worse under any limit, so the others
    can be dropped. The end is no stop, and a set is a bit mask.
    """
    rows = [task.row(u) for u in range(task.n)]
    stops = [v for v in range(task.n) if v not in (task.start, task.end)]
    latest = None  # the last moment at which each stop may be reached, where there is one
    if task.problem == "rvrp":
        latest = [direct + task.limit for direct in task.direct]
    elif task.problem != "tsp-path":
        latest = [task.limit + max(task.direct) * (task.problem == "regret")] * task.n
    layer = {(0, task.start): (0, [task.start])}
    while layer:
        following: dict[tuple[int, int], tuple[int, list[int]]] = {}
        for (seen, u), (length, path) in layer.items():
            yield seen, length, path
            for v in stops:
                longer = length + rows[u][v]
                if seen >> v & 1 or (latest and longer > latest[v]):
                    continue
                state = (seen | 1 << v, v)
                if state not in following or longer < following[state][0]:
                    following[state] = (longer, [*path, v])
        layer = following


def _single_routes(task: Task) -> Iterator[tuple[int, int, list[int]]]:
    """Yield ``(reward, -cost, route)`` for feasible routes, a cheapest optimal one among them."""
    stops = task.n - len({task.start, task.end} - {None})
    for seen, length, path in _paths(task):
        route = path
        if task.end is not None:
            route, length = [*path, task.end], length + task.distance(path[-1], task.end)
        cost = length - task.direct[route[-1]] * (task.problem == "regret")
        if task.maximise and cost <= task.limit:
            yield task.reward(route), -cost, route
        elif not task.maximise and seen.bit_count() == stops:
            yield 0, -cost, route


def _fewest_buses(task: Task) -> list[list[int]]:
    """Partition the stops: without a metric, a bus cannot always skip a stop of its route."""
    drivable = {seen: path for seen, _, path in _paths(task) if seen}

    @cache
    def partition(left: int) -> tuple[int, ...]:
        if left in drivable:
            return (left,)
        first = left & -left
        others = part = left ^ first
        best = (first, *partition(others))
        while part and len(best) > 2:
            if first | part in drivable and len(rest := partition(others ^ part)) + 1 < len(best):
                best = (first | part, *rest)
            part = (part - 1) & others
        return best

    stops = (1 << task.n) - 1 - (1 << task.start)
    return [drivable[part] for part in partition(stops)] if stops else []


def best_routes(task: Task) -> list[list[int]] | None:
    """An optimal solution, or None if the task has none."""
    if task.n > MAX_NODES:
        raise InputError(f"the dynamic program takes at most {MAX_NODES} nodes, not {task.n}")
    if task.problem == "rvrp":
        return _fewest_buses(task)
    best = max(_single_routes(task), key=lambda scored: scored[:2], default=None)
    return None if best is None else [best[2]]


def optimum(task: Task) -> int | None:
    """The optimal value in the task's integers, or None if the task has no solution."""
    routes = best_routes(task)
    return None if routes is None else value_of(task, routes)


def breakpoint_of(task: Task) -> int:
    """The least limit that keeps the optimum of an orienteering task; its own if it has none."""
    return max(0, -max(_single_routes(task), default=(0, -task.limit))[1])
