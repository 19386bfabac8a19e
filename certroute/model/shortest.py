"""Shortest paths on a task's own distances, which need not be a metric."""

from certroute.checker import Task


def _quickest(task: Task, end: int) -> tuple[int, list[int]] | None:
    """The least time to the end, stays included, and a way that takes it (Dijkstra)."""
    roads = enumerate(task.roads(task.start))
    waiting = {v: (d, [task.start]) for v, d in roads if d is not None}
    done = set()
    while waiting:
        u = min(waiting, key=lambda v: (waiting[v][0], v != end))
        base, before = waiting.pop(u)
        through = [*before, u]
        if u == end:
            return base, through
        done.add(u)
        base += task.side.stays[u]
        for v, d in enumerate(task.roads(u)):
            if d is not None and v not in done and (v not in waiting or base + d < waiting[v][0]):
                waiting[v] = (base + d, through)
    return None


def shortest_route(task: Task) -> list[int]:
    """A route of least time: the start alone if the end is free, else a way to the end.

    If no way leads there, it is just the two ends.
    """
    if task.end is None:
        return [task.start]
    found = _quickest(task, task.end)
    return found[1] if found else [task.start, task.end]


def reachable(task: Task) -> bool:
    """Whether a point-to-point budget reaches the end. Without features, no more can fail."""
    if task.problem != "p2p" or task.end is None:
        return True
    road = task.road(task.start, task.end)
    if road is not None and road <= task.limit:
        return True
    found = _quickest(task, task.end)
    return found is not None and found[0] <= task.limit
