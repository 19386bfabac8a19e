"""Walks along a graph's edges, which may pass a junction again, and the routes they stand for."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, cast

from certroute.checker import Task
from certroute.checker.core.routes import times
from certroute.model.ids import Id
from certroute.model.instance import Instance
from certroute.referee.remeasured import Routes, infeasibility, remeasured

Edges = Sequence[Mapping[int, Fraction]]


def walks_of(instance: Instance, routes: Sequence[Sequence[Id]]) -> list[list[Id]] | None:
    """Routes in driving order, with each leg spelt out as a shortest path; None if no graph."""
    edges = instance._contents.edges
    if edges is None:
        return None
    import networkx as nx

    graph: Any = nx.DiGraph()
    graph.add_nodes_from(range(len(edges)))
    graph.add_weighted_edges_from((u, v, d) for u, row in enumerate(edges) for v, d in row.items())
    index = {node: v for v, node in enumerate(instance.ids)}
    walks = []
    for route in routes:
        walk = [index[node] for node in route[:1]]
        for a, b in pairwise(route):
            u, v = index[a], index[b]
            length, path = nx.bidirectional_dijkstra(graph, u, v)
            walk += [v] if u != v and edges[u].get(v) == length else path[1:]
        walks.append([instance.ids[v] for v in walk])
    return walks


class Walked(NamedTuple):
    """The routes that walks stand for, and the task in which their legs are as long as walked."""

    routes: Routes
    task: Task
    lengths: list[Fraction]  # of each whole walk, in the task's steps
    fault: str


def passes_again(task: Task, paths: Routes) -> bool:
    """Whether the paths come to a node twice, other than at the ends that they must share."""
    inner = [v for path in paths for v in (path[1:] if task.end is None else path[1:-1])]
    return len(set(inner) - {task.start, task.end}) < len(inner)


def gap_in(task: Task, edges: Edges, paths: Routes) -> tuple[int, int] | None:
    """A step, in driving order, that follows no edge. A tour's way home need not."""
    for path in paths:
        for u, v in pairwise(path[:-1] if task.end == task.start else path):
            tail, head = (v, u) if task.side.inbound else (u, v)
            if head not in edges[tail] and len(path) > 2:
                return tail, head
    return None


def walked(task: Task, edges: Edges, walks: Routes) -> Walked:
    """Judge walks by their own lengths. Each node is served by the walk that is there soonest."""

    def step(u: int, v: int) -> Fraction:
        edge = edges[v].get(u) if task.side.inbound else edges[u].get(v)
        return Fraction(task.distance(u, v)) if edge is None or u == v else edge * task.scale

    driven = [list(accumulate(map(step, w, w[1:]), initial=Fraction(0))) for w in walks]
    passes = [(driven[r][k], r, k, v) for r, walk in enumerate(walks) for k, v in enumerate(walk)]
    served = {v: (r, k) for _, r, k, v in sorted(passes, reverse=True)}
    legs: dict[tuple[int, int], Fraction] = {}
    routes, tails = [], []
    for r, walk in enumerate(walks):
        ends = {0, 0 if task.end is None else len(walk) - 1}
        kept = [
            k
            for k, v in enumerate(walk)
            if k in ends or (served[v] == (r, k) and v not in (task.start, task.end))
        ]
        for j, k in pairwise(kept):
            leg = walk[j], walk[k]
            legs[leg] = max(legs.get(leg, Fraction(0)), driven[r][k] - driven[r][j])
        routes.append([walk[k] for k in kept])
        tails.append(driven[r][-1] - driven[r][kept[-1]])
    own = remeasured(task, lambda u, v: legs[u, v])
    # An idle bus is no bus; any other vehicle must keep to the limit, even if it serves nobody.
    fault = infeasibility(own, [r for r in routes if len(r) > 1 or task.problem != "rvrp"])
    for route, walk, tail in zip(routes, walks, tails, strict=True):
        fault = fault or _beyond(own, route, walk[-1], tail)
    return Walked(routes, own, [lengths[-1] for lengths in driven], fault)


def _beyond(task: Task, route: list[int], last: int, tail: Fraction) -> str:
    """The fault of an open walk that goes on, past its last new node, until it breaks the limit."""
    if not tail or task.problem == "rvrp":
        return ""
    clock = times(task, route)
    spent = clock[-1] + task.side.stays[route[-1]] + tail - clock[0]
    what, limit = "length", "a budget"
    if task.problem == "regret":
        spent -= task.direct[last]
        what, limit = f"the last stop, {task.ids[last]}, has regret", "a limit"
    if spent <= task.limit:
        return ""
    shown, allowed, over = (
        task.show(cast(int, x)) for x in (spent, task.limit, spent - task.limit)
    )
    return f"route: {what} {shown} against {limit} of {allowed}, over by {over}"
