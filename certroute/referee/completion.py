"""From nodes as a solution lists them to routes as the checker holds them, from the start out."""

from certroute.checker import Task
from certroute.formats.solutions.solution import Solution
from certroute.referee.remeasured import Routes


def complete(
    task: Task, solution: Solution, written: Routes, *, on_graph: bool = False
) -> tuple[Routes, list[str]]:
    """Add what the format leaves implied, such as the depots, and say so where it was a choice.

    Unused vehicles keep their places, since a solution's figures go by these.
    """
    turned = task.side.inbound and not solution.outward
    routes = [route[::-1] for route in written[::-1]] if turned else written
    if not solution.lines_are_routes:
        routes = _unwrapped(task, routes)
    padded = solution.padded or _are_actions(task, solution, routes)
    if _is_fleet(task) and (padded or (solution.plain and task.side.vehicles > 1 and not on_graph)):
        routes = [part for route in routes for part in _parted(task, route)]
    remarks = []
    if padded:
        routes = [_unpadded(task, route) for route in routes]
    if (solution.returns and task.end is None) or (turned and solution.plain and not on_graph):
        opened = [r[:-1] if len(r) > 1 and r[0] == r[-1] == task.start else r for r in routes]
        if any(len(old) > 2 and old != new for old, new in zip(routes, opened, strict=True)):
            way = "out from" if turned else "back to"
            remarks.append(f"the way {way} the start is left out: the problem does not count it")
        routes = opened
    if solution.bare or padded or solution.numbering == "clients":
        routes = [_with_depots(task, route) for route in routes or [[]]]
        if not solution.bare:
            ends = "start" if task.end in (None, task.start) else "start or the end"
            remarks.append(f"the {ends} is added where a route leaves it out, and counted")
    elif turned:
        routes = [route if task.start in route else [task.start, *route] for route in routes]
    elif not routes and solution.returns:
        routes = [_with_depots(task, [])]
    if task.end == task.start:
        closed = [_closed(task, route, solution.cyclic) for route in routes]
        if closed != routes and not solution.cyclic:
            remarks.append("the way back to the start is added, and counted")
        routes = closed
    return routes[::-1] if turned else routes, remarks


def used(task: Task, solution: Solution, routes: Routes) -> Routes:
    """The routes without those of vehicles that serve no stop."""
    idle: list[list[int | None]] = [[], [task.start], [task.start, task.end]]
    idle += [[task.start, task.start]] * solution.returns
    busy = [route for route in routes if route not in idle]
    if task.problem == "rvrp":  # a bus that stays at the start is no bus
        return busy
    if task.side.vehicles > 1 or solution.bare or solution.returns:
        return busy or [_with_depots(task, [])]
    return routes


def _is_fleet(task: Task) -> bool:
    return task.problem == "rvrp" or task.side.vehicles > 1


def _are_actions(task: Task, solution: Solution, routes: Routes) -> bool:
    """Whether a plain list is as a learned policy gives it: from 0, and not from the start."""
    if not solution.plain:
        return False
    filled = any(len(r) > 2 and r[-2:] == [task.start] * 2 for r in routes)
    headless = all(route[:1] != [task.start] for route in routes)
    if solution.numbering == "0":
        return headless or filled or (task.side.inbound and _begin_at_start(task, routes))
    # Where ids are positions there is nothing to choose, and the padding tells what the list is.
    return filled and headless and task.ids == list(range(task.n))


def _begin_at_start(task: Task, routes: Routes) -> bool:
    return all(route[:1] == [task.start] for route in routes)


def _unwrapped(task: Task, rows: Routes) -> Routes:
    """Tell lines that are routes from lines that continue one."""
    if _is_fleet(task):
        if max(map(len, rows)) > 1:
            return rows
        return _parted(task, [node for (node,) in rows])  # a column
    if all(len(row) > 1 and row[0] == task.start for row in rows):
        return rows
    return [[node for row in rows for node in row]]


def _parted(task: Task, nodes: list[int]) -> Routes:
    """Begin a new route at each mention of the start that a stop follows."""
    routes: Routes = [[]]
    for node, following in zip(nodes, [*nodes[1:], task.start], strict=False):
        if node == task.start and routes[-1]:
            if task.end == task.start and routes[-1][1:][-1:] != [node]:
                routes[-1].append(node)
            if following == task.start:
                continue
            routes.append([])
        routes[-1].append(node)
    return routes


def _unpadded(task: Task, route: list[int]) -> list[int]:
    stops = [k for k, node in enumerate(route) if node != task.start]
    return route[stops[0] : stops[-1] + 1] if stops else []


def _with_depots(task: Task, route: list[int]) -> list[int]:
    if route[:1] != [task.start]:
        route = [task.start, *route]
    if task.end is not None and route[1:][-1:] != [task.end]:
        route = [*route, task.end]
    return route


def _closed(task: Task, route: list[int], cyclic: bool) -> list[int]:
    if cyclic and task.start in route:
        cycle = route[:-1] if len(route) > 1 and route[0] == route[-1] else route
        first = cycle.index(task.start)
        return [*cycle[first:], *cycle[:first], task.start]
    if route and (len(route) == 1 or route[-1] != task.start):
        return [*route, task.start]
    return route
