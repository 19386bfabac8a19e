"""Proof kinds ``unreachable`` and ``unservable``: one node alone makes the instance infeasible."""

from typing import Any

from .core.document import RejectedError, fields, need
from .core.kind import ALL_FEATURES, Kind
from .core.task import Task


def earliest(task: Task, origin: int, time: int) -> dict[int, int]:
    """The soonest that each visit can begin, after one to ``origin`` begins at ``time`` (Dijkstra).

    A walk goes on from no visit that is too late for its window, nor from the route's end.
    """
    side, waiting = task.side, {origin: time}
    soonest: dict[int, int] = {}
    while waiting:
        u = min(waiting, key=waiting.__getitem__)
        soonest[u] = begun = waiting.pop(u)
        latest = side.latest(u)
        if u != origin and (u in (task.start, task.end) or (latest is not None and begun > latest)):
            continue
        for v, d in enumerate(task.roads(u)):
            if d is not None and v not in soonest:
                arrival = max(begun + side.stays[u] + d, 0 if v == task.end else side.opens[v])
                waiting[v] = min(arrival, waiting.get(v, arrival))
    return soonest


def _too_late(task: Task, v: int, time: int) -> str | None:
    closes, latest = task.side.closes[v], task.side.latest(v)
    if closes is None or latest is None or time <= latest:
        return None
    soonest, shut = task.show_time(time + closes - latest), task.show_time(closes)
    return f"{task.ids[v]} closes at {shut}, and no route makes it before {soonest}"


def obstacle(task: Task, v: int, soonest: dict[int, int]) -> str | None:
    """Why no feasible route visits ``v``, if it is plain. ``soonest`` is timed from the start."""
    side, name = task.side, task.ids[v]
    if side.capacity is not None and side.loads[v] > side.capacity:
        load, most = map(task.show_load, (side.loads[v], side.capacity))
        return f"{name} alone has a load of {load}, above the capacity {most}"
    if v not in soonest:
        return f"no way {'leads from' if side.inbound else 'leads to'} {name}"
    time = soonest[v]
    if late := _too_late(task, v, time):
        return late
    if task.problem == "rvrp":
        most_time = min(task.direct[v] + task.limit, time if side.ride is None else side.ride)
        ride = f"the shortest ride of {name} is {task.show(time)}, above {task.show(most_time)}"
        return ride if time > most_time else None
    time += side.stays[v]
    if task.end not in (None, v):
        onward = earliest(task, v, soonest[v])
        if task.end not in onward:
            return f"no way leads on from {name} to the end"
        time = onward[task.end]
        if late := _too_late(task, task.end, time):
            return f"by way of {name}, {late}"
    spent = time - side.opens[task.start]
    if task.problem in ("regret", "tsp-path") or spent <= task.limit:
        return None
    way = "to the end" if v == task.end else f"by {name}"
    return f"the shortest way {way} is {task.show(spent)}, above the budget {task.show(task.limit)}"


def needed(task: Task) -> list[int]:
    """The nodes that every solution reaches by a road; the end comes first."""
    stops = sorted(task.side.required) if task.maximise else range(task.n)
    return [v for v in dict.fromkeys((task.end, *stops)) if v is not None and v != task.start]


def _prove(task: Task, v: int, kind: str) -> str:
    need(v in needed(task), f"{kind}: a solution may leave out {task.ids[v]}")
    reason = obstacle(task, v, earliest(task, task.start, task.side.opens[task.start]))
    if reason is None:
        raise RejectedError(f"{kind}: the shortest way to {task.ids[v]} is within the limits")
    return reason


def prove_end(task: Task, proof: Any) -> str:
    """Return why no route reaches the end."""
    fields(proof, "proof", "kind")
    need(task.problem == "p2p", "unreachable: this kind applies to p2p alone")
    return _prove(task, task.node(task.end, "end"), "unreachable")


def prove_stop(task: Task, proof: Any) -> str:
    """Return why no route serves a stop that must be served."""
    _, stop = fields(proof, "proof", "kind", "stop")
    return _prove(task, task.node(stop, "stop"), "unservable")


KINDS = {
    "unreachable": Kind(prove_end, ALL_FEATURES),
    "unservable": Kind(prove_stop, ALL_FEATURES, version=2),
}
