"""Feasibility and value of routes."""

from itertools import accumulate
from typing import Any

from .document import RejectedError, items, need
from .task import Task


def regrets(task: Task, path: list[int]) -> list[int]:
    """The regret at each node of a path from the start."""
    rides = accumulate(map(task.distance, path, path[1:]), initial=0)
    return [ride - task.direct[v] for ride, v in zip(rides, path, strict=True)]


def _within(task: Task, amount: int, what: str, limit: str) -> None:
    if amount > task.limit:
        shown, most, over = map(task.show, (amount, task.limit, amount - task.limit))
        raise RejectedError(f"route: {what} {shown} against {limit} of {most}, over by {over}")


def value_of(task: Task, document: Any) -> int:
    """Return the objective value of feasible routes, or reject them."""
    routes = [task.nodes(route, "route") for route in items(document, "routes")]
    ids, start, seen = task.ids, task.start, {task.start}
    need(task.problem == "rvrp" or len(routes) == 1, f"routes: expected 1, found {len(routes)}")
    for route in routes:
        need(len(route) > (task.end is not None or task.problem == "rvrp"), "route: too short")
        need(route[0] == start, f"route: begins at {ids[route[0]]}, not at the start {ids[start]}")
        if task.end is not None:
            need(route[-1] == task.end, f"route: ends at {ids[route[-1]]}, not at {ids[task.end]}")
        for v in route[1:-1] if task.end == start else route[1:]:
            need(v not in seen, f"route: node {ids[v]} comes twice")
            seen.add(v)
    if not task.maximise:
        missing = [ids[v] for v in range(task.n) if v not in seen]
        need(
            not missing,
            f"routes: {len(missing)} missing, such as node {missing[:1] and missing[0]}",
        )
    if task.problem == "rvrp":
        for route in routes:
            for v, regret in zip(route, regrets(task, route), strict=True):
                _within(task, regret, f"stop {ids[v]} has regret", "a limit")
        return len(routes)
    route, regret = routes[0], regrets(task, routes[0])[-1]
    if task.problem == "tsp-path":
        return regret
    if task.problem == "regret":
        _within(task, regret, f"the last stop, {ids[route[-1]]}, has regret", "a limit")
    else:
        _within(task, task.length(route), "length", "a budget")
    return task.reward(route)
