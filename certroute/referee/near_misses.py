"""Why another solver may have thought that a route fits. No verdict rests on any of this."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, isqrt

from certroute.checker import Task
from certroute.checker.core.routes import regrets, times
from certroute.checker.core.task import decimal
from certroute.referee.remeasured import Routes, infeasibility, remeasured

Measure = Callable[[int, int], Fraction]

_FINE = 10**30
_HALF = Fraction(1, 2)
_ROUNDINGS: dict[str, Callable[[Fraction], Fraction | int]] = {
    "unrounded distances": lambda d: d,
    "distances rounded to the nearest whole number": lambda d: floor(d + _HALF),
    "distances rounded down to whole numbers": floor,
    "distances rounded up to whole numbers": ceil,
    "distances rounded to two decimals": lambda d: Fraction(floor(100 * d + _HALF), 100),
    "distances rounded to one decimal": lambda d: Fraction(floor(10 * d + _HALF), 10),
    "distances cut off after one decimal": lambda d: Fraction(floor(10 * d), 10),
}


def unrounded(task: Task, u: int, v: int) -> Fraction:
    """A distance before the rule's rounding, to thirty decimals."""
    if not task.points:
        return Fraction(task.distance(u, v), task.scale)
    x, y = (abs(a - b) for a, b in zip(task.points[u], task.points[v], strict=True))
    if task.rule in ("MAN_2D", "manhattan", "MAX_2D"):
        return Fraction(max(x, y) if task.rule == "MAX_2D" else x + y, task.point_scale)
    square = (x * x + y * y) * _FINE**2 // (10 if task.rule == "ATT" else 1)
    return Fraction(isqrt(square), _FINE * task.point_scale)


def other_rules(task: Task) -> Iterator[tuple[str, Measure]]:
    """The ways of rounding that solvers commonly use, each with its name."""
    for name, rounding in _ROUNDINGS.items():

        def measure(u: int, v: int, rounding: Callable[..., Fraction | int] = rounding) -> Fraction:
            return Fraction(rounding(unrounded(task, u, v)))

        yield name, measure


def length(route: list[int], measure: Measure) -> Fraction:
    return sum((measure(u, v) for u, v in pairwise(route)), Fraction(0))


def _under(task: Task, routes: Routes, measure: Measure) -> Task:
    """The task with the routes' legs and direct trips measured in another way."""
    other = remeasured(task, lambda u, v: measure(u, v) * task.scale)
    other.direct = list(task.direct)
    for v in {v for route in routes for v in route if task.road(task.start, v) is not None}:
        other.direct[v] = other.distance(task.start, v)
    return other


def _spent(task: Task, routes: Routes) -> Fraction:
    """The most that a route uses of the task's limit: of the budget, or of the regret."""
    if task.problem == "rvrp":
        used = [regret for route in routes for regret in regrets(task, route)]
    elif task.problem == "regret":
        used = [regrets(task, route)[-1] for route in routes]
    else:
        begins = task.side.opens[task.start]
        used = [times(task, r)[-1] + task.side.stays[r[-1]] - begins for r in routes]
    return Fraction(max(used), task.scale)


def ways_to_fit(task: Task, routes: Routes) -> str:
    """A clause that says how infeasible routes would meet every constraint; empty if unknown."""
    if any(task.road(u, v) is None for route in routes for u, v in pairwise(route)):
        return ""
    ways = []
    for name, measure in other_rules(task):
        if not infeasibility(other := _under(task, routes, measure), routes):
            figure = f"{float(_spent(other, routes)):.2f}".removesuffix(".00")
            shown = "" if task.side.rule or task.side.ride is not None else f" ({figure})"
            rule = f"this instance's {task.rule} rounding" if task.points else "those given"
            ways.append(f"with {name}{shown} in place of {rule}")
            break
    if task.problem == "tour":
        rooted, paths = remeasured(task, task.distance), [route[:-1] for route in routes]
        rooted.problem, rooted.end = "rooted", None
        if not infeasibility(rooted, paths):
            ways.append(f"without the way home ({decimal(_spent(rooted, paths))})")
    return f"; it would fit only {', or '.join(ways)}" if ways else ""
