"""Whether what a certificate claims is so, judged without its proof."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.strategies.forge.chain import overstated
from certroute.strategies.forge.target import Document
from certroute.strategies.oracle import optimum


def _value(task: Task, routes: list[list[int]]) -> int | None:
    """The routes' value, or None if they are infeasible; apart from the checker's own rule."""
    closed = task.end == task.start
    stops = [v for route in routes for v in route[1 : len(route) - closed]]
    nodes = {task.start, *stops}
    if len(nodes) <= len(stops) or not (task.maximise or len(nodes) == task.n):
        return None
    if any(route[:1] != [task.start] for route in routes):
        return None
    if task.problem == "rvrp":
        rides = (route[:k] for route in routes for k in range(2, len(route) + 1))
        fits = all(_length(task, ride) - task.direct[ride[-1]] <= task.limit for ride in rides)
        return len(routes) if fits else None
    if len(routes) != 1 or task.end not in (None, routes[0][-1]):
        return None
    cost = _length(task, routes[0])
    cost -= task.direct[routes[0][-1]] * (task.problem in ("regret", "tsp-path"))
    if not task.maximise:
        return cost
    return sum(task.rewards[v] for v in nodes) if cost <= task.limit else None


def _length(task: Task, path: list[int]) -> int:
    return sum(task.distance(u, v) for u, v in pairwise(path))


def _well_formed(task: Task, document: Document) -> bool:
    routes, factor = document["routes"], document["factor"]
    if type(routes) is not list or any(type(route) is not list for route in routes):
        return False
    nodes = [v for route in routes for v in route]
    numbers = [document["value"], document["bound"], 0 if factor is None else factor, *nodes]
    return all(type(x) is int for x in numbers) and all(0 <= v < task.n for v in nodes)


def falsehood(document: Document) -> str | None:
    """Name the false claim of a document: ``form`` if it makes no sense, None if it is true."""
    try:
        task = Task(document["instance"])
    except RejectedError:
        return "form"
    best = optimum(task)
    if document["proof"] == {"kind": "unreachable"}:
        return None if best is None else "infeasibility"
    if not _well_formed(task, document):
        return "form"
    value, bound, factor = document["value"], document["bound"], document["factor"]
    if best is None or _value(task, document["routes"]) != value:
        return "route or value"
    if bound < best if task.maximise else bound > best:
        return "bound"
    small, large = sorted((value, best))
    return "factor" if factor is not None and factor * small < large else None


def misreport(document: Document, verdict: Any) -> str | None:
    """Name a figure of an accepting verdict that does not follow from a true document."""
    task = Task(document["instance"])
    best = optimum(task)
    if best is None or verdict.verdict == "infeasible":
        return None if best is None and verdict.verdict == "infeasible" else "verdict"
    unit = {"rvrp": 1, "tsp-path": task.scale}.get(task.problem, task.reward_scale)
    ends = sum(task.rewards[v] for v in {task.start, task.end} if v is not None)
    lp = None if verdict.lp_value is None else verdict.lp_value * unit
    agreed = {
        "routes": verdict.routes == [[task.ids[v] for v in r] for r in document["routes"]],
        "value": verdict.value == Fraction(document["value"], unit),
        "bound": verdict.bound == Fraction(document["bound"], unit),
        "factor": verdict.factor == document["factor"],
        "optimal": not verdict.optimal or document["value"] == best,
        "lp_value": lp is None or (lp + ends >= best if task.maximise else lp <= best),
    }
    return next((name for name, right in agreed.items() if not right), None) or overstated(
        task, document, verdict
    )
