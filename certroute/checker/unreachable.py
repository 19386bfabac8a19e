"""Proof kind ``unreachable``: the shortest way to the end is longer than the budget."""

from typing import Any

from .core.document import fields, need
from .core.task import Task


def shortest_way(task: Task) -> int:
    """The length of a shortest path from the start to the end (Dijkstra)."""
    waiting = dict(enumerate(task.direct))
    while (u := min(waiting, key=waiting.__getitem__)) != task.end:
        base, row = waiting.pop(u), task.row(u)
        waiting = {v: min(known, base + row[v]) for v, known in waiting.items()}
    return waiting[u]


def prove(task: Task, proof: Any) -> str:
    """Return why no route is feasible."""
    fields(proof, "proof", "kind")
    need(task.problem == "p2p", "unreachable: only p2p can be infeasible")
    way = shortest_way(task)
    reason = f"the shortest way to the end is {task.show(way)}"
    need(way > task.limit, f"unreachable: {reason}, within the budget")
    return f"{reason}, above the budget {task.show(task.limit)}"
