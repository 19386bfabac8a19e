"""Shortest paths on a task's own distances, which need not be a metric."""

from certroute.checker import Task


def shortest_route(task: Task) -> list[int]:
    """A route of least length: the start alone if the end is free, else a way to the end."""
    if task.end is None:
        return [task.start]
    waiting = {v: (d, [task.start]) for v, d in enumerate(task.direct)}
    while (u := min(waiting, key=lambda v: (waiting[v][0], v != task.end))) != task.end:
        base, before = waiting.pop(u)
        row, through = task.row(u), [*before, u]
        for v, (known, _) in waiting.items():
            if base + row[v] < known:
                waiting[v] = (base + row[v], through)
    return [*waiting[u][1], u]


def reachable(task: Task) -> bool:
    """Whether any route is feasible. Only a point-to-point budget can be too small."""
    if task.problem != "p2p" or task.end is None or task.direct[task.end] <= task.limit:
        return True
    return task.length(shortest_route(task)) <= task.limit
