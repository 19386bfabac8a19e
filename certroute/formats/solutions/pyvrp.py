"""PyVRP's ``Result``, ``Solution`` and ``Route`` objects, known by their methods."""

from typing import Any

from certroute.errors import InputError
from certroute.formats.solutions.solution import Mention, Solution

RELOADS = "a route returns to a depot to reload, which is not modelled"


def _has(value: Any, *methods: str) -> bool:
    return all(callable(getattr(value, name, None)) for name in methods)


def is_route(value: Any) -> bool:
    return _has(value, "distance", "vehicle_type", "__iter__")


def solution_of(given: Any) -> Solution | None:
    """The routes and figures of one of these objects, or of a list of routes; else None."""
    best = getattr(given, "best", given)
    for name in ("routes", "get_routes"):  # the second is that of versions before 0.8
        if _has(best, name):
            solution = _of_routes(list(getattr(best, name)()))
            _state(solution, best)
            if best is not given and _has(given, "cost"):
                solution.note("cost", str(given.cost()))
            return solution
    if is_route(given):
        return _of_routes([given])
    if isinstance(given, list | tuple) and given and all(map(is_route, given)):
        return _of_routes(list(given))
    return None


def _of_routes(routes: list[Any]) -> Solution:
    solution = Solution([], "locations", bare=True, whole=True)
    for number, route in enumerate(routes):
        visits = list(route)
        if visits and _has(visits[0], "is_depot"):
            solution.numbering = "clients"
            solution.routes.append(_activities(visits))
        elif _has(route, "num_trips") and route.num_trips() > 1:
            raise InputError(RELOADS)
        else:
            depot = [route.start_depot()] if _has(route, "start_depot") else []
            solution.routes.append([Mention(str(visit)) for visit in (*depot, *visits)])
        if _has(route, "distance"):
            solution.state("length", str(route.distance()), "distance", number)
    return solution


def _activities(visits: list[Any]) -> list[Mention]:
    """From version 0.14, a route lists its depots too, and each kind is counted on its own."""
    visits = visits[:-1] if len(visits) > 1 and visits[-1].is_depot() else visits
    if any(visit.is_depot() for visit in visits[1:]):
        raise InputError(RELOADS)
    if not all(visit.is_depot() or visit.is_client() for visit in visits):
        raise InputError("it has shipments, which are not modelled")
    return [Mention(f"{'D' if visit.is_depot() else 'C'}{visit.idx}") for visit in visits]


def _state(solution: Solution, part: Any) -> None:
    # Prizes are weighed against distance, and durations have a matrix of their own.
    for name, meaning in (("distance", "length"), ("prizes", "score"), ("duration", "duration")):
        if _has(part, name):
            text = str(getattr(part, name)())
            solution.state(meaning, text, name, firm=name == "distance")
