"""VROOM's output: routes of steps, with figures for each route and in a summary."""

from collections.abc import Mapping
from typing import Any

from certroute.errors import InputError
from certroute.formats.solutions.solution import Mention, Solution
from certroute.model.decimals import is_number, quoted

# member: its meaning and unit. A duration is the driving alone, and a cost is the solver's own.
_FIGURES = {
    "priority": ("score", ""),
    "duration": ("driving", "s"),
    "distance": ("mileage", "m"),
    "cost": ("objective", ""),
    "routes": ("routes", ""),
    "unassigned": ("unassigned", ""),
}
_OPEN = ("cost", "routes", "unassigned")


def recognises(document: Mapping[str, Any]) -> bool:
    routes = document.get("routes")
    if isinstance(routes, list) and any(isinstance(r, dict) and "steps" in r for r in routes):
        return True
    return "code" in document and ("summary" in document or "error" in document)


def parse(document: Mapping[str, Any]) -> Solution:
    if str(document.get("code", 0)) != "0":
        raise InputError(f"VROOM reports an error, and no routes: {quoted(document.get('error'))}")
    solution = Solution([], bare=True, returns=True, whole=True)
    routes = _objects(document, "routes")
    steps = [_steps(solution, route) for route in routes]
    solution.by_position = _mentions(steps, "location_index")
    by_id = _mentions([[s for s in route if s["type"] == "job"] for route in steps], "id")
    if by_id is not None:
        solution.routes = by_id
        if "unassigned" in document:
            dropped = _mentions([_objects(document, "unassigned")], "id")
            solution.dropped = dropped[0] if dropped else None
    elif solution.by_position is not None:
        solution.routes, solution.numbering = solution.by_position, "0"
    else:
        raise InputError('a step has neither an "id" nor a "location_index"')
    if isinstance(document.get("summary"), dict):
        _state(solution, document["summary"], None)
    for number, route in enumerate(routes):
        _state(solution, route, number)
    return solution


def _objects(part: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    listed = part.get(key)
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise InputError(f'expected a list of objects under "{key}", as VROOM writes it')
    return listed


def _steps(solution: Solution, route: dict[str, Any]) -> list[dict[str, Any]]:
    steps = []
    for step in _objects(route, "steps"):
        kind = step.get("type", "job")
        if kind == "break":
            solution.remarks.append("the breaks are left out, and their time is not counted")
        elif kind not in ("start", "job", "end"):
            raise InputError(f"a step of the type {quoted(kind)} is not modelled")
        else:
            steps.append({"id": step.get("job"), "type": kind} | step)  # "job" is the older name
        if "arrival" in step:
            solution.unread.append("the figures of each step")
    return steps


def _mentions(routes: list[list[dict[str, Any]]], key: str) -> list[list[Mention]] | None:
    if any(step.get(key) is None for route in routes for step in route):
        return None
    return [[Mention(str(step[key])) for step in route] for route in routes]


def _state(solution: Solution, part: dict[str, Any], route: int | None) -> None:
    for key, value in part.items():
        if key in _FIGURES:
            meaning, unit = _FIGURES[key]
            solution.state(meaning, f"{value}{unit}", key, route, firm=key not in _OPEN)
        elif key not in ("vehicle", "steps", "description", "geometry") and (
            is_number(str(value)) if isinstance(value, str | int | float) else value
        ):
            solution.unread.append(key)
