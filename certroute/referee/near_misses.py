"""Why another solver may have thought that a route fits. No verdict rests on any of this."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil, floor, isqrt

from certroute.checker import Task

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


def _load(task: Task, routes: list[list[int]], measure: Measure) -> Fraction:
    """What the task's limit applies to: the length, the last regret or the greatest regret."""
    if task.problem not in ("regret", "rvrp"):
        return length(routes[0], measure)
    regrets = []
    for route in routes:
        rides = accumulate(map(measure, route, route[1:]), initial=Fraction(0))
        regrets += [ride - measure(task.start, v) for ride, v in zip(rides, route, strict=True)]
    return max(regrets) if task.problem == "rvrp" else regrets[-1]


def ways_to_fit(task: Task, routes: list[list[int]]) -> str:
    """A clause that says how routes above the limit would fit; empty if we know of no way."""
    limit, ways = Fraction(task.limit, task.scale), []
    for name, measure in other_rules(task):
        if (load := _load(task, routes, measure)) <= limit:
            figure = f"{float(load):.2f}".removesuffix(".00")
            rule = f"this instance's {task.rule} rounding" if task.points else "those given"
            ways.append(f"with {name} ({figure}) in place of {rule}")
            break
    if task.problem == "tour" and (open_length := task.length(routes[0][:-1])) <= task.limit:
        ways.append(f"without the way home ({task.show(open_length)})")
    return f"; it would fit only {', or '.join(ways)}" if ways else ""
