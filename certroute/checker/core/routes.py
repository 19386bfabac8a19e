"""Feasibility and value of routes."""

from itertools import pairwise
from typing import Any

from .document import RejectedError, items, need
from .task import Task


def times(task: Task, path: list[int]) -> list[int]:
    """When each visit of a path from the start begins; at the end, when the path arrives.

    Without windows the clock starts at 0, so a stop's time is its ride.
    """
    opens, stays = task.side.opens, task.side.stays
    clock = [opens[task.start]]
    for u, v in pairwise(path):
        arrival = clock[-1] + stays[u] + task.distance(u, v)
        clock.append(arrival if v == task.end else max(arrival, opens[v]))
    return clock


def regrets(task: Task, path: list[int]) -> list[int]:
    """The regret at each node of a path from the start, in a problem without windows."""
    return [ride - task.direct[v] for ride, v in zip(times(task, path), path, strict=True)]


def _within(task: Task, amount: int, most: int, what: str, limit: str) -> None:
    if amount > most:
        shown, allowed, over = map(task.show, (amount, most, amount - most))
        raise RejectedError(f"{what} {shown} against {limit} of {allowed}, over by {over}")


def _in_order(task: Task, routes: list[list[int]]) -> set[int]:
    """Confirm each route's ends, and that no stop is visited twice or left out unduly."""
    ids, start, seen, most = task.ids, task.start, {task.start}, task.side.vehicles
    expected = f"1 to {most}" if most > 1 else "1"
    enough = task.problem == "rvrp" or 1 <= len(routes) <= most
    need(enough, f"routes: expected {expected}, found {len(routes)}")
    home = "ends" if task.side.inbound else "begins"
    for route in routes:
        need(len(route) > (task.end is not None or task.problem == "rvrp"), "route: too short")
        need(route[0] == start, f"route: {home} at {ids[route[0]]}, not at the start {ids[start]}")
        if task.end is not None:
            need(route[-1] == task.end, f"route: ends at {ids[route[-1]]}, not at {ids[task.end]}")
            seen.add(task.end)
        for v in route[1:] if task.end is None else route[1:-1]:
            need(v not in seen, f"route: node {ids[v]} comes twice")
            seen.add(v)
    if not task.maximise:
        missing = [ids[v] for v in range(task.n) if v not in seen]
        need(
            not missing,
            f"routes: {len(missing)} missing, such as node {missing[:1] and missing[0]}",
        )
    for v in sorted(task.side.required - seen):
        raise RejectedError(f"routes: the required stop {ids[v]} is not visited")
    return seen


def confirm_limits(task: Task, route: list[int], who: str = "route") -> None:
    """Reject a route that takes a missing road, or breaks a limit on its load or its times."""
    side, ids, last = task.side, task.ids, route[-1]
    try:
        clock = times(task, route)
    except RejectedError as error:
        raise RejectedError(f"{who}: {error}") from None
    if side.capacity is not None:
        load = 0
        for v in reversed(route) if side.inbound else route:
            load += side.loads[v]
            if load > side.capacity:
                carried, most = map(task.show_load, (load, side.capacity))
                raise RejectedError(f"{who} carries {carried} of {most} at {ids[v]}")
    for v, time in zip(route[1:], clock[1:], strict=True):
        closes, latest = side.closes[v], side.latest(v)
        if closes is not None and latest is not None and time > latest:
            verb = "arrives" if v == task.end else "finishes" if latest < closes else "starts"
            late, shut = map(task.show_time, (time + closes - latest, closes))
            raise RejectedError(f"{who} {verb} at {ids[v]} at {late}, and it closes at {shut}")
        if side.ride is not None:
            _within(task, time, side.ride, f"{who}: stop {ids[v]} has a ride of", "a limit")
        if task.problem == "rvrp":
            regret = time - task.direct[v]
            _within(task, regret, task.limit, f"{who}: stop {ids[v]} has regret", "a limit")
    if task.problem == "regret":
        what = f"{who}: the last stop, {ids[last]}, has regret"
        _within(task, clock[-1] - task.direct[last], task.limit, what, "a limit")
    elif task.maximise:
        what = "duration" if side.members & {"stays", "windows"} else "length"
        spent = clock[-1] + side.stays[last] - clock[0]
        _within(task, spent, task.limit, f"{who}: {what}", "a budget")


def value_of(task: Task, document: Any) -> int:
    """Return the objective value of feasible routes, or reject them."""
    routes = [task.nodes(route, "route") for route in items(document, "routes")]
    seen = _in_order(task, routes)
    vehicle = "bus" if task.problem == "rvrp" else "route"
    for number, route in enumerate(routes, 1):
        named = len(routes) > 1 or (vehicle == "bus" and task.features)
        confirm_limits(task, route, f"{vehicle} {number}" if named else "route")
    if task.problem == "rvrp":
        return len(routes)
    return task.reward(seen) if task.maximise else regrets(task, routes[0])[-1]
