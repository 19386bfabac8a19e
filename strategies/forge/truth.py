"""Whether what a certificate claims is so, judged without its proof."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.strategies.forge.chain import overstated
from certroute.strategies.forge.target import Document
from certroute.strategies.oracle import optimum


def _cost(task: Task, route: list[int]) -> int | None:
    """A route's regret or its duration, whichever its problem counts; None if it breaks a rule."""
    side = task.side
    time = departure = side.opens[task.start]
    if side.capacity is not None and sum(side.loads[v] for v in route) > side.capacity:
        return None
    regret = 0
    for u, v in pairwise(route):
        if (road := task.road(u, v)) is None:
            return None
        begin = max(time + road, 0 if v == task.end else side.opens[v])
        time, regret = begin + side.stays[v], begin - task.direct[v]
        limits = [
            (time if side.rule == "finish" else begin, side.closes[v]),
            (begin, side.ride),
            (regret, task.limit if task.problem == "rvrp" else None),
        ]
        if any(most is not None and amount > most for amount, most in limits):
            return None
    return time - departure if task.problem in ("rooted", "p2p", "tour") else regret


def _value(task: Task, routes: list[list[int]]) -> int | None:
    """The routes' value, or None if they are infeasible; apart from the checker's own rule."""
    tail = [] if task.end is None else [task.end]
    inner = [route[1 : len(route) - len(tail)] for route in routes]
    if routes != [[task.start, *stops, *tail] for stops in inner]:
        return None
    visits = [*{task.start, *tail}, *(v for stops in inner for v in stops)]
    nodes, costs = set(visits), [_cost(task, route) for route in routes]
    needed = task.side.required if task.maximise else set(range(task.n))
    if len(nodes) < len(visits) or not needed <= nodes or None in costs:
        return None
    if task.problem == "rvrp":
        return len(routes)
    if not 1 <= len(routes) <= task.side.vehicles:
        return None
    if not task.maximise:
        return costs[0]
    return sum(task.rewards[v] for v in nodes) if max(c or 0 for c in costs) <= task.limit else None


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
    if document["version"] == 1 < task.version:
        return "form"
    if document["routes"] == [] and document["value"] is None:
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
    driven = [route[:: -1 if task.side.inbound else 1] for route in document["routes"]]
    agreed = {
        "routes": verdict.routes == [[task.ids[v] for v in route] for route in driven],
        "value": verdict.value == Fraction(document["value"], unit),
        "bound": verdict.bound == Fraction(document["bound"], unit),
        "factor": verdict.factor == document["factor"],
        "optimal": not verdict.optimal or document["value"] == best,
        "lp_value": lp is None or (lp + ends >= best if task.maximise else lp <= best),
    }
    return next((name for name, right in agreed.items() if not right), None) or overstated(
        task, document, verdict
    )
