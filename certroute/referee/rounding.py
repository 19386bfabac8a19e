"""Whether our own rounding of distances decides an answer. No verdict rests on this.

Straight lines are rounded up at nine decimals, and great circles to whole metres. So three stops
on one straight street can have a regret just above 0, and then seem to need two buses.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, pairwise
from math import asin, cos, radians, sin, sqrt

from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import NANO, decimal
from certroute.model.distances import EARTH_RADIUS, Globe
from certroute.model.instance import Instance
from certroute.referee.near_misses import unrounded

MAX_NODES = 200
_MICRO = 10**6
Routes = list[list[int]]


def caution(
    instance: Instance, task: Task, routes: Routes, solve: Callable[[Task], Routes]
) -> str | None:
    """Say so if unrounded distances allow better than these optimal routes, or than none."""
    globe = isinstance(instance._contents.distances, Globe) and instance._contents.unit == "m"
    if not (globe or task.rule == "euclidean") or task.closure or task.features:
        return None
    if task.problem == "tsp-path" or task.n > MAX_NODES:
        return None
    step = task.scale if globe else task.scale // NANO
    if not _has_ties(task, step):
        return None
    finer = _on_the_globe(instance, task) if globe else task
    slack = task.n * finer.scale // (_MICRO if globe else NANO)
    looser = Task(finer.document | {"limit": finer.limit + slack})
    if not (found := solve(looser)) or not (globe or _fits_unrounded(task, found)):
        return None
    value = value_of(looser, found)
    if routes and (value - value_of(task, routes)) * (1 if task.maximise else -1) <= 0:
        return None
    option = "--regret" if task.problem in ("regret", "rvrp") else "--budget"
    ample = task.limit + (task.n * step if globe else task.scale // _MICRO)
    rounded = "to whole metres" if globe else "up at nine decimals"
    return (
        f"rounding alone decides this: each leg is rounded {rounded}, and unrounded distances "
        f"allow a value of {decimal(task.objective(value))}; {option} {task.show(ample)} "
        "makes up for it"
    )


def _has_ties(task: Task, step: int) -> bool:
    """Whether a route can meet the limit exactly, other than by chance.

    Square roots add up to a short decimal only where they cancel, as they do in the regret of
    stops in line with the start. A limit of many decimals may itself stand for such a sum.
    """
    if task.limit * _MICRO % task.scale:
        return True
    if task.problem not in ("regret", "rvrp"):
        return False
    for u in range(task.n):
        for d, direct in zip(task.row(u), task.direct, strict=True):
            delay = task.direct[u] + d - direct
            if 0 < delay <= 2 * step or 0 < delay - task.limit <= 2 * step:
                return True
    return False


def _on_the_globe(instance: Instance, task: Task) -> Task:
    """The task with great circles in micrometres."""
    points = (
        [tuple(map(radians, point)) for point in instance.layout.points] if instance.layout else []
    )
    matrix = [
        [
            round(2 * EARTH_RADIUS * _MICRO * task.scale * asin(sqrt(min(h, 1.0))))
            for h in (
                sin((y - b) / 2) ** 2 + cos(y) * cos(b) * sin((x - a) / 2) ** 2 for a, b in points
            )
        ]
        for x, y in points
    ]
    finer = {"limit": task.limit * _MICRO, "scale": task.scale * _MICRO}
    return Task(task.document | finer | {"distances": {"rule": "matrix", "matrix": matrix}})


def _fits_unrounded(task: Task, routes: Routes) -> bool:
    limit = Fraction(task.limit, task.scale) + Fraction(1, 10**25)
    for route in routes:
        legs = (unrounded(task, u, v) for u, v in pairwise(route))
        rides = list(accumulate(legs, initial=Fraction(0)))
        if task.problem in ("regret", "rvrp"):
            rides = [
                ride - unrounded(task, task.start, v) for ride, v in zip(rides, route, strict=True)
            ]
        if (max(rides) if task.problem == "rvrp" else rides[-1]) > limit:
            return False
    return True
